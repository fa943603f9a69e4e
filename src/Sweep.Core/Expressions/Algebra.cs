namespace Sweep.Expressions;

/// <summary>Rearrangements that change how an expression rounds, or keep only its zeros, and so are not made unasked.</summary>
internal static class Algebra
{
    // Clearing more denominators than this would raise the degree by more than it is worth.
    private const int MostDenominators = 4;

    /// <summary>
    /// f - term, with the term struck from f's sum where it stands there: (x + g) - x is g, without the cancellation.
    /// </summary>
    public static Expr Minus(Expr f, Expr term) => Graph.FoldSome<Expr>(f, IsTerm, (node, rest) => node.Op switch
    {
        _ when node == term => Expr.Zero,
        Op.Add or Op.Subtract when rest[0] is { } a => node.With([a, node[1]]),
        Op.Add when rest[1] is { } b => node[0] + b,
        _ => null,
    }) ?? f - term;

    /// <summary>f / x where x is a factor of every term of f, and otherwise null.</summary>
    public static Expr? Quotient(Expr f, Expr x) => Graph.FoldSome<Expr>(f, MayDivide, (node, q) => node.Op switch
    {
        _ when node == x => Expr.One,
        _ when node.IsZero => node,
        Op.Add or Op.Subtract when q is [{ } a, { } b] => node.With([a, b]),
        Op.Negate when q[0] is { } a => -a,
        Op.Multiply or Op.Divide when q[0] is { } a => node.With([a, node[1]]),
        Op.Multiply when q[1] is { } b => node[0] * b,
        Op.Pow when node[0] == x && node[1].IsConstant && node[1].Value >= 1 => node.With([x, node[1] - 1]),
        Op.If when q is [_, { } a, { } b] => node.With([node[0], a, b]),
        _ => null,
    });

    /// <summary>
    /// The functions with one division for each varying divisor, since a division costs as much as eight products. Quotients
    /// that differ only by a fixed factor are shared; others multiply by the reciprocal.
    /// </summary>
    public static Expr[] ShareDivisions(IReadOnlyList<Expr> functions, Predicate<Expr> isVariable)
    {
        var varies = Graph.Containing(functions, isVariable);
        var parts = Graph.Annotate<(Expr Fixed, Expr Varying)>(functions, (node, x) => !varies[node] ? (node, 1)
            : node.Op == Op.Multiply ? (x[0].Fixed * x[1].Fixed, x[0].Varying * x[1].Varying) : (1, node));
        var byDivisor = Graph.Nodes(functions).Where(node => node.Op == Op.Divide && varies[node[1]])
            .ToLookup(node => node[1], node => node[0]);
        return Graph.Fold<Expr>(functions, (node, x) =>
            node.Op != Op.Divide || byDivisor[node[1]].Count() < 2 ? node.With(x)
            : byDivisor[node[1]].All(top => parts[top].Varying == parts[node[0]].Varying) && x[0] == node[0]
                ? parts[node[0]].Fixed * (parts[node[0]].Varying / x[1])
                : x[0] * (1 / x[1]));
    }

    /// <summary>Each function times its common denominator, of the factors that <paramref name="varies"/> picks.</summary>
    public static Expr[] Numerators(IReadOnlyList<Expr> functions, Predicate<Expr> varies)
    {
        static Expr Times(Expr top, IEnumerable<Expr> factors) => factors.Aggregate(top, (product, factor) => product * factor);

        static List<Expr> Without(List<Expr> factors, List<Expr> others)
        {
            List<Expr> rest = [.. factors];
            others.ForEach(factor => rest.Remove(factor));
            return rest;
        }

        var fractions = Graph.Fold<(Expr Top, List<Expr> Below)>(functions, (node, x) =>
        {
            (Expr Top, List<Expr> Below) fraction = node.Op switch
            {
                Op.Add or Op.Subtract => (
                    node.With([Times(x[0].Top, Without(x[1].Below, x[0].Below)),
                        Times(x[1].Top, Without(x[0].Below, x[1].Below))]),
                    [.. x[0].Below, .. Without(x[1].Below, x[0].Below)]),
                Op.Negate => (-x[0].Top, x[0].Below),
                Op.Multiply => (x[0].Top * x[1].Top, [.. x[0].Below, .. x[1].Below]),
                Op.Divide when varies(node[1]) => (Times(x[0].Top, x[1].Below), [.. x[0].Below, x[1].Top]),
                Op.Divide => (x[0].Top / node[1], x[0].Below),
                _ => (node, []),
            };
            return fraction.Below.Count <= MostDenominators ? fraction : (node, []);
        });
        return Array.ConvertAll(fractions, fraction => fraction.Top);
    }

    private static bool IsSum(Expr node) => node.Op is Op.Add or Op.Subtract;

    private static bool IsTerm(Expr node, int operand, Expr?[] rests) => IsSum(node);

    // One term without the factor settles a sum, so a long one that many equations share is not walked for each.
    private static bool MayDivide(Expr node, int operand, Expr?[] quotients) =>
        IsSum(node) ? operand == 1 || quotients[1] is not null : node.Op is Op.Negate or Op.Multiply or Op.Divide or Op.If;
}
