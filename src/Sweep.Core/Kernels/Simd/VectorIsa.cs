using System.Reflection;
using System.Reflection.Emit;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;
using Sweep.Kernels.Recording;
using Sweep.Kernels.Simd.X64;

namespace Sweep.Kernels.Simd;

/// <summary>
/// The IL for each operation at one vector width. It calls only methods that the JIT expands itself, so no inlining limit
/// applies. Where x86 has one instruction for an operation it is named; the portable form gives the same bits.
/// </summary>
internal sealed class VectorIsa
{
    private readonly Type statics;
    private readonly Type? arithmetic, fused, widening;
    private readonly Dictionary<string, MethodInfo> methods = [];

    public VectorIsa(int bits, bool portable = false)
    {
        Lanes = bits / 64;
        (statics, Vector, arithmetic, fused) = bits switch
        {
            512 => (typeof(Vector512), typeof(Vector512<double>), When(Avx512F.IsSupported, typeof(Avx512F)),
                When(Avx512F.IsSupported, typeof(Avx512F))),
            256 => (typeof(Vector256), typeof(Vector256<double>), When(Avx.IsSupported, typeof(Avx)),
                When(Fma.IsSupported, typeof(Fma))),
            _ => (typeof(Vector128), typeof(Vector128<double>), When(Sse2.IsSupported, typeof(Sse2)),
                When(Fma.IsSupported, typeof(Fma))),
        };
        widening = bits == 256 ? When(Avx2.IsSupported, typeof(Avx2)) : arithmetic;
        Integers = Vector.GetGenericTypeDefinition().MakeGenericType(typeof(long));
        IsAssembled = !portable && NativeCode.Supports(bits);
        Registers = Avx512F.IsSupported || !X86Base.IsSupported ? 32 : 16;

        Type? When(bool supported, Type type) => supported && !portable ? type : null;
    }

    /// <summary>Whether segments go straight to x86-64 code, and not through IL.</summary>
    public bool IsAssembled { get; }
    public int Lanes { get; }
    public int Bytes => 8 * Lanes;
    public int Registers { get; }
    public Type Vector { get; }
    private Type Integers { get; }

