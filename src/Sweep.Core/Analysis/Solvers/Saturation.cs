using Sweep.Expressions;

namespace Sweep.Analysis.Solvers;

/// <summary>
/// Terms such as 1 - exp(-a y), 1 - (1 + a y / k)^-k and log(1 + y), by which hosts are attacked. As written they are all
/// rounding once y is rare, so a dying species would stall near 1e-16 and one that is due to return would be lost.
/// </summary>
internal static class Saturation
{
    // Below this, five terms of the series are exact to rounding. Above it, the difference keeps thirteen digits.
    private const double Small = 1e-3;

    /// <summary>The functions with each such term taken from its series where it is small.</summary>
    public static Expr[] Precise(IReadOnlyList<Expr> functions, Dynamics dynamics) => Graph.Fold<Expr>(functions, (node, x) =>
        Series(node.With(x), dynamics) is var (size, series, _)
            ? Expr.Apply(Op.If, Expr.Apply(Op.Less, size, Small), series, node.With(x))
            : node.With(x));

    /// <summary>The same without a branch, by expm1 and log1p. They cost more, which matters little to a Taylor series.</summary>
    public static Expr[] Smooth(IReadOnlyList<Expr> functions, Dynamics dynamics) => Graph.Fold<Expr>(functions, (node, x) =>
        Series(node.With(x), dynamics)?.Whole ?? node.With(x));

    /// <summary>The functions for rare species, in which a saturating term shows the factors that it vanishes with.</summary>
    public static Expr[] WhenRare(IReadOnlyList<Expr> functions, Dynamics dynamics) => Graph.Fold<Expr>(functions, (node, x) =>
        node.KeepsSign() && dynamics.Model.Nonnegative ? x[0] : Series(node.With(x), dynamics)?.Value ?? node.With(x));

    private static (Expr Size, Expr Value, Expr Whole)? Series(Expr node, Dynamics dynamics)
    {
        if (node.Op == Op.Log && Algebra.Minus(node[0], 1) is var w
            && w.Contains(dynamics.IsState) && dynamics.VanishesWithState(w))
            return (Abs(w), Sum(k => (k == 1 ? 1 : (1.0 - k) / k) * w), Expr.Apply(Op.Log1p, w));
        if (node.Op != Op.Subtract)
            return null;
        foreach (var (whole, part, sign) in new[] { (node[0], node[1], -1), (node[1], node[0], 1) })
        {
            var power = whole.Is(1) ? part : part.Op != Op.Multiply ? null
                : part[0] == whole ? part[1] : part[1] == whole ? part[0] : null;
            if (power is not null && LessOne(power, dynamics) is var (size, value, exponent))
                return (size, sign * whole * value, sign * whole * Expr.Apply(Op.Expm1, exponent));
        }
        return null;
    }

    // The exponential and the binomial series, without their first term.
    private static (Expr Size, Expr Value, Expr Exponent)? LessOne(Expr power, Dynamics dynamics)
    {
        if (power.Op is not (Op.Exp or Op.Pow) || !power.Contains(dynamics.IsState))
            return null;
        if (power.Op == Op.Exp || !power[0].Contains(dynamics.IsState))
        {
            var u = power.Op == Op.Exp ? power[0] : power[1] * Expr.Apply(Op.Log, power[0]);
            return (Abs(u), Sum(k => 1.0 / k * u), u);
        }
        var w = Algebra.Minus(power[0], 1);
        if (!dynamics.VanishesWithState(w))
            return null;
        return (Abs(w) * (1 + Abs(power[1])), Sum(k => (power[1] - (k - 1)) / k * w), power[1] * Expr.Apply(Op.Log1p, w));
    }

    // Five terms, each the one before times a ratio.
    private static Expr Sum(Func<int, Expr> ratio) =>
        Enumerable.Range(1, 5).Reverse().Aggregate(Expr.Zero, (rest, k) => ratio(k) * (1 + rest));

    private static Expr Abs(Expr value) => Expr.Apply(Op.Abs, value);
}
