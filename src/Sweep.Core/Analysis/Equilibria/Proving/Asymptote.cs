using Sweep.Analysis.Structure;
using Sweep.Expressions;
using Sweep.Kernels;
using Sweep.Kernels.Intervals;
using static Sweep.Kernels.Lanes;

namespace Sweep.Analysis.Equilibria.Proving;

/// <summary>
/// Bounds on a function along rays to infinity: at σ times any point of a box, for every σ ≥ 1, it is within
/// <paramref name="Factor"/> times σ to the power <paramref name="Order"/>. So x - x² is seen to be negative for large x,
/// where plain intervals give ∞ - ∞.
/// </summary>
/// <param name="Factor">The bounds at σ = 1, widened by whatever terms of lower order can add.</param>
/// <param name="Order">The power.</param>
/// <param name="Range">Plain bounds over all the rays.</param>
internal sealed record Asymptote(Interval Factor, Real Order, Interval Range)
{
    // The order of an exact 0, and the limit on any other.
    private const double Lowest = -1e9, Highest = 1e6;

    // A fractional order is rounded. For any double σ, that changes the power by under this many ulp a unit of order.
    private const double OrderUlps = 1 << 13;

    // log σ is at most 4/e times σ to this power.
    private const double LogOrder = 0.25, LogFactor = 1.5;

    public static Asymptote Level(Interval range) => new(range, Select(range.IsZero, Lowest, 0), range);

    /// <summary>A variable that goes out along the rays if it <paramref name="grows"/>, or else keeps its bounds.</summary>
    public static Asymptote Of(Interval x, Mask grows) => new(x, Indicator(grows), Span(x, Indicator(grows)));

    /// <summary>The asymptote of each node under some prepared roots.</summary>
    public static Dictionary<Expr, Asymptote> Over(Encloser encloser, IEnumerable<Expr> roots, Func<Expr, Asymptote> variable)
    {
        var values = new Dictionary<Expr, Asymptote>();
        foreach (var node in Graph.Nodes(roots))
        {
            if (!encloser.Algebra.Varies(node) || node.IsLeaf())
            {
                values[node] = encloser.Algebra.Varies(node) ? variable(node) : Level(encloser[node]);
                continue;
            }
            Asymptote[] x = [.. node.Operands.Select(operand => values[operand])];
            var range = encloser.Apply(node, part => values.GetValueOrDefault(part)?.Range);
            if (node.Op is Op.Less or Op.LessOrEqual or Op.Equal)
                range = Compared(node.Op, Sum(x[1], x[0].Negated).Factor, range, x);
            values[node] = Rule(node, x, encloser) is var (factor, order) ? Best(factor, order, range) : Level(range);
        }
        return values;
    }

    private Asymptote Negated => this with { Factor = -Factor, Range = -Range };

    private static (Interval Factor, Real Order)? Rule(Expr node, Asymptote[] x, Encloser encloser)
    {
        Asymptote a = x[0], b = x[^1];
        return node.Op switch
        {
            Op.Add => Sum(a, b),
            Op.Subtract => Sum(a, b.Negated),
            Op.Negate => (-a.Factor, a.Order),
            Op.Abs => (IntervalFunctions.Absolute(a.Factor), a.Order),
            Op.Multiply => (a.Factor * b.Factor, a.Order + b.Order),
            Op.Divide => (a.Factor / b.Factor, a.Order - b.Order),
            Op.Sqrt => (IntervalFunctions.Root(a.Factor), 0.5 * a.Order),
            Op.Pow when !encloser.Algebra.Varies(node[1]) => Power(a, b.Range),
            Op.Min => Aligned(a, b, IntervalFunctions.Least),
            Op.Max => Aligned(a, b, IntervalFunctions.Greatest),
            Op.If => Chosen(a.Range, x[1], b),
            Op.Exp => Exponential(a),
            Op.Exprel when node[1].IsZero => Exprel(a),
            Op.Log => Logarithm(a),
            Op.Log2 => Scaled(Logarithm(a), Kernels.Elementary.Logarithm.Log2OfE),
            Op.Log1p => Logarithm(Term(Sum(a, Level(Interval.Exact(1))))),
            Op.Expm1 => Sum(Term(Exponential(a)), Level(Interval.Exact(-1))),
            Op.Sinh => Scaled(Sum(Term(Exponential(a)), Term(Exponential(a.Negated)).Negated), 0.5),
            Op.Cosh => Scaled(Sum(Term(Exponential(a)), Term(Exponential(a.Negated))), 0.5),
            Op.Asinh or Op.Acosh => Area(a),
            _ => null,
        };
    }

    private static (Interval Factor, Real Order) Sum(Asymptote a, Asymptote b) => Aligned(a, b, (p, q) => p + q);

