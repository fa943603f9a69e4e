using System.Reflection;
using System.Reflection.Emit;
using Sweep.Kernels.Recording;

namespace Sweep.Gpu.Lowering;

/// <summary>The IL for each operation on one double or mask, in terms of <see cref="Instructions"/>.</summary>
internal static class Arithmetic
{
    // Adding 2^52 leaves a small whole number in a double's low bits.
    private const double TwoTo52 = 1L << 52;

    private static readonly Dictionary<string, MethodInfo> Methods =
        typeof(Instructions).GetMethods(BindingFlags.Public | BindingFlags.Static).ToDictionary(method => method.Name);

    public static void Call(this ILGenerator il, string instruction) => il.Emit(OpCodes.Call, Methods[instruction]);

    public static void Constant(this ILGenerator il, double value)
    {
        // ILGPU may lose the sign of a zero.
        var negativeZero = value == 0 && double.IsNegative(value);
        il.Emit(OpCodes.Ldc_R8, negativeZero ? 0.0 : value);
        if (negativeZero)
            il.Call(nameof(Instructions.Negate));
    }

    /// <summary>Emits an operation on the values that <paramref name="operand"/> pushes, as often as it is asked.</summary>
    public static void Apply(this ILGenerator il, Opcode op, int arity, Action<int> operand)
    {
        void Push(params ReadOnlySpan<int> operands)
        {
            foreach (var i in operands)
                operand(i);
        }

        switch (op)
        {
            case Opcode.MultiplySubtract:
                Push(0, 1, 2);
                il.Call(nameof(Instructions.Negate));
                il.Call(nameof(Instructions.MultiplyAdd));
                break;
            case Opcode.NegatedMultiplyAdd:
                Push(0);
                il.Call(nameof(Instructions.Negate));
                Push(1, 2);
                il.Call(nameof(Instructions.MultiplyAdd));
                break;
            case Opcode.Min or Opcode.Max:
                Push(op == Opcode.Min ? [0, 1, 0, 1] : [0, 1, 1, 0]);
                il.Call(nameof(Instructions.Less));
                il.Call(nameof(Instructions.Select));
                break;
            case Opcode.Select:
                Push(1, 2, 0);
                il.Call(nameof(Instructions.Select));
                break;
            case Opcode.ScaleB:
                ScaleB(il, operand);
                break;
            case Opcode.Exponent:
                Push(0);
                Exponent(il);
                break;
            default:
                Push([.. Enumerable.Range(0, arity)]);
                il.Call(op.ToString());
                break;
        }
    }

    private static void Exponent(ILGenerator il)
    {
        il.Call(nameof(Instructions.ToBits));
        il.Emit(OpCodes.Ldc_I4, 52);
        il.Emit(OpCodes.Shr);
        il.Emit(OpCodes.Conv_I4);
        il.Emit(OpCodes.Ldc_I4, 0x7FF);
        il.Emit(OpCodes.And);
        il.Call(nameof(Instructions.ToReal));
        With(il, nameof(Instructions.Subtract), 1023);
    }

    private static void ScaleB(ILGenerator il, Action<int> operand)
    {
        void Half()
        {
            operand(1);
            With(il, nameof(Instructions.Multiply), 0.5);
            il.Call(nameof(Instructions.Floor));
        }

        void TimesPower()
        {
            With(il, nameof(Instructions.Add), TwoTo52 + 1023);
            il.Call(nameof(Instructions.ToBits));
            il.Emit(OpCodes.Ldc_I4, 52);
            il.Emit(OpCodes.Shl);
            il.Call(nameof(Instructions.FromBits));
            il.Call(nameof(Instructions.Multiply));
        }

        operand(0);
        Half();
        TimesPower();
        operand(1);
        Half();
        il.Call(nameof(Instructions.Subtract));
        TimesPower();
    }

    private static void With(ILGenerator il, string instruction, double constant)
    {
        il.Constant(constant);
        il.Call(instruction);
    }
}
