using Sweep.Expressions;
using Sweep.Expressions.Symbolic;

namespace Sweep.Analysis.Equilibria.Proving;

/// <summary>What a variable is multiplied by in an equation that is linear in it, from the best to the worst.</summary>
internal enum Pivot { Fixed, OfOneSign, MayVanish }

/// <summary>The steps that take unknowns, functions and denominators out of a case's equations.</summary>
internal sealed class Elimination(Premises premises)
{
    // A polynomial of higher degree is better bounded, and less likely to overflow, as it was written.
    private const int MostExpanded = 8;

    private readonly ExactAlgebra algebra = premises.Algebra;
    private readonly Dictionary<(Expr F, Expr X), Fraction?> fractions = [];

    /// <summary>Solves a exp(u) + b = 0 for u, and likewise a logarithm, which makes Ricker's equations linear.</summary>
    public List<Cell>? Invert(Cell cell)
    {
        foreach (var (i, f) in cell.Equations.Index())
        {
            if (Graph.Nodes(f).FindLast(node => node.Op is Op.Exp or Op.Log && algebra.Varies(node)) is not { } function
                || FractionOf(f, function) is not { Top: [var b, var a], Below: [] } || algebra.Varies(a) || algebra.Varies(b)
                || premises.SignsIn(cell).Nonzero(a) is not { } need)
                continue;
            premises.Assume(need);
            var inverse = Expr.Apply(function.Op == Op.Exp ? Op.Log : Op.Exp, -b / a);
            return [cell.Swap(i, algebra.Tidy(function[0] - inverse))];
        }
        return null;
    }

    /// <summary>Eliminates the best variable that an equation gives linearly, with a pivot no worse than the one given.</summary>
    public List<Cell>? Eliminate(Cell cell, Pivot worst)
    {
        var signs = premises.SignsIn(cell);
        var buried = Buried(cell);
        (Candidate Candidate, (bool, bool, Pivot, bool) Cost)? best = null;
        foreach (var (i, f) in cell.Equations.Index().OrderBy(entry => entry.Item.Depth))
        {
            foreach (var x in Graph.Nodes(f).Where(algebra.IsVariable))
            {
                if (Reduced(cell, f, x) is not ({ Degree: <= 1 } fraction, var needs))
                    continue;
                var rest = cell.Excluding(fraction.Below.Select(divisor => algebra.Tidy(Fraction.Horner(divisor, x))));
                // The variable cancels out of the equation.
                if (fraction.Degree == 0)
                {
                    premises.Assume(needs);
                    return [rest.Swap(i, fraction.Top[0].IsZero ? [] : fraction.Top)];
                }
                var (a, need) = (fraction.Top[1], signs.Nonzero(fraction.Top[1]));
                var pivot = need is null ? Pivot.MayVanish : algebra.Varies(a) ? Pivot.OfOneSign : Pivot.Fixed;
                // A pole could not be cleared from inside a function.
                if (pivot > worst || (pivot == Pivot.MayVanish && (buried.Contains(x) || MayBeVoid(fraction, signs))))
                    continue;
                // An axis may pass through 0.
                var cost = (pivot == Pivot.MayVanish, buried.Contains(x), pivot, algebra.IsSwept(a));
                if (best is null || cost.CompareTo(best.Value.Cost) < 0)
                    best = (new(rest, i, x, fraction, [.. needs, need ?? 1], need is null), cost);
            }
            if (best?.Cost is (false, false, Pivot.Fixed, false))
                break;
        }
        return best is null ? null : Solve(best.Value.Candidate);
    }

    /// <summary>Subtracts a multiple of one equation from another, if all of its nonlinear terms then cancel.</summary>
    public List<Cell>? Combine(Cell cell)
    {
        static bool IsNonlinear(Term term) => term.Part.Operands.Count > 0;

        var rows = Terms.Of(algebra, cell.Equations, expand: false);
        var pairs =
            from source in rows.Index().OrderBy(row => row.Item.Count)
            from target in rows.Index()
            where source.Index != target.Index
            let nonlinear = source.Item.Where(entry => IsNonlinear(entry.Value))
            where nonlinear.All(entry => target.Item.ContainsKey(entry.Key))
            from shared in nonlinear.Take(1)
            select (Source: source.Item, Target: target, Shared: shared);
        foreach (var (source, (i, target), (part, term)) in pairs.TakeWhile(_ => !premises.IsExhausted))
        {
            var combined = Terms.Combine(algebra, target, -target[part].Coefficient / term.Coefficient, source);
            if (source.Any(entry => IsNonlinear(entry.Value) && combined.ContainsKey(entry.Key))
                || premises.SignsIn(cell).Nonzero(term.Coefficient) is not { } need)
                continue;
            premises.Assume(need);
            return [cell.Swap(i, combined.Count == 0 ? [] : [algebra.Tidy(Terms.Value(combined))])];
        }
        return null;
    }

