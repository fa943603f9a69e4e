using Sweep.Analysis.Rows;
using Sweep.Expressions;
using Sweep.Reports.Data;
using Sweep.Results;
using Sweep.Studies;

namespace Sweep.Reports.Exporting;

/// <summary>Some columns of one table of a run, model by model, with <c>model</c> first. They are streamed.</summary>
internal sealed class ExportedRows
{
    private static readonly TableColumn Model = new("model", ColumnType.Label);

    private readonly RunState run;
    private readonly TableKind table;
    private readonly Filter? filter;

    // What is read from the table itself, starting with its point, and what from that point's row of points.
    private readonly List<TableColumn> own, joined;

    /// <summary>Null <paramref name="columns"/> mean all. They and the condition may also name columns of points.</summary>
    public ExportedRows(RunState run, string table, IReadOnlyList<string>? columns, string? where)
    {
        var tables = run.Manifest.Tables;
        var stored = tables.FirstOrDefault(known => known.Kind.Word() == table)
            ?? throw Refusal("--table", $"This run has no table '{table}'.", table, tables.Select(known => known.Kind.Word()));
        (this.run, this.table) = (run, stored.Kind);

        // Optima are not in order of point, and have their own axes.
        var ofPoints = stored.Kind == TableKind.Optima ? [] : run.Manifest.Table(TableKind.Points)?.Columns ?? [];
        List<TableColumn> offered = [Model, .. stored.Columns.UnionBy(ofPoints, column => column.Name)];
        TableColumn Find(string name) => offered.Find(column => column.Name == name)
            ?? throw Refusal("--columns", $"The table '{table}' has no column '{name}'.", name,
                offered.Select(each => each.Name));

        Columns = [.. (columns?.Select(Find) ?? stored.Columns).Prepend(Model).Distinct()];
        filter = where is null ? null : new(where, offered);
        var read = Columns.Union(filter?.Columns.Select(Find) ?? []).Prepend(Find("point")).Except([Model]).ToList();
        (own, joined) = (read.FindAll(stored.Columns.Contains), [.. read.Except(stored.Columns)]);
    }

    public IReadOnlyList<TableColumn> Columns { get; }

    /// <summary>Each block is the same object, and has the columns under their names.</summary>
    public IEnumerable<RowBlock> Blocks()
    {
        var block = new RowBlock(own.Concat(joined).Append(Model).Select(column => new ColumnSpec(column.Name, column.Type)));
        foreach (var model in run.Models.Select(state => state.Model.Name))
        {
            using var points = joined.Count == 0 ? null
                : RowCursor.Open(run, TableKind.Points, model, joined.Select(c => c.Name));
            foreach (var source in ResultReader.Read(run, table, model, own.Select(column => column.Name)))
            {
                block.Clear();
                block.Grow(source.Count);
                foreach (var (from, to) in source.Columns.Zip(block.Columns))
                    Copy(from, to, source.Count);
                if (points is not null)
                    Join(points, block);
                Array.Fill(block.Columns[^1].Values, block.Columns[^1].Code(model), 0, block.Count);
                filter?.Apply(block);
                yield return block;
            }
        }
    }

    private static InputException Refusal(string flag, string cause, string name, IEnumerable<string> known) =>
        new(new InputError(new(flag, 0, 0), cause, Suggestion.For(name, known)));

    // Labels that are coded in their order keep their codes.
    private static void Copy(RowColumn from, RowColumn to, int rows)
    {
        foreach (var label in from.Labels)
            to.Code(label);
        Array.Copy(from.Values, to.Values, rows);
    }

    private void Join(RowCursor points, RowBlock block)
    {
        for (var row = 0; row < block.Count; row++)
        {
            var kept = points.Seek((long)block.Columns[0].Values[row]);
            for (var k = 0; k < joined.Count; k++)
            {
                var column = block.Columns[own.Count + k];
                column.Values[row] = !kept ? double.NaN
                    : column.Spec.Type >= ColumnType.Label ? column.Code(points.Label(k + 1)) : points[k + 1];
            }
        }
    }
}
