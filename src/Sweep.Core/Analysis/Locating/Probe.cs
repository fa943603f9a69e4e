using Sweep.Analysis.Rows;

namespace Sweep.Analysis.Locating;

/// <summary>The study's own evaluator, at any values of the axes. It serves one thread at a time.</summary>
internal sealed class Probe(SweepAnalysis analysis, Crew crew) : IDisposable
{
    private readonly PointBatch points = new(analysis.Sweep.Design);
    private IPointEvaluator? evaluator;
    private BlockResult? result;

    /// <summary>
    /// Evaluates <paramref name="count"/> points, a block at a time. <paramref name="place"/> gives each as a row of
    /// <paramref name="source"/>, whose index keys its random draws, and a value that replaces that of the axis.
    /// <paramref name="read"/> is given each block, and the number of its first point. A block's <c>point</c> columns hold those
    /// indices, which may repeat and need not be in order.
    /// </summary>
    public void Evaluate(
        PointBatch source, int axis, int count, Func<int, (int Row, double Value)> place, Action<BlockResult, int> read,
        CancellationToken cancellation)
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

            evaluator ??= analysis.CreateEvaluator(crew);
            result ??= new(analysis.Study, analysis.Sweep);
            evaluator.Evaluate(points, result, cancellation);
            cancellation.ThrowIfCancellationRequested();
            read(result, done);
        }
    }

    public void Dispose() => evaluator?.Dispose();
}
