using Sweep.Analysis.Rows;
using Sweep.Analysis.Solvers;
using Sweep.Kernels;
using Sweep.Studies;

namespace Sweep.Analysis.Locating.Cycles;

/// <summary>The bifurcations of the cycles that the long run reaches.</summary>
internal sealed class CycleMethod : ILocateMethod
{
    public CycleMethod(SweepAnalysis analysis, IDevice device)
    {
        (Analysis, Dynamics) = (analysis, Dynamics.Of(analysis.Sweep));
        var (sweep, options) = (analysis.Sweep, analysis.Study.LongRun!);
        HidesJumps = new RightHandSide(Dynamics, options).HidesJumps(Solver.Auto);
        Reach = new(device, sweep.Design.Count, () => new(Dynamics, options));

        // A branch may go on below 0, where the equations have a meaning, so that a species is seen to die out.
        var unbounded = Dynamics is { IsSmooth: true, IsSingular: false }
            ? Dynamics.Of(sweep with { Model = sweep.Model with { Nonnegative = false } }) : Dynamics;
        Return = new(device, Math.Min(sweep.Design.Count, int.MaxValue) * (Dynamics.Size + 1), () => new(unbounded, options));
    }

    public SweepAnalysis Analysis { get; }
    public Dynamics Dynamics { get; }

    /// <summary>Whether the multipliers miss a jump of the flow, so that they can name nothing.</summary>
    public bool HidesJumps { get; }

    public Loaded<ReachKernel> Reach { get; }
    public Loaded<ReturnKernel> Return { get; }

    public ILocator CreateLocator(Probe probe) => new CycleLocator(this);

    public void Dispose()
    {
        Reach.Dispose();
        Return.Dispose();
    }
}

/// <summary>Continues the cycles at each end of a pair towards the other, and gives each crossing once.</summary>
internal sealed class CycleLocator(CycleMethod method) : ILocator
{
    // Two crossings are one within this share of the pair, or this if a branch was singular or lost at either.
    private const double SamePlace = 1e-6, Nearby = 0.02;

    // Two periods within this share are one.
    private const double SamePeriod = 1e-4;

    private readonly Study study = method.Analysis.Study;
    private readonly PointBatch ends = new(method.Analysis.Sweep.Design);
    private readonly Turns turns = new(method.Return, method.Analysis.Sweep.Design, method.Analysis.Study.Seed);
    private Batch? batch;

    public void Dispose()
    {
        batch?.Dispose();
        turns.Dispose();
    }

    public void Locate(PairBatch pairs, Crossings found, CancellationToken cancellation)
    {
        var cycles = Reach(pairs, cancellation);
        List<Departure> sides = [];
        for (var pair = 0; pair < pairs.Count; pair++)
        {
            var (from, to) = (pairs.From(pair), pairs.To(pair));
            foreach (var cycle in cycles[pairs.First.Indices[pair]])
                sides.Add(new(pair, FromFirst: true, cycle, new(method.Dynamics, cycle, from, to)));
            foreach (var cycle in cycles[pairs.Second.Indices[pair]])
                sides.Add(new(pair, FromFirst: false, cycle, new(method.Dynamics, cycle, to, from)));
        }
        if (sides.Count == 0)
            return;

        turns.Drive(pairs, sides.ConvertAll(side => (side.Pair, side.Branch.Follow().GetEnumerator())), cancellation);
        foreach (var ofPair in sides.GroupBy(side => side.Pair))
        {
            foreach (var crossing in Merged([.. ofPair], Math.Abs(pairs.To(ofPair.Key) - pairs.From(ofPair.Key))))
                found.Add(pairs, ofPair.Key, method.HidesJumps ? crossing with { Type = BoundaryType.Unidentified } : crossing);
        }
    }

    private static bool Agree(double period, double other) => Math.Abs(period - other) <= SamePeriod * period;

    private static bool IsUnnamed(CycleCrossing crossing) => crossing.Row.Type == BoundaryType.Unidentified;

    private static bool Coincide(CycleCrossing kept, CycleCrossing other, double width) => other.Exact
        ? Math.Abs(kept.Row.At - other.Row.At) <= SamePlace * width && Agree(kept.Row.Period, other.Row.Period)
        : Math.Abs(kept.Row.At - other.Row.At) <= Nearby * width
            && (kept.Row.Type == other.Row.Type || IsUnnamed(kept) || IsUnnamed(other));

    // An exact place is preferred. Where two branches meet, it takes both to tell how.
    private static IEnumerable<Crossing> Merged(List<Departure> sides, double width)
    {
        bool Persists(Departure side) => sides.Exists(other => other.FromFirst != side.FromFirst
            && other.Branch.Found.Count == 0 && other.Branch.Arrived is { } end && Agree(side.Cycle.Period, end.Turn.Taken));

        // A branch that was lost is no news if its cycle was followed all the way from the other end.
        var all =
            from side in sides
            from crossing in side.Branch.Found
            where crossing.Exact || !IsUnnamed(crossing) || !Persists(side)
            orderby !crossing.Exact
            select (side.FromFirst, crossing);

        List<(bool FromFirst, CycleCrossing Crossing)> kept = [];
        foreach (var (fromFirst, crossing) in all)
        {
            var twin = kept.FindIndex(earlier => Coincide(earlier.Crossing, crossing, width));
            if (twin < 0)
            {
                kept.Add((fromFirst, crossing));
            }
            else if (kept[twin] is var (itsSide, first) && IsUnnamed(first))
            {
                var exchange = IsUnnamed(crossing) && crossing.Exact && itsSide != fromFirst;
                var type = exchange ? BoundaryType.Transcritical : crossing.Row.Type;
                kept[twin] = (itsSide, first with { Row = first.Row with { Type = type } });
            }
        }
        return kept.Select(each => each.Crossing.Row);
    }

    // Most points end one pair and begin another, and are run once.
    private ILookup<long, ReachedCycle> Reach(PairBatch pairs, CancellationToken cancellation)
    {
        var points = Enumerable.Range(0, pairs.Count).SelectMany(pair => new[] { (pairs.First, pair), (pairs.Second, pair) })
            .DistinctBy(end => end.Item1.Indices[end.pair]).ToList();
        ends.Resize(points.Count);
        foreach (var (row, (source, pair)) in points.Index())
            ends.Set(row, source, pair);

        var starts = study.LongRun!.Starts;
        int[] rows = [.. Enumerable.Range(0, points.Count * starts).Select(run => run / starts)];
        long[] runs = [.. rows.Select((row, run) => ends.Indices[row] * starts + run % starts)];
        batch ??= method.Reach.Code.CreateBatch();
        return method.Reach.Ports.Run(batch, ends, rows, runs, study.Seed, cancellation).OfType<ReachedCycle>()
            .ToLookup(cycle => cycle.Run / starts);
    }

    private sealed record Departure(int Pair, bool FromFirst, ReachedCycle Cycle, CycleBranch Branch);
}
