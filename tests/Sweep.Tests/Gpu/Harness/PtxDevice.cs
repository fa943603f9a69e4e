using System.Reflection;
using System.Runtime.CompilerServices;
using Sweep.Gpu;

namespace Sweep.Tests.Gpu.Harness;

/// <summary>Compiles to the PTX that a CUDA card gets, and interprets it over the emulator's memory.</summary>
internal sealed class PtxDevice() : GpuDevice(Emulator(1), workers: 1)
{
    /// <inheritdoc cref="PtxInterpreter.Met"/>
    public HashSet<string> Met { get; } = [];

    public override unsafe Launcher Compile(MethodInfo method)
    {
        var program = new PtxInterpreter(this.Ptx(method));
        Met.UnionWith(program.Met);
        return (_, threads, memory, rows, turns) => program.Launch(threads, turns,
            ((long)Unsafe.AsPointer(ref memory[0]), memory.LengthInBytes),
            ((long)Unsafe.AsPointer(ref rows[0]), rows.LengthInBytes));
    }
}
