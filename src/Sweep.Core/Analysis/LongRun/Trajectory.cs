using Sweep.Analysis.Solvers;
using Sweep.Kernels;
using Sweep.Studies;
using static Sweep.Kernels.Control;
using static Sweep.Kernels.Lanes;

namespace Sweep.Analysis.LongRun;

/// <summary>Where the host finds a recording. The states past <paramref name="Count"/> are all the final one.</summary>
internal sealed record RecordingPorts(Table States, Port Count, Port[] Final, double[] Times);

/// <summary>
/// Keeps the states that <c>record</c> asks for. A flow's come from the dense output, so recording changes no step.
/// </summary>
internal sealed class Trajectory : IObserver
{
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

    private Real Count => count.Value;
    private Real Next => End - (recording.Last - 1 - Count) * recording.Every;
    private double End => orbit.Options.Transient + orbit.Options.Observe;

    // Decimal arithmetic gives the times as they would be typed: 999.7 and not 999.6999999999999.
    public RecordingPorts Finish() => new(table, Output(Count), [.. orbit.X.Value.Select(Output)],
        [.. Enumerable.Range(0, recording.Last).Reverse().Select(back => Math.Max(0, End < 1e15 && recording.Every > 1e-10
            ? (double)((decimal)End - back * (decimal)recording.Every) : End - back * recording.Every))]);

    public void Visit(Real t, State x) => If(Due(t), () => Keep(x));

    public void Cover(Arc arc) => While(() => Due(arc.Start + arc.Length), () =>
    {
        var x = arc.At((Next - arc.Start) / arc.Length);
        Keep(orbit.Dynamics.Model.Nonnegative ? x.Map(value => Max(0, value)) : x);
    });

    // The last record is left to the final state.
    private Mask Due(Real t) => (Next <= t) & (Count < recording.Last - 1);

    private void Keep(State x)
    {
        table[Count].Store(0, x);
        count.Value += 1;
    }
}
