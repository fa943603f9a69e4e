using Sweep.Analysis.Linear;
using Sweep.Expressions;
using Sweep.Expressions.Symbolic;
using Sweep.Kernels;
using static Sweep.Kernels.Lanes;

namespace Sweep.Analysis.Structure;

/// <summary>
/// A natural size for each variable at a point: that which best balances the terms of each sum and brings each function's
/// argument to 1, by least squares on logarithms (Morgan 1987, chapter 5). A change of units changes it in proportion. The
/// start and the box settle what the equations leave open.
/// </summary>
internal sealed class Scales
{
    // Weights beside the equations' 1. Each is too small to move what a larger one has settled.
    private const double OfHint = 1e-4, OfPace = 1e-6, OfNothing = 1e-9;

    // Powers of two that leave room to multiply two sizes.
    private const double MostDoublings = 480;

    private readonly Point point;
    private readonly ExactAlgebra algebra;
    private readonly int n;
    private readonly Dictionary<(int Row, int Column), Real> normal = [];
    private readonly Real[] right;

    private Scales(Point point)
    {
        (this.point, algebra, n) = (point, point.Dynamics.NewAlgebra(), point.Dynamics.Size);
        right = [.. State.Filled(n, 0)];
        for (var i = 0; i < n; i++)
            normal[(i, i)] = OfNothing;
    }

    /// <summary>
    /// Powers of two, which scale without rounding. Where the equations <paramref name="areRates"/>, a variable that nothing
    /// else settles, such as a tally that starts at 0, is taken to change at the pace of the others.
    /// </summary>
    public static State Of(Point point, IReadOnlyList<Expr> balance, State start, bool areRates = false)
    {
        var scales = new Scales(point);
        var sizes = scales.AddEquations(balance);
        // A threshold and a reset may be all that gives a variable its size.
        scales.AddEquations([.. point.Dynamics.Conditions, .. point.Dynamics.Events.SelectMany(point.Dynamics.Jumps)]);
        LogSize Pace(int i) => Combined(sizes[i].Value, -1, OfVariable(i));
        for (var i = 1; areRates && i < sizes.Length; i++)
            scales.Balance(Pace(i), Pace(i - 1), OfPace);
        foreach (var (i, name) in point.Dynamics.Model.Variables.Index())
        {
            var boxed = point.Dynamics.Sweep.Box.TryGetValue(name, out var box);
            scales.Balance(OfVariable(i), OfNumber(boxed ? Math.Max(-box.From, box.To) : start[i]), OfHint);
        }
        return scales.Solve().Map(log => ScaleB(1, Clamp(Round(log), -MostDoublings, MostDoublings)));
    }

    // A number that is 0 or undefined has no size, and drops out of every balance.
    private static LogSize OfNumber(Real value) =>
        new(Select((Abs(value) > 0) & IsFinite(value), Exponent(value), double.NaN), []);

    private static LogSize Combined(LogSize a, double power, LogSize b)
    {
        var powers = new SortedDictionary<int, double>(a.Powers);
        foreach (var (variable, exponent) in b.Powers)
            powers[variable] = powers.GetValueOrDefault(variable) + power * exponent;
        return new(a.Constant + power * b.Constant, powers);
    }

    private static LogSize OfVariable(int i) => new(0, new() { [i] = 1 });

    // A sum is as large as its last term, which the next is balanced against. A function's value is about 1.
    private Lazy<LogSize>[] AddEquations(IReadOnlyList<Expr> balance)
    {
        var one = new LogSize(0, []);
        return Graph.Fold<Lazy<LogSize>>(balance, (node, x) =>
        {
            if (node.Op == Op.Pow && !algebra.Varies(node[1]) && algebra.Typical(node[1]) is var power && double.IsFinite(power))
                return new(() => Combined(one, power, x[0].Value));
            if (!algebra.Varies(node))
                return new(() => OfNumber(point[node]));
            if (node.IsLeaf())
                return new(node == Expr.Time ? OfNumber(0) : OfVariable(point.Dynamics.IndexOf(node)));
            LogSize a = x[0].Value, b = x[^1].Value;
            switch (node.Op)
            {
                case Op.Negate or Op.Abs:
                    return x[0];
                case Op.Multiply or Op.Divide:
                    return new(Combined(a, node.Op == Op.Multiply ? 1 : -1, b));
                case Op.Sqrt:
                    return new(Combined(one, 0.5, a));
                case Op.If:
                    return algebra.Varies(node[1]) ? x[1] : x[2];
                case Op.Add or Op.Subtract or Op.Min or Op.Max or Op.Mod or Op.Less or Op.LessOrEqual or Op.Equal:
                    Balance(a, b, 1);
                    return node.IsCondition() ? new(one) : algebra.Varies(node[1]) ? x[1] : x[0];
                case Op.Atan2:
                    Balance(a, b, 1);
                    return new(one);
                case Op.Series:
                    Balance(a, OfNumber(Series.Of(node).X.Max(Math.Abs)), 1);
                    return new(OfNumber(Series.Of(node).Y.Max(Math.Abs)));
                default:
                    Balance(node.Op == Op.Pow ? b : a, one, 1);
                    return new(one);
            }
        });
    }

    private Real Normal(int i, int j) => normal.GetValueOrDefault((i, j)) ?? 0;

    private State Solve()
    {
        if (n <= Lu.Unrolled)
            return new Lu([.. right.Select((_, i) => State.Of(n, j => Normal(i, j)))]).Solve(new State(right));
        var entries = normal.Select(entry => new SparseEntry(entry.Key.Row, entry.Key.Column, entry.Value));
        return new SparseLu(new(n, normal.Keys), entries).Solve(new State(right));
    }

    private void Balance(LogSize a, LogSize b, double weight)
    {
        var (constant, powers) = Combined(a, -1, b);
        var counts = IsFinite(constant);
        foreach (var (i, first) in powers)
        {
            right[i] -= weight * first * Select(counts, constant, 0);
            foreach (var (j, second) in powers)
                normal[(i, j)] = Normal(i, j) + weight * first * second * Indicator(counts);
        }
    }

    /// <summary>The logarithm of a term's size: a constant, plus multiples of the variables' logarithms.</summary>
    private sealed record LogSize(Real Constant, SortedDictionary<int, double> Powers);
}
