using System.Runtime.InteropServices;
using Sweep.Analysis.Claims;
using Sweep.Analysis.Equilibria;
using Sweep.Analysis.LongRun;
using Sweep.Analysis.Rows;
using Sweep.Studies;

namespace Sweep.Analysis;

/// <summary>Takes a block of points from its indices to its rows.</summary>
internal sealed class AnalysisWorker(SweepAnalysis analysis) : IAnalysisWorker
{
    private const int TextsBetweenCollections = 1 << 18;

    private readonly Vocabulary vocabulary = new();
    private readonly List<int> resting = [];
    private int[] all = [];
    private long texts;
    private string?[][] text = [];
    private EquilibriumRows? equilibria;
    private LongRunRows? longRun;
    private ConclusionRows? conclusions;

    private EquilibriumRows Equilibria => equilibria ??= new(analysis.Equilibria!, vocabulary);

    public void Compute(long first, int count, BlockResult result, CancellationToken cancellation)
    {
        result.Clear();
        var points = result.Points;
        points.Grow(count);
        var axes = Lay(first, points);
        var status = points["status"].Values.AsSpan(0, count);
        status.Clear();

        if (analysis.Study.Stability is not null)
        {
            Equilibria.Find(axes, all.AsSpan(0, count), status, cancellation);
            Equilibria.Summarise(points);
            if (result.Tables.TryGetValue(TableKind.Equilibria, out var rows))
                Equilibria.List(first, count, rows);
        }
        if (analysis.LongRun is { } kernel)
        {
            longRun ??= new(kernel, analysis.Study, vocabulary);
            longRun.Run(first, count, axes, result.Tables.GetValueOrDefault(TableKind.Trajectories), cancellation);
            if (kernel.Ports.Outcome is not null)
                NameResting(longRun, count, axes, cancellation);
            longRun.Summarise(points, status);
            if (result.Tables.TryGetValue(TableKind.Attractors, out var rows))
                longRun.ListAttractors(first, rows);
        }
        Vocabulary.Encode(points["status"], count, PointStatuses.Labels);
        if (analysis.Conclusions is { } derived)
            (conclusions ??= new(derived, vocabulary))
                .Conclude(result, axes, all.AsSpan(0, count), equilibria, longRun, cancellation);
    }

    public void Dispose()
    {
        equilibria?.Dispose();
        longRun?.Dispose();
        conclusions?.Dispose();
    }

    // Fills the columns that the design gives, and returns those of its axes.
    private double[][] Lay(long first, RowBlock points)
    {
        var design = analysis.Sweep.Design;
        if (all.Length < points.Count)
            (all, text) =
                ([.. Enumerable.Range(0, points.Count)], [.. design.TextColumns.Select(_ => new string?[points.Count])]);
        var indices = points.Columns[0].Values;
        for (var row = 0; row < points.Count; row++)
            indices[row] = first + row;
        double[][] axes = [.. points.Columns.Skip(1).Take(design.Axes.Count).Select(column => column.Values)];
        design.Fill(first, points.Count, axes, text);
        for (var k = 0; k < text.Length; k++)
        {
            var column = points.Columns[1 + axes.Length + k];
            for (var row = 0; row < points.Count; row++)
                column.Values[row] = column.Code(text[k][row]);
        }
        // A table's texts live just long enough to grow old, and the collector would let hundreds of megabytes of them pile up.
        if ((texts += (long)text.Length * points.Count) >= TextsBetweenCollections)
        {
            texts = 0;
            GC.Collect();
        }
        return axes;
    }

    // A study without `stability` still names the equilibrium reached, but looks only where one was.
    private void NameResting(LongRunRows runs, int count, double[][] axes, CancellationToken cancellation)
    {
        if (analysis.Study.Stability is null)
        {
            resting.Clear();
            runs.ListResting(count, resting);
            if (resting.Count > 0)
                Equilibria.Find(axes, CollectionsMarshal.AsSpan(resting), [], cancellation);
        }
        runs.Match(count, equilibria);
    }
}
