using Sweep.Expressions;
using Sweep.Expressions.Symbolic;

namespace Sweep.Analysis.Equilibria.Proving;

/// <summary>Splits a case at a product: the first factor is 0, or it is not and the second is, and so on.</summary>
internal sealed class Factoring(Premises premises)
{
    private readonly ExactAlgebra algebra = premises.Algebra;

    // Equations that were found to have no variable as a factor.
    private readonly HashSet<Expr> prime = [];

    /// <summary>Null if no equation has factors.</summary>
    public List<Cell>? Split(Cell cell)
    {
        var signs = premises.SignsIn(cell);
        // A variable that is simply 0 is put in first, since that settles the most.
        if (cell.Equations.Any(algebra.IsVariable))
            return null;
        foreach (var (i, f) in cell.Equations.Index())
        {
            var (above, below, _) = Factors.Of(f);
            List<Expr> factors = [.. above.Select(Vanishing).Distinct()], needs = [];
            if (below.Contains(Expr.Zero))
                return [];
            foreach (var factor in factors.ToList())
            {
                if (signs.Nonzero(factor) is not { } need)
                    continue;
                needs.Add(need);
                factors.Remove(factor);
            }
            var whole = factors is [var only] && (only == f || only == -f);
            if (whole && WithVariable(f, cell, signs, needs) is { } pair)
                (factors, whole) = (pair, false);
            if (whole)
                continue;

            premises.Assume(needs);
            factors = [.. factors.OrderBy(factor => !algebra.IsVariable(factor))];
            var rest = cell.Excluding(below);
            return [.. factors.Select((factor, k) => rest.Swap(i, factor.IsZero ? [] : [factor]).Excluding(factors[..k]))];
        }
        return null;
    }

    // What is 0 exactly where a factor is.
    private Expr Vanishing(Expr factor)
    {
        var positivePower = factor.Op == Op.Pow
            && (factor[1] is { IsWhole: true, Value: > 0 } || algebra.PositiveExponents.Contains(factor[1]));
        return positivePower || factor.Op is Op.Abs or Op.Sqrt || factor.KeepsSign() ? Vanishing(factor[0]) : factor;
    }

    // An equation that vanishes with one of its variables, as that variable and the rest.
    private List<Expr>? WithVariable(Expr f, Cell cell, Signs signs, List<Expr> needs)
    {
        if (!prime.Add(f))
            return null;
        foreach (var x in Graph.Nodes(f).Where(algebra.IsVariable))
        {
            if (Slope.OfVanishing(algebra, f, x, 0) is not { } slope)
                continue;
            var conditions = slope.Positive.ConvertAll(signs.Positive);
            if (conditions.Contains(null))
                continue;
            needs.AddRange(conditions!);
            prime.Remove(f);
            return cell.Nonzero.Contains(x) ? [slope.Value] : [x, slope.Value];
        }
        return null;
    }
}
