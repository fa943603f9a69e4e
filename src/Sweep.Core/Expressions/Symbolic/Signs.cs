namespace Sweep.Expressions.Symbolic;

/// <summary>
/// Conditions on the parameters under which a tidy expression keeps one sign at every state, by the rule of signs. A
/// condition is 0 where the rule shows nothing. One that holds at typical values is worth a kernel's checking.
/// </summary>
/// <param name="algebra">The algebra of the expressions.</param>
/// <param name="nonnegative">Expressions that are known to be at least 0.</param>
/// <param name="nonzero">Expressions that are known not to be 0.</param>
internal sealed class Signs(ExactAlgebra algebra, IReadOnlyCollection<Expr> nonnegative, IReadOnlyCollection<Expr> nonzero)
{
    private readonly Dictionary<Expr, Sign> known = [];

    /// <summary>The condition, if it is likely to hold, and otherwise null.</summary>
    public Expr? Positive(Expr node) => IfLikely(algebra.Varies(node) ? Of(node).Above : Expr.Less(0, node));

    public Expr? Nonzero(Expr node) => !algebra.Varies(node) ? IfLikely(Expr.Not(Expr.Equal(node, 0)))
        : nonzero.Contains(node) ? 1 : IfLikely(Or(Of(node).Above, Of(node).Below));

    private static Expr And(Expr a, Expr b) => a.Is(1) || a == b ? b : b.Is(1) ? a : Expr.Apply(Op.And, a, b);

    private static Expr Or(Expr a, Expr b) =>
        a.IsZero || b.Is(1) || a == b ? b : b.IsZero || a.Is(1) ? a : Expr.Apply(Op.Or, a, b);

    private static Sign Sum(Sign a, Sign b) => new(
        Or(And(a.Above, b.NotBelow), And(a.NotBelow, b.Above)), And(a.NotBelow, b.NotBelow),
        Or(And(a.Below, b.NotAbove), And(a.NotAbove, b.Below)), And(a.NotAbove, b.NotAbove));

    private static Sign Product(Sign a, Sign b) => new(
        Or(And(a.Above, b.Above), And(a.Below, b.Below)), Or(And(a.NotBelow, b.NotBelow), And(a.NotAbove, b.NotAbove)),
        Or(And(a.Above, b.Below), And(a.Below, b.Above)), Or(And(a.NotBelow, b.NotAbove), And(a.NotAbove, b.NotBelow)));

    private static Sign Square(Sign a) => new(Or(a.Above, a.Below), 1, 0, 0);

    private static Sign Either(Sign a, Sign b) =>
        new(And(a.Above, b.Above), And(a.NotBelow, b.NotBelow), And(a.Below, b.Below), And(a.NotAbove, b.NotAbove));

    private static Sign Greater(Sign a, Sign b) =>
        new(Or(a.Above, b.Above), Or(a.NotBelow, b.NotBelow), And(a.Below, b.Below), And(a.NotAbove, b.NotAbove));

    private static Sign OfFixed(Expr node)
    {
        var value = ExactAlgebra.Literal(node) is { } number ? number : node;
        return new(Expr.Less(0, value), Expr.AtMost(0, value), Expr.Less(value, 0), Expr.AtMost(value, 0));
    }

    private Expr? IfLikely(Expr condition) => algebra.Typical(condition) != 0 ? condition : null;

    private Sign Of(Expr root)
    {
        foreach (var node in known.ContainsKey(root) ? [] : Graph.Nodes(root))
        {
            if (known.ContainsKey(node))
                continue;
            algebra.Spend(8);
            // A difference of swept parameters may change its sign within a study, so only the rule may vouch for it.
            var asItStands = !algebra.Varies(node) && (node.IsLeaf() || !algebra.IsSwept(node));
            var sign = asItStands ? OfFixed(node) : Rule(node);
            sign = nonnegative.Contains(node) ? sign with { NotBelow = 1 } : sign;
            known[node] = nonzero.Contains(node) ? sign with { Above = sign.NotBelow, Below = sign.NotAbove } : sign;
        }
        return known[root];
    }

    private Sign Rule(Expr node)
    {
        Sign[] x = [.. node.Operands.Select(operand => known[operand])];
        return node.Op switch
        {
            Op.Add => Sum(x[0], x[1]),
            Op.Subtract => Sum(x[0], x[1].Negated),
            Op.Negate => x[0].Negated,
            Op.Multiply when node[0] == node[1] => Square(x[0]),
            Op.Multiply => Product(x[0], x[1]),
            // A quotient has no value where its divisor is 0.
            Op.Divide => Product(x[0], x[1] with { Above = x[1].NotBelow, Below = x[1].NotAbove }),
            Op.Exp or Op.Exprel or Op.Cosh => new(1, 1, 0, 0),
            Op.Abs or Op.Sqrt => Square(x[0]),
            _ when node.KeepsSign() => x[0],
            Op.Acos or Op.Acosh => new(0, 1, 0, 0),
            Op.Pow when node[1].IsWhole => double.IsEvenInteger(node[1].Value) ? Square(x[0]) : x[0],
            Op.Pow => new(x[0].Above, x[0].NotBelow, 0, 0),
            Op.Max => Greater(x[0], x[1]),
            Op.Min => Greater(x[0].Negated, x[1].Negated).Negated,
            Op.If => Either(x[1], x[2]),
            _ => new(0, node.IsCondition() ? 1 : 0, 0, 0),
        };
    }

    /// <summary>The conditions for being above 0, at least 0, below 0 and at most 0.</summary>
    private sealed record Sign(Expr Above, Expr NotBelow, Expr Below, Expr NotAbove)
    {
        public Sign Negated => new(Below, NotAbove, Above, NotBelow);
    }
}
