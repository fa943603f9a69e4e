using System.Globalization;
using System.Reflection;
using ILGPU;
using ILGPU.Backends;
using ILGPU.Backends.OpenCL;
using ILGPU.Backends.PTX;
using ILGPU.IR;
using ILGPU.IR.Intrinsics;
using ILGPU.IR.Values;

namespace Sweep.Gpu.Lowering;

/// <summary>Teaches ILGPU to write each of the <see cref="Instructions"/> as it is spelt.</summary>
internal static class Intrinsics
{
    private static readonly Dictionary<MethodBase, SpellingAttribute> Spellings = typeof(Instructions)
        .GetMethods(BindingFlags.Public | BindingFlags.Static)
        .ToDictionary(MethodBase (method) => method, method => method.GetCustomAttribute<SpellingAttribute>()!);

    /// <summary>
    /// The driver's compiler does the optimising. ILGPU's own passes are left off: they merge the blocks that
    /// <see cref="ThreadEmitter"/> keeps apart, and can take a call's result to be the same in every thread.
    /// </summary>
    public static Context CreateContext() => Context.Create(builder =>
    {
        builder.Optimize(OptimizationLevel.O0).DebugSymbols(DebugSymbolsMode.Disabled).Caching(CachingMode.Disabled);
        const IntrinsicImplementationMode Mode = IntrinsicImplementationMode.GenerateCode;
        var manager = builder.GetIntrinsicManager();
        foreach (var method in Spellings.Keys.Cast<MethodInfo>())
        {
            manager.RegisterMethod(method, new PTXIntrinsic(typeof(Intrinsics), nameof(WritePtx), Mode));
            manager.RegisterMethod(method, new CLIntrinsic(typeof(Intrinsics), nameof(WriteOpenCL), Mode));
        }
    });

    private static void WritePtx(PTXBackend backend, PTXCodeGenerator generator, Value call)
    {
        List<RegisterAllocator<PTXRegisterKind>.HardwareRegister> registers = [generator.AllocateHardware(call)];
        foreach (Value operand in call.Nodes)
            registers.Add(generator.EnsureHardwareRegister(generator.LoadPrimitive(operand)));
        using var command = generator.BeginCommand(SpellingOf(call).Ptx);
        foreach (var register in registers)
            command.AppendArgument(register);
    }

    private static void WriteOpenCL(CLBackend backend, CLCodeGenerator generator, Value call)
    {
        List<object> operands = [];
        foreach (Value operand in call.Nodes)
            operands.Add(operand is PrimitiveValue constant ? Literal(constant) : generator.Load(operand));
        using var statement = generator.BeginStatement(generator.Allocate(call));
        statement.AppendCommand(string.Format(CultureInfo.InvariantCulture, SpellingOf(call).OpenCL, [.. operands]));
    }

    // ILGPU would print 2.0 as an integer and infinity as a float.
    private static string Literal(PrimitiveValue constant) => constant.BasicValueType switch
    {
        BasicValueType.Float64 => $"as_double(0x{BitConverter.DoubleToInt64Bits(constant.Float64Value):X16}UL)",
        BasicValueType.Int64 => $"as_long(0x{constant.Int64Value:X16}UL)",
        BasicValueType.Int1 => constant.Int1Value ? "true" : "false",
        _ => FormattableString.Invariant($"({constant.Int32Value})"),
    };

    private static SpellingAttribute SpellingOf(Value call) => Spellings[((MethodCall)call).Target.Source];
}
