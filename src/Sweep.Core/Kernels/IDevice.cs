namespace Sweep.Kernels;

/// <summary>Something that runs kernels.</summary>
internal interface IDevice : IDisposable
{
    /// <summary>As <c>--device</c> names it: <c>cpu</c>, <c>gpu</c> or <c>gpu-emulator</c>.</summary>
    string Kind { get; }
    string Description { get; }

    /// <summary>How many rows of a light kernel it likes to be given at once.</summary>
    int BlockRows { get; }

    /// <summary>Prepares a kernel that will see about <paramref name="rows"/> rows in all.</summary>
    IDeviceKernel Load(Kernel kernel, long rows);
}

/// <summary>A kernel's code on a device, which threads share.</summary>
internal interface IDeviceKernel : IDisposable
{
    /// <summary>The most rows in a batch.</summary>
    int Capacity { get; }

    Batch CreateBatch();
}
