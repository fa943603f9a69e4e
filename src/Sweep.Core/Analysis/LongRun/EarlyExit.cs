using Sweep.Analysis.Solvers;
using Sweep.Kernels;
using static Sweep.Kernels.Control;
using static Sweep.Kernels.Lanes;

namespace Sweep.Analysis.LongRun;

/// <summary>Spares an orbit the steps whose outcome is known.</summary>
internal sealed class EarlyExit(Orbit orbit, RestCheck check)
{
    // An orbit that lingers at a saddle is asked again only when it has run this much longer.
    private const double Patience = 1.25;

    private readonly Flag rests = new(false);
    private readonly Var notBefore = new(0);

    /// <summary>Whether the orbit has been moved onto a stable equilibrium that it was within the tolerances of.</summary>
    public Mask Rests => rests.Value;

    public void TryRest(IStepper stepper, IObserver observer)
    {
        State Tolerance(State at) => stepper.Hover * (orbit.Tolerances.Absolute + orbit.Options.Rtol * at.Map(Abs));
        var allowed = Tolerance(orbit.X.Value);
        var slow = All(stepper.Creep().Select((moved, i) => Abs(moved) <= allowed[i]));
        Branch(slow & orbit.Alive & orbit.IsSteady & !orbit.Forcing.Active & (orbit.T.Value >= notBefore.Value), () =>
        {
            var (confirmed, at) = check.Confirm(Tolerance, neutralToo: false);
            confirmed &= observer.AllowsRest(at);
            orbit.X.SetWhere(confirmed, at);
            rests.Value = confirmed;
            notBefore.Value = Patience * orbit.T.Value;
        });
    }
}
