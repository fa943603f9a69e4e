using System.Diagnostics;
using System.Runtime.ExceptionServices;
using Sweep.Analysis.Rows;
using Sweep.Results;
using Sweep.Results.Summaries;
using Sweep.Results.Writing;
using Sweep.Studies;

namespace Sweep.Pipeline;

/// <summary>Computes parts on several threads and stores them.</summary>
internal sealed class Engine : IDisposable
{
    private const int StackBytes = 16 << 20;
    private const double WindowBytes = 96 << 20;

    private readonly Study study;
    private readonly Manifest manifest;
    private readonly Backend backend;
    private readonly int threads, flushers;
    private readonly Func<int, IAnalysis> analyse;
    private readonly Func<BlockResult, int, int, Tally> summarise;
    private readonly List<TableSchema> tables = [];
    private readonly List<ModelJob> jobs = [];
    private readonly GroupWriter writer;
    private readonly CancellationTokenSource stop;
    private Exception? failure;
    private long computed;

    public Engine(RunContext context, PartPhase phase, RunFolder folder, Manifest manifest, int threads)
    {
        (study, this.manifest, backend, this.threads) = (context.Study, manifest, context.Backend, threads);
        stop = CancellationTokenSource.CreateLinkedTokenSource(context.Cancellation);
        (analyse, summarise) = (model => phase.Analyse(context, model), phase.Summariser(context));
        foreach (var table in study.Output.Tables)
        {
            if (table != TableKind.Counterexamples && table.IsLocated() == phase.Located)
                tables.Add(new(table, study));
        }
        var groupBytes = 1.0;
        for (var i = 0; i < study.Sweeps.Count; i++)
        {
            var groupPoints = Math.Min(Sizes.GroupPoints(study, study.Sweeps[i]), manifest.Models[i].PartPoints);
            groupBytes = Math.Max(groupBytes, groupPoints * Sizes.BytesPerPoint(study, study.Sweeps[i]));
        }
        flushers = 2 + threads / 4;
        var window = (int)Math.Max(threads + 2, Math.Min(WindowBytes / groupBytes, 256 * threads));
        writer = new(part => new(folder, part, tables, study.Output.Compression), tables.Count, window, flushers);
    }

    /// <summary>
    /// Returns when the parts are stored. On a failure or a cancellation it stores those that are finished, and throws.
    /// <paramref name="progress"/> hears, on the calling thread, how many of the <paramref name="total"/> points are computed.
    /// </summary>
    public void Run(IEnumerable<PartId> parts, long total, Action<long> progress)
    {
        var schedule =
            new Schedule(parts.Select(part => (JobOf(part), part)), total, threads, group => writer.Expect(group, stop.Token));
        var crew = new Crew(threads);
        void Work()
        {
            Attempt(() => Compute(schedule, crew));
            crew.Assist();
        }

        var flushing = Start(flushers, Flush);
        foreach (var thread in Start(threads, Work))
        {
            while (!thread.Join(100))
                Attempt(() => progress(Interlocked.Read(ref computed)));
        }
        writer.Dispose();
        flushing.ForEach(thread => thread.Join());
        if (failure is not null)
            ExceptionDispatchInfo.Throw(failure);
    }

    public void Dispose()
    {
        writer.Dispose();
        stop.Dispose();
    }

    private static List<Thread> Start(int count, ThreadStart work)
    {
        List<Thread> started = [];
        while (started.Count < count)
        {
            started.Add(new(work, StackBytes) { IsBackground = true });
            started[^1].Start();
        }
        return started;
    }

    /// <summary>The first failure stops all threads, and is the one reported.</summary>
    private void Attempt(Action work)
    {
        try
        {
            work();
        }
        catch (Exception error)
        {
            Interlocked.CompareExchange(ref failure, error, null);
            stop.Cancel();
        }
    }

    private ModelJob JobOf(PartId part)
    {
        if (jobs is [.., var last] && last.Stored.Name == part.Model)
            return last;
        var index = 0;
        while (manifest.Models[index].Name != part.Model)
            index++;
        jobs.ForEach(job => job.DropBuffers());
        jobs.Add(new(study, index, manifest.Models[index], analyse(index)));
        return jobs[^1];
    }

    private void Compute(Schedule schedule, Crew crew)
    {
        using var encoder = new RowGroupEncoder(study.Output.Compression);
        for (var block = schedule.Take(); block is not null;)
        {
            var job = block.Group.Job;
            using var evaluator = job.Analysis.CreateEvaluator(crew);
            var batch = new PointBatch(job.Sweep.Design);
            for (; block?.Group.Job == job; block = schedule.Take())
            {
                if (Compute(evaluator, batch, block))
                    Store(encoder, block.Group);
            }
        }
    }

    /// <summary>Says whether the block completed its group.</summary>
    private bool Compute(IPointEvaluator evaluator, PointBatch batch, PointBlock block)
    {
        var (job, began) = (block.Group.Job, Stopwatch.GetTimestamp());
        var rows = job.Rent();
        stop.Token.ThrowIfCancellationRequested();
        evaluator.Evaluate(batch.Take(block.First, block.Count), rows, stop.Token);

        // A cancelled evaluator may have left its rows half done.
        stop.Token.ThrowIfCancellationRequested();
        var summary = summarise(rows, block.Count, job.Index);
        if (tables.Count == 0)
            job.Return(rows);
        else
            rows.DropUnwanted();
        Interlocked.Add(ref computed, block.Count);
        return block.Group.Add(block.Slot, tables.Count == 0 ? null : rows, summary, Stopwatch.GetElapsedTime(began));
    }

    private void Store(RowGroupEncoder encoder, Group group)
    {
        var (encoded, began) = (writer.Rent(), Stopwatch.GetTimestamp());
        for (var i = 0; i < tables.Count; i++)
            encoder.Encode(
                tables[i], group.Job.Index, group.Blocks.ConvertAll(block => block!.Tables[tables[i].Table]), encoded[i]);
        foreach (var block in group.Blocks)
        {
            if (block is not null)
                group.Job.Return(block);
        }
        group.Blocks.Clear();
        group.Work += Stopwatch.GetElapsedTime(began);
        group.Encoded = encoded;
        writer.WriteReady();
    }

    private void Flush()
    {
        while (writer.TakeFinished() is { } part)
        {
            using (part)
                Attempt(() => part.Commit(manifest, backend.Kind, backend.Description));
        }
    }
}
