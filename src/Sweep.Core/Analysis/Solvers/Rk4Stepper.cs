using Sweep.Kernels;

namespace Sweep.Analysis.Solvers;

/// <summary>Integrates a flow by the classical Runge-Kutta method.</summary>
internal sealed class Rk4Stepper(Orbit orbit, int slice) : FixedStepper(orbit, slice)
{
    public override double Hover => AdaptiveStepper.HoverTolerances;

    public override State Creep() => AdaptiveStepper.CreepShare * Orbit.Options.Dt * Orbit.Rate();

    protected override Action<Real, Real> Stepping(Real start, Real h, StepHook hook)
    {
        if (Orbit.Events is not null)
        {
            return (_, end) => StepThrough(end, hook, (t, stop) =>
            {
                var (trial, lookups) = Try(t, stop - t, null, hook);
                return new(stop, trial.Dense.End, trial.Dense, lookups);
            });
        }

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
}
