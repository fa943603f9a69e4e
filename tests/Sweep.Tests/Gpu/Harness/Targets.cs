using Sweep.Gpu;
using Sweep.Kernels;

namespace Sweep.Tests.Gpu.Harness;

/// <summary>The three forms in which the GPU's code can be run with no GPU.</summary>
public enum Target { Emulator, OpenCL, Ptx }

internal static class Targets
{
    public static IDevice Open(this Target target)
    {
        Skip.If(target == Target.OpenCL && !PoclDevice.IsInstalled, PoclDevice.Missing);
        return target switch
        {
            Target.Emulator => Gpus.OpenEmulator(1),
            Target.OpenCL => new PoclDevice(),
            _ => new PtxDevice(),
        };
    }

    public static TheoryData<Target> All => [.. Enum.GetValues<Target>()];
}
