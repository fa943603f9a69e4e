using System.Reflection;
using ILGPU.Backends.EntryPoints;
using ILGPU.Backends.PTX;
using ILGPU.Runtime.Cuda;
using Sweep.Gpu;

namespace Sweep.Tests.Gpu.Harness;

internal static class PtxText
{
    /// <summary>What a CUDA card's driver would be given for a method.</summary>
    public static string Ptx(this GpuDevice device, MethodInfo method)
    {
        using var backend = new PTXBackend(device.Accelerator.Context, CudaArchitecture.SM_80, CudaInstructionSet.ISA_70, null);
        var entry = EntryPointDescription.FromImplicitlyGroupedKernel(method);
        return ((PTXCompiledKernel)backend.Compile(entry, default)).PTXAssembly;
    }
}
