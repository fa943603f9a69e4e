using ScottPlot;

namespace Sweep.Reports.Plots;

/// <summary>One point, or the extremes of several that are too close to tell apart, so that no peak is lost.</summary>
internal sealed class CurveStop(int edges)
{
    private Coordinates low = new(0, double.PositiveInfinity), high = new(0, double.NegativeInfinity);

    public double[] Edges { get; } = [.. Enumerable.Repeat(double.NaN, edges)];
    public double X => (low.X + high.X) / 2;
    public Coordinates[] Places => low == high ? [low] : low.X < high.X ? [low, high] : [high, low];

    public void Add(Coordinates place) => (low, high) = (place.Y < low.Y ? place : low, place.Y > high.Y ? place : high);

    public void Widen(int edge, double value) =>
        Edges[edge] = 2 * edge < edges - 1 ? double.MinNumber(Edges[edge], value) : double.MaxNumber(Edges[edge], value);
}
