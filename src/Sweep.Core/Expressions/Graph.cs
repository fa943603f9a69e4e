namespace Sweep.Expressions;

/// <summary>Walks over expression graphs. None recurses, so depth cannot overflow the stack.</summary>
internal static class Graph
{
    /// <summary>Whether the node's value comes from outside: a symbol, time or a delayed variable.</summary>
    public static bool IsLeaf(this Expr node) => node.Op is Op.Symbol or Op.Time or Op.Delayed;

    /// <summary>Each distinct node once, operands first. A delay counts as its node's operand.</summary>
    public static List<Expr> Nodes(params IEnumerable<Expr> roots)
    {
        var (order, seen, path) = (new List<Expr>(), new HashSet<Expr>(), new Stack<(Expr Node, int Next)>());
        foreach (var root in roots)
        {
            if (seen.Add(root))
                path.Push((root, 0));
            while (path.TryPop(out var top))
            {
                if (top.Next == top.Node.Operands.Count)
                {
                    order.Add(top.Node);
                    continue;
                }
                path.Push((top.Node, top.Next + 1));
                if (seen.Add(top.Node[top.Next]))
                    path.Push((top.Node[top.Next], 0));
            }
        }
        return order;
    }

    /// <summary>A value for every node under the roots, each computed from those of its operands.</summary>
    public static Dictionary<Expr, T> Annotate<T>(IEnumerable<Expr> roots, Func<Expr, T[], T> visit)
    {
        var values = new Dictionary<Expr, T>();
        foreach (var node in Nodes(roots))
        {
            var operands = new T[node.Operands.Count];
            for (var i = 0; i < operands.Length; i++)
                operands[i] = values[node[i]];
            values[node] = visit(node, operands);
        }
        return values;
    }

    /// <summary>The roots' values under <see cref="Annotate"/>.</summary>
    public static T[] Fold<T>(IReadOnlyList<Expr> roots, Func<Expr, T[], T> visit)
    {
        var values = Annotate(roots, visit);
        var results = new T[roots.Count];
        for (var i = 0; i < results.Length; i++)
            results[i] = values[roots[i]];
        return results;
    }

    /// <summary>Replaces each leaf for which <paramref name="replacement"/> gives an expression, and simplifies.</summary>
    public static Expr[] Substitute(IReadOnlyList<Expr> roots, Func<Expr, Expr?> replacement) =>
        Fold<Expr>(roots, (node, operands) => (node.IsLeaf() ? replacement(node) : null) ?? node.With(operands));

    public static Expr Substitute(this Expr root, Func<Expr, Expr?> replacement) => Substitute([root], replacement)[0];

    public static bool Contains(this Expr root, Predicate<Expr> test) => Nodes(root).Exists(test);
}