    /// <summary>Emits an operation on the vectors that <paramref name="operand"/> pushes, as often as it is asked.</summary>
    public void Emit(ILGenerator il, Opcode op, Action<int> operand)
    {
        void Apply(MethodInfo method, params ReadOnlySpan<int> operands)
        {
            foreach (var i in operands)
                operand(i);
            il.Emit(OpCodes.Call, method);
        }

        switch (op)
        {
            case Opcode.Add: Apply(Operator("op_Addition", 2), 0, 1); break;
            case Opcode.Subtract: Apply(Operator("op_Subtraction", 2), 0, 1); break;
            case Opcode.Multiply: Apply(Operator("op_Multiply", 2), 0, 1); break;
            case Opcode.Divide: Apply(Operator("op_Division", 2), 0, 1); break;
            case Opcode.And or Opcode.WordAnd: Apply(Operator("op_BitwiseAnd", 2), 0, 1); break;
            case Opcode.Or or Opcode.WordOr: Apply(Operator("op_BitwiseOr", 2), 0, 1); break;
            case Opcode.WordXor: Apply(Operator("op_ExclusiveOr", 2), 0, 1); break;
            case Opcode.WordAdd:
                operand(0);
                AsIntegers(il, "op_Addition", () => operand(1));
                break;
            case Opcode.MultiplyLow: MultiplyLow(il, operand); break;
            case Opcode.Not: Apply(Operator("op_OnesComplement", 1), 0); break;
            case Opcode.Negate: Apply(Operator("op_UnaryNegation", 1), 0); break;
            case Opcode.Sqrt or Opcode.Abs or Opcode.Floor or Opcode.Round: Apply(Portable(op.ToString(), 1), 0); break;
            case Opcode.Less: Apply(Portable("LessThan", 2), 0, 1); break;
            case Opcode.LessOrEqual: Apply(Portable("LessThanOrEqual", 2), 0, 1); break;
            case Opcode.Equal: Apply(Portable("Equals", 2), 0, 1); break;
            case Opcode.Select: Apply(Portable("ConditionalSelect", 3), 0, 1, 2); break;
            case Opcode.Min or Opcode.Max when arithmetic is not null: Apply(Find(arithmetic, op.ToString(), 2), 0, 1); break;
            case Opcode.Min or Opcode.Max:
                Apply(Portable(op == Opcode.Min ? "LessThan" : "GreaterThan", 2), 0, 1);
                Apply(Portable("ConditionalSelect", 3), 0, 1);
                break;
            case Opcode.MultiplyAdd or Opcode.MultiplySubtract or Opcode.NegatedMultiplyAdd when fused is not null:
                var name = op == Opcode.NegatedMultiplyAdd ? "MultiplyAddNegated" : op.ToString();
                Apply(Find(fused, fused == typeof(Fma) ? name : "Fused" + name, 3), 0, 1, 2);
                break;
            case Opcode.MultiplyAdd or Opcode.MultiplySubtract or Opcode.NegatedMultiplyAdd:
                for (var i = 0; i < 3; i++)
                {
                    operand(i);
                    if ((op, i) is (Opcode.NegatedMultiplyAdd, 0) or (Opcode.MultiplySubtract, 2))
                        Apply(Operator("op_UnaryNegation", 1));
                }
                Apply(Portable("FusedMultiplyAdd", 3));
                break;
            case Opcode.ScaleB when arithmetic == typeof(Avx512F): Apply(Find(arithmetic, "Scale", 2), 0, 1); break;
            case Opcode.ScaleB: ScaleB(il, operand); break;
            case Opcode.Exponent:
                Apply(Portable("Abs", 1), 0);
                Shift(il, "op_UnsignedRightShift", 52);
                WithConstant(il, Opcode.Or, TwoTo52);
                WithConstant(il, Opcode.Subtract, TwoTo52 + 1023);
                break;
            default: throw new ArgumentOutOfRangeException(nameof(op), op, "It is not arithmetic.");
        }
    }

    public void Broadcast(ILGenerator il) => il.Emit(OpCodes.Call, Create(1));

    /// <summary>Makes a vector of a double for each lane.</summary>
    public void Collect(ILGenerator il) => il.Emit(OpCodes.Call, Create(Lanes));

    /// <summary>
    /// Turns a vector of small whole numbers into the first of them, read from the low bits to spare a range check.
    /// </summary>
    public void FirstLane(ILGenerator il)
    {
        WithConstant(il, Opcode.Add, 1.5 * TwoTo52);
        il.Emit(OpCodes.Call, Portable("AsInt64", 1));
        il.Emit(OpCodes.Call, statics.GetMethod("ToScalar")!.MakeGenericMethod(typeof(long)));
        il.Emit(OpCodes.Conv_I4);
        il.Emit(OpCodes.Conv_I);
    }

    /// <summary>Turns a mask into an integer that is zero if no lane is set.</summary>
    public void AnyLane(ILGenerator il) => il.Emit(OpCodes.Call, Portable("ExtractMostSignificantBits", 1));

    /// <summary>
    /// Turns whole numbers into the addresses of those doubles past the addresses that <paramref name="bases"/> pushes.
    /// </summary>
    public void Addresses(ILGenerator il, Action bases)
    {
        Offsets(il);
        AsIntegers(il, "op_Addition", bases);
    }

    /// <summary>Turns whole numbers into the bytes that so many doubles take, as integers.</summary>
    public void Offsets(ILGenerator il)
    {
        WithConstant(il, Opcode.Add, TwoTo52);
        Shift(il, "op_LeftShift", 12);
        Shift(il, "op_UnsignedRightShift", 9);
    }

    public void Shift(ILGenerator il, Opcode op, int bits) =>
        Shift(il, op == Opcode.ShiftLeft ? "op_LeftShift" : "op_UnsignedRightShift", bits);

    // Adding 2^52 leaves a small whole number in a double's low bits.
    private static double TwoTo52 => 1L << 52;