    /// <summary>A case that can be reduced no further, in the form that intervals bound best: with no pole.</summary>
    public Cell Cleared(Cell cell)
    {
        var (signs, cleared) = (premises.SignsIn(cell), cell);
        bool MayVanish(Expr divisor) => algebra.Varies(divisor) && signs.Nonzero(divisor) is null;

        foreach (var (i, f) in cell.Equations.Index())
        {
            var x = cell.Unknowns.FirstOrDefault(Expr.Zero);
            var (fraction, needs) = cell.Unknowns.Length == 1 ? Reduced(cell, f, x) : (null, []);
            if (fraction is not { Degree: <= MostExpanded })
                (fraction, needs) = (Fraction.Clearing(algebra, f, MayVanish), []);
            if (fraction is null)
                continue;
            premises.Assume(needs);
            cleared = cleared.Swap(i, algebra.Tidy(Fraction.Horner(fraction.Top, x)))
                .Excluding(fraction.Below.Select(divisor => algebra.Tidy(Fraction.Horner(divisor, x))));
        }
        return cleared;
    }

    private List<Cell> Solve(Candidate candidate)
    {
        var (cell, i, x, fraction, needs, mayVanish) = candidate;
        var (a, b) = (fraction.Top[1], fraction.Top[0]);
        premises.Assume(needs);
        var solved = cell.Swap(i).Replace(algebra, x, algebra.Tidy(-b / a));
        return mayVanish ? [solved.Excluding([a]), cell.Swap(i, b.IsZero ? [a] : [a, b])] : [solved];
    }

    // Where a and b vanish together, a x + b = 0 says nothing, and clearing a would make a false root of every other equation.
    // In a single variable they share a root only by chance.
    private bool MayBeVoid(Fraction linear, Signs signs) =>
        Graph.Nodes(linear.Top).Count(algebra.IsVariable) > 1 && signs.Nonzero(linear.Top[0]) is null;

    private Fraction? FractionOf(Expr f, Expr x) =>
        fractions.TryGetValue((f, x), out var known) ? known : fractions[(f, x)] = Fraction.In(algebra, f, x);

    // Substituting brings in earlier pivots as factors, whose roots are not the model's. They are divided out.
    private (Fraction? Fraction, List<Expr> Needs) Reduced(Cell cell, Expr f, Expr x)
    {
        var fraction = FractionOf(f, x);
        List<Expr> needs = [];
        if (fraction is not { Degree: >= 2 })
            return (fraction, needs);
        var known = cell.Nonzero.Select(factor => FractionOf(factor, x)?.Top).OfType<Expr[]>();
        foreach (var divisor in known.Concat(fraction.Below))
        {
            if (algebra.Varies(divisor[^1]) || premises.SignsIn(cell).Nonzero(divisor[^1]) is not { } need)
                continue;
            while (Fraction.Quotient(algebra, fraction.Top, divisor) is { } quotient)
            {
                fraction = fraction with { Top = quotient };
                needs.Add(need);
            }
        }
        return (fraction, needs);
    }

    // The variables that stand inside some function.
    private HashSet<Expr> Buried(Cell cell)
    {
        var nodes = Graph.Nodes(cell.Equations);
        algebra.Spend(nodes.Count);
        var functions = nodes.Where(node =>
            node.Op is not (Op.Add or Op.Subtract or Op.Negate or Op.Multiply or Op.Divide or Op.Symbol)
            && !(node.Op == Op.Pow && node[1].IsWhole));
        return [.. Graph.Nodes(functions).Where(algebra.IsVariable)];
    }

    private sealed record Candidate(Cell Cell, int Equation, Expr Variable, Fraction Fraction, List<Expr> Needs, bool MayVanish);
}
