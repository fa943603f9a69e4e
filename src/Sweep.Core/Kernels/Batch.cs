using Sweep.Kernels.Recording;

namespace Sweep.Kernels;

/// <summary>The memory for some rows of a kernel, and the driver that takes them through its stages.</summary>
internal abstract class Batch(Kernel kernel, int capacity) : IDisposable
{
    public int Capacity => capacity;

    /// <summary>The rows of the present run.</summary>
    protected int Count { get; private set; }
    protected List<Stage> Stages => kernel.Stages;

    public Span<double> this[Port port] => Column(port.Slot);

    /// <summary>Runs the first <paramref name="rows"/> rows, whose inputs have been set.</summary>
    public void Run(int rows, CancellationToken cancellation = default)
    {
        Count = rows;
        Reserve();
        foreach (var slot in kernel.Inputs)
            Upload(slot);
        Drive(cancellation);
        foreach (var slot in kernel.Outputs)
            Download(slot);
    }

    /// <summary>The start of a table of a row, after a run. It lasts until the next call.</summary>
    public abstract ReadOnlySpan<double> TableMemory(int row, int start, int length);

    public abstract void Dispose();

    /// <summary>The host's view of a column of the frame.</summary>
    protected abstract Span<double> Column(int slot);

    /// <summary>Takes every row from the kernel's start to its end.</summary>
    protected abstract void Drive(CancellationToken cancellation);

    /// <summary>Readies a device that has its own memory for a run.</summary>
    protected virtual void Reserve()
    {
    }

    /// <summary>Copies the run's rows of a column to such a device; <see cref="Download"/> copies them back.</summary>
    protected virtual void Upload(int slot)
    {
    }

    protected virtual void Download(int slot)
    {
    }

    protected void Call(HostCall call, ReadOnlySpan<int> rows, CancellationToken cancellation)
    {
        double[] inputs = new double[call.Inputs.Length], outputs = new double[call.Outputs.Length];
        foreach (var input in call.Inputs)
            Download(input.Slot);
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
            Upload(output.Slot);
    }
}
