namespace Sweep.Studies.Designs;

/// <summary>One of the lists whose product is a design: a grid axis, the sample or the table.</summary>
internal abstract class Factor
{
    public abstract long Count { get; }
    public abstract IReadOnlyList<Axis> Axes { get; }
    public virtual IReadOnlyList<string> TextColumns => [];

    /// <summary>The rows at which an axis is least or greatest, where they are known.</summary>
    public virtual IReadOnlyList<long> Extremes => [0];

    /// <summary>
    /// Writes <paramref name="count"/> values of one axis, from row <paramref name="first"/>, at <paramref name="at"/>.
    /// </summary>
    public abstract void Write(int axis, long first, int count, double[] values, int at);

    public virtual void Write(int column, long first, int count, string?[] values, int at) =>
        throw new ArgumentOutOfRangeException(nameof(column));
}
