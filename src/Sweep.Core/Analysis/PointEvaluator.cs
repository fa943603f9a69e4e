using System.Runtime.InteropServices;
using Sweep.Analysis.Claims;
using Sweep.Analysis.Equilibria;
using Sweep.Analysis.LongRun;
using Sweep.Analysis.Replicating;
using Sweep.Analysis.Rows;
using Sweep.Studies;

namespace Sweep.Analysis;

/// <summary>Takes a batch of points through a study's analyses, to their rows.</summary>
internal sealed class PointEvaluator(SweepAnalysis analysis, Crew crew) : IPointEvaluator
{
    private readonly Vocabulary vocabulary = new();
    private readonly List<int> resting = [];
    private int[] all = [];
    private EquilibriumRows? equilibria;
    private LongRunRows? longRun;
    private ReplicateRows? replicates;
    private ConclusionRows? conclusions;

    private EquilibriumRows Equilibria => equilibria ??= new(analysis.Equilibria!, vocabulary);

    public void Evaluate(PointBatch points, BlockResult result, CancellationToken cancellation)
    {
        result.Clear();
        Lay(points, result.Points);
        if (all.Length < points.Count)
            all = [.. Enumerable.Range(0, points.Count)];

        // The long run goes first, since where it rests seeds the search.
        if (analysis.Ensemble is { } ensemble)
        {
            replicates ??= new(ensemble, crew);
            replicates.Run(points, result, cancellation);
        }
        else if (analysis.LongRun is { } kernel)
        {
            longRun ??= new(kernel, analysis.Study, vocabulary);
            longRun.Run(points, result.Tables.GetValueOrDefault(TableKind.Trajectories), cancellation);
        }
        FindEquilibria(points, result.Points, cancellation);
        var stable = analysis.Study.Stability is null ? null : result.Points["n_stable"].Values;
        if (longRun?.FollowSuspectChaos(points, stable, cancellation) == true)
            FindEquilibria(points, result.Points, cancellation);
        if (analysis.Study.Stability is not null && result.Tables.TryGetValue(TableKind.Equilibria, out var rows))
            Equilibria.List(points, rows);
        longRun?.RecordReported(points, result.Tables.GetValueOrDefault(TableKind.Trajectories), cancellation);
        longRun?.Summarise(result.Points);
        if (result.Tables.TryGetValue(TableKind.Attractors, out var attractors))
            longRun!.ListAttractors(points, attractors);
        ShowGravestStatus(result.Points);
        if (analysis.Conclusions is { } derived)
        {
            conclusions ??= new(derived, vocabulary, replicates);
            conclusions.Conclude(result, points.Axes, all.AsSpan(0, points.Count), equilibria, longRun, cancellation);
        }
        if (points.IsOfDesign && !cancellation.IsCancellationRequested)
            analysis.GridReadings?.Keep(points, result);
    }

    public void Dispose()
    {
        equilibria?.Dispose();
        longRun?.Dispose();
        replicates?.Dispose();
        conclusions?.Dispose();
    }

    // Fills the columns that say which points these are.
    private static void Lay(PointBatch points, RowBlock rows)
    {
        rows.Grow(points.Count);
        var (from, to) = (points.Indices, rows.Columns[0].Values);
        for (var row = 0; row < points.Count; row++)
            to[row] = from[row];
        for (var axis = 0; axis < points.Axes.Length; axis++)
            Array.Copy(points.Axes[axis], rows.Columns[1 + axis].Values, points.Count);
        for (var k = 0; k < points.Text.Length; k++)
        {
            var column = rows.Columns[1 + points.Axes.Length + k];
            for (var row = 0; row < points.Count; row++)
                column.Values[row] = column.Code(points.Text[k][row]);
        }
    }

    // Each analysis keeps its own status, which is the one that claims about its results consult.
    private void ShowGravestStatus(RowBlock rows)
    {
        var status = rows["status"].Values.AsSpan(0, rows.Count);
        if (analysis.Study.Stability is null)
            status.Clear();
        else
            Equilibria.Statuses[..rows.Count].CopyTo(status);
        longRun?.RaiseStatus(status);
        replicates?.RaiseStatus(status);
        Vocabulary.Encode(rows["status"], rows.Count, PointStatuses.Labels);
    }

    // A study without `stability` still names the equilibrium reached, but looks only where one was.
    private void FindEquilibria(PointBatch points, RowBlock rows, CancellationToken cancellation)
    {
        var labelled = analysis.LongRun?.Ports.Outcome is null ? null : longRun;
        ReadOnlySpan<int> wanted = all.AsSpan(0, points.Count);
        if (analysis.Study.Stability is null)
        {
            resting.Clear();
            labelled?.ListResting(points.Count, resting);
            wanted = CollectionsMarshal.AsSpan(resting);
        }
        if (!wanted.IsEmpty)
            Equilibria.Find(points.Axes, wanted, labelled, cancellation);
        labelled?.Match(points.Count, equilibria);
        if (analysis.Study.Stability is not null)
            Equilibria.Summarise(rows);

        // A search that the long run has seeded may differ from the one that a resumed run would make in its place.
        if (analysis.Censuses is { } store && points.IsRange && analysis.Equilibria!.Ports is { RestStates: [] } kernel)
            store.Add(points.Indices[0], new(Equilibria, kernel, vocabulary, points.Count));
    }
}
