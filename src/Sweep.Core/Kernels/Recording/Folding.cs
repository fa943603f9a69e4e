namespace Sweep.Kernels.Recording;

/// <summary>
/// Identities applied as an operation is recorded. A constant 0 is a structural zero: it annihilates whatever it
/// multiplies, which is what removes the empty parts of a sparse Jacobian from an algorithm written for a dense one.
/// </summary>
internal static class Folding
{
    /// <summary>A cheaper equal of the operation, or null where there is none.</summary>
    public static Node? Reduce(Recorder recorder, Opcode op, NodeType type, Node[] operands)
    {
        Node a = operands[0], b = operands.Length > 1 ? operands[1] : a, c = operands[^1];
        if (a.IsConstant && b.IsConstant && c.IsConstant)
            return recorder.Constant(type, op is Opcode.Lookup or Opcode.Gather
                ? recorder.Constants[(int)a.Value] : Apply(op, a.Value, b.Value, c.Value));

        Node Make(Opcode other, params Node[] others) => recorder.Pure(other, type, others);

        // Whether a product is fused depends on nothing else in the kernel, so equations round alike wherever they are
        // recorded. Terms in parameters alone are never fused: a*a - b*b is exactly 0 at a = b.
        bool Fusable(Node term) => recorder.Fuses && term is { Op: Opcode.Multiply, Type: NodeType.Real, Varying: true };

        // A product of something fixed and something that varies, as those two.
        (Node Fixed, Node Varying)? Scaled(Node term) =>
            Fusable(term) && term.Operands is [var p, var q] && p.Varying != q.Varying ? (p.Varying ? (q, p) : (p, q)) : null;

        return op switch
        {
            // Fixed factors are gathered, so that they leave the loop: h (σ y) is (h σ) y.
            Opcode.Multiply when !a.Varying && !a.Is(0) && Scaled(b) is var (p, v) => Make(op, Make(op, a, p), v),
            Opcode.Add or Opcode.Subtract when a != b && Scaled(a) is var (p, u) && Scaled(b) is var (q, v) && p == q =>
                Make(Opcode.Multiply, p, Make(op, u, v)),
            Opcode.Add when a.Is(0) => b,
            Opcode.Add or Opcode.Subtract when b.Is(0) => a,
            Opcode.Add when b.Op == Opcode.Negate => Make(Opcode.Subtract, a, b.Operands[0]),
            Opcode.Add when a.Op == Opcode.Negate => Make(Opcode.Subtract, b, a.Operands[0]),
            Opcode.Add when Fusable(b) => Make(Opcode.MultiplyAdd, [.. b.Operands, a]),
            Opcode.Add when Fusable(a) => Make(Opcode.MultiplyAdd, [.. a.Operands, b]),
            Opcode.Subtract when a.Is(0) && type == NodeType.Real => Make(Opcode.Negate, b),
            Opcode.Subtract when b.Op == Opcode.Negate => Make(Opcode.Add, a, b.Operands[0]),
            Opcode.Subtract when Fusable(b) && a != b => Make(Opcode.NegatedMultiplyAdd, [.. b.Operands, a]),
            Opcode.Subtract when Fusable(a) && a != b => Make(Opcode.MultiplySubtract, [.. a.Operands, b]),
            Opcode.Multiply or Opcode.Divide when a.Is(0) => a,
            Opcode.Multiply when b.Is(0) || a.Is(1) => b,
            Opcode.Multiply or Opcode.Divide when b.Is(1) => a,
            Opcode.Multiply or Opcode.Divide when a.Op == Opcode.Negate => Make(Opcode.Negate, Make(op, a.Operands[0], b)),
            Opcode.Multiply or Opcode.Divide when b.Op == Opcode.Negate => Make(Opcode.Negate, Make(op, a, b.Operands[0])),
            Opcode.Divide when b.IsConstant && double.IsPow2(b.Value) && double.IsNormal(1 / b.Value) =>
                Make(Opcode.Multiply, a, recorder.Constant(type, 1 / b.Value)),
            Opcode.MultiplyAdd or Opcode.NegatedMultiplyAdd when a.Is(0) || b.Is(0) => c,
            Opcode.Negate when a.Op == Opcode.Negate => a.Operands[0],
            Opcode.Abs when a.Op is Opcode.Negate or Opcode.Abs => Make(op, a.Operands[0]),
            Opcode.Min or Opcode.Max or Opcode.And or Opcode.Or when a == b => a,
            Opcode.And => a.Is(0) || b.Is(1) ? a : b.Is(0) || a.Is(1) ? b : null,
            Opcode.Or => a.Is(1) || b.Is(0) ? a : b.Is(1) || a.Is(0) ? b : null,
            Opcode.Not when a.Op == Opcode.Not => a.Operands[0],
            Opcode.Select when a.IsConstant => a.Is(1) ? b : c,
            Opcode.Select when b == c => b,
            Opcode.Select when a.Op == Opcode.Not => Make(op, a.Operands[0], c, b),
            _ => null,
        };
    }

    /// <summary>What an operation gives in one lane. A mask is 1 or 0.</summary>
    public static double Apply(Opcode op, double a, double b, double c) => op switch
    {
        Opcode.Add => a + b,
        Opcode.Subtract => a - b,
        Opcode.Multiply => a * b,
        Opcode.Divide => a / b,
        Opcode.Negate => -a,
        Opcode.MultiplyAdd => Math.FusedMultiplyAdd(a, b, c),
        Opcode.MultiplySubtract => Math.FusedMultiplyAdd(a, b, -c),
        Opcode.NegatedMultiplyAdd => Math.FusedMultiplyAdd(-a, b, c),
        Opcode.Sqrt => Math.Sqrt(a),
        Opcode.Abs => Math.Abs(a),
        Opcode.Min => a < b ? a : b,
        Opcode.Max => a > b ? a : b,
        Opcode.Floor => Math.Floor(a),
        Opcode.Round => Math.Round(a),
        Opcode.ScaleB => Math.ScaleB(a, (int)b),
        Opcode.Exponent => ((BitConverter.DoubleToInt64Bits(a) >> 52) & 0x7FF) - 1023,
        Opcode.Less => a < b ? 1 : 0,
        Opcode.LessOrEqual => a <= b ? 1 : 0,
        Opcode.Equal => a == b ? 1 : 0,
        Opcode.And => Math.Min(a, b),
        Opcode.Or => Math.Max(a, b),
        Opcode.Not => 1 - a,
        Opcode.Select => a != 0 ? b : c,
        >= Opcode.WordAdd and <= Opcode.MultiplyLow => OnWords(op, a, BitConverter.DoubleToUInt64Bits(b)),
        Opcode.ShiftLeft or Opcode.ShiftRight => OnWords(op, a, (ulong)b),
        _ => a,
    };

    private static double OnWords(Opcode op, double bits, ulong b)
    {
        var a = BitConverter.DoubleToUInt64Bits(bits);
        return BitConverter.UInt64BitsToDouble(op switch
        {
            Opcode.WordAdd => a + b,
            Opcode.WordXor => a ^ b,
            Opcode.WordAnd => a & b,
            Opcode.WordOr => a | b,
            Opcode.MultiplyLow => (ulong)(uint)a * (uint)b,
            Opcode.ShiftLeft => a << (int)b,
            _ => a >> (int)b,
        });
    }
}
