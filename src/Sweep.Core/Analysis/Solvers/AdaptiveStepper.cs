using Sweep.Analysis.Rows;
using Sweep.Analysis.Solvers.Taylor;
using Sweep.Kernels;
using Sweep.Studies;
using static Sweep.Kernels.Control;
using static Sweep.Kernels.Lanes;

namespace Sweep.Analysis.Solvers;

/// <summary>
/// Integrates a flow with a step size for each lane: by Taylor series or an explicit pair, and where a lane is stiff by
/// <see cref="Rosenbrock"/>.
/// </summary>
internal sealed class AdaptiveStepper : IStepper
{
    /// <summary>A solver hovers round an equilibrium at about its tolerance.</summary>
    public const double HoverTolerances = 2;

    /// <summary>Steps grow long near an equilibrium, so only this share of one is a fair measure of motion.</summary>
    public const double CreepShare = 0.1;

    private const int Slice = 64;

    // Handing over costs more than this many explicit steps would.
    private const int WorthHandingOver = 300;

    // To stay within a threshold's layer, a step must be this much more exact than the layer is thin, as far as rounding allows.
    private const double WithinLayer = 30, TightestTolerance = 1e-14;

    // A step that began late in a run must still move the time by some thousands of its last place.
    private const double LeastFirstStep = 1e-12;

    // The squared error given to a step that leaps over a layer, which shortens the next by half or more.
    private const double LeapError = 1e3;

    // A step may turn an angle this far, since its error cannot show what lay between its stages.
    private const double MostTurns = 0.125;

    // Under forcing with no period, a run has at least this many steps.
    private const int FewestSteps = 1000;

    // Before a blow-up in finite time, a variable grows by its own size in this share of the time so far, or nears overflow.
    private const double BlowUpSpeed = 1e10, BlowUpSize = 1e300;

    private readonly Orbit orbit;
    private readonly Solver solver;
    private readonly double rtol;
    private readonly Pulses pulses;
    private readonly Var proposed, tries = new(0), stiffness = new(0);
    private readonly Flag stiff = new(false);
    private readonly Real ofSeason;
    private readonly double span;
    private readonly bool forLabel;

    /// <summary>
    /// <paramref name="span"/> is the length of the run, from which the first step is guessed. Steps that are
    /// <paramref name="forLabel"/> follow each variable's own scale, whatever <c>atol</c> allows.
    /// </summary>
    public AdaptiveStepper(Orbit orbit, Solver solver, double rtol, double span, bool forLabel = false)
    {
        this.forLabel = forLabel;
        (this.orbit, this.solver, this.rtol, this.span, pulses) = (orbit, solver, rtol, span, new(orbit));
        proposed = new(FirstStep());
        ofSeason = orbit.Forcing.Shortest / (orbit.Dynamics.IsContinuous ? 8 : 64);
    }

    public double Hover => HoverTolerances;

    /// <summary>The steps so far, kept or not.</summary>
    public Real Tries => tries.Value;

    /// <summary>The length of the next step.</summary>
    public Real Proposed => proposed.Value;

    /// <summary>Whether a step is so long that the rounding of the fastest rate over it nears the tolerance.</summary>
    public Mask FeelsRounding => stiffness.Value * Epsilon > 0.01 * rtol;

    private bool SwitchesOnStiffness => solver is Solver.Auto or Solver.Taylor;
    private bool HasLayers => orbit.RightHandSide.Thresholds.Layers.Count > 0;
    private bool LocatesEvents => orbit.Dynamics.Conditions.Length > 0;

    // The upstroke of a spike, which an event will cut off, may take less time than the clock can show.
    private Mask Underflows => proposed.Value <= 4 * Epsilon * (LocatesEvents ? Epsilon : 1) * orbit.T.Value + Tiny;

    public State Creep() => CreepShare * proposed.Value * orbit.Rate();

