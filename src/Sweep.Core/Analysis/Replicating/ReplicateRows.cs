using Sweep.Analysis.Measuring;
using Sweep.Analysis.Rows;
using Sweep.Expressions;
using Sweep.Studies;

namespace Sweep.Analysis.Replicating;

/// <summary>
/// Runs the replicates of a block of points and reduces them to its rows. Any threads may run cohorts, but they add them
/// in order, so only one point's sums are open at a time and no run is kept.
/// </summary>
internal sealed class ReplicateRows : IDisposable
{
    // The usual 95% interval.
    private const double StandardErrors = 2;

    private readonly Ensemble ensemble;
    private readonly Crew crew;
    private readonly List<Wanted> wanted = [];
    private readonly List<double> failedRuns = [], gravest = [];

    // Of the point that is open. The sums are also the monitor on which cohorts wait for their turn.
    private readonly Moments[] sums;
    private readonly Quantiles?[] quantiles;
    private long turn;

    public ReplicateRows(Ensemble ensemble, Crew crew)
    {
        (this.ensemble, this.crew) = (ensemble, crew);
        (sums, quantiles) = (new Moments[ensemble.Quantities], new Quantiles?[ensemble.Quantities]);
        var levels = ensemble.Study.LongRun!.Quantiles.ToList();
        foreach (var statistic in ensemble.Sweep.Facts.Values.Select(fact => fact.Statistic).OfType<Statistic>())
        {
            var quantity = ensemble.Derived.IndexOf(statistic.Of);
            var mayNeverCome = statistic.Of.Contains(leaf =>
                ensemble.Sweep.RunFacts.GetValueOrDefault(leaf.Name)?.Reduction?.Kind == ReductionKind.First);
            wanted.Add(new(statistic, quantity, levels.IndexOf(statistic.Level), mayNeverCome, []));
            if (statistic.Kind == StatisticKind.Quantile)
                quantiles[quantity] ??= new(levels);
        }
    }

    public void Dispose() => ensemble.DropBuffers();

    /// <summary>Fills the measures' columns of <c>points</c>, and the tables that have rows for each run.</summary>
    public void Run(PointBatch points, BlockResult result, CancellationToken cancellation)
    {
        failedRuns.Clear();
        gravest.Clear();
        wanted.ForEach(each => each.Found.Clear());
        turn = 0;
        var means = ensemble.Measured.ConvertAll(column => result.Points[column.Name].Values);
        var bundles = (long)points.Count * ensemble.BundlesPerPoint;
        var size = ensemble.CohortSize(bundles, crew.Size);
        crew.Share((bundles + size - 1) / size, index =>
        {
            Cohort? cohort = null;
            var ran = false;
            try
            {
                cohort = ensemble.Rent();
                cohort.Run(points, index * size, (int)Math.Min(size, bundles - index * size), cancellation);
                ran = true;
            }
            finally
            {
                InTurn(index, !ran ? null : () =>
                {
                    Add(cohort!, means);
                    cohort!.List(points, result);
                });
                if (cohort is not null)
                    ensemble.Return(cohort);
            }
        });
        failedRuns.CopyTo(result.Points[ResultColumns.FailedRuns].Values);
    }

    /// <summary>Raises each point's entry to the gravest status of its runs.</summary>
    public void RaiseStatus(Span<double> status)
    {
        for (var point = 0; point < status.Length; point++)
            status[point] = Math.Max(status[point], gravest[point]);
    }

    /// <summary>A statistic at each point, with the doubt that sampling leaves.</summary>
    public Func<int, (double Value, Doubt Doubt)> Reader(Statistic statistic)
    {
        var found = wanted.Find(each => each.Statistic == statistic)!.Found;
        return point => found[point];
    }

    // A cohort that failed takes its turn too, and then no later one adds anything.
    private void InTurn(long index, Action? add)
    {
        const long Abandoned = long.MaxValue;
        lock (sums)
        {
            while (turn < index)
                Monitor.Wait(sums);
            var next = Abandoned;
            try
            {
                if (turn == index && add is not null)
                {
                    add();
                    next = index + 1;
                }
            }
            finally
            {
                turn = next;
                Monitor.PulseAll(sums);
            }
        }
    }

    private void Add(Cohort cohort, List<double[]> means)
    {
        var first = 0;
        for (var k = 0; k < cohort.Bundles.Count; k++)
        {
            var bundle = cohort.Bundles[k];
            if (bundle.First == 0)
                Open();
            for (var i = 0; i < sums.Length; i++)
            {
                sums[i] += cohort.MomentsOf(k, i);
                quantiles[i]?.Add(cohort.Values[i].AsSpan(first, bundle.Count));
            }

            var statuses = cohort.Statuses.AsSpan(first, bundle.Count);
            foreach (var status in statuses.ContainsAnyExcept(0) ? statuses : [])
                (failedRuns[^1], gravest[^1]) = (failedRuns[^1] + (status == 0 ? 0 : 1), Math.Max(gravest[^1], status));
            if (bundle.First + bundle.Count == ensemble.Runs)
                Close(bundle.Point, means);
            first += bundle.Count;
        }
    }

    private void Open()
    {
        Array.Clear(sums);
        foreach (var each in quantiles)
            each?.Clear();
        failedRuns.Add(0);
        gravest.Add(0);
    }

    private void Close(int point, List<double[]> means)
    {
        for (var i = 0; i < means.Count; i++)
            means[i][point] = sums[ensemble.Derived.Count + i].Mean;
        foreach (var each in wanted)
        {
            var (value, reach) = Estimate(each);

            // The runs that failed are no random sample of them all, so the others may mislead.
            var known = sums[each.Quantity].Count == 0 ? each.MayNeverCome : !double.IsNaN(value) && !double.IsNaN(reach);
            each.Found.Add((value, new(known && failedRuns[point] == 0, reach)));
        }
    }

    private (double Value, double Reach) Estimate(Wanted each)
    {
        var moments = sums[each.Quantity];

        // A model without noise is run once, and has no sampling error.
        var error = ensemble.Sweep.Model.HasNoise || moments.Count == 0 ? moments.StandardError : 0;
        return each.Statistic.Kind switch
        {
            StatisticKind.Mean => (moments.Mean, StandardErrors * error),
            StatisticKind.StandardError => (error, StandardErrors * error / Math.Sqrt(2.0 * moments.Count)),
            _ => quantiles[each.Quantity]!.Of(each.Level, ensemble.Sweep.Model.HasNoise ? StandardErrors : 0),
        };
    }

    // A statistic, and its value at each point of the block. The time of what never came is a settled null.
    private sealed record Wanted(Statistic Statistic, int Quantity, int Level, bool MayNeverCome, List<(double, Doubt)> Found);
}
