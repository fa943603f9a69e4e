using Sweep.Analysis.Rows;

namespace Sweep.Analysis.Locating;

/// <summary>In the order of <see cref="ResultLabels.Boundaries"/>.</summary>
internal enum BoundaryType
{
    Fold,
    Transcritical,
    Pitchfork,
    Hopf,
    Flip,
    NeimarkSacker,
    BorderCollision,
    CycleFold,
    PeriodDoubling,
    Torus,
    Edge,
    Unidentified,
}

internal enum Criticality { Supercritical, Subcritical }

/// <summary>A row of <c>boundaries</c>, at the value <paramref name="At"/> of the axis. NaN is null.</summary>
internal sealed record Crossing(BoundaryType Type, double At)
{
    /// <summary>The equilibrium's or the edge's.</summary>
    public string? Name { get; init; }

    /// <summary>A value for each variable.</summary>
    public double[]? State { get; init; }

    /// <summary>Angular; radians a step for a map.</summary>
    public double Frequency { get; init; } = double.NaN;
    public Criticality? Criticality { get; init; }

    /// <summary>That of the cycle that bifurcates.</summary>
    public double Period { get; init; } = double.NaN;
}

/// <summary>Gathers what the locators find in a block of points, and writes it in an order that no batch size changes.</summary>
internal sealed class Crossings
{
    private readonly List<(PairBatch Pairs, int Pair, Crossing Crossing)> found = [];

    public void Add(PairBatch pairs, int pair, Crossing crossing) => found.Add((pairs, pair, crossing));

    /// <summary>By point, axis and distance from the point; and then as they were added. It leaves none behind.</summary>
    public void MoveTo(RowBlock rows)
    {
        var ordered = found.OrderBy(row => row.Pairs.First.Indices[row.Pair]).ThenBy(row => row.Pairs.Along.Index)
            .ThenBy(row => row.Pairs.To(row.Pair) > row.Pairs.From(row.Pair) ? row.Crossing.At : -row.Crossing.At);
        foreach (var (pairs, pair, crossing) in ordered)
            Write(rows, pairs, pair, crossing);
        found.Clear();
    }

    private static void Write(RowBlock rows, PairBatch pairs, int pair, Crossing crossing)
    {
        var (row, next) = (rows.Grow(1), 0);
        void Number(double value) => rows.Columns[next++].Values[row] = value;
        void Label(string? label) => Number(rows.Columns[next].Code(label));

        Number(pairs.First.Indices[pair]);
        Label(pairs.Along.Axis.Name);
        Label(ResultLabels.Boundaries[(int)crossing.Type]);
        Label(crossing.Name);
        for (var axis = 0; axis < pairs.First.Axes.Length; axis++)
            Number(axis == pairs.Along.Index ? crossing.At : pairs.First.Axes[axis][pair]);
        for (var variable = 0; !rows.Columns[next].Spec.Fixed; variable++)
            Number(crossing.State?[variable] ?? double.NaN);
        Number(crossing.Frequency);
        Label(crossing.Criticality is { } criticality ? ResultLabels.Criticalities[(int)criticality] : null);
        Number(crossing.Period);
    }
}
