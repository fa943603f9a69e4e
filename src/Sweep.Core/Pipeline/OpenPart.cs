using Sweep.Results;
using Sweep.Results.Summaries;
using Sweep.Results.Writing;

namespace Sweep.Pipeline;

/// <summary>
/// A part that is being computed. The threads that encode its groups append them to its files, in order. Groups that are
/// ahead of a slow one wait in memory, and then on the disk, so no thread waits for another's points.
/// </summary>
internal sealed class OpenPart(ModelJob job, PartId id, PartFiles files, ScratchFile scratch, Backlog backlog) : IDisposable
{
    private readonly Dictionary<long, Waiting> waiting = [];
    private readonly Lock appending = new();
    private long appended;
    private int requests;

    public ModelJob Job => job;
    public PartFiles Files => files;
    public ScratchFile Scratch => scratch;
    public long First => id.Index * job.Stored.PartPoints;
    public long Points { get; } = job.Stored.PointsOf(id.Index);

    /// <summary>Takes over a group's buffers. Says, to one caller alone, that the part is now whole.</summary>
    public bool Add(long index, EncodedRows[] rows, Tally summary, TimeSpan work, CancellationToken cancellation)
    {
        var held = backlog.TryHold(rows);
        var group = held is null && !IsNext(index) ? SetAside(rows) : new(rows, held ?? 0, InMemory: true);
        lock (waiting)
        {
            files.Count(summary, work);
            waiting[index] = group;
        }

        // A thread that is already appending will see to this group too.
        if (Interlocked.Increment(ref requests) > 1)
            return false;
        var whole = false;
        do
            whole |= AppendReady(cancellation);
        while (Interlocked.Decrement(ref requests) > 0);
        return whole;
    }

    public void Dispose()
    {
        files.Dispose();
        scratch.Dispose();
    }

    // Waiting for the lock holds the threads to the pace of a slow disk.
    private bool IsNext(long index)
    {
        lock (appending)
            return index == appended;
    }

    private Waiting SetAside(EncodedRows[] rows)
    {
        var stored = Array.ConvertAll(rows, table => table.MoveTo(scratch));
        backlog.Return(rows);
        return new(stored, 0, InMemory: false);
    }

    private bool AppendReady(CancellationToken cancellation)
    {
        lock (appending)
        {
            var before = appended;
            for (; TakeNext() is { } group; appended++)
            {
                // What was set aside can come to gigabytes, which a stop cannot wait for.
                if (!group.InMemory)
                    cancellation.ThrowIfCancellationRequested();
                files.Append(group.Rows);
                backlog.Release(group.Held);
                if (group.InMemory)
                    backlog.Return(group.Rows);
            }
            return appended > before && appended * job.GroupPoints >= Points;
        }
    }

    private Waiting? TakeNext()
    {
        lock (waiting)
            return waiting.Remove(appended, out var group) ? group : null;
    }

    private sealed record Waiting(EncodedRows[] Rows, long Held, bool InMemory);
}
