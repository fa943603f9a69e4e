namespace Sweep.Reports.Sensitivity;

/// <summary>
/// Sums over groups of points. Leaving out each group in turn gives the bias and standard error of any function of the sums,
/// with weights for groups of unequal size.
/// </summary>
/// <param name="width">The number of sums. The first is the count.</param>
internal sealed class Jackknife(int width)
{
    /// <summary>With so many groups an error is itself good to about an eighth.</summary>
    public const int Groups = 32;

    private readonly SortedDictionary<long, double[]> groups = [];
    private (long Key, double[]? Sums) last;

    /// <summary>The sums of each group that has a point.</summary>
    public List<double[]> Filled => [.. groups.Values.Where(sums => sums[0] > 0)];

    public double[] this[long group]
    {
        get
        {
            if (last.Sums is null || last.Key != group)
                last = (group, groups.TryGetValue(group, out var sums) ? sums : groups[group] = new double[width]);
            return last.Sums;
        }
    }

    public double[] Total()
    {
        var total = new double[width];
        foreach (var sums in groups.Values)
        {
            for (var i = 0; i < width; i++)
                total[i] += sums[i];
        }
        return total;
    }

    /// <summary>A single group is the whole population, and has no bias or error.</summary>
    public (double Value, double Bias, double Error) Of(Func<double[], double> statistic)
    {
        var (total, filled) = (Total(), Filled);
        var value = statistic(total);
        if (filled.Count < 2)
            return (value, 0, 0);

        // Each group's pseudovalue, less the value itself.
        var shares = filled.ConvertAll(sums => sums[0] / total[0]);
        var pseudo = filled.Zip(shares, (sums, share) =>
            (1 / share - 1) * (value - statistic([.. total.Zip(sums, (all, own) => all - own)]))).ToList();
        var correction = pseudo.Zip(shares, (excess, share) => share * excess).Sum();
        var variance = pseudo.Zip(shares, (excess, share) => Math.Pow(excess - correction, 2) / (1 / share - 1)).Average();
        return (value, -correction, Math.Sqrt(variance));
    }
}
