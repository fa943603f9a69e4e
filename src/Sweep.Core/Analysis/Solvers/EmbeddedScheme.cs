using Sweep.Kernels;
using static Sweep.Kernels.Lanes;

namespace Sweep.Analysis.Solvers;

/// <summary>The steps of a method with an embedded estimate of its error, each sized by the error of the one before.</summary>
internal sealed class EmbeddedScheme(
    Orbit orbit, StepHook hook, StepControl control, Func<History.Reader?, IAdaptiveMethod> methodFor) : IScheme
{
    public State Opening() => orbit.Field(orbit.History?.Read(0, hook.Tangents))(orbit.T.Value, hook.Start);

    public IAttempt Begin(State opening, Real proposed) => new Attempt(orbit, hook, control, methodFor, opening, proposed);

    private sealed class Attempt(
        Orbit orbit, StepHook hook, StepControl control, Func<History.Reader?, IAdaptiveMethod> methodFor, State rate,
        Real proposed) : IAttempt
    {
        private int errorOrder;

        public Real Reach => proposed;

        public (Trial Trial, Real Error) Take(Real h, History.Reader? lookups)
        {
            var method = methodFor(lookups);
            var trial = method.Step(orbit.Field(lookups), orbit.T.Value, hook.Start, rate, h);
            errorOrder = method.ErrorOrder;
            return (trial, control.Error(trial, hook.Tangents));
        }

        // A step that was cut short says little about the next.
        public Real Next(Real h, Real error)
        {
            var next = h * StepControl.Factor(error, errorOrder);
            return Select((error <= 1) & (h < proposed), Max(next, proposed), next);
        }
    }
}
