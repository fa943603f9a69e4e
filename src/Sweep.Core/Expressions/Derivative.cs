namespace Sweep.Expressions;

/// <summary>Symbolic differentiation. At a kink or a jump it gives the derivative of the branch that is taken.</summary>
internal static class Derivative
{
    /// <summary>The matrix of derivatives: a row for each function and a column for each leaf.</summary>
    public static Expr[][] Jacobian(IReadOnlyList<Expr> functions, IReadOnlyList<Expr> leaves)
    {
        Expr[][] rows = [.. functions.Select(_ => Enumerable.Repeat(Expr.Zero, leaves.Count).ToArray())];
        foreach (var (row, column, slope) in Entries(functions, leaves))
            rows[row][column] = slope;
        return rows;
    }

    /// <summary>The entries of that matrix that are not identically 0, column by column.</summary>
    public static List<(int Row, int Column, Expr Slope)> Entries(IReadOnlyList<Expr> functions, IReadOnlyList<Expr> leaves)
    {
        List<(int, int, Expr)> entries = [];
        var graph = new Dependents(functions);
        foreach (var (column, leaf) in leaves.Index())
        {
            Dictionary<Expr, Expr> slopes = [];
            Expr Known(Expr operand) => slopes.GetValueOrDefault(operand, Expr.Zero);
            foreach (var place in graph.Above(leaf))
            {
                var node = graph.Nodes[place];
                var slope = slopes[node] = node == leaf ? Expr.One : Chained(node, [.. node.Operands.Select(Known)]);
                foreach (var row in slope.IsZero ? [] : graph.RootsAt(place))
                    entries.Add((row, column, slope));
            }
        }
        return entries;
    }

    /// <summary>The directional derivative, given the rate at which each leaf changes: a Jacobian-vector product.</summary>
    public static Expr[] Along(IReadOnlyList<Expr> functions, Func<Expr, Expr> rate) =>
        Graph.Fold<Expr>(functions, (node, d) => node.IsLeaf() ? rate(node) : Chained(node, d));

    private static Expr Chained(Expr node, Expr[] d)
    {
        if (Array.TrueForAll(d, operand => operand.IsZero))
            return Expr.Zero;
        var slope = Operators.Of(node.Op).Derivative(node, d);
        // Where sqrt(max(x, 0)) is flat, the infinite slope of the root belongs to a branch that is not taken.
        var mayBeFlat = node.HasBranchPoint() && d[1..].All(other => other.IsZero) && d[0].Contains(part => part.Op == Op.If);
        return mayBeFlat ? Expr.If(Expr.Apply(Op.Equal, d[0], 0), 0, slope) : slope;
    }
}
