using System.Runtime.InteropServices;
using Sweep.Analysis.Equilibria;
using Sweep.Analysis.Rows;
using Sweep.Kernels;
using Sweep.Studies;

namespace Sweep.Analysis.LongRun;

/// <summary>
/// Runs the long-run kernel on a block of points and makes the rows. A run is one start at one point; a point is reported by
/// a run that reached its most common attractor.
/// </summary>
internal sealed class LongRunRows : IDisposable
{
    // Keeps these draws apart from those of a sampled design.
    private const long FirstStream = 1 << 20;

    private readonly LongRunKernel kernel;
    private readonly LongRunOptions options;
    private readonly Batch batch;
    private readonly Vocabulary vocabulary;
    private readonly RunResults results;
    private readonly Basins basins;
    private readonly long seed;
    private readonly int[] variables;
    private readonly List<int> runs = [], sources = [];
    private double[] reached = [];

    public LongRunRows(Loaded<LongRunKernel> loaded, Study study, Vocabulary vocabulary)
    {
        (kernel, batch, options, seed, this.vocabulary) =
            (loaded.Ports, loaded.Code.CreateBatch(), study.LongRun!, study.Seed, vocabulary);
        results = new(kernel.Results);
        basins = new(results, kernel.Outcome, options.Starts, kernel.Point.Dynamics.IsMap);
        variables = [.. kernel.Point.Dynamics.Model.Variables.Select(vocabulary.Word)];
    }

    public void Dispose() => batch.Dispose();

    public void Run(long firstPoint, int points, IReadOnlyList<double[]> axes, RowBlock? trajectories,
        CancellationToken cancellation)
    {
        runs.Clear();
        for (var run = 0; run < points * options.Starts; run++)
            runs.Add(run);
        results.Reserve(runs.Count);
        Launch(firstPoint, axes, options.Starts == 1 ? trajectories : null, cancellation);
        basins.Group(points);
        if (options.Starts == 1 || trajectories is null)
            return;
        // Running the reported starts again takes less memory than keeping every start's record.
        runs.Clear();
        runs.AddRange(basins.Reported);
        Launch(firstPoint, axes, trajectories, cancellation);
    }

    /// <summary>Adds the points at which some start came to rest.</summary>
    public void ListResting(int points, List<int> resting)
    {
        for (var point = 0; point < points; point++)
        {
            var labels = results[kernel.Outcome!.Label].AsSpan(point * options.Starts, options.Starts);
            if (labels.ContainsAny((double)Attractor.Extinct, (double)Attractor.FixedPoint))
                resting.Add(point);
        }
    }

    /// <summary>Finds which equilibrium each resting run is at.</summary>
    public void Match(int points, EquilibriumRows? equilibria)
    {
        if (reached.Length < points * options.Starts)
            reached = new double[points * options.Starts];
        var (labels, at) = (results[kernel.Outcome!.Label], Array.ConvertAll(kernel.Outcome.Least, port => results[port]));
        Span<double> state = stackalloc double[at.Length];
        for (var run = 0; run < points * options.Starts; run++)
        {
            for (var i = 0; i < at.Length; i++)
                state[i] = at[i][run];
            reached[run] = labels[run] <= (double)Attractor.FixedPoint
                ? equilibria!.NameAt(run / options.Starts, state) : double.NaN;
        }
    }

    /// <summary>Whether every start reached the named equilibrium, or null if the unresolved ones could decide it.</summary>
    public bool? AllReach(int point, int word)
    {
        bool? all = true;
        var labels = results[kernel.Outcome!.Label];
        for (var run = point * options.Starts; run < (point + 1) * options.Starts; run++)
            all &= labels[run] == (double)Attractor.Unresolved ? null : reached[run] == word;
        return all;
    }

    public bool IsUnresolved(int point) => kernel.Outcome is { } outcome
        && results[outcome.Label].AsSpan(point * options.Starts, options.Starts).Contains((double)Attractor.Unresolved);

    public void Summarise(RowBlock points, Span<double> status)
    {
        var reported = CollectionsMarshal.AsSpan(basins.Reported);
        var causes = results[kernel.Status];
        for (var point = 0; point < reported.Length; point++)
            status[point] = Math.Max(status[point], causes[reported[point]]);
        Fill(points, reported, options.Measures.HasFlag(Measures.Attractor));
        if (options.Starts > 1)
            basins.Counts.CopyTo(points["n_attractors"].Values);
    }

