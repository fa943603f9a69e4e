using Sweep.Expressions;
using Sweep.Expressions.Symbolic;

namespace Sweep.Analysis.Structure;

/// <summary>
/// Cancels a zero that a quotient's top and bottom share, as in u / (1 - exp(-u)) or sin(x) / x. The quotient then has its
/// limit there, and keeps its digits and its derivatives nearby.
/// </summary>
internal static class RemovableSingularities
{
    /// <summary>The functions, of which only such quotients are touched. The algebra's variables include time.</summary>
    public static Expr[] Removed(ExactAlgebra algebra, IReadOnlyList<Expr> functions)
    {
        functions = Graph.Fold<Expr>(functions, (node, x) => Unnested(algebra, node.With(x)));
        var zeros = new Dictionary<Expr, List<(Expr X, Expr X0, Expr Slope)>>();
        var divides = Graph.Annotate<bool>(functions, (node, x) => node.Op switch
        {
            Op.Multiply or Op.Negate => x.Contains(true),
            Op.Divide => x[0] || algebra.Varies(node[1]),
            Op.Pow => node[1] is { IsWhole: true, Value: < 0 } && algebra.Varies(node[0]),
            _ => false,
        });
        return Graph.Fold<Expr>(functions, (node, x) => divides[node] ? Cancelled(algebra, node.With(x), zeros) : node.With(x));
    }

    // 1 / (1 + (K / x)^n) has a limit at x = 0, and a slope, once it is written as x^n / (x^n + K^n).
    private static Expr Unnested(ExactAlgebra algebra, Expr node)
    {
        if (node is not { Op: Op.Divide, Operands: [var top, { Op: Op.Add } sum] })
            return node;
        foreach (var (term, rest) in new[] { (sum[0], sum[1]), (sum[1], sum[0]) })
        {
            var (ratio, power) = term.Op == Op.Pow ? (term[0], term[1]) : (term, Expr.One);
            if (ratio.Op != Op.Divide || algebra.Varies(ratio[0]) || !algebra.IsVariable(ratio[1]) || algebra.Varies(power)
                || !(algebra.Typical(power) > 0))
                continue;
            var rising = Expr.Pow(ratio[1], power);
            return top * rising / (rest * rising + Expr.Pow(ratio[0], power));
        }
        return node;
    }

    private static Expr Cancelled(ExactAlgebra algebra, Expr product, Dictionary<Expr, List<(Expr X, Expr X0, Expr Slope)>> zeros)
    {
        var factors = Factors.Of(product);
        var changed = false;
        for (var below = 0; below < factors.Below.Count; below++)
        {
            var divisor = factors.Below[below];
            if (!zeros.ContainsKey(divisor))
                zeros[divisor] = [.. Zeros(algebra, algebra.Tidy(divisor))];
            var shared =
                from zero in zeros[divisor]
                from above in factors.Above.Index()
                where algebra.Tidy(above.Item).Contains(zero.X.Equals)
                let slope = Slope.OfVanishing(algebra, algebra.Tidy(above.Item), zero.X, zero.X0)
                where slope is not null
                select (above.Index, Top: slope.Value, Bottom: zero.Slope);
            if (shared.FirstOrDefault() is not (var index, { } top, { } bottom))
                continue;
            factors.Above[index] = ExactAlgebra.Plain(top);
            factors.Below[below] = ExactAlgebra.Plain(bottom);
            changed = true;
        }
        return changed ? factors.Value : product;
    }

    // A divisor is tried for a zero wherever it, or the argument of a function within it, is linear and vanishes.
    private static IEnumerable<(Expr X, Expr X0, Expr Slope)> Zeros(ExactAlgebra algebra, Expr divisor)
    {
        var arguments = Graph.Nodes(divisor)
            .Where(node => node.KeepsSign() || node.Op is Op.Exp or Op.Sin or Op.Cos or Op.Tan or Op.Cosh or Op.Log or Op.Pow)
            .SelectMany(node => node.Op is Op.Log or Op.Pow ? [algebra.Tidy(node[0] - 1), .. node.Operands] : node.Operands);
        foreach (var argument in arguments.Prepend(divisor).Distinct())
        {
            foreach (var x in Graph.Nodes(argument).Where(algebra.IsVariable).Take(2))
            {
                if (Fraction.In(algebra, argument, x) is not { Top: [var constant, var rate], Below: [] } || algebra.Varies(rate))
                    continue;
                var x0 = algebra.Tidy(-constant / rate);
                if (Slope.OfVanishing(algebra, divisor, x, x0) is { } slope)
                    yield return (x, x0, slope.Value);
            }
        }
    }
}
