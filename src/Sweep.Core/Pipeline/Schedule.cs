using Sweep.Results;

namespace Sweep.Pipeline;

/// <summary>
/// Cuts the parts to be done into groups and blocks, and hands the blocks out in order. Nothing waits for the end of a
/// part: a free thread starts on the next.
/// </summary>
/// <param name="parts">The parts, each with its model.</param>
/// <param name="points">The number of points in them.</param>
/// <param name="threads">The number of threads that take blocks.</param>
/// <param name="announce">Told of each group before its first block is taken. It may wait, which holds back the threads.</param>
internal sealed class Schedule(IEnumerable<(ModelJob Job, PartId Part)> parts, long points, int threads, Action<Group> announce)
{
    private readonly Lock gate = new();
    private IEnumerator<PointBlock>? blocks;

    /// <summary>Null when none is left.</summary>
    public PointBlock? Take()
    {
        lock (gate)
            return (blocks ??= Blocks().GetEnumerator()).MoveNext() ? blocks.Current : null;
    }

    private IEnumerable<PointBlock> Blocks()
    {
        var left = points;
        foreach (var (job, part) in parts)
        {
            var next = part.Index * job.Stored.PartPoints;
            var partEnd = next + job.Stored.PointsOf(part.Index);
            while (next < partEnd)
            {
                var groupEnd = Math.Min(next + job.GroupPoints, partEnd);
                var group = new Group(job, part, (int)(groupEnd - next), groupEnd == partEnd);
                announce(group);
                for (var slot = 0; next < groupEnd; slot++)
                {
                    var count = (int)Math.Min(BlockPoints(job, left), groupEnd - next);
                    yield return new(group, slot, next, count);
                    (next, left) = (next + count, left - count);
                }
            }
        }
    }

    /// <summary>Blocks shrink so that threads share a small part, and as the work runs out so that they end together.</summary>
    private long BlockPoints(ModelJob job, long left)
    {
        if (threads == 1)
            return job.Analysis.BlockPoints;
        var share = Math.Min(Math.Max(job.Stored.PartPoints / threads, 8 * Sizes.Lanes), left / (4 * threads));
        return Math.Min(job.Analysis.BlockPoints, Math.Max(share / Sizes.Lanes, 1) * Sizes.Lanes);
    }
}
