namespace Sweep.Analysis.Locating.Bifurcations;

/// <summary>What a branch knows of a change. Several branches may see the same one.</summary>
internal enum Witness
{
    /// <summary>A real eigenvalue passes through 0, or a map's through 1, and the branch goes on.</summary>
    BranchPoint,

    /// <summary>Any other crossing of the boundary by an eigenvalue, or a collision with a border.</summary>
    Crossing,

    /// <summary>The branch goes off to infinity.</summary>
    Escape,

    /// <summary>The branch ends on a face, or turns back with no crossing. The branch that it meets there knows more.</summary>
    Junction,

    /// <summary>The branch could not be followed further.</summary>
    Lost,
}

/// <summary>A change as one branch sees it, at the state and value of the axis <paramref name="Y"/>.</summary>
internal sealed record BranchEvent(Witness Witness, BoundaryType Type, double[] Y)
{
    public double Frequency { get; init; } = double.NaN;
    public Criticality? Criticality { get; init; }

    /// <summary>Whether it is known to be a crossing of just two branches, and so is one row however often it is seen.</summary>
    public bool IsSimple { get; init; }
}
