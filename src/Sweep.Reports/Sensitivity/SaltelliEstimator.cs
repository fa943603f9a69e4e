using Sweep.Analysis.Rows;
using Sweep.Results;

namespace Sweep.Reports.Sensitivity;

/// <summary>
/// The indices of a Saltelli design. With d the change in f from A when one axis is taken from B, the first-order variance is
/// the mean of (f(B) - mean) d (Saltelli's estimator), and the total one is half the mean of d² (Jansen's). Where a grid repeats
/// the sample, each variance is taken within a repeat and then averaged.
/// </summary>
internal sealed class SaltelliEstimator : IIndexEstimator
{
    // The sums: blocks, f and f² over A and B; and then d, f(B) d and d² for each axis.
    private const int Blocks = 0, Sum = 1, Squares = 2, Shared = 3, Change = 0, Product = 1, ChangeSquared = 2, PerAxis = 3;

    private readonly StoredSample sample;
    private readonly IReadOnlyList<StoredAxis> axes;
    private readonly int[] places;
    private readonly double[] block;
    private readonly Jackknife pooled;

    // The sums of the present repeat are of f less its first value, until its mean is known.
    private readonly SortedDictionary<long, double[]> open = [];
    private double origin = double.NaN;
    private long repeat = -1, current = -1, draws;
    private int defined;

    public SaltelliEstimator(StoredSample sample, IReadOnlyList<StoredAxis> axes)
    {
        (this.sample, this.axes, block) = (sample, axes, new double[sample.BlockSize]);
        places = [.. axes.Select(axis => 1 + sample.Names.IndexOf(axis.Axis.Name))];
        pooled = new(Width);
    }

    public IEnumerable<string> Columns => [];

    public long? Draws => Math.Max(draws, (long)open.Values.Sum(sums => sums[Blocks]));

    private int Width => Shared + PerAxis * axes.Count;

    public void Add(RowBlock rows, ReadOnlySpan<double> values)
    {
        var points = rows["point"].Values;
        for (var row = 0; row < values.Length; row++)
        {
            var (number, place) = Math.DivRem((long)points[row], block.Length);
            defined = (number == current ? defined : 0) + (double.IsFinite(values[row]) ? 1 : 0);
            (current, block[place]) = (number, values[row]);
            if (defined == block.Length)
                AddBlock((long)points[row]);
        }
    }

    public Indices Finish()
    {
        CloseRepeat();
        List<SobolIndex> indices = [];
        foreach (var (i, axis) in axes.Index())
        {
            var at = Shared + PerAxis * i;
            var first = pooled.Of(sums => 2 * sums[at + Product] / sums[Squares]);
            var total = pooled.Of(sums => sums[at + ChangeSquared] / sums[Squares]);
            indices.Add(new(axis.Column, first.Value, first.Error, total.Value, total.Error));
        }
        var all = pooled.Total();
        return new(indices, (long)all[Blocks] * block.Length, all[Sum] / (2 * all[Blocks]), all[Squares] / (2 * all[Blocks]));
    }

    private void AddBlock(long point)
    {
        if (point / sample.Points != repeat)
        {
            CloseRepeat();
            (repeat, origin) = (point / sample.Points, block[0]);
        }
        var group = sample.GroupOf(point);
        if (!open.TryGetValue(group, out var sums))
            open[group] = sums = new double[Width];
        var (a, b) = (block[0] - origin, block[^1] - origin);
        sums[Blocks]++;
        sums[Sum] += a + b;
        sums[Squares] += a * a + b * b;
        for (var (i, at) = (0, Shared); i < places.Length; i++, at += PerAxis)
        {
            var change = block[places[i]] - block[0];
            sums[at + Change] += change;
            sums[at + Product] += b * change;
            sums[at + ChangeSquared] += change * change;
        }
    }

    // Centres the repeat's sums on its own mean.
    private void CloseRepeat()
    {
        draws = Draws!.Value;
        var mean = open.Values.Sum(sums => sums[Sum]) / (2 * open.Values.Sum(sums => sums[Blocks]));
        foreach (var (group, sums) in open)
        {
            var into = pooled[group];
            into[Blocks] += sums[Blocks];
            into[Sum] += sums[Sum] + 2 * sums[Blocks] * origin;
            into[Squares] += sums[Squares] - 2 * mean * (sums[Sum] - mean * sums[Blocks]);
            for (var at = Shared; at < Width; at += PerAxis)
            {
                into[at + Product] += sums[at + Product] - mean * sums[at + Change];
                into[at + ChangeSquared] += sums[at + ChangeSquared];
            }
        }
        open.Clear();
    }
}
