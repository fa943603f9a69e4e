using System.Runtime.InteropServices;
using Sweep.Analysis.Equilibria;
using Sweep.Analysis.Measuring;
using Sweep.Analysis.Rows;
using Sweep.Expressions;
using Sweep.Kernels;
using Sweep.Studies;

namespace Sweep.Analysis.LongRun;

/// <summary>
/// Runs the long-run kernel on a block of points and makes the rows. A run is one start at one point; a point is reported by
/// a run that reached its most common attractor.
/// </summary>
internal sealed class LongRunRows : IRestStates, IDisposable
{
    private readonly LongRunKernel kernel;
    private readonly LongRunOptions options;
    private readonly Batch batch;
    private readonly RunResults results;
    private readonly Basins basins;
    private readonly long seed;
    private readonly List<Measure> computed;
    private readonly List<int> runs = [], sources = [];

    public LongRunRows(Loaded<LongRunKernel> loaded, Study study, Vocabulary vocabulary)
    {
        (kernel, batch) = (loaded.Ports, loaded.Code.CreateBatch());
        (options, seed) = (study.LongRun!, study.Seed);
        results = new(kernel.Results, vocabulary);
        basins = new(results, kernel.Outcome, options.Starts, Resolution);
        (Asked, computed) = (Measures.Asked(options), Measures.Computed(options));
    }

    /// <summary>The measures that have columns in <c>points</c>.</summary>
    public List<Measure> Asked { get; }

    public Resolution Resolution => Resolution.Of(kernel.Point.Dynamics);

    public void Dispose() => batch.Dispose();

    public void Run(PointBatch points, RowBlock? trajectories, CancellationToken cancellation)
    {
        runs.Clear();
        for (var run = 0; run < points.Count * options.Starts; run++)
            runs.Add(run);
        results.Reserve(runs.Count);
        Launch(points, options.Starts == 1 ? trajectories : null, cancellation);
        basins.Group(points.Count);
    }

    /// <summary>
    /// Follows much further each run that looks chaotic where something stable is known: an equilibrium, by the counts given,
    /// or where another start ended. Says whether any label changed.
    /// </summary>
    public bool FollowSuspectChaos(PointBatch points, double[]? stableEquilibria, CancellationToken cancellation)
    {
        if (kernel.Outcome is null)
            return false;
        var labels = results[kernel.Outcome.Label];
        runs.Clear();
        for (var point = 0; point < points.Count; point++)
        {
            var own = labels.AsSpan(point * options.Starts, options.Starts);
            var coexists = stableEquilibria?[point] > 0
                || own.ContainsAny((double)Attractor.Extinct, (double)Attractor.FixedPoint, (double)Attractor.Cycle);
            for (var start = 0; coexists && start < own.Length; start++)
            {
                if (own[start] == (double)Attractor.Chaotic)
                    runs.Add(point * options.Starts + start);
            }
        }
        if (runs.Count == 0)
            return false;
        Launch(points, null, cancellation, wary: true);
        basins.Group(points.Count);
        return runs.Exists(run => labels[run] != (double)Attractor.Chaotic);
    }

    /// <summary>Records the start that stands for each point. A lone start was recorded as it ran.</summary>
    public void RecordReported(PointBatch points, RowBlock? trajectories, CancellationToken cancellation)
    {
        if (options.Starts == 1 || trajectories is null)
            return;
        // Running the reported starts again takes less memory than keeping every start's record.
        runs.Clear();
        runs.AddRange(basins.Reported);
        Launch(points, trajectories, cancellation);
    }

    /// <summary>Adds the points at which some start came to rest.</summary>
    public void ListResting(int points, List<int> resting)
    {
        for (var point = 0; point < points; point++)
        {
            if (Rests(point))
                resting.Add(point);
        }
    }

    /// <summary>Whether some start came to rest.</summary>
    public bool Rests(int point) => results[kernel.Outcome!.Label].AsSpan(point * options.Starts, options.Starts)
        .ContainsAny((double)Attractor.Extinct, (double)Attractor.FixedPoint);

    public double RestState(int point, int index, int variable)
    {
        var outcome = kernel.Outcome!;
        var labels = results[outcome.Label];
        foreach (var run in basins.MembersAt(point))
        {
            if (labels[run] <= (double)Attractor.FixedPoint && index-- == 0)
                return results[outcome.RestState[variable]][run];
        }
        return double.NaN;
    }

