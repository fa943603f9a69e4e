using Sweep.Kernels;

namespace Sweep.Analysis.Solvers;

/// <summary>Integrates a flow by the classical Runge-Kutta method.</summary>
internal sealed class Rk4Stepper(Orbit orbit, int slice) : FixedStepper(orbit, slice)
{
    public override double Hover => AdaptiveStepper.HoverTolerances;

    public override State Creep() => AdaptiveStepper.CreepShare * Orbit.Options.Dt * Orbit.Rate();

    protected override Func<Real, Step> Stepping(Real start, Real h, StepHook hook)
    {
        // Dense output needs the rate at a step's end, which then serves the next step too.
        var carriesRate = hook.IsWatched && !hook.AltersEnd && Orbit.History is null;
        var rate = carriesRate ? new StateVar(Orbit.Field()(start, hook.Start)) : null;
        return t =>
        {
            var lookups = Orbit.History?.Read(h, hook.Tangents);
            var (f, z) = (Orbit.Field(lookups), hook.Start);
            var trial = RungeKutta.Classical.Step(f, t, z, rate?.Value ?? f(t, z), h);
            rate?.Value = trial.Rate;
            return new(t + h, trial.Dense.End, trial.Dense, lookups);
        };
    }

    protected override State Next(Real t, State x, Real h)
    {
        var f = Orbit.Field();
        return RungeKutta.Classical.Step(f, t, x, f(t, x), h).Dense.End;
    }
}
