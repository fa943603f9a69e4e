using Sweep.Analysis.Rows;
using Sweep.Models;
using Sweep.Results;
using Sweep.Studies;

namespace Sweep.Benchmarks;

/// <summary>The table of points of a finished run of one model.</summary>
internal sealed class StoredPoints(string folder)
{
    private readonly RunState run = RunState.Open(folder);

    public ModelKind Kind => run.Models[0].Model.Kind;

    /// <summary>The first variable's column of a measure, such as "final".</summary>
    public string FirstColumn(string measure) =>
        run.Manifest.Table(TableKind.Points)!.Columns
            .First(column => column.Name.StartsWith(measure + "_", StringComparison.Ordinal)).Name;

    /// <summary>A null is NaN.</summary>
    public double[] Numbers(string column) => [.. Read(column).SelectMany(rows => rows[column].Values[..rows.Count])];

    public string?[] Labels(string column) =>
        [.. Read(column).SelectMany(rows => Enumerable.Range(0, rows.Count).Select(rows[column].LabelAt))];

    private IEnumerable<RowBlock> Read(string column) =>
        ResultReader.Read(run, TableKind.Points, run.Models[0].Model.Name, [column]);
}
