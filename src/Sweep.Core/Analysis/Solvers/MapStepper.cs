using Sweep.Kernels;
using static Sweep.Kernels.Lanes;

namespace Sweep.Analysis.Solvers;

/// <summary>Iterates a map.</summary>
/// <param name="orbit">The orbit to advance.</param>
/// <param name="slice">The steps between returns to the driver.</param>
/// <param name="skipsRepeats">Whether an orbit that repeats to the bit may jump to the end.</param>
internal sealed class MapStepper(Orbit orbit, int slice, bool skipsRepeats = false) : FixedStepper(orbit, slice)
{
    private readonly int slice = slice;

    /// <summary>A map has no solver's error to hover at.</summary>
    public override double Hover => 0.25;

    public override State Creep() => Orbit.Circles.Shortest(Orbit.Rate() - Orbit.X.Value);

    public override void Advance(Real end, Real step, StepHook hook)
    {
        var (then, before, steady) = (Orbit.T.Value, Orbit.X.Value, Orbit.IsSteady);
        var skips = skipsRepeats && hook.AllowsSkips;
        if (skips)
            hook.Observer?.BeginTurn();
        base.Advance(end, step, hook);
        if (!skips)
            return;
        // An orbit that is back where it was a slice ago will repeat that slice for ever.
        var returned = All(before.Select((value, i) => value.Is(Orbit.X[i].Value)));
        Control.If(returned & (Orbit.T.Value - then).Is(slice) & !Orbit.Forcing.Active & steady, () =>
        {
            hook.Observer?.RepeatTurn((end - Orbit.T.Value) / slice);
            Orbit.T.Value = end;
        });
    }

    protected override Action<Real, Real> Stepping(Real start, Real h, StepHook hook) => (t, _) =>
    {
        Orbit.Domain.Note(Orbit.X.Value);
        hook.Accept(hook.Cut(new(t + 1, Next(t, hook.Start, h))));
    };

    protected override State Next(Real t, State x, Real h) => Orbit.Field()(t, x);
}
