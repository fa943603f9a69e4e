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
    public static Dictionary<Expr, T> Annotate<T>(IEnumerable<Expr> roots, Func<Expr, T[], T> visit) =>
        Annotate(roots, visit, []);

    /// <summary>The same, adding to the values that are known.</summary>
    public static Dictionary<Expr, T> Annotate<T>(IEnumerable<Expr> roots, Func<Expr, T[], T> visit, Dictionary<Expr, T> values)
    {
        var path = new Stack<(Expr Node, T[] Operands, int Next)>();
        foreach (var root in roots.Where(root => !values.ContainsKey(root)))
        {
            var (node, operands, next) = (root, new T[root.Operands.Count], 0);
            while (true)
            {
                if (next == operands.Length)
                {
                    var value = values[node] = visit(node, operands);
                    if (!path.TryPop(out var user))
                        break;
                    (node, operands, next) = user;
                    operands[next++] = value;
                }
                else if (values.TryGetValue(node[next], out var known))
                {
                    operands[next++] = known;
                }
                else
                {
                    path.Push((node, operands, next));
                    (node, operands, next) = (node[next], new T[node[next].Operands.Count], 0);
                }
            }
        }
        return values;
    }

    /// <summary>The roots' values alone.</summary>
    public static T[] Fold<T>(IReadOnlyList<Expr> roots, Func<Expr, T[], T> visit)
    {
        var values = Annotate(roots, visit);
        var results = new T[roots.Count];
        for (var i = 0; i < results.Length; i++)
            results[i] = values[roots[i]];
        return results;
    }

    /// <summary>
    /// The same for one root, visiting an operand only if it is <paramref name="needed"/> given those after it. The values of
    /// the rest are left null.
    /// </summary>
    public static T? FoldSome<T>(Expr root, Func<Expr, int, T?[], bool> needed, Func<Expr, T?[], T?> visit) where T : class
    {
        var values = new Dictionary<Expr, T?>();
        var path = new Stack<(Expr Node, T?[] Operands, int Next)>();
        void Enter(Expr node) => path.Push((node, new T?[node.Operands.Count], node.Operands.Count - 1));
        Enter(root);
        while (path.TryPop(out var top))
        {
            var (node, operands, next) = top;
            while (next >= 0 && (!needed(node, next, operands) || values.TryGetValue(node[next], out operands[next])))
                next--;
            if (next < 0)
            {
                values[node] = visit(node, operands);
                continue;
            }
            path.Push((node, operands, next));
            Enter(node[next]);
        }
        return values[root];
    }

    /// <summary>Replaces each leaf for which <paramref name="replacement"/> gives an expression, and simplifies.</summary>
    public static Expr[] Substitute(IReadOnlyList<Expr> roots, Func<Expr, Expr?> replacement) =>
        Fold<Expr>(roots, (node, operands) => (node.IsLeaf() ? replacement(node) : null) ?? node.With(operands));

    public static Expr Substitute(this Expr root, Func<Expr, Expr?> replacement) => Substitute([root], replacement)[0];

    /// <summary>For each node, whether it or any beneath it passes the test.</summary>
    public static Dictionary<Expr, bool> Containing(IEnumerable<Expr> roots, Predicate<Expr> test) =>
        Annotate<bool>(roots, (node, operands) => test(node) || operands.Contains(true));

    /// <summary>Looks at the nodes nearest the root first, so that a long sum is seldom walked to its end.</summary>
    public static bool Contains(this Expr root, Predicate<Expr> test)
    {
        if (root.Operands.Count == 0)
            return test(root);
        var (seen, pending) = (new HashSet<Expr>(), new Queue<Expr>([root]));
        while (pending.TryDequeue(out var node))
        {
            if (test(node))
                return true;
            for (var i = 0; i < node.Operands.Count; i++)
            {
                if (seen.Add(node[i]))
                    pending.Enqueue(node[i]);
            }
        }
        return false;
    }
}
