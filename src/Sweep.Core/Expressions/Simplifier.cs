namespace Sweep.Expressions;

/// <summary>
/// Local identities, applied as each node is made. Nothing is reassociated, so a formula rounds as it was written.
/// </summary>
internal static class Simplifier
{
    /// <summary>A simpler equal of the operation, or null where there is none.</summary>
    public static Expr? Reduce(Op op, Expr[] operands)
    {
        if (Array.TrueForAll(operands, operand => operand.IsConstant) && FoldsExactly(op, operands))
            return Interpreter.Apply(op, Array.ConvertAll(operands, operand => operand.Value));

        Expr a = operands[0], b = operands.Length > 1 ? operands[1] : a;
        return op switch
        {
            Op.Add when a.IsZero => b,
            Op.Add or Op.Subtract when b.IsZero => a,
            Op.Add when b.Op == Op.Negate => a - b[0],
            Op.Add when a.Op == Op.Negate => b - a[0],
            Op.Subtract when a.IsZero => -b,
            Op.Subtract when a == b && !a.IsConstant => Expr.Zero,
            Op.Subtract when b.Op == Op.Negate => a + b[0],
            Op.Multiply when a.IsZero || b.IsZero => Expr.Zero,
            Op.Multiply when a.Is(1) => b,
            Op.Multiply when a.Is(-1) => -b,
            Op.Multiply or Op.Divide or Op.Pow when b.Is(1) => a,
            Op.Multiply or Op.Divide when b.Is(-1) => -a,
            Op.Divide when a.IsZero && !b.IsZero => Expr.Zero,
            Op.Multiply or Op.Divide when a.Op == Op.Negate => -Expr.Apply(op, a[0], b),
            Op.Multiply or Op.Divide when b.Op == Op.Negate => -Expr.Apply(op, a, b[0]),
            Op.Negate when a.Op == Op.Negate => a[0],
            Op.Pow when b.IsZero || a.Is(1) => Expr.One,
            Op.Pow when b.Is(0.5) => Expr.Apply(Op.Sqrt, a),
            Op.Pow when a.IsZero && b.IsConstant && b.Value > 0 => Expr.Zero,
            Op.Exp or Op.Cos when a.IsZero => Expr.One,
            Op.Sin or Op.Tan or Op.Tanh when a.IsZero => Expr.Zero,
            Op.Exprel or Op.Sinc when a.IsZero && b.IsZero => Expr.One,
            Op.Log or Op.Log10 when a.Is(1) => Expr.Zero,
            Op.Min or Op.Max when a == b => a,
            Op.And when a.IsZero || b.IsZero => Expr.Zero,
            Op.If when a.IsConstant => a.IsZero ? operands[2] : b,
            Op.If when b == operands[2] => b,
            _ => Operators.Of(op).Expansion?.Invoke(a),
        };
    }

    // The platform's exp, log and pow differ in the last bit, so those are left for the kernel's own.
    private static bool FoldsExactly(Op op, Expr[] operands)
    {
        if (op != Op.Pow)
            return !Operators.Of(op).UsesPlatform;
        var (number, power) = (operands[0], operands[1]);
        return number.IsWhole && power.IsWhole && power.Value >= 0 && Math.Abs(Math.Pow(number.Value, power.Value)) <= 1L << 53;
    }
}
