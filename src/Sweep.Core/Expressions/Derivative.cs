namespace Sweep.Expressions;

/// <summary>Symbolic differentiation. At a kink or a jump it gives the derivative of the branch that is taken.</summary>
internal static class Derivative
{
    /// <summary>The matrix of derivatives: a row for each function and a column for each leaf.</summary>
    public static Expr[][] Jacobian(IReadOnlyList<Expr> functions, IReadOnlyList<Expr> leaves)
    {
        var columns = leaves.Select(by => Along(functions, leaf => leaf == by ? Expr.One : Expr.Zero)).ToArray();
        return [.. functions.Select((_, row) => Array.ConvertAll(columns, column => column[row]))];
    }

    /// <summary>The directional derivative, given the rate at which each leaf changes: a Jacobian-vector product.</summary>
    public static Expr[] Along(IReadOnlyList<Expr> functions, Func<Expr, Expr> rate) =>
        Graph.Fold<Expr>(functions, (node, d) =>
            node.IsLeaf() ? rate(node) : Array.TrueForAll(d, operand => operand.IsZero) ? Expr.Zero : Chain(node, d));

    private static Expr Chain(Expr f, Expr[] d) => f.Op switch
    {
        Op.Add => d[0] + d[1],
        Op.Subtract => d[0] - d[1],
        Op.Negate => -d[0],
        // As in x exp(r (1 - x)), where the product itself is at hand.
        Op.Multiply when f[1].Op == Op.Exp && d[1].Op == Op.Multiply && d[1][0] == f[1] => d[0] * f[1] + f * d[1][1],
        Op.Multiply => d[0] * f[1] + f[0] * d[1],
        // One reciprocal serves every column of a Jacobian.
        Op.Divide => (d[0] - f * d[1]) * (1 / f[1]),
        Op.Pow => f[1] * Expr.Apply(Op.Pow, f[0], f[1] - 1) * d[0] + f * Expr.Apply(Op.Log, f[0]) * d[1],
        Op.Exp => f * d[0],
        Op.Log => d[0] * (1 / f[0]),
        Op.Log10 => d[0] * (0.4342944819032518 / f[0]),
        Op.Sqrt => d[0] * (0.5 / f),
        Op.Abs => Where(Expr.Apply(Op.Less, f[0], 0), -d[0], d[0]),
        Op.Min => Where(Expr.Apply(Op.Less, f[0], f[1]), d[0], d[1]),
        Op.Max => Where(Expr.Apply(Op.Less, f[1], f[0]), d[0], d[1]),
        Op.Sin => Expr.Apply(Op.Cos, f[0]) * d[0],
        Op.Cos => -(Expr.Apply(Op.Sin, f[0]) * d[0]),
        Op.Tan => (1 + f * f) * d[0],
        Op.Tanh => (1 - f * f) * d[0],
        Op.Mod => d[0] - Expr.Apply(Op.Floor, f[0] / f[1]) * d[1],
        Op.If => Where(f[0], d[1], d[2]),
        _ => Expr.Zero,
    };

    private static Expr Where(Expr condition, Expr then, Expr otherwise) => Expr.Apply(Op.If, condition, then, otherwise);
}