    /// <summary>Finds which equilibrium each resting run is at.</summary>
    public void Match(int points, EquilibriumRows? equilibria)
    {
        var (labels, at) = (results[kernel.Outcome!.Label], Array.ConvertAll(kernel.Outcome.RestState, port => results[port]));
        Span<double> state = stackalloc double[at.Length];
        for (var run = 0; run < points * options.Starts; run++)
        {
            for (var i = 0; i < at.Length; i++)
                state[i] = at[i][run];
            results.Reached[run] = labels[run] <= (double)Attractor.FixedPoint
                ? equilibria!.NameAt(run / options.Starts, state) : double.NaN;
            if (labels[run] <= (double)Attractor.FixedPoint && double.IsNaN(results.Reached[run]))
                equilibria!.NoteMissing(run / options.Starts);
        }
    }

    /// <summary>Whether every start reached the named equilibrium, or null if the unresolved ones could decide it.</summary>
    public bool? AllReach(int point, int word)
    {
        bool? all = true;
        var labels = results[kernel.Outcome!.Label];
        for (var run = point * options.Starts; run < (point + 1) * options.Starts; run++)
            all &= labels[run] == (double)Attractor.Unresolved ? null : results.Reached[run] == word;
        return all;
    }

    public bool IsUnresolved(int point) => kernel.Outcome is { } outcome
        && results[outcome.Label].AsSpan(point * options.Starts, options.Starts).Contains((double)Attractor.Unresolved);

    /// <summary>A reduction at each point. The null time of a condition that never held is a settled one.</summary>
    public Func<int, (double Value, Doubt Doubt)> Reader(Reduction reduction)
    {
        var values = results[kernel.PortOf(reduction)];
        return point =>
        {
            var value = values[basins.Reported[point]];
            var never = reduction.Kind == ReductionKind.First && double.IsInfinity(value);
            return (never ? double.NaN : value, new(!double.IsNaN(value)));
        };
    }

    /// <summary>Raises each point's entry to the status of its long run, if that is graver.</summary>
    public void RaiseStatus(Span<double> status)
    {
        var causes = results[kernel.Status];
        for (var point = 0; point < status.Length; point++)
            status[point] = Math.Max(status[point], causes[basins.Reported[point]]);
    }

    public void Summarise(RowBlock points)
    {
        Fill(points, basins.Reported, Asked);
        if (options.Starts > 1)
            basins.Counts.CopyTo(points["n_attractors"].Values);
    }

    public void ListAttractors(PointBatch points, RowBlock rows)
    {
        rows.Grow(basins.Members.Count);
        basins.Shares.CopyTo(rows["basin_share"].Values);
        for (var row = 0; row < rows.Count; row++)
            rows.Columns[0].Values[row] = points.Indices[basins.Members[row] / options.Starts];
        Fill(rows, basins.Members, computed);
    }

    private void Launch(PointBatch points, RowBlock? trajectories, CancellationToken cancellation, bool wary = false)
    {
        for (var done = 0; done < runs.Count; done += batch.Capacity)
        {
            var chunk = CollectionsMarshal.AsSpan(runs)[done..Math.Min(done + batch.Capacity, runs.Count)];
            sources.Clear();
            foreach (var run in chunk)
                sources.Add(options.Starts == 1 ? run : run / options.Starts);
            kernel.Point.Load(batch, points.Axes, CollectionsMarshal.AsSpan(sources));
            for (var row = 0; kernel.Start.IsDrawn && row < chunk.Length; row++)
                kernel.Start.Load(batch, row, seed, points.Indices[sources[row]] * options.Starts + chunk[row] % options.Starts);
            kernel.Noise?.Load(batch, points, CollectionsMarshal.AsSpan(sources), []);
            if (kernel.Outcome is { } outcome)
                batch[outcome.Wary][..chunk.Length].Fill(wary ? 1 : 0);
            batch.Run(chunk.Length, cancellation);
            if (trajectories is null || options.Starts == 1)
                results.Take(batch, chunk);
            for (var row = 0; trajectories is not null && row < chunk.Length; row++)
            {
                var failed = batch[kernel.Status][row] != 0;
                kernel.Recorded!.List(batch, row, failed, [points.Indices[sources[row]]], trajectories);
            }
        }
    }

    private void Fill(RowBlock rows, List<int> chosen, List<Measure> measures)
    {
        foreach (var measure in measures)
            kernel.Readouts[measure].Fill(rows, CollectionsMarshal.AsSpan(chosen), results);
    }
}
