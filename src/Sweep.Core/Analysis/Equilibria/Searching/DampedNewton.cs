using Sweep.Analysis.Linear;
using Sweep.Kernels;
using Sweep.Kernels.Elementary;
using static Sweep.Kernels.Control;
using static Sweep.Kernels.Lanes;

namespace Sweep.Analysis.Equilibria.Searching;

/// <summary>Newton's method on one face, within a trust radius that halves whenever the iteration turns back on itself.</summary>
internal sealed class DampedNewton(Territory territory, Residuals residuals, IReadOnlyList<Mask> present)
{
    // No root is sought beyond this many times a variable's scale, where x / (1 + x) is 1 to rounding, or this near to 0.
    private const double Farthest = 1e14, Nearest = 1e-40;

    // A coordinate has landed on 0 at this share of its start, and steps are measured against no less than this share.
    private const double Landing = 1e-13, LeastUnit = 1e-6;

    // After a step this small the next would be rounding. One this small is still worth checking, as near a multiple root.
    private const double Converged = 1e-9, Promising = 1e-3;
    private const int MostSteps = 100, MostStalls = 12;

    private readonly Point point = territory.Point;

    public IReadOnlyList<Mask> Present => present;

    /// <summary>Iterates in the variables' logarithms. It keeps their signs, and does not care about their units.</summary>
    public (State Root, Mask Settled) InLogarithms(State start) => Iterate(start, 5, x =>
    {
        State gain = point.AtRest(residuals.Gains, x), loss = point.AtRest(residuals.Losses, x);
        State[] byGain = point.AtRest(residuals.GainJacobian, x), byLoss = point.AtRest(residuals.LossJacobian, x);
        // An equation that is all gain or all loss here, as log(K / x) always is, has no ratio and is taken as it stands.
        var sided = gain.Select((_, i) => gain[i].Is(0) | loss[i].Is(0)).ToArray();
        var imbalance =
            State.Of(x.Count, i => Select(present[i], Select(sided[i], gain[i] - loss[i], Logarithm.Log(gain[i] / loss[i])), 0));
        State[] slopes = [.. gain.Select((_, i) =>
            (Select(sided[i], 1, 1 / gain[i]) * byGain[i] - Select(sided[i], 1, 1 / loss[i]) * byLoss[i]) * x)];
        var step = new Lu(Restrict(slopes)).Solve(imbalance.Map(r => -r));
        // At a double root the residual is lost in rounding while the step is not yet small.
        step = State.Select(All(imbalance.Select((r, i) => Abs(r) <= Select(sided[i], 0, 2 * Epsilon))), State.Filled(x.Count, 0),
            step);
        return new(step, State.Filled(x.Count, 1), imbalance.IsFinite, by => x * by.Map(Exponential.Exp));
    });

    /// <summary>
    /// Iterates in the variables themselves, so it can cross 0 or land on it. <paramref name="deflate"/> turns a step away
    /// from known roots, unless the system is <paramref name="linear"/>, which also lifts the trust radius.
    /// </summary>
    public (State Root, Mask Settled) InVariables(State start, Mask linear, Func<State, State, State> deflate)
    {
        // A coordinate that is converging on 0 would never pass a relative test, and some equations have no value below 0.
        var size = start.Zip(territory.Scale, (value, scale) => Select(value.Is(0), scale, Abs(value)));
        var walled = point.Dynamics is { HasBranchPoints: true, Model.Nonnegative: true };
        Real Landed(Real value, Real least) => Select((walled ? value : Abs(value)) < Landing * least, 0, value);
        return Iterate(start, Select(linear, double.MaxValue, 1000), x =>
        {
            var (g, jacobian) = Cleared(x);
            var units = x.Zip(size, (value, least) => Select(value.Is(0), least + Tiny, Abs(value) + LeastUnit * least));
            var step = new ScaledLu(jacobian, units, ScaledLu.Rounding).Solve(g.Map(r => -r));
            step = State.Select(linear, step, deflate(x, step));
            // On a root there is no step to take, though the slope of a power such as sqrt(x) may be infinite there.
            step = State.Select(walled & All(g.Select(r => r.Is(0))), State.Filled(x.Count, 0), step);
            return new(step, units, g.IsFinite, by => (x + by).Zip(size, Landed));
        });
    }

    /// <summary><see cref="Residuals.Cleared"/> on this face.</summary>
    public (State Values, State[] Jacobian) Cleared(State x) =>
        (new(point.AtRest(residuals.Cleared, x).Select((g, i) => Select(present[i], g, 0))),
            Restrict(point.AtRest(residuals.ClearedJacobian, x)));

    public State[] Restrict(IReadOnlyList<State> jacobian) => ScaledLu.Restrict(jacobian, present);

    private (State, Mask) Iterate(State start, Real firstRadius, Func<State, Proposal> propose)
    {
        StateVar x = new(start), behind = new(start), lastStep = new(State.Filled(start.Count, 0));
        var (radius, lastSize, steps, stalls) = (new Var(firstRadius), new Var(double.PositiveInfinity), new Var(0), new Var(0));
        var going = new Flag(true);
        Mask IsNear(State at) => All(at.Select((value, i) => Abs(value) < Farthest * Max(territory.Scale[i], Abs(start[i]))));
        While(() => going.Value, () =>
        {
            var here = x.Value;
            var (step, units, defined, move) = propose(here);
            defined &= step.IsFinite;
            var perUnit = units.Map(unit => 1 / unit);
            State now = step * perUnit, before = lastStep.Value * perUnit;
            var (size, ratio, turns) = (now.MaxNorm, now.MaxNorm / before.MaxNorm, now.Dot(before) < 0);
            var stalled = !defined | ((ratio > 0.9) & (steps.Value > 0));
            radius.SetWhere(defined & stalled & turns, 0.5 * Min(radius.Value, Max(before.MaxNorm, lastSize.Value)));
            // Steps shrink geometrically towards a multiple root, so the last one is replaced by the sum of all the rest.
            var last = size <= Converged;
            step = Select(last & !turns & (ratio > 0.4) & (ratio < 0.9), 1 / (1 - ratio), Min(radius.Value / size, 1)) * step;
            // Where the equations are not defined, it goes back halfway.
            x.Value = State.Select(defined, move(step), 0.5 * (here + behind.Value));
            behind.SetWhere(defined, here);
            lastStep.SetWhere(defined, step);
            lastSize.SetWhere(defined, Min(size, radius.Value));
            (steps.Value, stalls.Value) = (steps.Value + 1, stalls.Value + Indicator(stalled));
            going.Value = Select(defined, !last, steps.Value > 1) & (steps.Value < MostSteps) & (stalls.Value < MostStalls)
                & IsNear(x.Value) & All(x.Value.Select((value, i) => (Abs(value) > Nearest * territory.Scale[i]) | value.Is(0)));
        });
        return (x.Value, (lastSize.Value < Promising) & IsNear(x.Value));
    }

    /// <summary>Newton's step, what counts as a unit of it in each variable, and where a part of it leads.</summary>
    private sealed record Proposal(State Step, State Units, Mask Defined, Func<State, State> Move);
}
