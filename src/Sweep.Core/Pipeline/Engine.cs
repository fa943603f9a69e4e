using System.Collections.Concurrent;
using System.Diagnostics;
using System.Runtime.ExceptionServices;
using Sweep.Analysis.Rows;
using Sweep.Results;
using Sweep.Results.Summaries;
using Sweep.Results.Writing;
using Sweep.Studies;

namespace Sweep.Pipeline;

/// <summary>Computes parts on several threads and stores them. Each is committed as soon as it is whole.</summary>
internal sealed class Engine : IDisposable
{
    private const int StackBytes = 16 << 20;

    private readonly Study study;
    private readonly RunFolder folder;
    private readonly Manifest manifest;
    private readonly Backend backend;
    private readonly BlockSpan span;
    private readonly int threads;
    private readonly Func<int, IAnalysis> analyse;
    private readonly Func<BlockResult, int, int, Tally> summarise;
    private readonly List<TableSchema> tables = [];
    private readonly List<ModelJob> jobs = [];
    private readonly HashSet<OpenPart> open = [];
    private readonly Backlog backlog;
    private readonly Action requireFolder;
    private readonly ThreadLocal<RowGroupEncoder> encoders;

    // Flushing only waits for the disk, so it has threads of its own. The queue is bounded, in case the disk is slow.
    private readonly BlockingCollection<OpenPart> whole;
    private readonly CancellationTokenSource stop;
    private Exception? failure;
    private long computed;

    public Engine(RunContext context, PartPhase phase, RunFolder folder, Manifest manifest, int threads)
    {
        (study, this.folder, this.manifest, backend, this.threads) = (context.Study, folder, manifest, context.Backend, threads);
        stop = CancellationTokenSource.CreateLinkedTokenSource(context.Cancellation);
        (analyse, summarise) = (model => phase.Analyse(context, model), phase.Summariser(context));
        span = backend.NeedsFullBatches ? phase.WidestSpan(context) : BlockSpan.Share;
        foreach (var table in study.Output.Tables)
        {
            if (table != TableKind.Counterexamples && table.IsLocated() == phase.Located)
                tables.Add(new(table, study));
        }
        requireFolder = FolderSetup.Watch(folder, manifest);
        backlog = new(tables.Count, Backlog.LimitFor(threads));
        encoders = new(() => new(study.Output.Compression), trackAllValues: true);
        whole = new(boundedCapacity: 2 + threads / 4);
    }

    /// <summary>
    /// Returns when the parts are stored. On a failure or a cancellation it stores those that are finished, and throws.
    /// <paramref name="progress"/> hears, on the calling thread, how many of the <paramref name="total"/> points are computed.
    /// </summary>
    public void Run(IEnumerable<PartId> parts, long total, Action<long> progress)
    {
        var evaluators = backend.NeedsFullBatches ? Math.Min(threads, Backend.MostStreams) : threads;
        using var opened = parts.Select(Open).GetEnumerator();
        var schedule = new Schedule(opened, total, evaluators, span);
        var (computing, storing) = (new Crew(evaluators), new Crew(threads));
        void Work(int thread)
        {
            if (thread < evaluators)
            {
                Attempt(() => Compute(() => schedule.Take(thread), computing, storing));
                computing.Assist();
            }
            storing.Assist();
        }

        var flushing = Start(whole.BoundedCapacity, _ => Flush());
        foreach (var thread in Start(threads, Work))
        {
            while (!thread.Join(100))
                Attempt(() => progress(Interlocked.Read(ref computed)));
        }
        whole.CompleteAdding();
        flushing.ForEach(thread => thread.Join());
        if (failure is not null)
            ExceptionDispatchInfo.Throw(failure);
    }

    public void Dispose()
    {
        foreach (var part in open)
            part.Dispose();
        foreach (var encoder in encoders.Values)
            encoder.Dispose();
        encoders.Dispose();
        whole.Dispose();
        stop.Dispose();
    }

    private static List<Thread> Start(int count, Action<int> work)
    {
        List<Thread> started = [];
        while (started.Count < count)
        {
            var number = started.Count;
            started.Add(new(() => work(number), StackBytes) { IsBackground = true });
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

    private OpenPart Open(PartId id)
    {
        var part = new OpenPart(JobOf(id), id, new(folder, id, tables, study.Output.Compression), folder.Scratch(id), backlog);
        lock (open)
            open.Add(part);
        return part;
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

    private void Compute(Func<PointBlock?> take, Crew computing, Crew storing)
    {
        for (var block = take(); block is not null;)
        {
            var job = block.Job;
            using var evaluator = job.Analysis.CreateEvaluator(computing);
            var batch = new PointBatch(job.Sweep.Design);
            BlockResult? joint = null;
            for (; block?.Job == job; block = take())
            {
                var slices = block.Slices;
                var rows = slices.Count == 1 ? job.Rent() : joint ??= new(study, job.Sweep, divisible: true);
                var began = Stopwatch.GetTimestamp();
                stop.Token.ThrowIfCancellationRequested();
                batch.Take(slices.ConvertAll(slice => (slice.First, slice.Count)));
                evaluator.Evaluate(batch, rows, stop.Token);

                // A cancelled evaluator may have left its rows half done.
                stop.Token.ThrowIfCancellationRequested();
                Interlocked.Add(ref computed, batch.Count);
                if (slices.Count == 1)
                    Deliver(slices[0], rows, Stopwatch.GetElapsedTime(began));
                else
                    Divide(block, batch, rows, Stopwatch.GetElapsedTime(began), storing);
            }
        }
    }

    private void Divide(PointBlock block, PointBatch batch, BlockResult joint, TimeSpan work, Crew storing) =>
        storing.Share(block.Slices.Count, index =>
        {
            var (slice, rows) = (block.Slices[(int)index], block.Job.Rent());
            rows.TakeFrom(joint, slice.First, slice.Count, Array.BinarySearch(batch.Indices, 0, batch.Count, slice.First));
            Deliver(slice, rows, work * ((double)slice.Count / batch.Count));
        });

    private void Deliver(Slice slice, BlockResult rows, TimeSpan work)
    {
        var (job, began) = (slice.Group.Part.Job, Stopwatch.GetTimestamp());
        var summary = summarise(rows, slice.Count, job.Index);
        if (tables.Count == 0)
            job.Return(rows);
        else
            rows.DropUnwanted();
        if (slice.Group.Add(slice.Slot, tables.Count == 0 ? null : rows, summary, work + Stopwatch.GetElapsedTime(began)))
            Store(slice.Group);
    }

    private void Store(Group group)
    {
        var (part, encoded, began) = (group.Part, backlog.Rent(), Stopwatch.GetTimestamp());
        for (var i = 0; i < tables.Count; i++)
        {
            var blocks = group.Blocks.ConvertAll(block => block!.Tables[tables[i].Table]);
            encoders.Value!.Encode(tables[i], part.Job.Index, blocks, encoded[i], part.Scratch);
        }
        foreach (var block in group.Blocks)
        {
            if (block is not null)
                part.Job.Return(block);
        }
        group.Blocks.Clear();
        if (part.Add(group.Index, encoded, group.Summary, group.Work + Stopwatch.GetElapsedTime(began), stop.Token))
            whole.Add(part, CancellationToken.None);
    }

    private void Flush()
    {
        foreach (var part in whole.GetConsumingEnumerable(CancellationToken.None))
        {
            Attempt(() =>
            {
                requireFolder();
                part.Files.Commit(manifest, backend.Kind, backend.Description);
            });
            part.Dispose();
            lock (open)
                open.Remove(part);
        }
    }
}
