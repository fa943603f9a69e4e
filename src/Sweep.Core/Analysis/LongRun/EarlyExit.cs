using Sweep.Analysis.Solvers;
using Sweep.Kernels;
using static Sweep.Kernels.Control;
using static Sweep.Kernels.Lanes;

namespace Sweep.Analysis.LongRun;

/// <summary>Spares an orbit the steps whose outcome is known.</summary>
internal sealed class EarlyExit(Orbit orbit, RestCheck check)
{
    /// <summary>The steps between looks at a map. Most short periods divide it.</summary>
    public const int Slice = 240;

    private readonly Flag rests = new(false);
    private readonly Var notBefore = new(0);

    /// <summary>Whether the orbit has been moved onto a stable equilibrium that it was within the tolerances of.</summary>
    public Mask Rests => rests.Value;

    /// <summary>A map that is back, to the bit, where it was a slice ago will repeat that slice for ever.</summary>
    public void SkipRepeats(Real then, State before, Real end)
    {
        var repeats = !orbit.Forcing.Active & (orbit.T.Value - then).Is(Slice)
            & All(before.Zip<Real, Real, Mask>(orbit.X.Value, (a, b) => a.Is(b)));
        orbit.T.SetWhere(repeats, end);
    }

    public void TryRest(IStepper stepper)
    {
        var (options, x, isMap) = (orbit.Options, orbit.X.Value, orbit.Dynamics.IsMap);
        // An adaptive solver hovers round an equilibrium at about its tolerance, and a map has no such noise.
        State Tolerance(State at) => at.Map(value => (isMap ? 0.25 : 2) * (options.Atol + options.Rtol * Abs(value)));
        var motion = isMap ? orbit.Rate() - x : 0.1 * stepper.StepSize * orbit.Rate();
        var slow = All(motion.Zip<Real, Real, Mask>(Tolerance(x), (moved, allowed) => Abs(moved) <= allowed));
        Branch(slow & orbit.Alive & !orbit.Forcing.Active & (orbit.T.Value >= notBefore.Value), () =>
        {
            var (confirmed, at) = check.Confirm(Tolerance, neutralToo: false);
            orbit.X.SetWhere(confirmed, at);
            // An orbit that lingers at a saddle is asked ever less often.
            (rests.Value, notBefore.Value) = (confirmed, 1.25 * orbit.T.Value);
        });
    }
}
