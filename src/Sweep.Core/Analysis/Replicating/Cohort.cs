using System.Runtime.CompilerServices;
using Sweep.Analysis.LongRun;
using Sweep.Analysis.Measuring;
using Sweep.Analysis.Rows;
using Sweep.Kernels;
using Sweep.Studies;

namespace Sweep.Analysis.Replicating;

/// <summary>Consecutive bundles that one thread runs together, a replicate in each lane, and the results of those runs.</summary>
internal sealed class Cohort : IDisposable
{
    private readonly Ensemble ensemble;
    private readonly LongRunKernel kernel;
    private readonly Batch batch;
    private readonly Batch? columnBatch;
    private readonly RunResults results;
    private readonly RowBlock measured;
    private readonly RowBlock? trajectories;
    private readonly List<Measure> measures;

    // For each run: its point's place in the block, its replicate, and its own number.
    private readonly int[] sources, replicates, numbers;
    private readonly List<Moments> moments = [];
    private int count;

    public Cohort(Ensemble ensemble, int capacity)
    {
        (this.ensemble, kernel, batch) = (ensemble, ensemble.LongRun.Ports, ensemble.LongRun.Code.CreateBatch());
        columnBatch = ensemble.Columns?.Code.CreateBatch();
        (sources, replicates, numbers) = (new int[capacity], new int[capacity], [.. Enumerable.Range(0, capacity)]);
        (results, measured) = (new(kernel.Results, new()), new(ensemble.Measured));
        measures = Measures.Asked(ensemble.Study.LongRun);
        results.Reserve(capacity);
        measured.Grow(capacity);
        Values = [.. ensemble.Derived.Select(_ => new double[capacity]), .. measured.Columns.Select(column => column.Values)];
        if (kernel.Recorded is not null)
            trajectories = new(ResultColumns.Of(TableKind.Trajectories, ensemble.Study, ensemble.Sweep));
    }

    public List<Bundle> Bundles { get; } = [];

    /// <summary>For each of the ensemble's quantities, its value in each run. A failed run's are null.</summary>
    public double[][] Values { get; }

    public double[] Statuses => results[kernel.Status];

    public Moments MomentsOf(int bundle, int quantity) => moments[bundle * Values.Length + quantity];

    public void Run(PointBatch points, long firstBundle, int bundles, CancellationToken cancellation)
    {
        Lay(firstBundle, bundles);
        trajectories?.Clear();
        for (var done = 0; done < count; done += batch.Capacity)
            Launch(points, done, Math.Min(batch.Capacity, count - done), cancellation);
        foreach (var measure in measures)
            kernel.Readouts[measure].Fill(measured, numbers.AsSpan(0, count), results);
        for (var done = 0; columnBatch is not null && done < count; done += columnBatch.Capacity)
            Derive(points, done, Math.Min(columnBatch.Capacity, count - done), cancellation);

        moments.Clear();
        var first = 0;
        foreach (var bundle in Bundles)
        {
            foreach (var values in Values)
                moments.Add(Moments.Of(values.AsSpan(first, bundle.Count)));
            first += bundle.Count;
        }
    }

    /// <summary>Adds its runs to those of the block's tables that have rows for each.</summary>
    public void List(PointBatch points, BlockResult result)
    {
        if (trajectories is not null)
        {
            var to = result.Tables[TableKind.Trajectories];
            var at = to.Grow(trajectories.Count);
            foreach (var (from, column) in trajectories.Columns.Zip(to.Columns))
                Array.Copy(from.Values, 0, column.Values, at, trajectories.Count);
        }

        if (!result.Tables.TryGetValue(TableKind.Replicates, out var rows))
            return;
        var (first, status) = (rows.Grow(count), rows["status"]);
        for (var run = 0; run < count; run++)
        {
            rows.Columns[0].Values[first + run] = points.Indices[sources[run]];
            rows.Columns[1].Values[first + run] = replicates[run];
            status.Values[first + run] = status.Code(PointStatuses.Labels[(int)Statuses[run]]);
        }

        foreach (var (i, (_, value)) in ensemble.Sweep.RunColumns.Index())
            Array.Copy(Values[ensemble.Derived.IndexOf(value)], 0, rows.Columns[2 + i].Values, first, count);
        foreach (var column in measured.Columns)
            Array.Copy(column.Values, 0, rows[column.Spec.Name].Values, first, count);
    }

    public void Dispose()
    {
        batch.Dispose();
        columnBatch?.Dispose();
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Lay(long firstBundle, int bundles)
    {
        Bundles.Clear();
        count = 0;
        for (var index = firstBundle; index < firstBundle + bundles; index++)
        {
            var bundle = ensemble.BundleAt(index);
            Bundles.Add(bundle);
            for (var k = 0; k < bundle.Count; k++, count++)
                (sources[count], replicates[count]) = (bundle.Point, bundle.First + k);
        }
    }

    private void Launch(PointBatch points, int first, int rows, CancellationToken cancellation)
    {
        kernel.Point.Load(batch, points.Axes, sources.AsSpan(first, rows));
        kernel.Noise?.Load(batch, points, sources.AsSpan(first, rows), replicates.AsSpan(first, rows));
        batch.Run(rows, cancellation);
        results.Take(batch, numbers.AsSpan(first, rows));
        for (var row = 0; trajectories is not null && row < rows; row++)
        {
            ReadOnlySpan<double> keys = [points.Indices[sources[first + row]], replicates[first + row]];
            kernel.Recorded!.List(batch, row, failed: Statuses[first + row] != 0, keys, trajectories);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Derive(PointBatch points, int first, int rows, CancellationToken cancellation)
    {
        var columns = ensemble.Columns!.Ports;
        columns.Point.Load(columnBatch!, points.Axes, sources.AsSpan(first, rows));
        foreach (var (fact, port) in columns.Facts)
        {
            var to = columnBatch![port][..rows];
            (fact.Reduction is null ? measured[fact.Subject].Values : results[kernel.PortOf(fact.Reduction)])
                .AsSpan(first, rows).CopyTo(to);
            if (fact.Reduction?.Kind == ReductionKind.First)
                to.Replace(double.PositiveInfinity, double.NaN);
        }

        columnBatch!.Run(rows, cancellation);

        // A comparison would turn a failed run's null into a 0.
        var statuses = Statuses.AsSpan(first, rows);
        for (var i = 0; i < columns.Outputs.Length; i++)
        {
            var from = columnBatch[columns.Outputs[i]];
            var to = Values[i].AsSpan(first, rows);
            for (var row = 0; row < rows; row++)
                to[row] = statuses[row] == 0 ? from[row] : double.NaN;
        }
    }
}
