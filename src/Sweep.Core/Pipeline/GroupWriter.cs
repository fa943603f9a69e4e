using System.Threading.Channels;
using Sweep.Results;
using Sweep.Results.Writing;

namespace Sweep.Pipeline;

/// <summary>
/// Appends encoded groups to their parts' files in order, and passes finished parts on to be flushed. The computing
/// threads do the appending in turn, so a run keeps no more cores busy than it was given. Both queues are bounded, which
/// keeps memory flat behind a slow point or a slow disk.
/// </summary>
internal sealed class GroupWriter(Func<PartId, PartFiles> open, int tables, int window, int flushers) : IDisposable
{
    private readonly Channel<Group> groups = Bounded<Group>(window);
    private readonly Channel<PartFiles> finished = Bounded<PartFiles>(flushers);
    private readonly Stack<EncodedRows[]> spare = [];
    private PartFiles? current;
    private int requests;

    /// <summary>Gives a group its place in the order, and waits while too many are unwritten.</summary>
    public void Expect(Group group, CancellationToken cancellation) =>
        groups.Writer.WriteAsync(group, cancellation).AsTask().GetAwaiter().GetResult();

    public EncodedRows[] Rent()
    {
        lock (spare)
            return spare.TryPop(out var rows) ? rows : [.. Enumerable.Range(0, tables).Select(_ => new EncodedRows())];
    }

    /// <summary>Writes every group whose turn has come, or leaves that to the thread that is already writing.</summary>
    public void WriteReady()
    {
        if (Interlocked.Increment(ref requests) > 1)
            return;
        do
        {
            while (groups.Reader.TryPeek(out var group) && group.Encoded is { } rows && groups.Reader.TryRead(out _))
            {
                (current ??= open(group.Part)).Append(rows, group.Summary, group.Work);
                lock (spare)
                    spare.Push(rows);
                if (!group.EndsPart)
                    continue;
                finished.Writer.WriteAsync(current).AsTask().GetAwaiter().GetResult();
                current = null;
            }
        }
        while (Interlocked.Decrement(ref requests) > 0);
    }

    /// <summary>Waits for a part to flush. Null once the writer is closed and none is left.</summary>
    public PartFiles? TakeFinished()
    {
        while (finished.Reader.WaitToReadAsync().AsTask().GetAwaiter().GetResult())
        {
            if (finished.Reader.TryRead(out var part))
                return part;
        }
        return null;
    }

    /// <summary>Abandons the part in hand. Those already finished can still be taken.</summary>
    public void Dispose()
    {
        current?.Dispose();
        finished.Writer.TryComplete();
    }

    // Waking a waiting thread directly spares a run the thread pool.
    private static Channel<T> Bounded<T>(int capacity) =>
        Channel.CreateBounded<T>(new BoundedChannelOptions(capacity) { AllowSynchronousContinuations = true });
}
