using ILGPU.Runtime.OpenCL;
using Sweep.Gpu;

namespace Sweep.Tests.Gpu.Harness;

/// <summary>
/// Runs ILGPU's OpenCL C on PoCL, through the host code that an OpenCL card gets. PoCL 3.1 lacks the generic address space
/// that ILGPU asks for, but a kernel's pointers are all global, so the harness vouches for it and renames it.
/// </summary>
internal sealed class PoclDevice(int workers = 1) : GpuDevice(Found, workers, memory: 1L << 30)
{
    public const string Missing = "PoCL is not installed (Debian's pocl-opencl-icd).";

    private static readonly CLDevice Found = Find();

    public static bool IsInstalled => Found is not null;

    /// <summary>Text to put before each kernel's source.</summary>
    public string Preamble { get; init; } = "";

    protected override string Amend(string source) =>
        Preamble + base.Amend(source).Replace("__generic", "global", StringComparison.Ordinal);

    private static CLDevice Find()
    {
        var device = Gpus.OpenCLDevices().FirstOrDefault(device => device.PlatformName == "Portable Computing Language");
        if (device is not null)
            typeof(CLCapabilityContext).GetProperty(nameof(CLCapabilityContext.GenericAddressSpace))
                .SetValue(device.Capabilities, true);
        return device;
    }
}
