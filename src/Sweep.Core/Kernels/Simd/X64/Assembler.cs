using System.Buffers.Binary;

namespace Sweep.Kernels.Simd.X64;

internal enum Gpr { Rax, Rcx, Rdx, Rbx, Rsp, Rbp, Rsi, Rdi, R8, R9, R10, R11, R12, R13, R14, R15 }

/// <summary>An opcode in its low byte, its map (1 for 0F, 2 for 0F38, 3 for 0F3A) in the next, and then its prefix.</summary>
internal enum VectorCode
{
    Load = 0x1_01_10,
    Store = 0x1_01_11,
    UnpackLow = 0x1_01_14,
    UnpackHigh = 0x1_01_15,
    Copy = 0x1_01_28,
    SignBits = 0x1_01_50,
    Sqrt = 0x1_01_51,
    And = 0x1_01_54,
    AndNot = 0x1_01_55,
    Or = 0x1_01_56,
    Xor = 0x1_01_57,
    Add = 0x1_01_58,
    Multiply = 0x1_01_59,
    Subtract = 0x1_01_5C,
    Min = 0x1_01_5D,
    Divide = 0x1_01_5E,
    Max = 0x1_01_5F,
    Shift = 0x1_01_73,
    TestMask = 0x1_01_98,
    Compare = 0x1_01_C2,
    AddWords = 0x1_01_D4,
    MultiplyLow = 0x1_01_F4,
    SubtractWords = 0x1_01_FB,
    Broadcast = 0x1_02_19,
    Scale = 0x1_02_2C,
    BlendByMask = 0x1_02_65,

    /// <summary>The form 132. Adding 0x10 gives 213, and 0x20 gives 231. Likewise the next three.</summary>
    MultiplyAdd = 0x1_02_98,
    MultiplySubtract = 0x1_02_9A,
    NegatedMultiplyAdd = 0x1_02_9C,
    NegatedMultiplySubtract = 0x1_02_9E,
    Round = 0x1_03_09,
    Insert = 0x1_03_18,
    Extract = 0x1_03_19,
    Ternary = 0x1_03_25,
    Blend = 0x1_03_4B,
    FromMask = 0x2_02_38,
    ToMask = 0x2_02_39,
    FromInteger = 0x3_01_2A,
    ToInteger = 0x3_01_2C,
}

/// <summary>The opcodes of 64-bit integer instructions, with a register first unless it is said otherwise.</summary>
internal enum IntegerCode
{
    Add = 0x03,
    Subtract = 0x2B,
    Compare = 0x3B,
    LoadSigned32 = 0x63,
    /// <summary>From the register to the other operand.</summary>
    Store = 0x89,
    Load = 0x8B,
    LoadAddress = 0x8D,
    Multiply = 0x0F_AF,
}

internal enum JumpIf { Always = 0, Zero = 0x84, NotZero = 0x85, Less = 0x8C, NotLess = 0x8D, Greater = 0x8F }

/// <summary>The operand that may be in memory: a register, or an offset from the address that one holds.</summary>
internal readonly record struct Rm(int Register, bool IsMemory = false, int Offset = 0, bool Broadcast = false)
{
    public static implicit operator Rm(int register) => new(register);

    public static Rm At(Gpr pointer, long offset, bool broadcast = false) =>
        new((int)pointer, true, checked((int)offset), broadcast);
}

/// <summary>A place in the code, and the jumps that wait for it to be known.</summary>
internal sealed class JumpTarget
{
    public int Position { get; set; } = -1;
    public List<int> Jumps { get; } = [];
}

/// <summary>
/// Encodes x86-64 instructions, as in volume 2 of Intel's Software Developer's Manual: with VEX for vectors of 32 bytes, and with
/// EVEX for those of 64.
/// </summary>
internal sealed class Assembler(int vectorBytes)
{
    /// <summary>The mask register through which AVX-512 compares and tests.</summary>
    public const int MaskRegister = 1;

    private byte[] code = new byte[4096];

    public int Length { get; private set; }
    public ReadOnlySpan<byte> Code => code.AsSpan(0, Length);
    public bool IsEvex => vectorBytes == 64;

    /// <summary>An instruction on whole vectors. One that has no <paramref name="first"/> source takes 0 for it.</summary>
    public void Vector(VectorCode op, int register, int first, Rm last, int immediate = -1)
    {
        if (IsEvex)
            Evex(op, register, first, last, length: 2, last.Broadcast ? 8 : op switch
            {
                VectorCode.Broadcast => 8,
                VectorCode.Insert or VectorCode.Extract => 16,
                _ => 64,
            });
        else
            Vex(op, register, first, last, length: 1);
        if (immediate >= 0)
            Byte(immediate);
    }

    /// <summary>An instruction on the low 16 bytes of vectors.</summary>
    public void Short(VectorCode op, int register, int first, Rm last)
    {
        if (register >= 16)
            Evex(op, register, first, last, length: 0, unit: 16);
        else
            Vex(op, register, first, last, length: 0);
    }

    public void Load(int register, Rm source) => Vector(
        !source.IsMemory ? VectorCode.Copy : source.Broadcast ? VectorCode.Broadcast : VectorCode.Load,
        register, 0, source with { Broadcast = false });

    public void Store(Rm target, int register) => Vector(VectorCode.Store, register, 0, target);

