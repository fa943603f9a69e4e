using Sweep.Analysis.Rows;
using Sweep.Studies;

namespace Sweep.Results.Diff;

/// <summary>A cell that differs. Each side is a string, a double, or null.</summary>
internal sealed record CellChange(string Column, object? A, object? B);

/// <summary>
/// A row that differs. <paramref name="Severity"/> is the greatest relative difference, and infinite for a label.
/// </summary>
internal sealed record RowChange(long Point, string? Key, double Severity, IReadOnlyList<CellChange> Cells)
{
    public IReadOnlyList<(string Name, double Value)> Parameters { get; init; } = [];
}

internal sealed class ColumnDiff(TableColumn column)
{
    private const int MostTransitions = 1000;

    public string Name => column.Name;
    public ColumnType Type => column.Type;
    public long Rows { get; private set; }

    /// <summary>Over the rows where both numbers are finite; NaN if there is none.</summary>
    public double GreatestAbsolute { get; private set; } = double.NaN;
    public double GreatestRelative { get; private set; } = double.NaN;
    public Dictionary<(string? From, string? To), long> Transitions { get; } = [];

    /// <summary>Counts a difference, and gives its severity.</summary>
    public double Add(string? a, string? b)
    {
        Rows++;
        if (Transitions.TryGetValue((a, b), out var count) || Transitions.Count < MostTransitions)
            Transitions[(a, b)] = count + 1;
        return double.PositiveInfinity;
    }

    public double Add(double a, double b)
    {
        Rows++;
        if (!double.IsFinite(a) || !double.IsFinite(b))
            return double.MaxValue;
        var relative = Math.Abs(a - b) / Tolerance.Size(a, b);
        GreatestAbsolute = double.MaxNumber(GreatestAbsolute, Math.Abs(a - b));
        GreatestRelative = double.MaxNumber(GreatestRelative, relative);
        return relative;
    }
}

/// <summary>How one table of one model differs between two runs.</summary>
internal sealed class TableDiff(string model, TableKind table, IEnumerable<TableColumn> columns)
{
    public const int MostWorst = 10;

    public string Model => model;
    public TableKind Table => table;
    public IReadOnlyList<ColumnDiff> Columns { get; } = [.. columns.Select(column => new ColumnDiff(column))];

    /// <summary>The rows that both runs have.</summary>
    public long Compared { get; set; }
    public long Differing { get; set; }
    public long OnlyInA { get; set; }
    public long OnlyInB { get; set; }

    /// <summary>The rows that were compared by their statistics.</summary>
    public long Chaotic { get; set; }

    /// <summary>The worst first, and among equals the earliest.</summary>
    public List<RowChange> Worst { get; } = [];
    public bool Same => Differing + OnlyInA + OnlyInB == 0;

    public bool Ranks(double severity) => Worst.Count < MostWorst || severity > Worst[^1].Severity;

    public void Rank(RowChange row)
    {
        Worst.Insert(Worst.FindLastIndex(other => other.Severity >= row.Severity) + 1, row);
        if (Worst.Count > MostWorst)
            Worst.RemoveAt(MostWorst);
    }
}
