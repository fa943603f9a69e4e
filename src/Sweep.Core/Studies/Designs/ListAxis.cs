namespace Sweep.Studies.Designs;

/// <summary>A grid axis whose values are held in memory.</summary>
internal sealed class ListAxis(string name, double[] listed, Scale scale = Scale.Linear) : Factor
{
    public override long Count => listed.Length;
    public override IReadOnlyList<Axis> Axes { get; } =
        [new(name, AxisSource.Grid, scale, listed.Min(), listed.Max(), listed.Length)];
    public override IReadOnlyList<long> Extremes =>
        [Array.IndexOf(listed, Axes[0].Least), Array.IndexOf(listed, Axes[0].Greatest)];

    public override void Write(int axis, long first, int count, double[] values, int at) =>
        Array.Copy(listed, first, values, at, count);
}
