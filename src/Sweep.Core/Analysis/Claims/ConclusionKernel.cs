using Sweep.Expressions;
using Sweep.Kernels;
using Sweep.Kernels.Intervals;
using Sweep.Studies;
using static Sweep.Kernels.Control;
using static Sweep.Kernels.Lanes;

namespace Sweep.Analysis.Claims;

internal enum Verdict { NotTested, Upheld, Violated, Undecided }

/// <summary>
/// The kernel for what a study derives from a point's results: its extra columns, its filter and its claims. A claim is
/// judged in three-valued logic, in which a comparison within rounding of its edge is neither true nor false.
/// </summary>
internal sealed class ConclusionKernel
{
    private readonly Dictionary<Expr, (Real Value, Real Doubt)> facts = [];
    private readonly Dictionary<Expr, Interval> ranges = [];

    public ConclusionKernel(Dynamics dynamics)
    {
        var sweep = dynamics.Sweep;
        Point = new(dynamics);
        foreach (var (symbol, fact) in sweep.Facts)
        {
            var (value, doubt) = (Input(), Input());
            facts[Expr.Symbol(symbol)] = (value.Value, doubt.Value);
            Facts.Add((fact, value.Port, doubt.Port));
            if (fact is not { Kind: FactKind.Column, Subject: "n_equilibria" or "n_stable" or "leading" })
                continue;
            var (least, most) = (Input(), Input());
            ranges[Expr.Symbol(symbol)] = new(least.Value, most.Value);
            Ranges.Add((fact, least.Port, most.Port));
        }
        Real Plain(Expr expression) => Point.Values([expression], leaf => facts[leaf].Value)[0];
        Columns = [.. sweep.Columns.Select(column => Output(Plain(column.Value)))];
        Wanted = sweep.Where is { } where
            ? Output(Indicator(Holds(Plain(where)) & Plain(where).Is(Plain(where)))) : null;
        Verdicts = [.. sweep.Claims.Select(claim =>
        {
            var (when, then) = (Truth(claim.When, concludes: false), Truth(claim.Then, concludes: true));
            return Output(Select(when.No, (double)Verdict.NotTested, Select(when.Yes & then.Yes, (double)Verdict.Upheld,
                Select(when.Yes & then.No, (double)Verdict.Violated, (double)Verdict.Undecided))));
        })];
        foreach (var (_, condition) in sweep.Locate?.Edges ?? [])
        {
            var (plain, sure) = (Truth(condition, concludes: true, sharp: true), Truth(condition, concludes: true));
            var holds = Select(plain.Yes, 1, Select(plain.No, 0, double.NaN));
            Readings.Add((Output(holds), Output(Indicator(!(sure.Yes | sure.No)))));
        }

        foreach (var (_, value, _) in sweep.Locate?.Optima ?? [])
        {
            var error = Point.Estimates([value], leaf => new(facts[leaf].Value, facts[leaf].Doubt))[0].Error;
            var settled = All(Graph.Nodes(value).Where(facts.ContainsKey).Select(leaf => IsFinite(facts[leaf].Doubt)));
            Readings.Add((Output(Select(settled, Plain(value), double.NaN)), Output(Select(IsFinite(error), error, 0))));
        }
    }

    public Point Point { get; }

    /// <summary>Each fact's value, and how far it may be out: infinite where the analysis did not settle it.</summary>
    public List<(Fact Fact, Port Value, Port Doubt)> Facts { get; } = [];

    /// <summary>The facts that more equilibria could change, and how far. Both ends are NaN where the list is sure.</summary>
    public List<(Fact Fact, Port Least, Port Most)> Ranges { get; } = [];
    public Port[] Columns { get; }
    public Port? Wanted { get; }
    public Port[] Verdicts { get; }

    /// <summary>Those of the edges and then the optima.</summary>
    public List<(Port Value, Port Error)> Readings { get; } = [];

    public static bool IsNeeded(ModelSweep sweep) =>
        sweep.Columns.Count > 0 || sweep.Claims.Count > 0 || sweep.Where is not null || sweep.Locate?.Expressions.Any() == true;

    private (Mask Yes, Mask No) Truth(Expr root, bool concludes, bool sharp = false) =>
        Truth(root, node => Atom(node, concludes, sharp));

    private static (Mask Yes, Mask No) Truth(Expr root, Func<Expr, (Mask Yes, Mask No)> atom) =>
        Graph.Fold<Lazy<(Mask Yes, Mask No)>>([root], (node, x) =>
        {
            if (node.Op is not (Op.And or Op.Or or Op.Not))
                return new(() => atom(node));
            var (a, b) = (x[0].Value, x[^1].Value);
            return new(node.Op == Op.And ? (a.Yes & b.Yes, a.No | b.No)
                : node.Op == Op.Or ? (a.Yes | b.Yes, a.No & b.No) : (a.No, a.Yes));
        })[0].Value;

    // A sharp verdict takes the values as they are, however near their errors bring them, and says nothing of a null.
    private (Mask Yes, Mask No) Atom(Expr node, bool concludes, bool sharp)
    {
        var compares = node.Op is Op.Less or Op.LessOrEqual or Op.Equal;
        var sides = Point.Estimates(compares ? node.Operands : [node, 0], leaf => new(facts[leaf].Value, facts[leaf].Doubt));
        var (a, b) = (sides[0], sides[1]);
        var holds = node.Op switch
        {
            Op.Less => a.Value < b.Value,
            Op.LessOrEqual => a.Value <= b.Value,
            Op.Equal => a.Value.Is(b.Value),
            _ => Abs(a.Value) > 0,
        };
        var edge = (a.Error + b.Error > 0) & IsFinite(a.Value - b.Value) & a.CoincidesWith(b);
        // An axis that is compared for equality with the very number that was typed for it is no matter of rounding.
        if (node.Op == Op.Equal && node.Operands.All(side => side.Operands.Count == 0 && !facts.ContainsKey(side)))
            edge &= !holds;
        if (sharp)
            edge = !(a.Value.Is(a.Value) & b.Value.Is(b.Value));
        var read = Graph.Nodes(node).Where(facts.ContainsKey).Select(leaf => facts[leaf]).ToList();
        edge |= Any(read.Select(fact => !IsFinite(fact.Doubt)));
        // A null that was settled, such as a fixed point's period, compares false. A formula that is undefined refutes nothing.
        if (concludes)
            edge |= !(a.Value.Is(a.Value) & b.Value.Is(b.Value)) & All(read.Select(fact => fact.Value.Is(fact.Value)));
        var open = Any(Graph.Nodes(node).Where(ranges.ContainsKey).Select(leaf => ranges[leaf].Lo < ranges[leaf].Hi));
        var range = open.Node.Is(0) ? Interval.Entire : Range(node);
        return (Select(open, range.IsTrue, holds & !edge), Select(open, range.IsFalse, !holds & !edge));
    }

    // The values that a condition can have, whatever equilibria the search has missed.
    private Interval Range(Expr condition) => Graph.Fold<Interval>([condition], (node, x) =>
    {
        if (!node.IsLeaf() && !node.IsConstant)
            return Operators.Of(node.Op).Enclosure(x);
        if (!facts.TryGetValue(node, out var fact))
            return Interval.Around(Point.Estimates([node])[0]);
        var settled = Interval.Choose(IsFinite(fact.Doubt), Interval.Around(new(fact.Value, fact.Doubt)), Interval.Entire);
        return ranges.TryGetValue(node, out var range) ? Interval.Choose(range.Lo < range.Hi, range, settled) : settled;
    })[0];
}