    public void Advance(Real end, Real step, StepHook hook)
    {
        var isStiff = SwitchesOnStiffness ? stiff.Value : solver == Solver.Stiff;
        var isMild = !isStiff;
        var readsWithin = hook.IsWatched || LocatesEvents;
        Branch(isMild, () =>
        {
            var limit = ExplicitSteps(end, hook, RungeKutta.For(orbit, rtol, readsWithin));
            Reconsider(end - orbit.T.Value > WorthHandingOver * proposed.Value, 0.6 * limit);
        });
        Branch(isStiff, () =>
        {
            // A dde reads its own dense output, watched or not.
            var scheme = Embedded(hook, lookups => new Rosenbrock(orbit, lookups, readsWithin || lookups is not null));
            Steps(end, hook, scheme, inOrder: false);
            Reconsider(true, 1);
        });
    }

    /// <summary>Forgets the step's length, as after the orbit has been moved.</summary>
    public void Restart() => proposed.Value = FirstStep();

    private StepControl Control() => new(orbit, HasLayers ? Math.Max(rtol / WithinLayer, TightestTolerance) : rtol, forLabel);

    private Real FirstStep() => Max(Control().FirstStep(span), LeastFirstStep * orbit.T.Value + Tiny);

    private EmbeddedScheme Embedded(StepHook hook, Func<History.Reader?, IAdaptiveMethod> methodFor) =>
        new(orbit, hook, Control(), methodFor);

    // Gives the stability limit of the method that took the last of them.
    private Real ExplicitSteps(Real end, StepHook hook, Tableau pair)
    {
        if (TaylorMethod.For(orbit, solver, rtol, hook.Tangents, pair) is not { } taylor)
        {
            Steps(end, hook, Embedded(hook, _ => LoopedTableau.For(orbit.Dynamics, pair)), inOrder: true);
            return pair.StabilityLimit;
        }

        var (scheme, limit) = (new TaylorScheme(orbit, hook, Control(), taylor), new Var(taylor.StabilityLimit));
        Steps(end, hook, scheme, inOrder: true);
        Branch(scheme.BrokeDown & orbit.Alive, () =>
        {
            // Few studies come here, so the form that is quickest to record is best.
            Steps(end, hook, Embedded(hook, _ => new LoopedTableau(pair)), inOrder: true);
            limit.Value = pair.StabilityLimit;
        });
        return limit.Value;
    }

    private void Steps(Real end, StepHook hook, IScheme scheme, bool inOrder)
    {
        var (n, tangents, saltation) = (orbit.Dynamics.Size, hook.Tangents, new Saltation(orbit));
        var crosses = tangents is not null && HasLayers;
        var saltates = crosses && orbit.RightHandSide.Thresholds.Saltate;

        var rate = new StateVar(scheme.Opening());
        var cut = new StateVar(State.Filled(n, 0));
        var (taken, undefined) = (new Var(0), new Flag(false));
        Mask CanGoOn() => !Underflows & !scheme.BrokeDown & (orbit.Events is null | orbit.Alive);
        While(() => (orbit.T.Value < end) & (taken.Value < Slice) & CanGoOn(), () =>
        {
            var t = orbit.T.Value;
            var attempt = scheme.Begin(rate.Value, proposed.Value);
            var wanted = Wanted(t, rate.Value, attempt.Reach);
            var stop = orbit.Events?.Stop(t, end) ?? end;
            var last = wanted >= stop - t;
            var h = Select(last, stop - t, wanted);

            var lookups = orbit.History?.Read(h, tangents, inOrder);
            var depths = crosses ? saltation.Depths(t, hook.Start, lookups) : new([]);
            var (trial, error) = attempt.Take(h, lookups);
            if (crosses && !saltates)
            {
                // All of a threshold's effect on a tangent vector then lies within its layer, so no step may leap over it.
                var leaps = (saltation.Depths(t + h, trial.Dense.End, lookups) - depths).MaxNorm > 0.5;
                error = Select(leaps, Max(error, LeapError), error);
            }

            proposed.Value = attempt.Next(h, error);
            taken.Value += 1;
            undefined.Value = error >= StepControl.Undefined;
            If(error <= 1, () =>
            {
                var step = hook.Cut(new(Select(last, stop, t + h), trial.Dense.End, trial.Dense, lookups));
                var z = saltates ? saltation.Across(depths, LocatesEvents ? step.Time : t + h, step.End) : step.End;
                var x = orbit.Domain.CutOff(z.Slice(0, n), cut);
                var jumped = hook.Accept(step with { End = x.Join(z.Slice(n, z.Count - n)) });
                orbit.T.Value = step.Time;
                rate.Value = hook.AltersEnd ? scheme.Opening() : trial.Rate;
                var moved = (saltates || orbit.Domain.Cuts) & Any((hook.Start - step.End).Select(change => Abs(change) > 0));
                If(!hook.AltersEnd & (jumped | moved), () => rate.Value = scheme.Opening());
            });
        });

        hook.Pause(orbit.T.Value);
        orbit.Arrive(Orbit.Flushed(orbit.X.Value));
        tries.Value += taken.Value;
        Diagnose(end, rate.Value.Slice(0, n), cut.Value, undefined.Value, tangents);
    }

