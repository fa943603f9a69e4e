using Sweep.Analysis.Equilibria;
using Sweep.Analysis.Linear;
using Sweep.Analysis.Solvers;
using Sweep.Analysis.Stability;
using Sweep.Expressions;
using Sweep.Kernels;
using Sweep.Models;
using static Sweep.Kernels.Control;
using static Sweep.Kernels.Lanes;

namespace Sweep.Analysis.LongRun;

/// <summary>
/// Confirms that an orbit has come to rest. Moving slowly is not enough, since a saddle or the ghost of a fold is slow too:
/// Newton's method must converge at once to an equilibrium close by, and that must be stable.
/// </summary>
internal sealed class RestCheck
{
    // Newton's steps near a bifurcation are no more precise than this, relative to the state.
    private const double Noise = 1e-10;

    // A variable is taken for 0 once a step has cut it by this factor, or when it is this share of its peak: rounding in a real
    // model, and next to underflow in a population.
    private const double Collapse = 1e-6, RoundedAway = 1e-13, AlmostGone = 1e-250;

    // A variable at 0 has this share of its peak for a size.
    private const double SizeAtZero = 1e-3;

    // Newton's second step is at most this share of its first where it converges at once.
    private const double AtOnce = 0.01;

    // The error in a state within which its residual must vanish, and the noises within which an orbit has arrived.
    private const double Balanced = 1e-7, Arrived = 100;

    // A trace of a species, and a loss far larger than any in proportion to it.
    private const double Trace = 1e-200, FixedLoss = 1e-180;

    private readonly Orbit orbit;
    private readonly Mask[] startsAbsent;
    private readonly Flag[]? pushedOut;
    private readonly LargeRest? large;
    private Expr[][]? jacobian;

    public RestCheck(Orbit orbit)
    {
        (this.orbit, large) = (orbit, ModelLimits.IsLarge(orbit.Dynamics.Model) ? new(orbit) : null);
        Flag[] absent = [.. orbit.Start.Select(value => new Flag(value.Is(0)))];
        // In a map a gap moves through the age classes.
        If(orbit.Dynamics is Map & Any(orbit.Start.Select(value => value.Is(0))), () =>
        {
            var x = new StateVar(orbit.Start);
            For(0, absent.Length, t =>
            {
                x.Value = orbit.Field()(t.ToReal(), x.Value);
                for (var i = 0; i < absent.Length; i++)
                    absent[i].Value |= x[i].Value.Is(0);
            });
        });
        startsAbsent = Array.ConvertAll(absent, flag => flag.Value);
        if (orbit.Dynamics is Flow { Model.Nonnegative: true } and ({ IsContinuous: false } or { IsSingular: true }))
            pushedOut = [.. absent.Select(_ => new Flag(false))];
    }

    /// <summary>
    /// The variables that are 0 for good: the orbit began without them, an event removed them, or something like a fixed quota
    /// pushes any trace of them back to 0 in finite time. That they could invade does not matter, whereas one that is 0 by
    /// underflow may yet return.
    /// </summary>
    public Mask[] Absent()
    {
        NoteLosses();
        Mask Gone(int i) => (startsAbsent[i] | (orbit.Events?.Cleared(i) ?? false)) & orbit.X[i].Value.Is(0);
        return [.. startsAbsent.Select((_, i) => Gone(i) | (pushedOut?[i].Value ?? false))];
    }

    /// <summary>Notes the variables held at 0, while what holds them, such as a starving predator, is still there.</summary>
    public void NoteLosses()
    {
        if (pushedOut is null)
            return;
        var x = orbit.X.Value;
        var push = orbit.Point.AtRest(orbit.Dynamics.Steady, x.Map(value => Max(value, Trace)));
        for (var i = 0; i < x.Count; i++)
            pushedOut[i].Value = (pushedOut[i].Value | (push[i] < -FixedLoss)) & x[i].Is(0);
    }

