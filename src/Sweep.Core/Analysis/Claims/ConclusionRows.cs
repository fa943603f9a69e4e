using Sweep.Analysis.Equilibria;
using Sweep.Analysis.LongRun;
using Sweep.Analysis.Measuring;
using Sweep.Analysis.Replicating;
using Sweep.Analysis.Rows;
using Sweep.Analysis.Stability;
using Sweep.Kernels;
using Sweep.Studies;

namespace Sweep.Analysis.Claims;

/// <summary>Feeds a block's results to the conclusion kernel, and takes back its columns, filter and verdicts.</summary>
internal sealed class ConclusionRows(Loaded<ConclusionKernel> loaded, Vocabulary vocabulary, ReplicateRows? replicates)
    : IDisposable
{
    private const double Unsettled = double.PositiveInfinity;

    // What rounding leaves in a well-conditioned eigenvalue, after the few hundred operations that give it.
    private const double EigenvalueRounding = 1e-13;

    private readonly ConclusionKernel kernel = loaded.Ports;
    private readonly Batch batch = loaded.Code.CreateBatch();

    public void Dispose() => batch.Dispose();

    public void Conclude(
        BlockResult result, IReadOnlyList<double[]> axes, ReadOnlySpan<int> all, EquilibriumRows? equilibria,
        LongRunRows? longRun, CancellationToken cancellation)
    {
        var sweep = kernel.Point.Dynamics.Sweep;
        var firstColumn = 1 + axes.Count + sweep.Design.TextColumns.Count;
        for (var done = 0; done < all.Length; done += batch.Capacity)
        {
            var chunk = all[done..Math.Min(done + batch.Capacity, all.Length)];
            kernel.Point.Load(batch, axes, chunk);
            foreach (var (fact, value, doubt) in kernel.Facts)
            {
                var reader = Reader(fact, result.Points, equilibria, longRun);
                for (var row = 0; row < chunk.Length; row++)
                    (batch[value][row], batch[doubt][row]) = reader(done + row);
            }
            foreach (var (fact, least, most) in kernel.Ranges)
            {
                var values = result.Points[fact.Subject].Values;
                for (var row = 0; row < chunk.Length; row++)
                    (batch[least][row], batch[most][row]) = Range(fact, values[done + row], done + row, equilibria!);
            }
            batch.Run(chunk.Length, cancellation);
            for (var i = 0; i < kernel.Columns.Length; i++)
                batch[kernel.Columns[i]][..chunk.Length].CopyTo(result.Points.Columns[firstColumn + i].Values.AsSpan(done));
            for (var row = 0; kernel.Wanted is { } wanted && row < chunk.Length; row++)
                result.Wanted.Add(batch[wanted][row] != 0);
            foreach (var (k, (value, error)) in kernel.Readings.Index())
            {
                for (var row = 0; row < chunk.Length; row++)
                    result.Readings[k].Add(new(batch[value][row], batch[error][row]));
            }
            Tally(result, axes, chunk, sweep.Claims);
        }
    }

    private void Tally(BlockResult result, IReadOnlyList<double[]> axes, ReadOnlySpan<int> chunk, IReadOnlyList<Claim> claims)
    {
        var examples = result.Tables.GetValueOrDefault(TableKind.Counterexamples);
        for (var row = 0; row < chunk.Length; row++)
        {
            for (var k = 0; k < kernel.Verdicts.Length; k++)
            {
                var verdict = (Verdict)(int)batch[kernel.Verdicts[k]][row];
                if (verdict != Verdict.NotTested)
                    result.AddVerdict(
                        k, chunk[row], new(1, verdict == Verdict.Violated ? 1 : 0, verdict == Verdict.Undecided ? 1 : 0));
                if (verdict != Verdict.Violated || examples is null)
                    continue;
                var at = examples.Grow(1);
                examples.Columns[0].Values[at] = result.Points.Columns[0].Values[chunk[row]];
                examples.Columns[1].Values[at] = examples.Columns[1].Code(claims[k].Name);
                for (var axis = 0; axis < axes.Count; axis++)
                    examples.Columns[2 + axis].Values[at] = axes[axis][chunk[row]];
            }
        }
    }

    // More equilibria can only raise a count and lower the least leading eigenvalue. One near a bifurcation may not be there.
    private static (double Least, double Most) Range(Fact fact, double value, int point, EquilibriumRows equilibria)
    {
        if (!(fact.Subject == "leading" ? equilibria.IsUnproved(point) : equilibria.MayHaveMore(point)))
            return (double.NaN, double.NaN);
        if (fact.Subject != "leading")
            return (equilibria.SureCount(point, stable: fact.Subject == "n_stable"), double.PositiveInfinity);
        var most = double.IsNaN(value) ? double.PositiveInfinity : value + EigenvalueRounding * (1 + Math.Abs(value));
        return (double.NegativeInfinity, most);
    }

    private static (double Value, double Doubt) Number(Fact fact, (double Value, Doubt Doubt) found)
    {
        var (value, doubt) = found;
        var rounding = fact.Subject == "leading" ? EigenvalueRounding * (1 + Math.Abs(value))
            : double.IsInteger(value) ? 0 : Lanes.Epsilon * Math.Abs(value);
        var error = rounding + doubt.Error;
        return (value, !doubt.Settled ? Unsettled : double.IsFinite(error) ? error : 0);
    }

    private Func<int, (double Value, double Doubt)> Reader(
        Fact fact, RowBlock points, EquilibriumRows? equilibria, LongRunRows? longRun)
    {
        static (double, double) Truth(bool value, bool settled) => (value ? 1 : 0, settled ? 0 : Unsettled);

        bool ListIsSure(int point) => !equilibria!.IsMarginal(point) && !equilibria.IsUnproved(point)
            && (PointStatus)equilibria.Statuses[point] != PointStatus.WrongClosedForm;
        var word = fact.Kind >= FactKind.Exists ? vocabulary.Word(fact.Subject) : 0;
        var ranked = fact.Kind >= FactKind.Exists && equilibria?.IsRanked(word) == true;
        bool NameIsSure(int point) => !(ranked && equilibria!.IsUnproved(point));
        switch (fact.Kind)
        {
            case FactKind.Reduction or FactKind.Statistic:
                var reduced = fact.Statistic is null ? longRun!.Reader(fact.Reduction!) : replicates!.Reader(fact.Statistic);
                return point => Number(fact, reduced(point));
            case FactKind.Exists:
                return point => equilibria!.ClassOf(point, word) is null ? Truth(false, ListIsSure(point)) : Truth(true, true);
            case FactKind.Stable:
                return point => equilibria!.ClassOf(point, word) is { } kind
                    ? Truth(kind <= (double)StabilityClass.StableFocus,
                        kind < (double)StabilityClass.Nonhyperbolic && NameIsSure(point))
                    : Truth(false, ListIsSure(point));
            case FactKind.Reached:
                return point => longRun!.AllReach(point, word) is { } all
                    ? Truth(all, !longRun.Rests(point) || NameIsSure(point)) : Truth(false, false);
        }

        var column = points[fact.Subject];
        var model = kernel.Point.Dynamics.Model;
        var owner = longRun?.Asked.Find(measure => measure.Columns(model).Any(own => own.Name == fact.Subject));
        var doubtAt = owner?.DoubtOf(fact, points, longRun!) ?? fact.Subject switch
        {
            "status" or "all_equilibria" or ResultColumns.FailedRuns => _ => new(true),
            "n_attractors" => point => new(!longRun!.IsUnresolved(point)),
            "leading" => point => new(!double.IsNaN(column.Values[point])),
            _ => point => new(ListIsSure(point)),
        };
        if (fact.Kind == FactKind.Label)
            return point => Truth(column.LabelAt(point) == fact.Label, doubtAt(point).Settled);
        return point => Number(fact, (column.Values[point], doubtAt(point)));
    }
}
