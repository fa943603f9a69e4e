using System.Runtime.CompilerServices;

namespace Sweep.Analysis.Replicating;

/// <summary>The count, sum and scatter of some values, leaving out the nulls.</summary>
/// <param name="Count">The values.</param>
/// <param name="Sum">Their sum, which for a share of the runs is exact.</param>
/// <param name="Scatter">The sum of their squared distances from their mean.</param>
/// <param name="Common">The value that they all have, or NaN. Rounding would give it a little scatter.</param>
internal readonly record struct Moments(long Count, double Sum, double Scatter, double Common)
{
    public double Mean => Count == 0 ? double.NaN : double.IsNaN(Common) ? Sum / Count : Common;

    public double StandardError =>
        Count < 2 ? double.NaN : double.IsNaN(Common) ? Math.Sqrt(Scatter / (Count - 1) / Count) : 0;

    /// <summary>The update of Chan, Golub and LeVeque (1983).</summary>
    public static Moments operator +(Moments a, Moments b)
    {
        if (a.Count == 0 || b.Count == 0)
            return a.Count == 0 ? b : a;
        var (count, gap) = (a.Count + b.Count, a.Mean - b.Mean);
        return new(count, a.Sum + b.Sum, a.Scatter + b.Scatter + gap * gap * a.Count * b.Count / count,
            a.Common == b.Common ? a.Common : double.NaN);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static Moments Of(ReadOnlySpan<double> values)
    {
        var (count, sum, scatter, last, differ) = (0, 0.0, 0.0, double.NaN, false);
        foreach (var value in values)
        {
            if (double.IsNaN(value))
                continue;
            differ |= count > 0 & value != last;
            (count, sum, last) = (count + 1, sum + value, value);
        }

        if (!differ)
            return new(count, sum, 0, last);
        var mean = sum / count;
        foreach (var value in values)
        {
            if (!double.IsNaN(value))
                scatter += (value - mean) * (value - mean);
        }

        return new(count, sum, scatter, double.NaN);
    }
}
