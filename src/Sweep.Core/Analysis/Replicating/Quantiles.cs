using System.Runtime.CompilerServices;

namespace Sweep.Analysis.Replicating;

/// <summary>
/// The exact quantiles of independent values, in one pass and in memory that grows as the root of their count. A value far
/// in rank from a quantile so far will never be that quantile, so it is counted and dropped (Munro and Paterson 1980).
/// </summary>
internal sealed class Quantiles(IReadOnlyList<double> levels)
{
    // Up to this many values are simply kept.
    private const int Few = 1 << 13;

    private readonly List<double> early = [];
    private Band[]? bands;
    private bool sorted;

    private long Count => bands?[0].Count ?? early.Count;

    public void Clear()
    {
        early.Clear();
        bands = null;
    }

    /// <summary>Nulls are left out.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Add(ReadOnlySpan<double> values)
    {
        sorted = false;
        if (bands is not null)
        {
            foreach (var band in bands)
                band.Add(values);
            return;
        }

        foreach (var value in values)
        {
            // Adding 0 makes -0 and 0 one value, so that it cannot matter which of them a sort puts first.
            if (!double.IsNaN(value))
                early.Add(value + 0.0);
        }

        if (early.Count <= Few)
            return;
        bands = [.. levels.Select(level => new Band(level))];
        Add([.. early]);
    }

    /// <summary>
    /// A quantile, interpolated as R and NumPy do by default, and how far it moves with its rank within so many standard errors.
    /// That is NaN where the values do not reach so far.
    /// </summary>
    public (double Value, double Reach) Of(int level, double standardErrors)
    {
        if (!sorted && bands is null)
            early.Sort();
        sorted = true;
        var (rank, spread) = (levels[level] * (Count - 1), standardErrors * RankError(levels[level], Count));
        var (value, low, high) = (At(level, rank), At(level, rank - spread), At(level, rank + spread));
        return (value, Math.Max(value - low, high - value));
    }

    private static double RankError(double level, long count) => Math.Sqrt(count * level * (1 - level));

    private double At(int level, double rank)
    {
        if (Count == 0 || rank < 0 || rank > Count - 1)
            return double.NaN;
        double Ranked(double whole) => bands is null ? early[(int)whole] : bands[level].At((long)whole);

        var (below, above) = (Ranked(Math.Floor(rank)), Ranked(Math.Ceiling(rank)));
        return below == above || double.IsInfinity(below) ? below : below + (rank - Math.Floor(rank)) * (above - below);
    }

    // The values between two bounds round one quantile. Those on a bound are only counted, however many tie there.
    private sealed class Band(double level)
    {
        // The quantile leaves a band this wide with a chance below 1e-20, and is then null. The extra ranks serve a far tail.
        private const double RankErrors = 12, ExtraRanks = 64;

        private readonly List<double> within = [];
        private double low = double.NegativeInfinity, high = double.PositiveInfinity;
        private long below, atLow, atHigh;
        private int room = Few;
        private bool sorted;

        public long Count { get; private set; }

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public void Add(ReadOnlySpan<double> values)
        {
            foreach (var value in values)
            {
                Count += double.IsNaN(value) ? 0 : 1;
                below += value < low ? 1 : 0;
                if (value >= low & value <= high)
                    Keep(value + 0.0, 1);
            }

            sorted = false;
            if (within.Count > room)
                Narrow();
        }

        /// <summary>NaN for a rank that was dropped.</summary>
        public double At(long rank)
        {
            if (!sorted)
                within.Sort();
            sorted = true;
            var place = rank - below - atLow;
            return rank < below || place >= within.Count + atHigh ? double.NaN
                : place < 0 ? low : place < within.Count ? within[(int)place] : high;
        }

        private void Keep(double value, long times)
        {
            if (value == low)
                atLow += times;
            else if (value == high)
                atHigh += times;
            else if (value < low)
                below += times;
            else if (value < high)
                within.Add(value);
        }

        private void Narrow()
        {
            var (rank, margin) = (level * (Count - 1), RankErrors * RankError(level, Count) + ExtraRanks);
            var (lower, upper) = (At((long)(rank - margin)), At((long)(rank + margin)));
            (double Value, long Times)[] kept = [(low, atLow), .. within.Select(value => (value, 1L)), (high, atHigh)];
            (low, high) = (double.IsNaN(lower) ? low : lower, double.IsNaN(upper) ? high : upper);
            (atLow, atHigh) = (0, 0);
            within.Clear();
            foreach (var (value, times) in kept)
                Keep(value, times);
            room = Math.Max(Few, 2 * within.Count);
        }
    }
}