    /// <summary>
    /// Whether the orbit is within <paramref name="tolerance"/> of a stable equilibrium, and that equilibrium.
    /// <paramref name="neutralToo"/> also accepts one with no unstable direction if the orbit is on it to rounding, as where
    /// a conserved total makes a line of them.
    /// </summary>
    public (Mask Rests, State At) Confirm(Func<State, State> tolerance, Mask neutralToo)
    {
        var (point, x, n) = (orbit.Point, orbit.X.Value, orbit.Dynamics.Size);
        var equations = new Balance(orbit.Dynamics, _ => null).Equations;
        var absent = Absent();
        var (at, first, second) = (new StateVar(x), new StateVar(x), new StateVar(x));
        // A derivative by a variable that is 0 may not exist, and is not needed if that variable stays 0.
        State[] Finite(State[] rows) => !orbit.Dynamics.IsSingular ? rows
            : [.. rows.Select(row => row.Zip(x, (entry, value) => Select(value.Is(0) & !IsFinite(entry), 0, entry)))];
        Expr[][] Jacobian() => jacobian ??= Derivative.Jacobian(equations, orbit.Dynamics.Variables);
        For(0, 3, i =>
        {
            var residual = point.AtRest(Saturation.Precise(equations, orbit.Dynamics), at.Value);
            var step = large?.Step(equations, at.Value, x, residual)
                ?? new ScaledLu(Finite(point.AtRest(Jacobian(), at.Value)), x, ScaledLu.Rounding).Solve(residual);
            at.Value -= step;
            first.SetWhere(i.ToReal().Is(0), step);
            second.SetWhere(i.ToReal().Is(1), step);
        });

        var nonnegative = orbit.Dynamics.Model.Nonnegative;
        // Rounding in a term such as 1 - 1 / (1 + x) stalls a dying species just above 0, where nothing feeds it.
        Mask[] faint = [.. at.Value.Select((value, i) => !orbit.IsPerCapita[i] & (Abs(value) <= Noise * orbit.Peak[i].Value))];
        var supply = point.AtRest(equations, State.Of(n, i => Select(faint[i], 0, at[i].Value)));
        var stalled = All(faint.Select((isFaint, i) => !isFaint | supply[i].Is(0)));
        var rest = State.Of(n, i =>
        {
            var vanishes = (faint[i] & stalled) | (Abs(at[i].Value) <= Collapse * Abs(x[i]))
                | (Abs(at[i].Value) <= (nonnegative ? AlmostGone : RoundedAway) * orbit.Peak[i].Value);
            // A wrapped angle that rounding has left a whole turn on is back at 0.
            if (orbit.Dynamics.Angles[i] is { Wrapped: true, Periodic: true } angle)
                vanishes |= orbit.Circles.Apart(i, at[i].Value) <= RoundedAway * point[angle.Period];
            return Select(vanishes, 0, at[i].Value);
        });
        var allowed = tolerance(rest).Map(size => size + Tiny);
        var distance = orbit.Circles.Shortest(x - rest).Map(Abs).Zip(orbit.History?.Deviation(rest) ?? State.Filled(n, 0), Max);
        var noise = State.Of(n, i => Noise * Select(rest[i].Is(0), SizeAtZero * orbit.Peak[i].Value, Abs(rest[i])));
        var firstSize = (first.Value / allowed).MaxNorm;
        // A singular Jacobian gives no step at all, so the residual itself must be seen to vanish.
        var balanced =
            All(point.AtRest(equations, [.. rest.Select((value, i) => new Estimate(value, Balanced * Abs(value)))])
            .Select(residual => residual.Value.Is(0)));
        // An orbit that meets a condition on its way, or on overshooting, does not come to rest there.
        var undisturbed = orbit.Events is { } events
            ? events.Agree(x, rest) & events.Agree(x, orbit.Domain.Project(2 * rest - x)) : true;
        var close = balanced & undisturbed & orbit.Domain.Contains(rest) & All(rest.Select((_, i) => (distance[i] <= allowed[i])
            & (Abs(second[i].Value) <= AtOnce * firstSize * allowed[i] + noise[i])));

        var rests = new Flag(false);
        Branch(close, () =>
        {
            var verdict = Classify(rest, absent);
            var arrived = All(orbit.Tolerances.Fine.Select((fine, i) =>
                distance[i] <= Arrived * noise[i] + Resolution.Of(orbit.Dynamics).SolverError * fine));
            rests.Value = verdict.IsStable | (neutralToo & verdict.Unstable.Is(0) & arrived);
        });
        // Ratio-dependent equations are 0/0 at the origin, so a flow that has fallen all the way there has nothing to confirm.
        var gone = orbit.Dynamics is Flow { HasRatios: true, Model.Nonnegative: true } & x.MaxNorm.Is(0)
            & !point.AtRest(orbit.Dynamics.Steady, x).IsFinite;
        return (rests.Value | gone, State.Select(gone, x, rest));
    }

    /// <summary>
    /// Whether the orbit has landed exactly on a fixed point that repels in every direction. No orbit can approach one, but
    /// rounding can put a map's there, as it does the tent map's.
    /// </summary>
    public Mask IsOnRepeller(IStepper stepper)
    {
        var (x, repels) = (orbit.X.Value, new Flag(false));
        var landed = stepper.Creep().MaxNorm.Is(0) & (orbit.Circles.Shortest(x - orbit.Start).MaxNorm > 0);
        Branch(landed & orbit.Alive & !orbit.Forcing.Active, () =>
        {
            var absent = Absent();
            var directions = orbit.Dynamics.Dimension - Sum(absent.Select(Indicator));
            Branch(MayExpand(x, absent), () => repels.Value = Classify(x, absent).Unstable >= Max(directions, 1));
        });
        return repels.Value;
    }

    // A map that shrinks volumes does not repel in every direction, which is far quicker to see than its eigenvalues.
    private Mask MayExpand(State x, Mask[] absent)
    {
        if (large is not null || orbit.Dynamics.Jacobians is not [var slopes])
            return true;
        var present = Array.ConvertAll(absent, gone => !gone);
        return !(new Lu(ScaledLu.Restrict(orbit.Point.AtRest(slopes, x), present)).LogDeterminant < 0);
    }

    private Classification Classify(State x, Mask[] absent)
    {
        Estimate[] at = [.. x.Select(value => new Estimate(value, 64 * Epsilon * Abs(value)))];
        return large?.Classify(at, absent) ?? Classification.Of(Spectrum.At(orbit.Point, at, absent), orbit.Dynamics);
    }
}
