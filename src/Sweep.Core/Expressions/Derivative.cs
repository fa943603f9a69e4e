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
        {
            if (node.IsLeaf())
                return rate(node);
            if (Array.TrueForAll(d, operand => operand.IsZero))
                return Expr.Zero;
            var slope = Operators.Of(node.Op).Derivative(node, d);
            // Where sqrt(max(x, 0)) is flat, the infinite slope of the root belongs to a branch that is not taken.
            var mayBeFlat = node.HasBranchPoint() && d[1..].All(other => other.IsZero) && d[0].Contains(part => part.Op == Op.If);
            return mayBeFlat ? Expr.If(Expr.Apply(Op.Equal, d[0], 0), 0, slope) : slope;
        });
}
