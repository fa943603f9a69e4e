using Sweep.Analysis.Rows;
using Sweep.Studies;

namespace Sweep.Analysis.Locating;

/// <summary>Gives the rows of <c>optima</c>: one for each optimum on each line of the grid, in the order of the lines.</summary>
internal sealed class OptimumRows(ModelSweep sweep, Probe probe)
{
    private const int PointsAtOnce = 4096;

    private readonly LocateOptions options = sweep.Locate!;
    private readonly GridAxis along = sweep.Locate!.Along[0];
    private readonly PointBatch scanned = new(sweep.Design), best = new(sweep.Design);
    private readonly double[] value = new double[1];
    private PointValue[] readings = [];

    private int Goals => options.Optima.Count;

    /// <summary>Adds the lines that belong to some consecutive points.</summary>
    public void Add(PointBatch points, RowBlock rows, CancellationToken cancellation)
    {
        List<int> keepers = [.. Enumerable.Range(0, points.Count).Where(row => KeepsLine(points.Indices[row]))];
        var leaders = Scan(points, keepers, cancellation);
        best.Resize(leaders.Length);
        var searches = new OptimumSearch?[leaders.Length];
        for (var i = 0; i < leaders.Length; i++)
        {
            Place(best, i, points, keepers[i / Goals], leaders[i].Place);
            searches[i] = Begin(i, leaders[i]);
        }

        probe.Narrow(best, along.Index, searches.OfType<Narrowing>(), cancellation);
        for (var i = 0; i < searches.Length; i++)
            Write(rows, i, searches[i]);
    }

    // Lines along a slow axis all begin in the first part. Giving each to its point on a diagonal spreads them, in order.
    private bool KeepsLine(long point) => along.PlaceOf(point) == point % along.Stride * along.Axis.Count / along.Stride;

    private void Place(PointBatch batch, int row, PointBatch points, int keeper, long place)
    {
        batch.Set(row, points, keeper);
        batch.Indices[row] += (place - along.PlaceOf(points.Indices[keeper])) * along.Stride;
        batch.Axes[along.Index][row] = ValueAt(place);
    }

    private double ValueAt(long place)
    {
        along.Values.Write(0, place, 1, value, 0);
        return value[0];
    }

    /// <summary>The best point of the grid, for each line and optimum.</summary>
    private Leader[] Scan(PointBatch points, List<int> keepers, CancellationToken cancellation)
    {
        Leader[] leaders = [.. Enumerable.Range(0, keepers.Count * Goals).Select(_ => new Leader())];
        var (length, total) = (along.Axis.Count, keepers.Count * along.Axis.Count);
        for (long done = 0; done < total; done += PointsAtOnce)
        {
            cancellation.ThrowIfCancellationRequested();
            scanned.Resize((int)Math.Min(PointsAtOnce, total - done));
            for (var row = 0; row < scanned.Count; row++)
                Place(scanned, row, points, keepers[(int)((done + row) / length)], (done + row) % length);
            probe.ReadGrid(scanned, ref readings, cancellation);
            for (var row = 0; row < scanned.Count; row++)
            {
                var (line, place) = Math.DivRem(done + row, length);
                for (var goal = 0; goal < Goals; goal++)
                {
                    var reading = readings[row * probe.Width + options.Edges.Count + goal];
                    var at = scanned.Axes[along.Index][row];
                    leaders[line * Goals + goal].See(place, (at, reading), options.Optima[goal].Greatest);
                }
            }
        }

        return leaders;
    }

    /// <summary>Null for a line with no value.</summary>
    private OptimumSearch? Begin(int row, Leader leader)
    {
        if (double.IsNaN(leader.Best.Reading.Value))
            return null;
        var goal = row % Goals;
        var search = new OptimumSearch(row, options.Edges.Count + goal, options.Optima[goal].Greatest, along.Axis.Scale)
        {
            Before = leader.Before.At,
            At = leader.Best.At,
            After = leader.After.At,
        };
        foreach (var (at, reading) in new[] { leader.Before, leader.Best, leader.After })
            search.Known[at] = reading;
        return search;
    }

    private void Write(RowBlock rows, int i, OptimumSearch? search)
    {
        var (row, next) = (rows.Grow(1), 0);
        void Number(double number) => rows.Columns[next++].Values[row] = number;
        void Label(string label) => Number(rows.Columns[next].Code(label));

        Number(best.Indices[i]);
        Label(options.Optima[i % Goals].Name);
        Label(along.Axis.Name);
        for (var axis = 0; axis < best.Axes.Length; axis++)
            Number(axis == along.Index ? search?.At ?? double.NaN : best.Axes[axis][i]);
        Number(search?.Known[search.At].Value ?? double.NaN);
        Number(search is null ? double.NaN : search.AtEnd ? 1 : 0);
    }

    /// <summary>The best point of a line so far, and its neighbours.</summary>
    private sealed class Leader
    {
        private (double At, PointValue Reading) last;

        public long Place { get; private set; }
        public (double At, PointValue Reading) Before { get; private set; }
        public (double At, PointValue Reading) Best { get; private set; }
        public (double At, PointValue Reading) After { get; private set; }

        public void See(long place, (double At, PointValue Reading) point, bool greatest)
        {
            if (place == 0 || OptimumSearch.Beats(point.Reading, Best.Reading, greatest))
                (Place, Before, Best, After) = (place, place == 0 ? point : last, point, point);
            else if (place == Place + 1)
                After = point;
            last = point;
        }
    }
}
