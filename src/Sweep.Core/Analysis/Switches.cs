using Sweep.Expressions;
using Sweep.Kernels;
using static Sweep.Kernels.Lanes;

namespace Sweep.Analysis;

/// <summary>
/// The jumps and kinks that time and clock variables alone bring about, as when a fishing season opens. No error estimate
/// can see a short season that lies between two stages, so a step stops just before each jump and the next hops over it.
/// </summary>
internal static class Switches
{
    /// <summary>Shortens a step of <paramref name="h"/> from time <paramref name="t"/> and state <paramref name="x"/>.</summary>
    public static Real Limit(Point point, Real t, State x, Real h)
    {
        var hop = Epsilon * (8 * t + h);
        bool IsTime(Expr leaf) => leaf == Expr.Time || Speed(point.Dynamics, leaf) is not null;
        return Graph.Nodes([.. point.Dynamics.Equations, .. point.Dynamics.Conditions])
            .Where(node => node.Op is Op.Less or Op.LessOrEqual or Op.Floor or Op.Mod or Op.Abs or Op.Min or Op.Max or Op.Series)
            .Where(node => node.Contains(IsTime) && !node.Contains(leaf => point.Dynamics.IsState(leaf) && !IsTime(leaf)))
            .Select(node => Wait(point, node, t, x))
            .Aggregate(h, (step, wait) => Select(wait > 0, Min(Select(wait > 2 * hop, wait - hop, wait + hop), step), step));
    }

    private static Expr? Speed(Dynamics dynamics, Expr leaf) =>
        leaf.Op == Op.Symbol && dynamics.IsState(leaf) ? dynamics.Clocks[dynamics.IndexOf(leaf)] : null;

    // The time to the jump along the tangent: exact for a calendar, and Newton's method for a threshold on a wave.
    private static Real Wait(Point point, Expr jump, Real t, State x)
    {
        var level = jump.Op is Op.Floor or Op.Abs or Op.Series ? jump[0]
            : jump.Op == Op.Mod ? jump[0] / jump[1] : jump[0] - jump[1];
        var slope = Derivative.Along([level], leaf => leaf == Expr.Time ? 1 : Speed(point.Dynamics, leaf) ?? 0)[0];
        var now = point.Values([level, slope], leaf => leaf == Expr.Time ? t : x[point.Dynamics.IndexOf(leaf)]);
        var target = jump.Op is Op.Floor or Op.Mod ? Floor(now[0]) + Indicator(now[1] > 0) : 0;
        var wait = (jump.Op == Op.Series ? Series.Of(jump).Kernel.ToCorner(now[0], now[1] > 0) : target - now[0]) / now[1];
        // A clock has its own rounding, which the hop must clear.
        var clocks = Graph.Nodes(level).Where(leaf => Speed(point.Dynamics, leaf) is not null);
        var blur = Greatest(clocks.Select(leaf =>
            Epsilon * Abs(x[point.Dynamics.IndexOf(leaf)] / point[Speed(point.Dynamics, leaf)!])));
        return Select(wait > 0, Max(wait, 2 * blur), wait);
    }
}
