using Sweep.Analysis.Rows;
using Sweep.Analysis.Solvers.Events;
using Sweep.Kernels;
using static Sweep.Kernels.Control;

namespace Sweep.Analysis.Solvers;

/// <summary>Integrates a flow by the classical Runge-Kutta method.</summary>
internal sealed class Rk4Stepper(Orbit orbit, int slice) : FixedStepper(orbit, slice)
{
    // The steps that events have added.
    private readonly Var parts = new(0);

    public override double Hover => AdaptiveStepper.HoverTolerances;

    public override State Creep() => AdaptiveStepper.CreepShare * Orbit.Options.Dt * Orbit.Rate();

    protected override Action<Real, Real> Stepping(Real start, Real h, StepHook hook)
    {
        if (Orbit.Events is { } events)
            return (_, end) => StepThrough(events, end, hook);

        // Dense output needs the rate at a step's end, which then serves the next step too.
        var carriesRate = hook.IsWatched && !hook.AltersEnd && Orbit.History is null;
        var rate = carriesRate ? new StateVar(Orbit.Field()(start, hook.Start)) : null;
        return (t, _) =>
        {
            var (trial, lookups) = Try(t, h, rate?.Value, hook);
            rate?.Value = trial.Rate;
            hook.Accept(new(t + h, trial.Dense.End, trial.Dense, lookups));
        };
    }

    protected override State Next(Real t, State x, Real h)
    {
        var f = Orbit.Field();
        return RungeKutta.Classical.Step(f, t, x, f(t, x), h).Dense.End;
    }

    private (Trial Trial, History.Reader? Lookups) Try(Real t, Real h, State? rate, StepHook hook)
    {
        var lookups = Orbit.History?.Read(h, hook.Tangents);
        var (f, z) = (Orbit.Field(lookups), hook.Start);
        return (RungeKutta.Classical.Step(f, t, z, rate ?? f(t, z), h), lookups);
    }

    // Events cut a step into parts, and the last part ends where the step would have.
    private void StepThrough(OrbitEvents events, Real end, StepHook hook) =>
        While(() => (Orbit.T.Value < end) & Orbit.Alive, () =>
        {
            var t = Orbit.T.Value;
            var stop = events.Stop(t, end);
            var (trial, lookups) = Try(t, stop - t, null, hook);
            var step = hook.Cut(new(stop, trial.Dense.End, trial.Dense, lookups));
            hook.Accept(step);
            Orbit.T.Value = step.Time;
            parts.Value += Lanes.Indicator(step.Time < end);
            Orbit.Fail(parts.Value >= Orbit.Options.MaxSteps, PointStatus.StepLimit);
        });
}
