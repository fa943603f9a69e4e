using Sweep.Gpu.Lowering;
using Sweep.Kernels;

namespace Sweep.Gpu;

/// <summary>A kernel's segments on a device, each compiled when a row first reaches it.</summary>
internal sealed class GpuKernel(GpuDevice device, MemoryLayout layout) : IDeviceKernel
{
    private readonly Dictionary<Segment, Lazy<Launcher>> code = layout.Kernel.Segments.ToDictionary(
        segment => segment, segment => new Lazy<Launcher>(() => device.Compile(ThreadEmitter.Emit(layout, segment))));

    public int Capacity => layout.Capacity;
    public MemoryLayout Layout => layout;

    public Launcher this[Segment segment] => code[segment].Value;

    public Batch CreateBatch() => new GpuBatch(device, this);

    // The device owns the compiled code.
    public void Dispose()
    {
    }
}
