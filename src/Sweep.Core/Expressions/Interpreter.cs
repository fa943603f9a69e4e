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

    public static double Apply(Op op, ReadOnlySpan<double> x) =>
        Operators.Of(op).Value(x[0], x[Math.Min(1, x.Length - 1)], x[^1]);
}
