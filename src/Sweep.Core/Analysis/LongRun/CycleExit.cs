using Sweep.Analysis.Solvers;
using Sweep.Kernels;
using static Sweep.Kernels.Control;
using static Sweep.Kernels.Lanes;

namespace Sweep.Analysis.LongRun;

/// <summary>Spares a flow the turns of a stable cycle, once it is on that cycle to the tolerances.</summary>
internal sealed class CycleExit(Orbit orbit, AdaptiveStepper stepper, RestCheck check)
{
    // The first look comes after this many steps, and each later one after this many times more.
    private const double FirstLook = 512, Patience = 3;

    // A look lasts for this share of the time so far, so an orbit with no cycle loses little by it.
    private const double ShareOfTime = 1.0 / 16;

    // A solver hovers within this many tolerances of a cycle.
    private const double Hover = 100;

    private readonly Var period = new(double.NaN), nextLook = new(FirstLook), endOfTurn = new(double.PositiveInfinity);

    /// <summary>
    /// A turning angle has a mean and a range that no one turn gives. An event on a condition could fall on either side of a
    /// turn's end.
    /// </summary>
    public static bool Serves(Orbit orbit) =>
        Shooting.Serves(orbit) && orbit.Circles.Angles.Length == 0 && orbit.Dynamics.Conditions.Length == 0;

    /// <summary>Where the next steps must stop, on the way to the end of a leg.</summary>
    public Real Stop(Real end) => Min(end, endOfTurn.Value);

    /// <summary>Lets the observers see one turn, and then skips all the whole ones before the end.</summary>
    public void TrySkip(Real end, IObserver observer)
    {
        If(orbit.T.Value >= endOfTurn.Value, () =>
        {
            var turns = Floor((end - orbit.T.Value) / period.Value);
            observer.RepeatTurn(turns);
            (orbit.T.Value, endOfTurn.Value) = (Min(orbit.T.Value + turns * period.Value, end), double.PositiveInfinity);
        });
        If(!IsFinite(endOfTurn.Value) & (end - orbit.T.Value > 2 * period.Value), () =>
        {
            observer.BeginTurn();
            endOfTurn.Value = orbit.T.Value + period.Value;
        });
    }

    public void Look(Mask going)
    {
        var (length, left) = (ShareOfTime * orbit.T.Value, Legs.Span(orbit.Options) - orbit.T.Value);
        var due = going & orbit.IsSteady & !IsFinite(period.Value) & (stepper.Tries >= nextLook.Value);
        Branch(due & (left > 4 * length) & (!orbit.Forcing.Active | (orbit.Forcing.Period < length)), () =>
        {
            nextLook.Value = Patience * stepper.Tries;
            var (sizes, typical) = (orbit.X.Value.Map(Abs), orbit.Tolerances.Typical);
            var units = sizes.Zip(typical * orbit.Tolerances.Rarity(sizes / typical), Max);
            var section = new PoincareSection(orbit, units.Map(unit => Select(unit > 0, 1 / unit, 0)), 0);
            var scout = new AdaptiveStepper(orbit, orbit.Options.Solver, orbit.Options.Rtol, Legs.Span(orbit.Options));
            var end = orbit.T.Value + length;
            orbit.OnTrial(() => Repeat(() => orbit.Alive & (orbit.T.Value < end) & section.Matches.Value.Is(0), () =>
                scout.Advance(end, 1, new(orbit, null, section))));
            Branch(section.Matches.Value > 0, () =>
            {
                var reach = Hover * orbit.Options.Rtol;
                Mask[] dead = [.. units.Select(unit => unit.Is(0))];
                var shot = new Shooting(orbit, section.NearestPeriod.Value, units, dead, check.Absent()).Solve(reach);
                period.SetWhere(shot.Attracts & (shot.Distance <= reach), shot.Period);
            });
        });
    }
}
