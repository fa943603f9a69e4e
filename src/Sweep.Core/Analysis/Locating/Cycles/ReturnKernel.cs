using Sweep.Analysis.LongRun;
using Sweep.Analysis.Solvers;
using Sweep.Kernels;
using Sweep.Models;
using Sweep.Studies;
using static Sweep.Kernels.Control;
using static Sweep.Kernels.Lanes;

namespace Sweep.Analysis.Locating.Cycles;

/// <summary>
/// Takes a state and one tangent vector once round a cycle. Each column of a monodromy matrix is thus a lane of its own.
/// </summary>
internal sealed class ReturnKernel
{
    // The solver is then held to a hundredth of this, so that a multiplier is good to some ten digits.
    private const double Rtol = 1e-10, TangentTolerance = 1e-11;

    public ReturnKernel(Dynamics dynamics, LongRunOptions options)
    {
        Point = new(dynamics);
        Start = new(Point);
        var (x, v) = (Inputs(dynamics.Size, out var state), Inputs(dynamics.Size, out var vector));
        (State, Vector) = (state, vector);
        (var freePeriod, FreePeriod) = Input();
        (var turns, Turns) = Input();

        // With no time of its own, the run has no listed events.
        var exact = options with { Transient = 0, Observe = 0, Rtol = Rtol, Atol = null };
        var orbit = new Orbit(Point, WithinTotals(x, Start.State), exact, perturbed: true);
        var forcing = orbit.Forcing;
        var turn = Select(forcing.Active, forcing.Period, dynamics is Map ? 1 : double.NaN);
        var period = Select(IsFinite(turns), turns * turn, Select(forcing.Active, double.NaN, freePeriod));
        var began = Select(forcing.Active, (Begun(dynamics, turn) + Phase(dynamics)) * turn, 0);
        orbit.MoveTo(began, orbit.Start);
        RateAtStart = [.. orbit.Rate().Select(Output)];

        var tangent = new Tangents(orbit, WithinTotals(v, v.Map(_ => 0)), TangentTolerance);
        tangent.IgnoreDeepDecay();
        var halfway = GoRound(orbit, tangent, began, period);
        var sound = orbit.Alive & !tangent.Lost.Value;
        Period = Output(Select(sound, period, double.NaN));
        Miss = [.. orbit.Circles.Shortest(orbit.X.Value - x).Select(Output)];
        Halfway = [.. orbit.Circles.Shortest(halfway - x).Select(Output)];
        Image = [.. (ScaleB(1, Clamp(tangent.Power.Value, -1000, 1000)) * tangent.V.Value).Select(Output)];
        RateAtEnd = [.. orbit.Rate().Select(Output)];
    }

    public Point Point { get; }
    public StartPorts Start { get; }

    /// <summary>The inputs: the start, the tangent vector, and the period or <see cref="ReachedCycle.Turns"/>.</summary>
    public Port[] State { get; }
    public Port[] Vector { get; }
    public Port FreePeriod { get; }
    public Port Turns { get; }

    /// <summary>The time taken, or NaN where the orbit failed.</summary>
    public Port Period { get; }

    /// <summary>How far the orbit is from where it began, at the end and halfway.</summary>
    public Port[] Miss { get; }
    public Port[] Halfway { get; }
    public Port[] Image { get; }
    public Port[] RateAtStart { get; }
    public Port[] RateAtEnd { get; }

    /// <summary>The share of a forcing's period at which a flow's cycle begins. No event is likely to fall on it.</summary>
    public static double Phase(Dynamics dynamics) => dynamics is Map ? 0 : 0.3819660112501051;

    private static State Inputs(int count, out Port[] ports)
    {
        var inputs = Enumerable.Range(0, count).Select(_ => Input()).ToList();
        ports = [.. inputs.Select(input => input.Port)];
        return new(inputs.Select(input => input.Value));
    }

    // It gives the state halfway.
    private static State GoRound(Orbit orbit, Tangents tangent, Real began, Real period)
    {
        var (stepper, halfway, legs) = (Pace.Exact(orbit), new StateVar(orbit.X.Value), new Var(0));
        var half = orbit.Dynamics is Map ? Floor(0.5 * period) : 0.5 * period;
        Repeat(() => (legs.Value < 2) & (period > 0), () =>
        {
            var end = began + Select(legs.Value.Is(0), half, period);
            Repeat(() => orbit.Alive & !tangent.Lost.Value & (orbit.T.Value < end), () =>
                stepper.Advance(end, 1, new(orbit, tangent)));
            halfway.SetWhere(legs.Value.Is(0), orbit.X.Value);
            legs.Value += 1;
        });
        return halfway.Value;
    }

    // The whole periods after which every periodic event has begun.
    private Real Begun(Dynamics dynamics, Real turn) => Greatest(dynamics.Events.Select(each => each.Trigger)
        .OfType<Trigger.Periodic>().Select(trigger => Floor(Point[trigger.First] / turn) + 1));

    // The variable that each total determines is set by it.
    private State WithinTotals(State x, State start)
    {
        Real[] kept = [.. x];
        foreach (var total in Point.Dynamics.Totals)
            kept[total.Variable] += Point.Values(total.Weights).Dot(start - new State(kept));
        return new(kept);
    }
}