    /// <summary>Sets the zero flag if no lane of a mask is set.</summary>
    public void TestLanes(int register)
    {
        if (IsEvex)
        {
            Vector(VectorCode.ToMask, MaskRegister, 0, register);
            TestMaskRegister();
            return;
        }
        Vector(VectorCode.SignBits, (int)Gpr.Rax, 0, register);
        // test eax, eax
        Bytes(0x85, 0xC0);
    }

    public void TestMaskRegister() => Short(VectorCode.TestMask, MaskRegister, 0, MaskRegister);

    public void Integer(IntegerCode op, Gpr register, Rm other) => Integer((int)op, (int)register, other);

    public void Set(Rm target, long value) => WithImmediate(0xC7, 0, target, value);

    public void Add(Rm target, long value) => WithImmediate(0x81, 0, target, value);

    public void Compare(Rm left, long right) => WithImmediate(0x81, 7, left, right);

    public void Multiply(Gpr product, Rm factor, long by) => WithImmediate(0x69, (int)product, factor, by);

    public void Push(Gpr register) => OnStack(0x50, register);

    public void Pop(Gpr register) => OnStack(0x58, register);

    /// <summary>Clears the vectors' upper parts first, or the caller's SSE instructions would be slow.</summary>
    public void Return() => Bytes(0xC5, 0xF8, 0x77, 0xC3);

    public void Jump(JumpIf condition, JumpTarget target)
    {
        if (condition == JumpIf.Always)
            Byte(0xE9);
        else
            Bytes(0x0F, (byte)condition);
        Int32(target.Position - (Length + 4));
        if (target.Position < 0)
            target.Jumps.Add(Length);
    }

    public void Mark(JumpTarget target)
    {
        target.Position = Length;
        foreach (var end in target.Jumps)
            Patch(end, Length - end);
    }

    /// <summary>Replaces the last four bytes of the instruction that ends at <paramref name="end"/>.</summary>
    public void Patch(int end, int value) => BinaryPrimitives.WriteInt32LittleEndian(code.AsSpan(end - 4), value);

    private void Vex(VectorCode op, int register, int first, Rm last, int length)
    {
        var (map, prefix) = (((int)op >> 8) & 3, (int)op >> 16);
        // The fused operations are on doubles, and conversions on 64-bit integers, only with W set.
        var wide = prefix == 3 || (map == 2 && op >= VectorCode.MultiplyAdd);
        var tail = ((~first & 15) << 3) | (length << 2) | prefix;
        if (map == 1 && !wide && last.Register < 8)
        {
            Byte(0xC5);
            Byte(((~register & 8) << 4) | tail);
        }
        else
        {
            Byte(0xC4);
            Byte(((~register & 8) << 4) | 0x40 | ((~last.Register & 8) << 2) | map);
            Byte((wide ? 0x80 : 0) | tail);
        }
        Byte((int)op);
        ModRm(register, last, unit: 1);
    }

    // A one-byte offset is counted in units of the memory operand's size.
    private void Evex(VectorCode op, int register, int first, Rm last, int length, int unit)
    {
        var mask = op == VectorCode.BlendByMask ? MaskRegister : 0;
        Byte(0x62);
        Byte(((~register & 8) << 4) | ((~last.Register & 24) << 2) | (~register & 16) | (((int)op >> 8) & 3));
        Byte(0x84 | ((~first & 15) << 3) | ((int)op >> 16));
        Byte((length << 5) | (last.Broadcast ? 16 : 0) | ((~first & 16) >> 1) | mask);
        Byte((int)op);
        ModRm(register, last, unit);
    }

    private void Integer(int op, int register, Rm other)
    {
        Byte(0x48 | ((register & 8) >> 1) | ((other.Register & 8) >> 3));
        if (op > 0xFF)
            Byte(op >> 8);
        Byte(op);
        ModRm(register, other, unit: 1);
    }

    private void WithImmediate(int op, int register, Rm other, long value)
    {
        Integer(op, register, other);
        Int32(checked((int)value));
    }

    private void OnStack(int op, Gpr register)
    {
        if (register >= Gpr.R8)
            Byte(0x41);
        Byte(op | ((int)register & 7));
    }

    private void ModRm(int register, Rm other, int unit)
    {
        var isShort = other.Offset % unit == 0 && other.Offset / unit is >= sbyte.MinValue and <= sbyte.MaxValue;
        Byte((!other.IsMemory ? 0xC0 : isShort ? 0x40 : 0x80) | ((register & 7) << 3) | (other.Register & 7));
        if (!other.IsMemory)
            return;
        // The number of rsp and r12 announces a byte for an index, which here says that there is none.
        if ((other.Register & 7) == (int)Gpr.Rsp)
            Byte(0x24);
        if (isShort)
            Byte(other.Offset / unit);
        else
            Int32(other.Offset);
    }

    private void Int32(int value)
    {
        for (var shift = 0; shift < 32; shift += 8)
            Byte(value >> shift);
    }

    private void Bytes(params ReadOnlySpan<byte> values)
    {
        foreach (var value in values)
            Byte(value);
    }

    private void Byte(int value)
    {
        if (Length == code.Length)
            Array.Resize(ref code, 2 * Length);
        code[Length++] = (byte)value;
    }
}
