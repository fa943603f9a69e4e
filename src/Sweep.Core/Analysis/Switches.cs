using Sweep.Expressions;
using Sweep.Kernels;
using static Sweep.Kernels.Lanes;

namespace Sweep.Analysis;

/// <summary>
/// The jumps and kinks that time alone brings about, as when a fishing season opens. No error estimate can see a short season
/// that lies between two stages, so a step stops just before each jump and the next hops over it.
/// </summary>
internal static class Switches
{
    /// <summary>Shortens a step of <paramref name="h"/> from <paramref name="t"/>.</summary>
    public static Real Limit(Point point, Real t, Real h)
    {
        var hop = Epsilon * (8 * t + h);
        return Graph.Nodes(point.Dynamics.Equations)
            .Where(node => node.Op is Op.Less or Op.LessOrEqual or Op.Floor or Op.Mod or Op.Abs or Op.Min or Op.Max)
            .Where(node => node.Contains(Expr.Time.Equals) && !node.Contains(point.Dynamics.IsState))
            .Select(node => Wait(point, node, t))
            .Aggregate(h, (step, wait) => Select(wait > 0, Min(Select(wait > 2 * hop, wait - hop, wait + hop), step), step));
    }

    // The time to the jump along the tangent: exact for a calendar, and Newton's method for a threshold on a wave.
    private static Real Wait(Point point, Expr jump, Real t)
    {
        var level = jump.Op is Op.Floor or Op.Abs ? jump[0] : jump.Op == Op.Mod ? jump[0] / jump[1] : jump[0] - jump[1];
        var now = point.Values([level, Derivative.Along([level], leaf => leaf == Expr.Time ? 1 : 0)[0]], _ => t);
        var target = jump.Op is Op.Floor or Op.Mod ? Floor(now[0]) + Indicator(now[1] > 0) : 0;
        return (target - now[0]) / now[1];
    }
}
