using Sweep.Analysis.Solvers;
using Sweep.Analysis.Solvers.Events;
using Sweep.Kernels;
using static Sweep.Kernels.Control;
using static Sweep.Kernels.Lanes;

namespace Sweep.Analysis.LongRun;

/// <summary>
/// Watches an orbit's returns to where it was when a window opened: every step of a map, every period of a forced flow, and
/// otherwise every crossing of the plane through that state normal to the flow. The first close return proposes a period,
/// and every multiple of it in the window must then be as close.
/// </summary>
internal sealed class PoincareSection : IObserver
{
    // A cycle's periods agree to this share, and its last match is no further back than a period and a little.
    private const double EvenPeriods = 1e-4, Overdue = 1.01;

    // The rounding in a count of a forced map's periods.
    private const double WholePeriods = 1e-12;

    // A crossing that is found no better than to this share of its step's rise is too shallow to count on.
    private const double OffPlane = 1e-6;

    private readonly Orbit orbit;
    private readonly State reference, weights, normal;
    private readonly (int Variable, Real Value)[] referencePast;
    private readonly Real opened, patience;
    private readonly Var sinceMatch = new(0), returnsInPeriod = new(0), lastMatch;
    private readonly StateVar moments, momentsAtMatch;

    // The height above the plane and its slope, where the step before began.
    private readonly StateVar stepBefore = new(State.Filled(2, 0));
    private readonly Flag grazed = new(false);

    /// <summary><paramref name="weights"/> turns each variable's difference into a distance.</summary>
    /// <remarks>After the time <paramref name="patience"/>, only a match can be the <see cref="Nearest"/>.</remarks>
    public PoincareSection(Orbit orbit, State weights, Real patience)
    {
        this.patience = patience;
        (this.orbit, this.weights, reference, opened) = (orbit, weights, orbit.X.Value, orbit.T.Value);
        normal = orbit.Rate() * weights * weights;
        referencePast = [.. orbit.History?.Sample(opened) ?? []];
        var none = Moments(reference).Map(_ => 0);
        (lastMatch, moments, momentsAtMatch) = (new(opened), new(none), new(none));
    }

    public Var Returns { get; } = new(0);
    public Var Matches { get; } = new(0);

    /// <summary>The greatest distance among the returns that should match, and the least among the others.</summary>
    public Var Drift { get; } = new(0);
    public Var Gap { get; } = new(1);

    /// <summary>Which return set <see cref="Gap"/>, in a window without matches.</summary>
    public Var ClosestReturn { get; } = new(0);

    /// <summary>The distance of the earliest return that no later one has halved, and the time that it took.</summary>
    public Var Nearest { get; } = new(double.PositiveInfinity);
    public Var NearestPeriod { get; } = new(0);

    /// <summary>The time to the first match, and between the last two.</summary>
    public Var FirstPeriod { get; } = new(0);
    public Var LastPeriod { get; } = new(0);

    /// <summary>Whether matches came evenly and to the end, as they do not on a heteroclinic loop, and none was missed.</summary>
    public Mask Regular => (Abs(LastPeriod.Value - FirstPeriod.Value) <= EvenPeriods * LastPeriod.Value)
        & (orbit.T.Value - lastMatch.Value < Overdue * LastPeriod.Value) & SawAll;

    /// <summary>Whether every return was seen.</summary>
    public Mask SawAll => Stroboscopic | !grazed.Value;

    /// <summary>A cycle's period: for a forced flow, exactly a multiple of the forcing's.</summary>
    public Real Period => Select(Stroboscopic, returnsInPeriod.Value * orbit.Forcing.Period, LastPeriod.Value);

    /// <summary>Means of the <see cref="Moments(Orbit, State)"/> over whole periods, which no change of phase alters.</summary>
    public State Signature => 1 / (lastMatch.Value - opened) * momentsAtMatch.Value;

    public Mask Stroboscopic => orbit.Dynamics is Flow & IsFinite(orbit.Forcing.Period);

    private double Close => Resolution.Of(orbit.Dynamics).Return;

    /// <summary>
    /// Each variable x with the next, y, as x, x y and x² y, the last of which tells whether x leads y or follows it.
    /// A lone start is compared with nothing, and needs none.
    /// </summary>
    public static State Moments(Orbit orbit, State x)
    {
        x = orbit.Circles.Embedded(x);
        var products = State.Of(x.Count, i => x[i] * x[(i + 1) % x.Count]);
        return orbit.Options.Starts > 1 ? x.Join(products).Join(x * products) : new([]);
    }

