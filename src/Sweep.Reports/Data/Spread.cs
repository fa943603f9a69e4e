namespace Sweep.Reports.Data;

/// <summary>The values of a numeric column in bounded memory: their extent, a uniform sample, and, if few, all of them.</summary>
internal sealed class Spread(bool listed = false)
{
    private const int SampleSize = 16384, MostListed = 1200;

    private readonly List<double> sample = [];
    private readonly HashSet<double> distinct = [];
    private double last = double.NaN;

    /// <summary>The number of finite values, which are all that the extent and the sample describe.</summary>
    public long Count { get; private set; }
    public long Nulls { get; private set; }
    public long Infinite { get; private set; }
    public double Least { get; private set; } = double.PositiveInfinity;
    public double LeastPositive { get; private set; } = double.PositiveInfinity;
    public double Greatest { get; private set; } = double.NegativeInfinity;
    public bool Varies => Least < Greatest;

    /// <summary>Whether <see cref="Distinct"/> has every value, and not just the first that came.</summary>
    public bool IsListed => listed && distinct.Count <= MostListed;
    public double[] Distinct => [.. distinct.Order()];

    /// <summary>The values of all the parts. Their samples are joined, so it serves for scales but not for statistics.</summary>
    public static Spread Pooled(IReadOnlyList<Spread> parts)
    {
        var all = new Spread(listed: parts.All(part => part.IsListed));
        foreach (var part in parts)
        {
            all.sample.AddRange(part.sample);
            all.distinct.UnionWith(part.distinct);
            (all.Count, all.Nulls, all.Infinite) = (all.Count + part.Count, all.Nulls + part.Nulls, all.Infinite + part.Infinite);
            (all.Least, all.Greatest) = (Math.Min(all.Least, part.Least), Math.Max(all.Greatest, part.Greatest));
            all.LeastPositive = Math.Min(all.LeastPositive, part.LeastPositive);
        }
        return all;
    }

    public void Add(ReadOnlySpan<double> values)
    {
        foreach (var value in values)
            Add(value);
    }

    public void Add(double value)
    {
        if (!double.IsFinite(value))
        {
            _ = double.IsNaN(value) ? Nulls++ : Infinite++;
            return;
        }

        // Reservoir sampling, on a hash of the row's number so that a figure is the same each time.
        var hash = (ulong)++Count * 0x9E3779B97F4A7C15;
        if (Count <= SampleSize)
            sample.Add(value);
        else if (Math.BigMul((hash ^ (hash >> 31)) * 0xBF58476D1CE4E5B9, (ulong)Count, out _) is < SampleSize and var slot)
            sample[(int)slot] = value;
        if (value == last)
            return;
        last = value;
        if (value < Least)
            Least = value;
        if (value > Greatest)
            Greatest = value;
        if (value > 0 && value < LeastPositive)
            LeastPositive = value;
        if (IsListed)
            distinct.Add(value);
    }

    /// <summary>The distinct values at which each of so many equal shares of the sample begins.</summary>
    public double[] Quantiles(int shares)
    {
        double[] sorted = [.. sample.Order()];
        return [.. Enumerable.Range(0, shares).Select(i => i == 0 ? Least : sorted[i * sorted.Length / shares]).Distinct()];
    }

    /// <summary>The extent, less a thin tail that would take up most of the room, as a branch does near its pole.</summary>
    public (double Least, double Greatest) Bulk(double tail, double reach)
    {
        if (Count < 50)
            return (Least, Greatest);
        double[] sorted = [.. sample.Order()];
        var (low, high) = (sorted[(int)(tail * sorted.Length)], sorted[^(1 + (int)(tail * sorted.Length))]);
        var far = reach * (high - low);
        return far <= 1e-9 * Math.Abs(high) ? (Least, Greatest)
            : (Least < low - far ? low : Least, Greatest > high + far ? high : Greatest);
    }
}
