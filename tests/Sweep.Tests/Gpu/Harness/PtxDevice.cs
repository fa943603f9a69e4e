using System.Reflection;
using System.Runtime.CompilerServices;
using ILGPU.Backends.EntryPoints;
using ILGPU.Backends.PTX;
using ILGPU.Runtime.Cuda;
using Sweep.Gpu;

namespace Sweep.Tests.Gpu.Harness;

/// <summary>Compiles to the PTX that a CUDA card gets, and interprets it over the emulator's memory.</summary>
internal sealed class PtxDevice() : GpuDevice(Emulator(1), workers: 1)
{
    public string Ptx(MethodInfo method)
    {
        using var backend = new PTXBackend(Accelerator.Context, CudaArchitecture.SM_80, CudaInstructionSet.ISA_70, null);
        var entry = EntryPointDescription.FromImplicitlyGroupedKernel(method);
        return ((PTXCompiledKernel)backend.Compile(entry, default)).PTXAssembly;
    }

    public override unsafe Launcher Compile(MethodInfo method)
    {
        var program = new PtxInterpreter(Ptx(method));
        return (_, threads, memory, rows) => program.Launch(threads,
            ((long)Unsafe.AsPointer(ref memory[0]), memory.LengthInBytes),
            ((long)Unsafe.AsPointer(ref rows[0]), rows.LengthInBytes));
    }
}
