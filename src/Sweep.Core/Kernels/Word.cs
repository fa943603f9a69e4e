using Sweep.Kernels.Recording;

namespace Sweep.Kernels;

/// <summary>
/// A lane's 64 bits as an unsigned integer, for random number generators. It is held where a <see cref="Real"/> would be, but
/// no floating-point instruction or identity ever touches it.
/// </summary>
internal sealed class Word
{
    private const int Width = 64;

    private readonly Node node;

    private Word(Node node) => this.node = node;

    public static implicit operator Word(ulong value) => BitsOf(BitConverter.UInt64BitsToDouble(value));

    /// <summary>Wraps round.</summary>
    public static Word operator +(Word a, Word b) => Of(Opcode.WordAdd, a.node, b.node);
    public static Word operator ^(Word a, Word b) => Of(Opcode.WordXor, a.node, b.node);
    public static Word operator &(Word a, Word b) => Of(Opcode.WordAnd, a.node, b.node);
    public static Word operator |(Word a, Word b) => Of(Opcode.WordOr, a.node, b.node);

    /// <summary>As for <see cref="ulong"/>, the count is taken modulo 64.</summary>
    public static Word operator <<(Word a, int count) => a.Shift(Opcode.ShiftLeft, count);
    public static Word operator >>(Word a, int count) => a.Shift(Opcode.ShiftRight, count);

    /// <summary>The whole product of the low 32 bits of each.</summary>
    public static Word MultiplyLow(Word a, Word b) => Of(Opcode.MultiplyLow, a.node, b.node);

    /// <summary>The sign of a computed zero and the bits of a computed NaN may differ between devices.</summary>
    public static Word BitsOf(Real value) => new(value.Node);

    public Word RotateLeft(int count) => (this << count) | (this >> -count);

    /// <summary>The double that has these bits.</summary>
    public Real AsReal() => new(node);

    private static Word Of(Opcode op, Node a, Node b) => BitsOf(Real.Of(op, a, b));

    private Word Shift(Opcode op, int count) => count % Width == 0 ? this : Of(op, node, ((Uniform)(count & (Width - 1))).Node);
}