    public void Visit(Real t, State x)
    {
        moments.Value += Moments(x);
        Return(t, Distance(x), moments.Value);
    }

    public void Cover(DenseOutput dense)
    {
        State Integral(DenseOutput part) => part.Length * part.Average((_, x) => Moments(x));
        var tick = opened + (Returns.Value + 1) * orbit.Forcing.Period;
        var height = normal.Dot(Offset(dense.Begin));
        // The far side of a circle has a jump in height, which is no crossing.
        var crosses = (height < 0) & (normal.Dot(Offset(dense.End)) >= 0)
            & (height + 2 * normal.Dot(dense.End - dense.Begin) >= 0);
        if (orbit.History is not null)
            NoteGraze(height, normal.Dot(dense.Coefficients[1]));
        // The state at an event's time is the one after it, which the next step begins with.
        var seen = orbit.Events is null ? tick : Calendar.JustAfter(tick);
        If(Select(Stroboscopic, seen <= dense.Start + dense.Length, crosses), () =>
        {
            var crossing = DenseOutput.Zero([height, .. dense.Coefficients[1..].Select(normal.Dot)], 3);
            var theta = Select(Stroboscopic, (tick - dense.Start) / dense.Length, crossing);
            var t = dense.Start + theta * dense.Length;
            // A dde's state is its whole recent history, for which a few earlier values stand in.
            var past = (orbit.History?.Sample(t) ?? [])
                .Zip(referencePast, (now, then) =>
                    orbit.Circles.Apart(now.Variable, now.Value - then.Value) * weights[now.Variable]);
            var x = dense.At(theta);
            if (orbit.History is not null)
                grazed.Value |= Abs(normal.Dot(Offset(x))) > OffPlane * normal.Dot(dense.End - dense.Begin);
            Return(t, Greatest([Distance(x), .. past]), moments.Value + Integral(dense.Until(theta, x)));
        });
        moments.Value += Integral(dense);
    }

    // A dde's variables can all turn back at once, so the orbit may cross the plane and return within one step.
    private void NoteGraze(Real height, Real slope)
    {
        var (heightBefore, slopeBefore) = (stepBefore[0].Value, stepBefore[1].Value);
        var turnedBack = (heightBefore * height > 0) & (slopeBefore * height < 0) & (slope * height > 0);
        grazed.Value |= turnedBack & (Abs(heightBefore + height) < Abs(slope - slopeBefore));
        stepBefore.Value = new([height, slope]);
    }

    private State Moments(State x) => Moments(orbit, x);

    private State Offset(State x) => orbit.Circles.Shortest(x - reference);

    private Real Distance(State x) => (Offset(x) * weights).MaxNorm;

    // A forced map can return only in whole periods of its forcing.
    private Mask InPhase(Real t)
    {
        var periods = (t - opened) / orbit.Forcing.Period;
        return Stroboscopic | !IsFinite(orbit.Forcing.Period) | (Abs(periods - Round(periods)) <= WholePeriods * periods);
    }

    private void Return(Real t, Real distance, State integral)
    {
        (Returns.Value, sinceMatch.Value) = (Returns.Value + 1, sinceMatch.Value + 1);
        var open = returnsInPeriod.Value.Is(0) & InPhase(t);
        var first = open & (distance <= Close);
        var nearer = first | (open & (t - opened <= patience) & (distance < 0.5 * Nearest.Value));
        Nearest.SetWhere(nearer, distance);
        NearestPeriod.SetWhere(nearer, Select(Stroboscopic, Returns.Value * orbit.Forcing.Period, t - opened));
        var due = first | sinceMatch.Value.Is(returnsInPeriod.Value);
        ClosestReturn.SetWhere(distance < Gap.Value, Returns.Value);
        Gap.SetWhere(!due, Min(distance, Gap.Value));
        Drift.SetWhere(due, Max(distance, Drift.Value));
        returnsInPeriod.SetWhere(first, sinceMatch.Value);
        FirstPeriod.SetWhere(first, t - opened);
        LastPeriod.SetWhere(due, t - lastMatch.Value);
        lastMatch.SetWhere(due, t);
        momentsAtMatch.SetWhere(due, integral);
        Matches.SetWhere(due, Matches.Value + 1);
        sinceMatch.SetWhere(due, 0);
    }
}
