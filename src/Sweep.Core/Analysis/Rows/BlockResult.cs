using Sweep.Studies;

namespace Sweep.Analysis.Rows;

/// <summary>
/// The points at which a claim's condition held or might have, and those among them where its conclusion failed or could
/// not be decided.
/// </summary>
internal readonly record struct ClaimTally(long Tested, long Violated, long Undecided)
{
    public static ClaimTally operator +(ClaimTally a, ClaimTally b) =>
        new(a.Tested + b.Tested, a.Violated + b.Violated, a.Undecided + b.Undecided);
}

/// <summary>
/// The value at a point of what <c>locate</c> follows, and how far it may be out. It is NaN where it is null or was not settled.
/// A condition is 1 or 0, with an error of 1 where the errors of what it reads could turn it.
/// </summary>
internal readonly record struct PointValue(double Value, double Error)
{
    public bool? Holds => double.IsNaN(Value) ? null : Value != 0;
}

/// <summary>All that the analyses found for a batch of points.</summary>
internal sealed class BlockResult
{
    private readonly bool filtered;
    private readonly List<int> kept = [];

    // For each claim, the verdict at each point so far. Null unless the block is to be divided.
    private readonly List<ClaimTally>[]? verdicts;

    /// <summary>One that is <paramref name="divisible"/> can be the source of <see cref="TakeFrom"/>.</summary>
    public BlockResult(Study study, ModelSweep sweep, bool divisible = false)
    {
        verdicts = divisible ? [.. sweep.Claims.Select(_ => new List<ClaimTally>())] : null;
        Tables = study.Output.Tables.Append(TableKind.Points).Distinct()
            .ToDictionary(table => table, table => new RowBlock(ResultColumns.Of(table, study, sweep)));
        Claims = new ClaimTally[sweep.Claims.Count];
        Readings = [.. sweep.Locate?.Expressions.Select(_ => new List<PointValue>()) ?? []];
        filtered = sweep.Where is not null;
    }

    /// <summary>
    /// The tables that the study writes, and always <c>points</c>, which the summary needs. <c>counterexamples</c> has every
    /// violation of the block.
    /// </summary>
    public IReadOnlyDictionary<TableKind, RowBlock> Tables { get; }
    public RowBlock Points => Tables[TableKind.Points];

    /// <summary>In the order of <see cref="ModelSweep.Claims"/>.</summary>
    public ClaimTally[] Claims { get; }

    /// <summary>For each point, whether <c>output.where</c> holds; empty in a study that has none.</summary>
    public List<bool> Wanted { get; } = [];

    /// <summary>For each of <see cref="LocateOptions.Expressions"/>, a reading at each point.</summary>
    public List<PointValue>[] Readings { get; }

    public void Clear()
    {
        foreach (var rows in Tables.Values)
            rows.Clear();
        Array.Clear(Claims);
        Wanted.Clear();
        foreach (var readings in Readings)
            readings.Clear();
        foreach (var ofClaim in verdicts ?? [])
            ofClaim.Clear();
    }

    /// <summary>Counts a claim's verdict at the point that has this place in the block. Places come in ascending order.</summary>
    public void AddVerdict(int claim, int place, ClaimTally verdict)
    {
        Claims[claim] += verdict;
        while (verdicts is not null && verdicts[claim].Count <= place)
            verdicts[claim].Add(verdicts[claim].Count == place ? verdict : default);
    }

    /// <summary>Becomes the result for some consecutive points of a larger block, which begin at the given place.</summary>
    public void TakeFrom(BlockResult source, long firstPoint, int points, int place)
    {
        Clear();
        foreach (var (table, rows) in Tables)
            rows.TakeFrom(source.Tables[table], firstPoint, points);
        Wanted.AddRange(source.Wanted.Skip(place).Take(points));
        for (var claim = 0; claim < Claims.Length; claim++)
        {
            foreach (var verdict in source.verdicts![claim].Skip(place).Take(points))
                Claims[claim] += verdict;
        }
    }

    /// <summary>Drops the rows of unwanted points, counterexamples apart. The summary must be taken first.</summary>
    public void DropUnwanted()
    {
        if (!filtered || Points.Count == 0)
            return;
        foreach (var (table, rows) in Tables)
        {
            if (table is not (TableKind.Points or TableKind.Counterexamples))
                KeepWanted(rows);
        }
        KeepWanted(Points);
    }

    private void KeepWanted(RowBlock rows)
    {
        kept.Clear();
        double[] points = Points.Columns[0].Values, owners = rows.Columns[0].Values;
        var point = 0;
        for (var row = 0; row < rows.Count; row++)
        {
            while (points[point] < owners[row])
                point++;
            if (Wanted[point])
                kept.Add(row);
        }
        rows.Keep(System.Runtime.InteropServices.CollectionsMarshal.AsSpan(kept));
    }
}
