using Sweep.Analysis.Rows;
using Sweep.Kernels;
using Sweep.Studies;

namespace Sweep.Analysis.Locating.Cycles;

/// <summary>Makes the trips that many branches ask for, side by side in the lanes of one batch.</summary>
internal sealed class Turns(Loaded<ReturnKernel> loaded, Design design, long seed) : IDisposable
{
    private readonly PointBatch lanes = new(design);
    private Batch? batch;

    public void Dispose() => batch?.Dispose();

    /// <summary>Runs every branch to its end. Each belongs to a pair, and yields the trip that it needs next.</summary>
    public void Drive(PairBatch pairs, List<(int Pair, IEnumerator<Turn> Steps)> branches, CancellationToken cancellation)
    {
        var n = loaded.Ports.State.Length;
        while (true)
        {
            branches = branches.FindAll(branch => branch.Steps.MoveNext());
            if (branches.Count == 0)
                return;
            batch ??= loaded.Code.CreateBatch();

            // A lane for each column of the monodromy matrix, and one for the derivative by the axis.
            var trips = branches.SelectMany(branch =>
                Enumerable.Range(0, n + 1).Select(column => new Lane(branch.Pair, branch.Steps.Current, column)));
            foreach (var chunk in trips.Chunk(batch.Capacity))
            {
                Load(batch, pairs, chunk);
                batch.Run(chunk.Length, cancellation);
                foreach (var (row, lane) in chunk.Index())
                    Read(batch, row, lane);
            }
        }
    }

    private void Load(Batch rows, PairBatch pairs, Lane[] chunk)
    {
        var kernel = loaded.Ports;
        lanes.Resize(chunk.Length);
        foreach (var (row, (pair, turn, column)) in chunk.Index())
        {
            var cycle = turn.Cycle;
            lanes.Set(row, pairs.First, pair);
            lanes.Axes[pairs.Along.Index][row] = column < turn.State.Length ? turn.At.Here : turn.At.Beside;
            kernel.Start.Load(rows, row, seed, cycle.Run);
            (rows[kernel.FreePeriod][row], rows[kernel.Turns][row]) = (turn.Period, cycle.Turns);
            for (var i = 0; i < turn.State.Length; i++)
            {
                rows[kernel.State[i]][row] = turn.State[i];
                rows[kernel.Vector[i]][row] = i == column && cycle.Presences[i] != Presence.Absent ? cycle.Units[i] : 0;
            }
        }
        kernel.Point.Load(rows, lanes.Axes, [.. Enumerable.Range(0, chunk.Length)]);
    }

    private void Read(Batch rows, int row, Lane lane)
    {
        var (kernel, (_, turn, column)) = (loaded.Ports, lane);
        var failed = double.IsNaN(rows[kernel.Period][row]);
        double[] Of(Port[] ports) => [.. ports.Select((port, i) => failed ? double.NaN : rows[port][row] / turn.Cycle.Units[i])];

        if (column == turn.State.Length)
        {
            turn.MissBeside.SetValues(Of(kernel.Miss));
            return;
        }
        turn.Monodromy.SetColumn(column, Of(kernel.Image));
        if (column > 0)
            return;
        turn.Taken = rows[kernel.Period][row];
        turn.Miss.SetValues(Of(kernel.Miss));
        turn.Halfway.SetValues(Of(kernel.Halfway));
        turn.RateAtStart.SetValues(Of(kernel.RateAtStart));
        turn.RateAtEnd.SetValues(Of(kernel.RateAtEnd));
    }

    private sealed record Lane(int Pair, Turn Turn, int Column);
}
