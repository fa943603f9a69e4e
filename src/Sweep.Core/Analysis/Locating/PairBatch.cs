using Sweep.Analysis.Rows;
using Sweep.Studies;

namespace Sweep.Analysis.Locating;

/// <summary>
/// Pairs of neighbouring points along one axis, in order of their first points. A crossing exactly on a point of the grid belongs
/// to the pair that begins there, or at the end of a line to the pair that <see cref="EndsLine"/>.
/// </summary>
internal sealed class PairBatch(Design design, GridAxis along)
{
    public GridAxis Along => along;
    public int Count => First.Count;

    /// <summary>Each pair's first point: its index, and the value of every axis.</summary>
    public PointBatch First { get; } = new(design);

    /// <summary>It differs from the first in <see cref="Along"/> alone, and is often the first point of another pair.</summary>
    public PointBatch Second { get; } = new(design);

    public double From(int pair) => First.Axes[along.Index][pair];

    /// <summary>It is below <see cref="From"/> on an axis that falls.</summary>
    public double To(int pair) => Second.Axes[along.Index][pair];

    public bool BeginsLine(int pair) => along.PlaceOf(First.Indices[pair]) == 0;
    public bool EndsLine(int pair) => along.PlaceOf(Second.Indices[pair]) == along.Axis.Count - 1;

    /// <summary>Takes the pairs that begin at some consecutive points. <paramref name="spare"/> is overwritten.</summary>
    public PairBatch Take(PointBatch points, PointBatch spare)
    {
        var first = points.Indices[0];
        var reach = (int)Math.Clamp(design.Count - first - along.Stride, 0, points.Count);
        var count = 0;
        First.Resize(reach);
        Second.Resize(reach);
        if (reach > 0)
            spare.Take(first + along.Stride, reach);
        for (var row = 0; row < reach; row++)
        {
            if (along.PlaceOf(first + row) == along.Axis.Count - 1)
                continue;
            First.Set(count, points, row);
            Second.Set(count++, spare, row);
        }

        First.Resize(count);
        Second.Resize(count);
        return this;
    }
}
