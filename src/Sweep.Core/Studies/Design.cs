namespace Sweep.Studies;

internal enum Scale { Linear, Log }

internal enum AxisSource { Grid, Sample, Table }

/// <summary>
/// A number that varies over a design: a parameter, or a start named <c>initial_x</c>. <paramref name="Count"/> is the
/// number of values of a grid axis, or of rows in the sample or table.
/// </summary>
internal sealed record Axis(string Name, AxisSource Source, Scale Scale, double Least, double Greatest, long Count)
{
    /// <summary>Such as <c>normal [0.2, 0.02]</c>, for a sampled axis that is not uniform. Its bounds may lie far out.</summary>
    public string? Distribution { get; init; }
}

/// <summary>The points of a sweep. A point is a function of its index, so no design is held in memory.</summary>
internal abstract class Design
{
    /// <summary>At least 1, and at most 2^53 so that a double holds any index.</summary>
    public abstract long Count { get; }
    public abstract IReadOnlyList<Axis> Axes { get; }

    /// <summary>The columns of a table that are not axes, and pass through as text.</summary>
    public virtual IReadOnlyList<string> TextColumns => [];

    /// <summary>
    /// Writes <paramref name="count"/> points, from index <paramref name="first"/>, to the start of an array for each axis and
    /// each text column. Any thread may call it, for any range, and gets the same bits on any machine.
    /// </summary>
    public abstract void Fill(long first, int count, IReadOnlyList<double[]> axes, IReadOnlyList<string?[]> text);
}
