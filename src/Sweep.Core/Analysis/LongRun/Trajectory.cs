using Sweep.Analysis.Solvers;
using Sweep.Kernels;
using Sweep.Studies;
using static Sweep.Kernels.Control;

namespace Sweep.Analysis.LongRun;

/// <summary>Where the host finds a recording. The states past <paramref name="Count"/> are all the final one.</summary>
internal sealed record RecordingPorts(Table States, Port Count, Port[] Final, double[] Times);

/// <summary>
/// Keeps the states that <c>record</c> asks for. A flow's come from the dense output, so recording changes no step.
/// </summary>
internal sealed class Trajectory : IObserver
{
    // The range in which decimal arithmetic holds a time and its spacing together.
    private const double LatestDecimal = 1e15, FinestDecimal = 1e-10;

    private readonly Orbit orbit;
    private readonly Recording recording;
    private readonly Table table;
    private readonly Var count = new(0);

    public Trajectory(Orbit orbit, Recording recording)
    {
        (this.orbit, this.recording) = (orbit, recording);
        table = new(recording.Last, orbit.Dynamics.Size);
        If(orbit.Alive, () => Visit(0, orbit.Start));
    }

    public bool AllowsSkips => false;

    private Real Count => count.Value;
    private Real Next => End - (recording.Last - 1 - Count) * recording.Every;
    private double End => orbit.Options.Transient + orbit.Options.Observe;

    public RecordingPorts Finish() =>
        new(table, Output(Count), [.. orbit.X.Value.Select(Output)], [.. Enumerable.Range(0, recording.Last).Select(Time)]);

    public void Visit(Real t, State x) => If(Due(t), () => Keep(x));

    public void Cover(DenseOutput dense) => While(() => Due(dense.Start + dense.Length), () =>
    {
        var x = dense.At((Next - dense.Start) / dense.Length);
        Keep(orbit.Domain.Project(x));
    });

    // Decimal arithmetic gives the times as they would be typed: 999.7 and not 999.6999999999999.
    private double Time(int index)
    {
        var back = recording.Last - 1 - index;
        var typed = End < LatestDecimal && recording.Every > FinestDecimal;
        return Math.Max(0, typed ? (double)((decimal)End - back * (decimal)recording.Every) : End - back * recording.Every);
    }

    // The last record is left to the final state.
    private Mask Due(Real t) => (Next <= t) & (Count < recording.Last - 1);

    private void Keep(State x)
    {
        table[Count].Store(0, x);
        count.Value += 1;
    }
}