    // Beside a higher order, a lower one fades from its full size to 0.
    private static (Interval Factor, Real Order) Aligned(Asymptote a, Asymptote b, Func<Interval, Interval, Interval> combine)
    {
        var order = Max(a.Order, b.Order);
        Interval Faded(Asymptote term) => Interval.Choose(term.Order < order, term.Factor.WithZero(), term.Factor);
        return (combine(Faded(a), Faded(b)), order);
    }

    private static (Interval, Real) Chosen(Interval condition, Asymptote then, Asymptote otherwise)
    {
        var (either, order) = Aligned(then, otherwise, (p, q) => p.Hull(q));
        return (Interval.Choose(condition.IsTrue, then.Factor, Interval.Choose(condition.IsFalse, otherwise.Factor, either)),
            Select(condition.IsTrue, then.Order, Select(condition.IsFalse, otherwise.Order, order)));
    }

    private static (Interval, Real) Power(Asymptote x, Interval exponent)
    {
        var power = Operators.Of(Op.Pow).Enclosure([x.Factor, exponent]);
        var order = x.Order * exponent.Middle;
        var slack = Min(OrderUlps * (Epsilon * Abs(order) + exponent.Width * Abs(x.Order)), 1);
        var spread = new Interval(1 - slack, Select(slack < 0.5, 1 + 2 * slack, double.PositiveInfinity));
        return (power * spread, order);
    }

    // σ^p is at least 1 + p log σ, so exp(-c σ^p) is at most exp(-c) σ^(-c p), and likewise for growth.
    private static (Interval, Real) Exponential(Asymptote u)
    {
        var (falls, rises) = ((u.Order > 0) & (u.Factor.Hi < 0), (u.Order > 0) & (u.Factor.Lo > 0));
        var atOne = IntervalFunctions.Exp(u.Factor);
        var order = Floor(Min(u.Factor.Mignitude * u.Order, Highest) * (1 - 4 * Epsilon));
        var factor = new Interval(Select(rises, atOne.Lo, 0), Select(falls, atOne.Hi, double.PositiveInfinity));
        return (factor, Select(falls, -order, Select(rises, order, 0)));
    }

    // For falling u it is (1 - exp(u)) / -u.
    private static (Interval, Real) Exprel(Asymptote u)
    {
        var falls = (u.Order > 0) & (u.Factor.Hi < 0);
        var factor = (Interval.Exact(1) - IntervalFunctions.Exp(u.Factor).WithZero()) / -u.Factor;
        return (Interval.Choose(falls, factor, Interval.Entire), -u.Order);
    }

    private static (Interval, Real) Logarithm(Asymptote u) =>
        (IntervalFunctions.Log(u.Factor).WithZero() + Interval.Exact(LogFactor * u.Order).WithZero(), LogOrder);

    // Neither asinh(u) nor acosh(u) is further from 0 than log(1 + 2 |u|).
    private static (Interval, Real) Area(Asymptote u)
    {
        var twice = Term((IntervalFunctions.Absolute(u.Factor) * Interval.Exact(2), u.Order));
        var (size, order) = Logarithm(Term(Sum(twice, Level(Interval.Exact(1)))));
        return (new(Select(u.Factor.Lo < 0, -size.Hi, 0), Select(u.Factor.Hi > 0, size.Hi, 0)), order);
    }

    private static Asymptote Term((Interval Factor, Real Order) term) =>
        new(term.Factor, term.Order, Span(term.Factor, term.Order));

    private static (Interval, Real) Scaled((Interval Factor, Real Order) term, double by) =>
        (term.Factor * Interval.Padded(by, by, 2), term.Order);

    private static Interval Compared(Op op, Interval excess, Interval plain, Asymptote[] sides)
    {
        var (above, below) = (!excess.Empty & (excess.Lo > 0), !excess.Empty & (excess.Hi < 0));
        var holds = above & sides[0].Range.Regular & sides[1].Range.Regular;
        return op == Op.Equal ? Interval.OfCondition(plain.IsTrue, plain.IsFalse | above | below)
            : Interval.OfCondition(plain.IsTrue | holds, plain.IsFalse | below);
    }

    // The plain bounds of a factor times a power of σ.
    private static Interval Span(Interval factor, Real order)
    {
        var growing = new Interval(
            Select(factor.Lo < 0, double.NegativeInfinity, factor.Lo), Select(factor.Hi > 0, double.PositiveInfinity, factor.Hi));
        return Interval.Choose(order > 0, growing.From(factor), Interval.Choose(order < 0, factor.WithZero(), factor));
    }

    // Keeps the plain bounds in place of a factor that says less than they do.
    private static Asymptote Best(Interval factor, Real order, Interval plain)
    {
        var range = plain.Meet(Span(factor, order));
        var vague = !factor.IsBounded & (factor.HoldsZero | (order <= 0));
        var level = factor.Empty | order.Is(0) | vague | ((order > 0) & range.IsBounded) | (Abs(order) > 8 * Highest);
        var chosen = Interval.Choose(level, range, factor);
        return new(chosen, Select(chosen.IsZero, Lowest, Select(level, 0, order)), range);
    }
}
