using Sweep.Analysis.Linear;
using Sweep.Kernels;
using static Sweep.Kernels.Control;
using static Sweep.Kernels.Lanes;

namespace Sweep.Analysis.Equilibria.Searching;

/// <summary>
/// Looks for a root's neighbour. With one equation set free the others define a curve, which passes through every root; in
/// the plane it is a nullcline. The walk follows it in growing strides until the free equation nears 0 again.
/// </summary>
internal static class CurveWalk
{
    private const int MostStrides = 24;
    private const double FirstStride = 0.002;

    /// <summary>
    /// Walks from <paramref name="root"/> the way in which the equation marked in <paramref name="free"/> takes the sign of
    /// <paramref name="side"/>, and gives a start for Newton's method if it comes to one.
    /// </summary>
    public static (State Start, Mask Promising) From(
        State root, IReadOnlyList<Mask> free, Real side, Territory territory,
        Func<State, (State Values, State[] Jacobian)> system)
    {
        // The floor lets a coordinate pass through 0.
        var floor = root.Zip(territory.Scale, (value, scale) => Select(value.Is(0), scale, 0.25 * Abs(value)));
        var nonnegative = territory.Dynamics.Model.Nonnegative;
        StateVar x = new(root), heading = new(State.Filled(root.Count, 0));
        Var stride = new(FirstStride), strides = new(0), walked = new(0);
        Flag going = new(true), promising = new(false), fell = new(false);
        While(() => going.Value, () =>
        {
            var (g, jacobian) = system(x.Value);
            var units = x.Value.Map(Abs) + floor;
            var (lu, perUnit, first) = (new ScaledLu(jacobian, units), units.Map(unit => 1 / unit), strides.Value.Is(0));
            // Along the tangent the free equation rises by 1. The correction returns to the curve at right angles to it.
            var tangent = lu.Solve(new State(free.Select(Indicator))) * perUnit;
            var correction = lu.Solve(State.Of(g.Count, i => Select(free[i], 0, -g[i]))) * perUnit;
            var length = tangent.MaxNorm;
            tangent = 1 / length * tangent;
            var slide = tangent.Dot(correction) / tangent.Dot(tangent);
            correction -= slide * tangent;
            // The free equation's value on the curve, as the distance along the tangent in which it would come to 0.
            var height = Sum(g.Select((value, i) => Select(free[i], value, 0))) * length - slide;

            var forward = Select(first, side, WithSign(1, tangent.Dot(heading.Value)));
            var onCurve = correction.MaxNorm <= 0.3 * stride.Value;
            var (crossed, falls) = (height * side < 0, height * forward < 0);
            // If it fell and now rises, the stride has passed a minimum, which may hide a pair.
            var nears = Select(falls, Abs(height) <= 2 * stride.Value, fell.Value);
            fell.Value = Select(onCurve & !first, falls, fell.Value);
            // Far from straight within the first stride, the equation has a cluster of roots there.
            var clustered = stride.Value.Is(FirstStride) & (Abs(height) < 0.7 * FirstStride);
            promising.Value = !first & onCurve & (crossed | nears | clustered);
            var advance = Select(onCurve & !promising.Value, forward * stride.Value, 0);
            x.Value += (Min(stride.Value / correction.MaxNorm, 1) * correction + advance * tangent) * units;
            (heading.Value, strides.Value) = (forward * tangent, strides.Value + 1);
            // A stride of at most twice the way so far cannot pass both a hump and the pair of roots beyond it.
            // While the equation is still straight, no hump is near.
            var straight = Abs(Abs(height) - walked.Value) < 0.02 * walked.Value;
            walked.Value += Abs(advance);
            stride.SetWhere(onCurve & !first, Min(Select(straight, 10, 2.5) * stride.Value, Select(strides.Value < 8, 1, 2)));
            going.Value = !promising.Value & (strides.Value < MostStrides) & x.Value.IsFinite
                & !(nonnegative & Any(x.Value.Select((value, i) => value < Min(root[i], 0) - 8 * floor[i])));
        });
        return (x.Value, promising.Value);
    }
}
