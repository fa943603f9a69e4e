using Sweep.Analysis.Solvers;
using Sweep.Expressions;
using Sweep.Kernels;
using Sweep.Models;
using static Sweep.Kernels.Lanes;

namespace Sweep.Analysis.Measuring;

/// <summary>An expression of the time and state that is watched along an orbit.</summary>
internal sealed class Observable
{
    // The state is known to about this share of the tolerance, and a formula's rounding is at most this many times its estimate.
    private const double ShareOfTolerance = 0.01, Roundings = 16;

    // Stopping at an equilibrium may change the value by this many tolerances.
    private const double TolerancesAtRest = 10;

    private readonly Orbit orbit;
    private readonly Expr formula;

    // The operations at which the formula has a jump or a kink.
    private readonly List<Expr> corners;

    public Observable(Orbit orbit, Expr written)
    {
        var dynamics = orbit.Dynamics;
        this.orbit = orbit;

        // An orbit that slides along a threshold is partly on each side of it, here as in the equations.
        formula = orbit.RightHandSide.Thresholds.Blended(
            dynamics.Specialise(dynamics.Model.Noise?.Standardised([written]) ?? [written]))[0];
        var moves = Graph.Containing([formula], node => node == Expr.Time || dynamics.IsState(node));
        corners = Graph.Nodes(formula).FindAll(node => moves[node]
            && (node.Op is Op.Less or Op.LessOrEqual or Op.Abs or Op.Min or Op.Max or Op.Floor or Op.Mod
                || (node.Op == Op.Series && Series.Of(node).Role == SeriesRole.Data)));
        UsesTime = moves.ContainsKey(Expr.Time);
    }

    public bool UsesTime { get; }

    public Expr Formula => formula;

    // Every quotient is exact, as a test such as mod(t, 12) == 0 needs, and x log(x) is 0 at 0.
    private Evaluator Evaluator => new(Evaluator.ZeroFactors([formula], orbit.Dynamics.IsState));

    public Real Value(Real t, State x) => Evaluator.Values([formula], Leaves(t, x))[0];

    public Gauged Read(Real t, State x)
    {
        var values = Evaluator.Values([formula, .. corners.SelectMany(Sides)], Leaves(t, x));

        // Unfused, the difference has the very sign that the formula's own comparison finds.
        return new(values[0], Unfused(() => State.Of(corners.Count, k => values[1 + 2 * k] - values[2 + 2 * k])));
    }

    /// <summary>How much a reading can change for no better reason than error in a state of these sizes.</summary>
    public Gauged Noise(Real t, State x, State sizes)
    {
        var share = Math.Max(ShareOfTolerance * orbit.Options.Rtol / Roundings, Epsilon);
        var leaves = Leaves(t, x);
        Estimate Leaf(Expr leaf) => leaf == Expr.Time ? new(t, Epsilon * t)
            : !orbit.Dynamics.IsState(leaf) ? orbit.Point.Estimates([leaf])[0]
            : new(leaves(leaf), share * (leaf.Op == Op.Delayed ? Abs(leaves(leaf)) : sizes[orbit.Dynamics.IndexOf(leaf)]));

        var errors = Evaluator.Estimates([formula, .. corners.Select(Sides).Select(pair => pair[0] - pair[1])], Leaf);
        var noise = new State(errors.Select(estimate => Select(IsFinite(estimate.Error), Roundings * estimate.Error, 0)));
        return new(noise[0], noise.Slice(1, corners.Count));
    }

    /// <summary>
    /// What changes sign at each jump or kink that is next to the reading <paramref name="origin"/>, with its corner's index.
    /// </summary>
    public (Real Level, int Corner)[] Levels(Gauged reading, Gauged origin) =>
    [
        .. corners.SelectMany<Expr, (Real, int)>((corner, k) =>
        {
            var (gauge, whole) = (reading.Gauges[k], Floor(origin.Gauges[k]));
            return corner.Op is Op.Floor or Op.Mod or Op.Series
                ? Unfused(() => new[] { (gauge - whole, k), (gauge - (whole + 1), k) })
                : [(gauge, k)];
        }),
    ];

    /// <summary>
    /// Whether an equilibrium may stand for the rest of the orbit. It may not for log(x) or x &lt; 1e-20 as x dies out.
    /// </summary>
    public Mask AllowsRest(State rest)
    {
        if (UsesTime)
            return false;
        var t = orbit.T.Value;
        var (now, then, peak) = (Read(t, orbit.X.Value), Read(t, rest), Value(t, orbit.Peak.Value));
        var size = Max(Abs(then.Value), Select(IsFinite(peak), Abs(peak), 0));
        var agrees = IsFinite(then.Value) & (Abs(now.Value - then.Value) <= TolerancesAtRest * orbit.Options.Rtol * size);
        var sides = Levels(now, now).Zip(Levels(then, now))
            .Where(pair => Operators.SmoothnessOf(corners[pair.First.Corner]) == Smoothness.Jumps);
        return agrees & All(sides.Select(pair => Select(pair.First.Level < 0, pair.Second.Level < 0, pair.Second.Level >= 0)));
    }

    // The two values whose difference tells on which side of a corner the state is.
    private static Expr[] Sides(Expr corner) => corner.Op switch
    {
        Op.Abs or Op.Floor => [corner[0], 0],
        Op.Series => [Series.Of(corner).Place(corner[0]), 0],
        Op.Mod => [corner[0] / corner[1], 0],
        Op.LessOrEqual => [corner[1], corner[0]],
        _ => [corner[0], corner[1]],
    };

    private Func<Expr, Real> Leaves(Real t, State x)
    {
        var dynamics = orbit.Dynamics;
        var past = Graph.Nodes(formula).Where(node => node.Op == Op.Delayed).Select(node => node[0]).Distinct()
            .ToDictionary(delay => delay,
                delay => orbit.History!.Read(0, null).Past(Array.IndexOf(dynamics.Delays, delay), t, x));
        var draw = orbit.Noise?.At(t, x);
        return leaf => leaf == Expr.Time ? t
            : Draw.IsDrawn(leaf) ? draw!(leaf)
            : !dynamics.IsState(leaf) ? orbit.Point[leaf]
            : (leaf.Op == Op.Delayed ? past[leaf[0]] : x)[dynamics.IndexOf(leaf)];
    }
}

/// <summary>An observable's value, and for each of its corners the number whose sign or whole part decides it.</summary>
internal sealed record Gauged(Real Value, State Gauges);
