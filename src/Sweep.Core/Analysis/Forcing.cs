using Sweep.Expressions;
using Sweep.Kernels;
using Sweep.Models;
using static Sweep.Kernels.Lanes;

namespace Sweep.Analysis;

/// <summary>How a system depends on time at a point. A seasonal term whose amplitude is 0 there does not count.</summary>
/// <param name="Active">Whether they depend on it at all.</param>
/// <param name="Period">
/// The periodic terms' least common period, or NaN where there is none or time also enters otherwise.
/// </param>
/// <param name="Shortest">The shortest period among those terms, or infinity.</param>
internal sealed record Forcing(Mask Active, Real Period, Real Shortest)
{
    // Two periods are commensurate if a multiple of one, up to this, is a multiple of the other.
    private const int LargestRatio = 400;

    // Euclid's algorithm multiplies the periods' rounding by up to that ratio squared, which stays below this.
    private const double Commensurate = 1e-10;

    public static Forcing Of(Point point)
    {
        var (dynamics, none) = (point.Dynamics, new Forcing(false, double.NaN, double.PositiveInfinity));
        if (!dynamics.UsesTime && dynamics.Events.Length == 0)
            return none;
        var moving = Graph.Annotate<bool>(dynamics.Lasting, (node, x) =>
            node == Expr.Time || dynamics.IsState(node) || x.Contains(true));
        Mask Vanishes(Expr node) => moving[node] ? false : point[node].Is(0);

        Forcing Unless(Mask silent, Forcing term) => term == none ? none : term with { Active = term.Active & !silent };

        Forcing Both(Forcing a, Forcing b) => a == none || a == b ? b : b == none ? a : new(a.Active | b.Active,
            Select(a.Active, Select(b.Active, CommonMultiple(a.Period, b.Period), a.Period), b.Period),
            Min(Select(a.Active, a.Shortest, double.PositiveInfinity), Select(b.Active, b.Shortest, double.PositiveInfinity)));

        Forcing Periodic(Expr phase, Expr turn, Forcing[] operands)
        {
            if (Speed(phase, dynamics) is not { } speed || turn.Contains(node => node == Expr.Time || dynamics.IsState(node)))
                return operands.Aggregate(Both);
            // Dividing by a speed that holds π leaves 99.99999999999999 of a period that was typed as 100.
            var quotient = Abs(point[turn / speed]);
            var typed = Round(1000 * quotient) / 1000;
            var period = Select(Abs(typed - quotient) <= 4 * Epsilon * quotient, typed, quotient);
            return new(IsFinite(period), period, period);
        }

        var waves = Waves(dynamics);
        static Forcing Halved(Forcing term) => new(term.Active, 0.5 * term.Period, 0.5 * term.Shortest);

        var whole = Graph.Fold<Forcing>(dynamics.Lasting, (node, x) => node.Op switch
        {
            Op.Time => new(true, double.NaN, double.PositiveInfinity),
            _ when Array.TrueForAll(x, operand => operand == none) => none,
            Op.Sin or Op.Cos => Periodic(node[0], 2 * Math.PI, x),
            Op.Tan => Periodic(node[0], Math.PI, x),
            Op.Mod when node[0].Op == Op.Floor && node[1].IsConstant && double.IsInteger(node[1].Value) =>
                Periodic(node[0][0], node[1], x),
            Op.Mod => Periodic(node[0], node[1], x),
            Op.Subtract when node[1].Op == Op.Floor && node[1][0] == node[0] => Periodic(node[0], 1, x),
            Op.Abs when waves[node[0]] is not null => Halved(x[0]),
            Op.Pow when waves[node[0]] is not null && node[1].IsConstant && double.IsEvenInteger(node[1].Value) => Halved(x[0]),
            Op.Multiply or Op.Divide when waves[node[0]] is { } speed && speed == waves[node[1]] => Halved(Both(x[0], x[1])),
            Op.Multiply => Both(Unless(Vanishes(node[1]), x[0]), Unless(Vanishes(node[0]), x[1])),
            Op.If when !moving[node[0]] => Both(Unless(Vanishes(node[0]), x[1]), Unless(!Vanishes(node[0]), x[2])),
            _ => x.Aggregate(Both),
        }).Aggregate(Both);
        foreach (var each in dynamics.Events)
        {
            if (each.Trigger is Trigger.Periodic(var every, _))
                whole = Both(whole, new(!IsIdle(point, each), point[every], point[every]));
        }
        return new(whole.Active, Select(whole.Active, whole.Period, double.NaN),
            Select(whole.Active, whole.Shortest, double.PositiveInfinity));
    }

