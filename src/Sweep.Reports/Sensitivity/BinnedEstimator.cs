using Sweep.Analysis.Rows;
using Sweep.Reports.Data;
using Sweep.Studies;
using Sweep.Studies.Designs;

namespace Sweep.Reports.Sensitivity;

/// <summary>
/// First-order indices from any design: the share of the variance that a line in each of an axis's bins explains. The jackknife
/// takes off what the lines explain by chance, and a fit to half as many bins shows what they may miss.
/// </summary>
internal sealed class BinnedEstimator : IIndexEstimator
{
    // The sums: count, f and f²; and then count, f, x, x² and x f for each bin.
    private const int Count = 0, Sum = 1, Squares = 2, Shared = 3, X = 2, XSquared = 3, XTimesF = 4, PerBin = 5;

    private const int MostBins = 128;

    // Places that spread less than this within a bin differ by rounding alone, and give no slope.
    private const double FlatPlaces = 1e-9;

    private readonly List<(string Column, AxisBins Bins, Jackknife Sums)> axes = [];
    private readonly Func<long, long>? groupOf;
    private readonly long rows;
    private readonly bool isBalanced;
    private double origin = double.NaN;

    public BinnedEstimator(Selection points, StoredSample? sample)
    {
        var varying = points.Varying;
        var tabled = varying.Find(axis => axis.Axis.Source == AxisSource.Table)?.Axis.Count;
        if (sample is not null)
        {
            (groupOf, rows) = (sample.GroupOf, sample.Points / sample.BlockSize);
            isBalanced = sample.Method is SampleMethod.Sobol or SampleMethod.Saltelli;
        }
        else if (tabled is { } count && varying.Count(axis => axis.Axis.Source == AxisSource.Table) > 1)
        {
            // A table's rows may be sorted, so its groups are drawn.
            var stride = points.Model.Points / count;
            (groupOf, rows) = (point => (long)(KeyedRandom.Bits(0, point / stride) % Jackknife.Groups), count);
        }

        // More bins follow the curve better and the noise too. Their number is even, to be joined in pairs.
        var most = groupOf is null ? MostBins
            : Math.Min(2 * (int)Math.Ceiling(Math.Cbrt(Math.Min(rows, points.Count))), MostBins);
        foreach (var axis in varying)
        {
            var isDrawn = groupOf is not null && axis.Axis.Source == (sample is null ? AxisSource.Table : AxisSource.Sample);
            var bins = new AxisBins(points.SpreadOf(axis.Column), most, everyValue: !isDrawn);
            axes.Add((axis.Column, bins, new(Shared + PerBin * bins.Count)));
        }
    }

    public IEnumerable<string> Columns => axes.Select(axis => axis.Column);

    public long? Draws => groupOf is null ? null : Math.Min(rows, (long)axes[0].Sums.Total()[Count]);

    public void Add(RowBlock block, ReadOnlySpan<double> values)
    {
        var points = block["point"].Values;
        var groups = new long[values.Length];
        for (var row = 0; row < values.Length; row++)
        {
            groups[row] = groupOf?.Invoke((long)points[row]) ?? 0;
            origin = double.IsFinite(origin) ? origin : values[row];
        }
        foreach (var (column, bins, jackknife) in axes)
        {
            var places = block[column].Values;
            for (var row = 0; row < values.Length; row++)
            {
                if (double.IsFinite(values[row]))
                    Add(jackknife[groups[row]], bins.Locate(places[row]), values[row] - origin);
            }
        }
    }

    public Indices Finish()
    {
        var total = axes[0].Sums.Total();
        return new([.. axes.Select(axis => Index(axis.Column, axis.Bins, axis.Sums))], (long)total[Count],
            origin + total[Sum] / total[Count], (total[Squares] - total[Sum] * total[Sum] / total[Count]) / total[Count]);
    }

    private static void Add(double[] sums, (int Bin, double Place) x, double f)
    {
        var at = Shared + PerBin * x.Bin;
        sums[Count]++;
        sums[Sum] += f;
        sums[Squares] += f * f;
        sums[at + Count]++;
        sums[at + Sum] += f;
        sums[at + X] += x.Place;
        sums[at + XSquared] += x.Place * x.Place;
        sums[at + XTimesF] += x.Place * f;
    }

    // The share of the variance that is explained by a line through each run of so many bins.
    private static double Explained(double[] sums, int joined)
    {
        var (mean, explained) = (sums[Sum] / sums[Count], 0.0);
        Span<double> bin = stackalloc double[PerBin];
        for (var start = Shared; start < sums.Length; start += joined * PerBin)
        {
            bin.Clear();
            for (var i = 0; i < joined * PerBin && start + i < sums.Length; i++)
                bin[i % PerBin] += sums[start + i];
            if (bin[Count] == 0)
                continue;
            var (level, middle) = (bin[Sum] / bin[Count], bin[X] / bin[Count]);
            var (spread, covariance) = (bin[XSquared] - middle * bin[X], bin[XTimesF] - middle * bin[Sum]);
            explained += bin[Count] * (level - mean) * (level - mean);
            explained += spread > FlatPlaces * bin[Count] ? covariance * covariance / spread : 0;
        }
        return explained / (sums[Squares] - mean * sums[Sum]);
    }

    private SobolIndex Index(string column, AxisBins bins, Jackknife sums)
    {
        var (value, bias, error) = sums.Of(totals => Explained(totals, 1));
        var coarse = bins.AreValues ? (Value: value, Bias: bias, Error: error) : sums.Of(totals => Explained(totals, 2));

        // Sobol points are more even than their groups are, so the bias lies somewhere between none and the jackknife's.
        var removed = isBalanced ? 0.5 : 1;
        var first = value - removed * bias;
        var missed = Math.Max(first - (coarse.Value - removed * coarse.Bias), 0);
        return new(column, first, double.Hypot(error, double.Hypot(missed, (1 - removed) * bias)));
    }
}
