namespace Sweep.Expressions;

/// <summary>
/// Evaluates an expression with the platform's own functions: for checking input and explaining a point, never for rows,
/// whose bits must not depend on the platform.
/// </summary>
internal static class Interpreter
{
    /// <summary>The value, given that of each symbol, of time and of each delayed variable.</summary>
    public static double Evaluate(this Expr expression, Func<Expr, double> leaf) =>
        Graph.Fold<double>([expression], (node, operands) =>
            node.IsConstant ? node.Value : node.IsLeaf() ? leaf(node) : Apply(node.Op, operands))[0];

    public static double Apply(Op op, ReadOnlySpan<double> x) => op switch
    {
        Op.Add => x[0] + x[1],
        Op.Subtract => x[0] - x[1],
        Op.Multiply => x[0] * x[1],
        Op.Divide => x[0] / x[1],
        Op.Negate => -x[0],
        Op.Pow => Math.Pow(x[0], x[1]),
        Op.Exp => Math.Exp(x[0]),
        Op.Log => Math.Log(x[0]),
        Op.Log10 => Math.Log10(x[0]),
        Op.Sqrt => Math.Sqrt(x[0]),
        Op.Abs => Math.Abs(x[0]),
        Op.Min => Math.Min(x[0], x[1]),
        Op.Max => Math.Max(x[0], x[1]),
        Op.Sin => Math.Sin(x[0]),
        Op.Cos => Math.Cos(x[0]),
        Op.Tan => Math.Tan(x[0]),
        Op.Tanh => Math.Tanh(x[0]),
        Op.Floor => Math.Floor(x[0]),
        Op.Mod => Math.FusedMultiplyAdd(-x[1], Math.Floor(x[0] / x[1]), x[0]),
        Op.Less => x[0] < x[1] ? 1 : 0,
        Op.LessOrEqual => x[0] <= x[1] ? 1 : 0,
        Op.Equal => x[0] == x[1] ? 1 : 0,
        Op.And => x[0] != 0 && x[1] != 0 ? 1 : 0,
        Op.Or => x[0] != 0 || x[1] != 0 ? 1 : 0,
        Op.Not => x[0] == 0 ? 1 : 0,
        Op.If => x[0] != 0 ? x[1] : x[2],
        _ => throw new ArgumentOutOfRangeException(nameof(op), op, "A leaf has no operation."),
    };
}