    // Whether an event changes nothing at this point, as a harvest of the share 0 does. Only a linear one can be seen to.
    private static Mask IsIdle(Point point, ModelEvent each)
    {
        var dynamics = point.Dynamics;
        var jumps = dynamics.Jumps(each);
        bool Moves(Expr node) => node.Contains(leaf => leaf == Expr.Time || dynamics.IsState(leaf));
        if (Graph.Nodes(jumps).Exists(node => Operators.SmoothnessOf(node) != Smoothness.Smooth && Moves(node)))
            return false;

        Expr[] coefficients =
        [
            .. jumps.Where(jump => !jump.IsZero).SelectMany(jump =>
                Derivative.Jacobian([jump], [.. Graph.Nodes(jump).Where(dynamics.IsState)])[0]
                    .Append(jump.Substitute(leaf => dynamics.IsState(leaf) ? 0 : null))),
        ];
        return Array.Exists(coefficients, Moves) ? false : All(point.Values(coefficients).Select(value => value.Is(0)));
    }

    // The speed of each term that half a period negates, as it does a sine. Such a term's square repeats twice as often.
    private static Dictionary<Expr, Expr?> Waves(Dynamics dynamics)
    {
        var timed = Graph.Containing(dynamics.Lasting, node => node == Expr.Time);
        return Graph.Annotate<Expr?>(dynamics.Lasting, (node, x) => node.Op switch
        {
            Op.Sin or Op.Cos when timed[node] => Speed(node[0], dynamics),
            _ when node.Op == Op.Negate || node.IsOdd() => x[0],
            Op.Pow when node[1].IsConstant && double.IsOddInteger(node[1].Value) => x[0],
            Op.Multiply or Op.Divide when timed[node[0]] != timed[node[1]] => x[0] ?? x[1],
            Op.Add or Op.Subtract when x[0] == x[1] => x[0],
            _ => null,
        });
    }

    /// <summary>The rate of a phase that advances steadily with time, or null for any other.</summary>
    public static Expr? Speed(Expr phase, Dynamics dynamics)
    {
        var speed = Derivative.Along([phase], leaf => leaf == Expr.Time ? 1 : 0)[0];
        var uneven = phase.Contains(dynamics.IsState)
            || phase.Contains(node => Operators.SmoothnessOf(node) != Smoothness.Smooth && node.Contains(Expr.Time.Equals));
        return speed.IsZero || uneven || speed.Contains(Expr.Time.Equals) ? null : speed;
    }

    // Euclid's algorithm, with a remainder within rounding counted as 0.
    private static Real CommonMultiple(Real a, Real b)
    {
        if (a.Node == b.Node)
            return a;
        var (divisor, remainder, longer) = (new Var(a), new Var(b), Max(a, b));
        Control.While(() => (remainder.Value > Commensurate * longer) & IsFinite(longer), () => (divisor.Value, remainder.Value) =
            (remainder.Value, Abs(divisor.Value - remainder.Value * Round(divisor.Value / remainder.Value))));
        var multiple = Round(Min(a, b) / divisor.Value);
        return Select((multiple <= LargestRatio) & IsFinite(a + b), multiple * longer, double.NaN);
    }
}
