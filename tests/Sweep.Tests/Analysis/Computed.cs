using Sweep.Analysis;
using Sweep.Analysis.Rows;
using Sweep.Kernels;
using Sweep.Kernels.Simd;
using Sweep.Reading;
using Sweep.Studies;

namespace Sweep.Tests.Analysis;

/// <summary>One row of a table. A null number is NaN.</summary>
internal sealed class Row(Dictionary<string, int> columns, double[] numbers, string?[] labels)
{
    public IEnumerable<string> Names => columns.Keys;

    public double this[string column] => numbers[columns[column]];

    public string? Label(string column) => labels[columns[column]];

    /// <summary>Every value, to the bit.</summary>
    public override string ToString() =>
        string.Join(", ",
            columns.Select(column => $"{column.Key}={labels[column.Value] ?? Systems.Text(numbers[column.Value])}"));
}

/// <summary>The rows of one of a study's models, straight from the analyses with no pipeline or files.</summary>
internal sealed class Computed
{
    private readonly Dictionary<TableKind, List<Row>> tables = [];

    public Computed(string yaml, IDevice? device = null, int? blockPoints = null)
        : this(StudyReader.Parse(yaml), 0, device, blockPoints)
    {
    }

    public Computed(Study study, int model = 0, IDevice? device = null, int? blockPoints = null)
    {
        var sweep = study.Sweeps[model];
        using var analysis = new SweepAnalysis(study, sweep, device ?? new SimdDevice());
        using var evaluator = analysis.CreateEvaluator();
        var batch = new PointBatch(sweep.Design);
        var (result, size) = (new BlockResult(study, sweep), blockPoints ?? analysis.BlockPoints);
        Claims = sweep.Claims.ToDictionary(claim => claim.Name, _ => default(ClaimTally));
        for (long first = 0; first < sweep.Design.Count; first += size)
        {
            batch.Take(first, (int)Math.Min(size, sweep.Design.Count - first));
            evaluator.Evaluate(batch, result, CancellationToken.None);
            result.DropUnwanted();
            foreach (var (k, claim) in sweep.Claims.Index())
                Claims[claim.Name] += result.Claims[k];
            foreach (var (table, rows) in result.Tables)
                Keep(table, rows);
        }

        if (sweep.Locate is null)
            return;
        using var locator = analysis.Locating.CreateEvaluator();
        size = blockPoints ?? analysis.Locating.BlockPoints;
        for (long first = 0; first < sweep.Design.Count; first += size)
        {
            locator.Evaluate(batch.Take(first, (int)Math.Min(size, sweep.Design.Count - first)), result, CancellationToken.None);
            foreach (var (table, rows) in result.Tables)
                Keep(table, rows);
        }
    }

    public List<Row> Points => this[TableKind.Points];
    public List<Row> Equilibria => this[TableKind.Equilibria];
    public List<Row> Boundaries => this[TableKind.Boundaries];
    public List<Row> Optima => this[TableKind.Optima];
    public Dictionary<string, ClaimTally> Claims { get; }

    /// <summary>Every row of every table, to the bit.</summary>
    public List<string> Text =>
        [.. tables.OrderBy(table => table.Key).SelectMany(table => table.Value.Select(row => row.ToString()))];

    public List<Row> this[TableKind table] => tables[table];

    private void Keep(TableKind table, RowBlock rows)
    {
        tables.TryAdd(table, []);
        var columns = rows.Columns.Index().Where(column => rows.Find(column.Item.Spec.Name) == column.Item)
            .ToDictionary(column => column.Item.Spec.Name, column => column.Index);
        for (var row = 0; row < rows.Count; row++)
        {
            tables[table].Add(new(columns,
                [.. rows.Columns.Select(column => column.Spec.Type >= ColumnType.Label ? double.NaN : column.Values[row])],
                [.. rows.Columns.Select(column => column.Spec.Type >= ColumnType.Label ? column.LabelAt(row) : null)]));
        }
    }
}
