using System.Runtime.CompilerServices;
using Sweep.Kernels.Recording;

namespace Sweep.Kernels;

/// <summary>
/// The memory for some rows of a kernel, and the driver that takes them through its stages. After each decision only the
/// rows that still have work are launched, so a finished point frees its lane and a slow one holds up no other.
/// </summary>
internal abstract class Batch(Kernel kernel, int capacity) : IDisposable
{
    // The rows that are active at each depth of decision.
    private readonly List<int[]> active = [[.. Enumerable.Range(0, capacity)]];
    private int count;

    public int Capacity => capacity;

    public Span<double> this[Port port] => Column(port.Slot);

    /// <summary>Runs the first <paramref name="rows"/> rows, whose inputs have been set.</summary>
    public void Run(int rows, CancellationToken cancellation = default)
    {
        count = rows;
        foreach (var slot in kernel.Inputs)
            Upload(slot, rows);
        Run(kernel.Stages, 0, rows, cancellation);
        foreach (var slot in kernel.Outputs)
            Download(slot, rows);
        DownloadTables(rows);
    }

    /// <summary>The start of a table of a row, after a run. It lasts until the next call.</summary>
    public abstract ReadOnlySpan<double> TableMemory(int row, int start, int length);

    public abstract void Dispose();

    /// <summary>The host's view of a column of the frame.</summary>
    protected abstract Span<double> Column(int slot);

    /// <summary>Runs a segment on some rows, which are in ascending order.</summary>
    protected abstract void Launch(Segment segment, ReadOnlySpan<int> rows, CancellationToken cancellation);

    /// <summary>
    /// Copies the start of a column to a device that has its own memory; <see cref="Download"/> copies it back.
    /// </summary>
    protected virtual void Upload(int slot, int rows)
    {
    }

    protected virtual void Download(int slot, int rows)
    {
    }

    protected virtual void DownloadTables(int rows)
    {
    }

    private void Run(List<Stage> stages, int depth, int rows, CancellationToken cancellation)
    {
        if (active.Count == depth + 1)
            active.Add(new int[capacity]);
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
        Download(slot, count);
        var condition = Column(slot);
        var kept = 0;
        foreach (var row in rows)
        {
            chosen[kept] = row;
            kept += BitConverter.DoubleToInt64Bits(condition[row]) != 0 ? 1 : 0;
        }
        return kept;
    }

    private void Call(HostCall call, ReadOnlySpan<int> rows, CancellationToken cancellation)
    {
        double[] inputs = new double[call.Inputs.Length], outputs = new double[call.Outputs.Length];
        foreach (var input in call.Inputs)
            Download(input.Slot, count);
        foreach (var row in rows)
        {
            cancellation.ThrowIfCancellationRequested();
            for (var i = 0; i < inputs.Length; i++)
                inputs[i] = Column(call.Inputs[i].Slot)[row];
            call.Function(inputs, outputs);
            for (var i = 0; i < outputs.Length; i++)
                Column(call.Outputs[i].Slot)[row] = outputs[i];
        }
        foreach (var output in call.Outputs)
            Upload(output.Slot, count);
    }
}
