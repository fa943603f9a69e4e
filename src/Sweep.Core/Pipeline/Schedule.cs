using System.Numerics;

namespace Sweep.Pipeline;

/// <summary>
/// Cuts the parts to be done into groups and blocks, and hands the blocks out. A few threads share a part, and start on the
/// next without waiting for its end.
/// </summary>
/// <param name="parts">The parts, in order. Each is opened as it is taken.</param>
/// <param name="points">The number of points in them.</param>
/// <param name="threads">The number of threads that take blocks.</param>
/// <param name="span">How far a block may reach.</param>
internal sealed class Schedule(IEnumerator<OpenPart> parts, long points, int threads, BlockSpan span)
{
    /// <summary>One thread at a time appends to a file, and can keep up with so many. More would lose less in a stop.</summary>
    public const int ThreadsPerPart = 4;

    private readonly Lock gate = new();
    private readonly Cursor?[] cursors = new Cursor?[span == BlockSpan.Share ? (threads - 1) / ThreadsPerPart + 1 : 1];

    // A block that leaves lanes empty is better than a core left idle.
    private readonly int fewest = 1 << BitOperations.Log2((ulong)Math.Clamp(points / threads, 1, Sizes.Lanes));
    private long taken;

    /// <summary>The next block for the thread of this number, or null when none is left.</summary>
    public PointBlock? Take(int thread)
    {
        lock (gate)
        {
            var team = thread / ThreadsPerPart % cursors.Length;
            if ((Refill(team) ?? cursors.MaxBy(other => other?.Left ?? 0)) is not { Left: > 0 } cursor)
                return null;
            var block = new PointBlock(cursor.Part.Job, []);
            var room = BlockPoints(block.Job);
            do
            {
                block.Slices.Add(cursor.Cut(room));
                room -= block.Slices[^1].Count;
                taken += block.Slices[^1].Count;
            }
            while (room > 0 && span > BlockSpan.Group && (cursor = Refill(team)) is not null && Continues(block, cursor));
            return block;
        }
    }

    private bool Continues(PointBlock block, Cursor cursor) => cursor.Part.Job == block.Job
        && (span == BlockSpan.AnyParts || cursor.Next == block.Slices[^1].First + block.Slices[^1].Count);

    private Cursor? Refill(int team) =>
        cursors[team] is { Left: > 0 } current ? current : cursors[team] = parts.MoveNext() ? new(parts.Current) : null;

    /// <summary>Shares shrink so that threads split a small part, and as the work runs out so that they end together.</summary>
    private int BlockPoints(ModelJob job)
    {
        if (threads == 1 || span != BlockSpan.Share)
            return job.Analysis.BlockPoints;
        var ofPart = Math.Max(job.Stored.PartPoints / Math.Min(threads, ThreadsPerPart), 8 * Sizes.Lanes);
        var share = Math.Min(ofPart, (points - taken) / (4 * threads));
        return (int)Math.Min(job.Analysis.BlockPoints, Math.Max(share / fewest, 1) * fewest);
    }

    /// <summary>How much of a part has been handed out.</summary>
    private sealed class Cursor(OpenPart part)
    {
        private Group? group;
        private long groups, groupEnd;
        private int slots;

        public OpenPart Part => part;
        public long Next { get; private set; } = part.First;
        public long Left => part.First + part.Points - Next;

        public Slice Cut(int most)
        {
            if (group is null || Next == groupEnd)
            {
                var size = (int)Math.Min(part.Job.GroupPoints, Left);
                (group, groupEnd, slots) = (new(part, groups++, size), Next + size, 0);
            }
            var slice = new Slice(group, slots++, Next, (int)Math.Min(most, groupEnd - Next));
            Next += slice.Count;
            return slice;
        }
    }
}

/// <summary>How far one block may reach.</summary>
internal enum BlockSpan
{
    /// <summary>A thread's share of a group. On the CPU, a slow point should hold back no part but its own.</summary>
    Share,
    Group,
    ConsecutiveParts,
    AnyParts,
}