    private Real Wanted(Real t, State rate, Real wanted)
    {
        var forcing = orbit.Forcing;
        if (orbit.Options.DtMax is { } most)
            wanted = Min(wanted, most);
        if (orbit.Circles.Angles.Length > 0)
            wanted = Min(MostTurns / orbit.Circles.Turns(rate), wanted);
        if (orbit.Dynamics.UsesTime)
        {
            var ofRun = Select(forcing.Active & !IsFinite(forcing.Period), Max(t, span) / FewestSteps, double.PositiveInfinity);
            wanted = Min(wanted, Min(ofSeason, ofRun));
        }
        wanted = pulses.Limit(t, Switches.Limit(orbit.Point, t, orbit.X.Value, wanted));
        return orbit.History?.Limit(t, wanted) ?? wanted;
    }

    // The fault may lie with the tangent vectors alone, so the state gets another try without them.
    private void DropIfTooHard(Tangents tangents, Real end) =>
        If((Underflows | (tries.Value >= orbit.Options.MaxSteps)) & (orbit.T.Value < end), () =>
        {
            (tangents.Lost.Value, tries.Value) = (true, 0);
            Restart();
        });

    private void Diagnose(Real end, State rate, State cut, Mask undefined, Tangents? tangents)
    {
        var t = orbit.T.Value;
        Mask Stuck() => Underflows & (t < end);
        var explodes = Any(orbit.X.Value.Select((value, i) =>
        {
            var sudden = WithSign(rate[i], value) * t > BlowUpSpeed * Abs(value);
            var grown = Abs(value) > 10 * Abs(orbit.Start[i]);
            return (sudden & grown) | (Abs(value) > BlowUpSize);
        }));
        orbit.Fail(Stuck() & explodes, PointStatus.Overflow);
        if (tangents is not null)
            DropIfTooHard(tangents, end);
        orbit.Domain.Check(cut);
        orbit.Fail(Stuck() & undefined, PointStatus.Undefined);
        orbit.Fail(Stuck(), PointStatus.StepUnderflow);
        orbit.Fail(orbit.History?.IsFull ?? false, PointStatus.HistoryFull);
        orbit.Fail((tries.Value >= orbit.Options.MaxSteps) & (t < end), PointStatus.StepLimit);
    }

    // A lane is stiff while its step times the Jacobian's spectral radius, which a few power iterations give, is large.
    private void Reconsider(Mask worthwhile, Real threshold)
    {
        if (!SwitchesOnStiffness)
            return;
        If(worthwhile, () =>
        {
            var (n, units) = (orbit.Dynamics.Size, orbit.Tolerances.Scale);
            var local = new LocalJacobian(orbit, orbit.History?.Read(proposed.Value, null), orbit.T.Value, orbit.X.Value);
            var (v, growth) = (new StateVar(Tangents.Generic(State.Filled(n, 1), 1)), new StateVar(State.Filled(2, 0)));
            For(0, 8, _ =>
            {
                var image = local.Change(orbit.RightHandSide.Equations, 0, 0, v.Value * units) / units;
                var size = image.MaxNorm;
                (v.Value, growth.Value) = (1 / (size + Tiny) * image, new([size, growth[0].Value]));
            });
            stiffness.Value = proposed.Value * Sqrt(growth[0].Value * growth[1].Value);
            stiff.Value = stiffness.Value > threshold;
        });
    }
}
