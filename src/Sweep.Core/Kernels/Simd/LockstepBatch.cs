using System.Runtime.CompilerServices;

namespace Sweep.Kernels.Simd;

/// <summary>
/// Takes rows through a kernel's stages together. After each decision only the rows that still have work are launched, so a
/// finished point frees its lane and a slow one holds up no other.
/// </summary>
internal abstract class LockstepBatch(Kernel kernel, int capacity) : Batch(kernel, capacity)
{
    // The rows that are active at each depth of decision.
    private readonly List<int[]> active = [[.. Enumerable.Range(0, capacity)]];

    /// <summary>Runs a segment on some rows, which are in ascending order.</summary>
    protected abstract void Launch(Segment segment, ReadOnlySpan<int> rows, CancellationToken cancellation);

    protected override void Drive(CancellationToken cancellation) => Run(Stages, 0, Count, cancellation);

    private void Run(List<Stage> stages, int depth, int rows, CancellationToken cancellation)
    {
        if (active.Count == depth + 1)
            active.Add(new int[Capacity]);
        foreach (var stage in stages)
        {
            cancellation.ThrowIfCancellationRequested();
            var here = active[depth].AsSpan(0, rows);
            if (stage is Segment segment)
            {
                Launch(segment, here, cancellation);
            }
            else if (stage is HostStage host)
            {
                Call(host.Call, here, cancellation);
            }
            else if (stage is Decision decision)
            {
                var inner = active[depth + 1];
                var left = Filter(decision.Condition.Slot, here, inner);
                while (left > 0)
                {
                    Run(decision.Body, depth + 1, left, cancellation);
                    left = decision.Repeats ? Filter(decision.Condition.Slot, inner.AsSpan(0, left), inner) : 0;
                }
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int Filter(int slot, ReadOnlySpan<int> rows, int[] chosen)
    {
        var condition = Column(slot);
        var kept = 0;
        foreach (var row in rows)
        {
            chosen[kept] = row;
            kept += BitConverter.DoubleToInt64Bits(condition[row]) != 0 ? 1 : 0;
        }
        return kept;
    }
}
