using Sweep.Analysis.Rows;

namespace Sweep.Analysis.Locating;

/// <summary>The study's own evaluator, at any values of the axes. It serves one thread at a time.</summary>
internal sealed class Probe(SweepAnalysis analysis, Crew crew, int idleLanes) : IDisposable
{
    private const int MostLookAhead = 6;

    private readonly List<int> unknown = [];
    private readonly PointBatch points = new(analysis.Sweep.Design);
    private IPointEvaluator? evaluator;
    private BlockResult? result;

    /// <summary>The number of readings that a point has.</summary>
    public int Width { get; } = analysis.Sweep.Locate?.Expressions.Count() ?? 0;

    /// <summary>
    /// Evaluates <paramref name="count"/> points, a block at a time. <paramref name="place"/> gives each as a row of
    /// <paramref name="source"/>, whose index keys its random draws, and a value that replaces that of the axis.
    /// <paramref name="read"/> is given each block, and the number of its first point. A block's <c>point</c> columns hold those
    /// indices, which may repeat and need not be in order.
    /// </summary>
    public void Evaluate(
        PointBatch source, int axis, int count, Func<int, (int Row, double Value)> place, Action<BlockResult, int> read,
        CancellationToken cancellation) => Evaluate(source, axis, count, place, read, ofDesign: false, cancellation);

    /// <summary>
    /// Gives the readings of some points of the design, point by point. Only those not remembered are computed.
    /// </summary>
    public void ReadGrid(PointBatch source, ref PointValue[] readings, CancellationToken cancellation)
    {
        if (readings.Length < source.Count * Width)
            readings = new PointValue[source.Count * Width];
        var found = readings;
        unknown.Clear();
        analysis.GridReadings!.Recall(source, found, unknown);
        Evaluate(source, 0, unknown.Count, i => (unknown[i], source.Axes[0][unknown[i]]), Read, ofDesign: true, cancellation);

        void Read(BlockResult block, int first)
        {
            for (var i = 0; i < block.Points.Count; i++)
            {
                for (var k = 0; k < Width; k++)
                    found[unknown[first + i] * Width + k] = block.Readings[k][i];
            }
        }
    }

    /// <summary>
    /// Takes searches to their ends, in step. Where they are too few to fill the lanes, it also evaluates what each may ask for
    /// next. That saves rounds, and changes no result.
    /// </summary>
    public void Narrow(PointBatch source, int axis, IEnumerable<Narrowing> searches, CancellationToken cancellation)
    {
        var going = searches.Select(search => (Search: search, Steps: search.Steps().GetEnumerator())).ToList();
        var runs = analysis.Study.LongRun?.RunsOf(analysis.Sweep.Model) ?? 1;
        List<(Narrowing Search, double At)> wanted = [];
        while (true)
        {
            going.RemoveAll(each => !Advance(each.Search, each.Steps));
            if (going.Count == 0)
                return;
            var room = idleLanes / runs / going.Sum(each => each.Steps.Current.Length);
            var levels = Math.Clamp(int.Log2(room + 1), 1, MostLookAhead);
            wanted.Clear();
            foreach (var (search, steps) in going)
                Array.ForEach(steps.Current, stretch => Want(search, stretch, levels));
            Evaluate(source, axis, wanted.Count, i => (wanted[i].Search.Row, wanted[i].At), Read, cancellation);
        }

        void Want(Narrowing search, Stretch stretch, int levels)
        {
            if (!search.Known.ContainsKey(stretch.Middle))
                wanted.Add((search, stretch.Middle));
            if (levels > 1 && stretch.CanHalve)
            {
                Want(search, stretch.FirstHalf, levels - 1);
                Want(search, stretch.SecondHalf, levels - 1);
            }
        }

        void Read(BlockResult block, int first)
        {
            for (var i = 0; i < block.Points.Count; i++)
            {
                var (search, at) = wanted[first + i];
                search.Known[at] = block.Readings[search.Subject][i];
            }
        }
    }

    public void Dispose() => evaluator?.Dispose();

    // Says whether the search now waits for a reading.
    private static bool Advance(Narrowing search, IEnumerator<Stretch[]> steps)
    {
        while (steps.MoveNext())
        {
            if (!Array.TrueForAll(steps.Current, stretch => search.Known.ContainsKey(stretch.Middle)))
                return true;
        }

        return false;
    }

    private void Evaluate(
        PointBatch source, int axis, int count, Func<int, (int Row, double Value)> place, Action<BlockResult, int> read,
        bool ofDesign, CancellationToken cancellation)
    {
        for (var done = 0; done < count; done += analysis.BlockPoints)
        {
            points.Resize(Math.Min(analysis.BlockPoints, count - done));
            for (var i = 0; i < points.Count; i++)
            {
                var (row, value) = place(done + i);
                points.Set(i, source, row);
                points.Axes[axis][i] = value;
            }

            points.IsOfDesign = ofDesign;
            evaluator ??= analysis.CreateEvaluator(crew);
            result ??= new(analysis.Study, analysis.Sweep);
            evaluator.Evaluate(points, result, cancellation);
            cancellation.ThrowIfCancellationRequested();
            read(result, done);
        }
    }
}