    // With twice the bias added to the power, half of it and the rest of it are each a factor's exponent field.
    private void ScaleB(ILGenerator il, Action<int> operand)
    {
        LocalBuilder biased = il.DeclareLocal(Vector), first = il.DeclareLocal(Vector);
        operand(0);
        operand(1);
        WithConstant(il, Opcode.Add, TwoTo52 + 2046);
        il.Emit(OpCodes.Dup);
        il.Emit(OpCodes.Stloc, biased);
        Shift(il, "op_UnsignedRightShift", 1);
        Shift(il, "op_LeftShift", 52);
        il.Emit(OpCodes.Dup);
        il.Emit(OpCodes.Stloc, first);
        Emit(il, Opcode.Multiply, _ => { });
        il.Emit(OpCodes.Ldloc, biased);
        Shift(il, "op_LeftShift", 52);
        AsIntegers(il, "op_Subtraction", () => il.Emit(OpCodes.Ldloc, first));
        Emit(il, Opcode.Multiply, _ => { });
    }

    private void MultiplyLow(ILGenerator il, Action<int> operand)
    {
        void LowHalf(int i)
        {
            operand(i);
            WithConstant(il, Opcode.And, BitConverter.UInt64BitsToDouble(uint.MaxValue));
        }

        if (widening is null)
        {
            LowHalf(0);
            AsIntegers(il, "op_Multiply", () => LowHalf(1));
            return;
        }
        var halves = Vector.GetGenericTypeDefinition().MakeGenericType(typeof(uint));
        for (var i = 0; i < 2; i++)
        {
            operand(i);
            il.Emit(OpCodes.Call, Portable("AsUInt32", 1));
        }
        il.Emit(OpCodes.Call, widening.GetMethod("Multiply", [halves, halves])!);
        il.Emit(OpCodes.Call, statics.GetMethod("AsDouble")!.MakeGenericMethod(typeof(ulong)));
    }

    private void AsIntegers(ILGenerator il, string operation, Action second)
    {
        il.Emit(OpCodes.Call, Portable("AsInt64", 1));
        second();
        il.Emit(OpCodes.Call, Portable("AsInt64", 1));
        il.Emit(OpCodes.Call, Integers.GetMethod(operation, [Integers, Integers])!);
        il.Emit(OpCodes.Call, statics.GetMethod("AsDouble")!.MakeGenericMethod(typeof(long)));
    }

    private void WithConstant(ILGenerator il, Opcode op, double value)
    {
        il.Emit(OpCodes.Ldc_R8, value);
        Broadcast(il);
        Emit(il, op, _ => { });
    }

    private void Shift(ILGenerator il, string name, int bits)
    {
        il.Emit(OpCodes.Ldc_I4, bits);
        il.Emit(OpCodes.Call, Cached(name, () => Vector.GetMethod(name, [Vector, typeof(int)])));
    }

    private MethodInfo Create(int doubles) =>
        Cached($"Create{doubles}", () => statics.GetMethod("Create", 0, [.. Enumerable.Repeat(typeof(double), doubles)]));

    private MethodInfo Operator(string name, int operands) => Find(Vector, name, operands);

    private MethodInfo Portable(string name, int operands) => Find(statics, name, operands);

    private MethodInfo Find(Type type, string name, int operands) => Cached(name, () =>
        type.GetMember(name, BindingFlags.Public | BindingFlags.Static).Cast<MethodInfo>()
            .Where(method => method.GetParameters().Length == operands && method.GetGenericArguments().Length <= 1)
            .Select(method => method.IsGenericMethodDefinition ? method.MakeGenericMethod(typeof(double)) : method)
            .FirstOrDefault(method => method.GetParameters().All(parameter => parameter.ParameterType == Vector)));

    private MethodInfo Cached(string name, Func<MethodInfo?> find)
    {
        lock (methods)
        {
            if (!methods.TryGetValue(name, out var method))
                methods[name] = method = find() ?? throw new MissingMethodException(Vector.Name, name);
            return method;
        }
    }
}
