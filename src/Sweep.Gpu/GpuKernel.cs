using Sweep.Gpu.Lowering;
using Sweep.Kernels;

namespace Sweep.Gpu;

/// <summary>A kernel on a device. The region that starts at a segment is compiled when a row first waits there.</summary>
internal sealed class GpuKernel : IDeviceKernel
{
    private readonly GpuDevice device;
    private readonly List<Lazy<(Region, Launcher)>> code;

    public GpuKernel(GpuDevice device, MemoryLayout layout)
    {
        (this.device, Layout, Graph) = (device, layout, new(layout.Kernel));
        code = Graph.Stations.ConvertAll(station => new Lazy<(Region, Launcher)>(() =>
        {
            var region = new Region(station);
            return (region, device.Compile(RegionEmitter.Emit(layout, region)));
        }));
    }

    public int Capacity => Layout.Capacity;
    public MemoryLayout Layout { get; }
    public StageGraph Graph { get; }

    public (Region Region, Launcher Launch) this[Station entry] => code[entry.Number].Value;

    public Batch CreateBatch() => new GpuBatch(device, this);

    // The device owns the compiled code.
    public void Dispose()
    {
    }
}