    public void ListAttractors(long firstPoint, RowBlock rows)
    {
        rows.Grow(basins.Members.Count);
        basins.Shares.CopyTo(rows["basin_share"].Values);
        for (var row = 0; row < rows.Count; row++)
            rows.Columns[0].Values[row] = firstPoint + basins.Members[row] / options.Starts;
        Fill(rows, CollectionsMarshal.AsSpan(basins.Members), labelled: true);
    }

    private static void Gather(double[] from, ReadOnlySpan<int> chosen, RowColumn column)
    {
        var values = column.Values;
        for (var row = 0; row < chosen.Length; row++)
            values[row] = from[chosen[row]];
    }

    private void Launch(long firstPoint, IReadOnlyList<double[]> axes, RowBlock? trajectories, CancellationToken cancellation)
    {
        for (var done = 0; done < runs.Count; done += batch.Capacity)
        {
            var chunk = CollectionsMarshal.AsSpan(runs)[done..Math.Min(done + batch.Capacity, runs.Count)];
            sources.Clear();
            foreach (var run in chunk)
                sources.Add(options.Starts == 1 ? run : run / options.Starts);
            kernel.Point.Load(batch, axes, CollectionsMarshal.AsSpan(sources));
            foreach (var (variable, port) in kernel.Draws)
            {
                for (var row = 0; row < chunk.Length; row++)
                    batch[port][row] =
                        KeyedRandom.Uniform(seed, FirstStream + variable, firstPoint * options.Starts + chunk[row]);
            }
            batch.Run(chunk.Length, cancellation);
            results.Take(batch, chunk);
            for (var row = 0; trajectories is not null && row < chunk.Length; row++)
                Record(firstPoint + sources[row], row, trajectories);
        }
    }

    // A run that failed has only the states from before it did.
    private void Record(long point, int row, RowBlock rows)
    {
        var (table, count, final, times) = kernel.Recorded!;
        var kept = (int)batch[count][row];
        var length = batch[kernel.Status][row] == 0 ? times.Length : kept;
        var first = rows.Grow(length);
        rows.Columns[0].Values.AsSpan(first, length).Fill(point);
        times.AsSpan(0, length).CopyTo(rows.Columns[1].Values.AsSpan(first));
        var states = table.Read(batch, row, kept);
        for (var i = 0; i < final.Length; i++)
        {
            var values = rows.Columns[2 + i].Values.AsSpan(first, length);
            for (var k = 0; k < kept; k++)
                values[k] = double.IsFinite(states[k * final.Length + i]) ? states[k * final.Length + i] : double.NaN;
            values[kept..].Fill(batch[final[i]][row]);
        }
    }

    private void Fill(RowBlock rows, ReadOnlySpan<int> chosen, bool labelled)
    {
        foreach (var (name, port) in kernel.Columns)
            Gather(results[port], chosen, rows[name]);
        FillSpectrum(rows, chosen);
        if (!labelled)
            return;
        var outcome = kernel.Outcome!;
        Gather(results[outcome.Label], chosen, rows["attractor"]);
        Gather(results[outcome.Period], chosen, rows["period"]);
        Gather(reached, chosen, rows["reached"]);
        double[] labels = results[outcome.Label], survivors = rows["survivors"].Values;
        var words = Array.ConvertAll(outcome.Survivors, port => results[port]);
        for (var row = 0; row < chosen.Length; row++)
        {
            var list = Vocabulary.None;
            for (var i = 0; i < variables.Length; i++)
                list = ((long)words[i / 32][chosen[row]] >> (i % 32) & 1) != 0 ? vocabulary.Extend(list, variables[i]) : list;
            survivors[row] = labels[chosen[row]] < (double)Attractor.Diverged ? list : double.NaN;
        }
        Vocabulary.Encode(rows["attractor"], chosen.Length, Attractors.Labels);
        vocabulary.Encode(rows["reached"], chosen.Length);
        vocabulary.Encode(rows["survivors"], chosen.Length);
    }

    private void FillSpectrum(RowBlock rows, ReadOnlySpan<int> chosen)
    {
        var from = Array.ConvertAll(kernel.Spectrum, port => results[port]);
        double[][] to = [.. from.Select((_, i) => rows[$"lyapunov_{i + 1}"].Values)];
        Span<double> sorted = stackalloc double[from.Length];
        for (var row = 0; from.Length > 0 && row < chosen.Length; row++)
        {
            for (var i = 0; i < from.Length; i++)
                sorted[i] = from[i][chosen[row]];
            sorted.Sort();
            for (var i = 0; i < from.Length; i++)
                to[i][row] = sorted[^(i + 1)];
        }
    }
}
