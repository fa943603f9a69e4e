using Sweep.Kernels;

namespace Sweep.Analysis.Rows;

/// <summary>A kernel on a device, with the object that recorded it and knows its ports.</summary>
internal sealed class Loaded<T> : IDisposable
{
    private readonly Lazy<(T Ports, IDeviceKernel Code)> loaded;

    /// <summary>Nothing is recorded until it is needed.</summary>
    public Loaded(IDevice device, long rows, Func<T> record) => loaded = new(() =>
    {
        var (kernel, ports) = Kernel.Record(record);
        return (ports, device.Load(kernel, rows));
    });

    public T Ports => loaded.Value.Ports;
    public IDeviceKernel Code => loaded.Value.Code;

    public void Dispose()
    {
        if (loaded.IsValueCreated)
            Code.Dispose();
    }
}
