using Sweep.Analysis.Measuring;
using Sweep.Analysis.Rows;
using Sweep.Analysis.Solvers;
using Sweep.Kernels;
using Sweep.Studies;
using static Sweep.Kernels.Control;
using static Sweep.Kernels.Lanes;

namespace Sweep.Analysis.LongRun;

/// <summary>Where the host finds a recording. The states past <paramref name="Count"/> are all the final one.</summary>
internal sealed record RecordingPorts(Table States, Port Count, Port[] Final, double[] Times)
{
    // A megabyte, which stays in a cache while its columns are picked out.
    private const int ValuesAtOnce = 1 << 17;

    /// <summary>Adds a run's rows, which begin with its keys. One that failed has only the states from before it did.</summary>
    public void List(Batch batch, int row, bool failed, ReadOnlySpan<double> keys, RowBlock rows)
    {
        static double Stored(double value) => double.IsFinite(value) ? value : double.NaN;

        var kept = (int)batch[Count][row];
        var length = failed ? kept : Times.Length;
        var first = rows.Grow(length);
        for (var i = 0; i < keys.Length; i++)
            rows.Columns[i].Values.AsSpan(first, length).Fill(keys[i]);
        Times.AsSpan(0, length).CopyTo(rows.Columns[keys.Length].Values.AsSpan(first));
        var states = States.Read(batch, row, kept);
        var (fields, stretch) = (Final.Length, Math.Max(ValuesAtOnce / Final.Length, 1));
        for (var start = 0; start < kept; start += stretch)
        {
            var end = Math.Min(start + stretch, kept);
            for (var i = 0; i < fields; i++)
            {
                var values = rows.Columns[keys.Length + 1 + i].Values.AsSpan(first, length);
                for (var k = start; k < end; k++)
                    values[k] = Stored(states[k * fields + i]);
            }

            // A long record would otherwise be in memory twice.
            if ((long)states.Length * sizeof(double) >= Pages.LargeBytes)
                Pages.Discard(states[(start * fields)..(end * fields)]);
        }
        for (var i = 0; i < fields; i++)
            rows.Columns[keys.Length + 1 + i].Values.AsSpan(first + kept, length - kept).Fill(Stored(batch[Final[i]][row]));
    }
}

/// <summary>
/// Keeps the states that <c>record</c> asks for. A flow's come from the dense output, so recording changes no step.
/// </summary>
internal sealed class Trajectory : IObserver
{
    // The range in which decimal arithmetic holds a time and its spacing together.
    private const double LatestDecimal = 1e15, FinestDecimal = 1e-10;

    // A recorded time and an event's are the same if they differ by no more than this many roundings of the run's end.
    private const double Roundings = 16;

    private readonly Orbit orbit;
    private readonly Observable[] also;
    private readonly Recording recording;
    private readonly Table table;
    private readonly Var count = new(0);

    public Trajectory(Orbit orbit, Recording recording)
    {
        (this.orbit, this.recording) = (orbit, recording);
        var model = orbit.Dynamics.Model;
        also = [.. recording.DefinitionsOf(model).Select(name => new Observable(orbit, model.Definitions[name]))];
        table = new(recording.Last, orbit.Dynamics.Size + also.Length);
        If(orbit.Alive, () => Visit(0, orbit.X.Value));
    }

    public bool AllowsSkips => false;

    private Real Count => count.Value;
    private Real Next => End - (recording.Last - 1 - Count) * recording.Every;
    private double End => orbit.Options.Transient + orbit.Options.Observe;

    public RecordingPorts Finish() => new(table, Output(Count), [.. Fields(orbit.T.Value, orbit.X.Value).Select(Output)],
        [.. Enumerable.Range(0, recording.Last).Select(Time)]);

    public Mask AllowsRest(State rest) => All(also.Select(observable => observable.AllowsRest(rest)));

    public void Fired(int index, Real t, State before, State after) => Amend(t, after);

    public void Visit(Real t, State x) => If(Due(t), () => Keep(t, x));

    public void Cover(DenseOutput dense) => While(() => Due(dense.Start + dense.Length), () =>
    {
        var x = dense.At((Next - dense.Start) / dense.Length);
        Keep(Next, orbit.Domain.Project(x));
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

    private State Fields(Real t, State x) => x.Join(new(also.Select(observable => observable.Value(t, x))));

    // A state recorded at an event's time is the one after it.
    private void Amend(Real t, State x) => If((Count > 0) & (t - (Next - recording.Every) <= Roundings * Epsilon * End), () =>
        table[Count - 1].Store(0, Fields(t, x)));

    private void Keep(Real t, State x)
    {
        table[Count].Store(0, Fields(t, x));
        count.Value += 1;
    }
}
