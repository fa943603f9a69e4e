using Sweep.Expressions;
using Sweep.Studies.Designs;

namespace Sweep.Studies;

/// <summary>What a study looks for between the points of one model's grid.</summary>
internal sealed record LocateOptions
{
    /// <summary>At least one. Each has two values or more, in strictly rising or strictly falling order.</summary>
    public required IReadOnlyList<GridAxis> Along { get; init; }
    public bool Bifurcations { get; init; }
    public bool Cycles { get; init; }

    /// <summary>Like those of <see cref="Optima"/>, the expressions hold what a claim's may.</summary>
    public IReadOnlyList<(string Name, Expr Condition)> Edges { get; init; } = [];

    /// <summary>They are sought along the first of <see cref="Along"/>. Empty in a model that lacks the study's first.</summary>
    public IReadOnlyList<Objective> Optima { get; init; } = [];

    /// <summary>What is read at each point.</summary>
    public IEnumerable<Expr> Expressions => Edges.Select(edge => edge.Condition).Concat(Optima.Select(optimum => optimum.Value));
}

internal sealed record Objective(string Name, Expr Value, bool Greatest);

/// <summary>An axis of the grid, with its place among the design's axes and the gap between neighbours' indices.</summary>
internal sealed record GridAxis(Factor Values, int Index, long Stride)
{
    public Axis Axis { get; } = Values.Axes[0];

    /// <summary>A point's place on its line, from 0.</summary>
    public long PlaceOf(long point) => point / Stride % Axis.Count;
}
