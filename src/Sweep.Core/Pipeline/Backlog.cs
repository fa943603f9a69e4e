using Sweep.Results.Writing;

namespace Sweep.Pipeline;

/// <summary>The buffers of encoded groups, and the limit on the memory of those that wait for their turn in a file.</summary>
internal sealed class Backlog(int tables, long limit)
{
    private readonly Stack<EncodedRows[]> spare = [];
    private long held;

    /// <summary>Room for the groups that threads finish out of order when no point is slow.</summary>
    public static long LimitFor(int threads) => (16L + 4L * threads) << 20;

    public EncodedRows[] Rent()
    {
        lock (spare)
            return spare.TryPop(out var rows) ? rows : [.. Enumerable.Range(0, tables).Select(_ => new EncodedRows())];
    }

    public void Return(EncodedRows[] rows)
    {
        lock (spare)
            spare.Push(rows);
    }

    /// <summary>Gives the bytes now counted against the limit, or null if there is no room.</summary>
    public long? TryHold(EncodedRows[] rows)
    {
        var bytes = rows.Sum(table => (long)table.Bytes.Capacity);
        if (Interlocked.Add(ref held, bytes) <= limit)
            return bytes;
        Release(bytes);
        return null;
    }

    public void Release(long bytes) => Interlocked.Add(ref held, -bytes);
}
