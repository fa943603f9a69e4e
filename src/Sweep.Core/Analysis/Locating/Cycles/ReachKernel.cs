using Sweep.Analysis.LongRun;
using Sweep.Analysis.Rows;
using Sweep.Analysis.Solvers;
using Sweep.Kernels;
using Sweep.Studies;
using static Sweep.Kernels.Control;
using static Sweep.Kernels.Lanes;

namespace Sweep.Analysis.Locating.Cycles;

/// <summary>Runs the long run as the sweep does, and gives the cycle that it reaches.</summary>
internal sealed class ReachKernel
{
    private readonly Port wary, period, turns;
    private readonly Port[] state, units, presences;

    public ReachKernel(Dynamics dynamics, LongRunOptions options)
    {
        Point = new(dynamics);
        Start = new(Point);
        var orbit = new Orbit(Point, Start.State, options, perturbed: true);
        var driver = new Driver(orbit, shortSlices: true);
        driver.Run(Legs.Of(options with { Record = null }, dynamics, tangents: false, observed: false), mayStopEarly: true);
        var (probe, forcing) = (driver.Probe, orbit.Forcing);
        wary = probe.Wary;

        var cycles = IsFinite(probe.Period) & (!forcing.Active | IsFinite(forcing.Period));
        Branch(cycles & forcing.Active, () =>
        {
            var end = (Floor(orbit.T.Value / forcing.Period) + 1 + ReturnKernel.Phase(dynamics)) * forcing.Period;
            var stepper = Pace.Exact(orbit);
            Repeat(() => orbit.Alive & (orbit.T.Value < end), () => stepper.Advance(end, 1, new(orbit)));
        });

        var (absent, living) = (driver.RestCheck.Absent(), probe.Survivors.ToArray());
        Real PresenceOf(int i) => Select(absent[i] | (dynamics.Clocks[i] is not null & forcing.Active), (int)Presence.Absent,
            Select(living[i], (int)Presence.Living, (int)Presence.Dead));

        period = Output(Select(cycles & orbit.Alive, probe.Period, double.NaN));
        turns = Output(Select(forcing.Active, Round(probe.Period / forcing.Period), dynamics is Map ? probe.Period : double.NaN));
        state = [.. orbit.X.Value.Select((value, i) => Output(Select(living[i], value, 0)))];
        units = [.. probe.Bounds.UnitsHere.Select((unit, i) => Output(Select(living[i], unit, orbit.Tolerances.Typical[i])))];
        presences = [.. living.Select((_, i) => Output(PresenceOf(i)))];
    }

    public Point Point { get; }
    public StartPorts Start { get; }

    /// <summary>The cycles that some runs reach, or null. Each run has a row among the points.</summary>
    public ReachedCycle?[] Run(
        Batch batch, PointBatch points, int[] rows, long[] runs, long seed, CancellationToken cancellation)
    {
        var found = new ReachedCycle?[rows.Length];
        for (var done = 0; done < rows.Length; done += batch.Capacity)
        {
            var count = Math.Min(batch.Capacity, rows.Length - done);
            Point.Load(batch, points.Axes, rows.AsSpan(done, count));
            batch[wary][..count].Clear();
            for (var row = 0; row < count; row++)
                Start.Load(batch, row, seed, runs[done + row]);
            batch.Run(count, cancellation);
            for (var row = 0; row < count; row++)
                found[done + row] = Read(batch, row, runs[done + row]);
        }
        return found;
    }

    private ReachedCycle? Read(Batch batch, int row, long run)
    {
        double[] Of(Port[] ports) => Array.ConvertAll(ports, port => batch[port][row]);
        return double.IsNaN(batch[period][row]) ? null
            : new(Of(state), batch[period][row], batch[turns][row], Of(units),
                Array.ConvertAll(Of(presences), code => (Presence)(int)code), run);
    }
}
