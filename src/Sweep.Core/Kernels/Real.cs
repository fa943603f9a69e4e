using Sweep.Kernels.Recording;

namespace Sweep.Kernels;

/// <summary>A double in each lane. Arithmetic on it computes nothing now: it is recorded into the kernel.</summary>
internal sealed class Real(Node node)
{
    public Node Node => node;

    /// <summary>Whether it is a structural zero: 0 at every point, and known to be so while recording.</summary>
    public bool IsZero => node.Is(0);

    public static implicit operator Real(double value) => new(Recorder.Current.Constant(NodeType.Real, value));
    public static Real operator +(Real a, Real b) => Of(Opcode.Add, a.Node, b.Node);
    public static Real operator -(Real a, Real b) => Of(Opcode.Subtract, a.Node, b.Node);
    public static Real operator *(Real a, Real b) => Of(Opcode.Multiply, a.Node, b.Node);
    public static Real operator /(Real a, Real b) => Of(Opcode.Divide, a.Node, b.Node);
    public static Real operator -(Real a) => a.IsZero ? a : Of(Opcode.Negate, a.Node);
    public static Mask operator <(Real a, Real b) => Mask.Of(Opcode.Less, a.Node, b.Node);
    public static Mask operator >(Real a, Real b) => b < a;
    public static Mask operator <=(Real a, Real b) => Mask.Of(Opcode.LessOrEqual, a.Node, b.Node);
    public static Mask operator >=(Real a, Real b) => b <= a;

    public static Real Of(Opcode op, params Node[] operands) => new(Recorder.Current.Pure(op, NodeType.Real, operands));

    /// <summary>The caller vouches that every lane holds this same value, so what follows from it is found once.</summary>
    public Real Alike() => new(Recorder.Current.Alike(node));

    public Mask Is(Real other) => Mask.Of(Opcode.Equal, node, other.Node);
}

/// <summary>A truth value in each lane. A comparison with NaN is false.</summary>
internal sealed class Mask(Node node)
{
    public Node Node => node;

    public static implicit operator Mask(bool value) => new(Recorder.Current.Constant(NodeType.Mask, value ? 1 : 0));
    public static Mask operator &(Mask a, Mask b) => Of(Opcode.And, a.Node, b.Node);
    public static Mask operator |(Mask a, Mask b) => Of(Opcode.Or, a.Node, b.Node);
    public static Mask operator !(Mask a) => Of(Opcode.Not, a.Node);

    public static Mask Of(Opcode op, params Node[] operands) => new(Recorder.Current.Pure(op, NodeType.Mask, operands));
}

/// <summary>An integer that is the same in every lane: a loop's counter, or an index into scratch memory.</summary>
internal sealed class Uniform(Node node)
{
    public Node Node => node;
    public int? Constant => node.IsConstant ? (int)node.Value : null;

    public static implicit operator Uniform(int value) => new(Recorder.Current.Constant(NodeType.Uniform, value));
    public static Uniform operator +(Uniform a, Uniform b) => Of(Opcode.Add, a.Node, b.Node);
    public static Uniform operator -(Uniform a, Uniform b) => Of(Opcode.Subtract, a.Node, b.Node);
    public static Uniform operator *(Uniform a, Uniform b) => Of(Opcode.Multiply, a.Node, b.Node);

    /// <summary>The caller vouches that every lane, active or not, holds this same whole number.</summary>
    public static Uniform From(Real value) => Of(Opcode.ToUniform, value.Node);

    public Real ToReal() => Real.Of(Opcode.ToReal, node);

    private static Uniform Of(Opcode op, params Node[] operands) => new(Recorder.Current.Pure(op, NodeType.Uniform, operands));
}
