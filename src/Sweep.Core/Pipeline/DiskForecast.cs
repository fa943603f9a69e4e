using Sweep.Results;
using Sweep.Results.Summaries;
using Sweep.Results.Writing;
using Sweep.Studies;

namespace Sweep.Pipeline;

/// <summary>The size of one model's files and receipts.</summary>
internal static class DiskForecast
{
    // Measured: a receipt and its line of the manifest, what a column adds to its summary, and what one adds to a row group.
    private const int ReceiptBytes = 600, SummaryBytes = 100, ChunkBytes = 90;

    // Enough for an orbit to leave its start, and for the rows of a record to compress as a long one's do.
    private const int TransientSteps = 4096, RecordSteps = 256, Runs = 8;
    private const double AdaptiveShare = 1e-3, LongestAdaptive = 100;

    /// <summary>The tables that the sweep's parts hold.</summary>
    public static IEnumerable<TableKind> Swept(Study study) =>
        study.Output.Tables.Where(table => table != TableKind.Counterexamples && !table.IsLocated());

    /// <summary>From a sample, in which a point's rows came to <paramref name="bytesPerPoint"/>.</summary>
    public static double Of(Study study, ModelSweep sweep, PointSample sample, double bytesPerPoint)
    {
        var total = sweep.Design.Count;
        var violations = sample.Summary.Claims.Values
            .Sum(claim => Math.Min((double)claim.Tally.Violated / sample.Points * total, ClaimRecord.MostCounterexamples));
        var examples = study.Output.Tables.Contains(TableKind.Counterexamples) ? violations : 0;
        var least = Overhead(study, sweep, withRows: bytesPerPoint > 0)
            + examples * sizeof(double) * (1 + sweep.Design.Axes.Count);

        // What a filter kept of no block may yet fill a gap between two.
        return bytesPerPoint > 0 ? least + total * bytesPerPoint : Between(least, Unencoded(study, sweep) / sample.Blocks);
    }

    /// <summary>For points too costly to sample. A much shorter run has rows of much the same size.</summary>
    public static double Guess(Study study, int model, Backend backend, TimeSpan budget)
    {
        var sweep = study.Sweeps[model];
        if (study.LongRun is { } run && Swept(study).Any())
        {
            var brief = Shortened(run, sweep.Model.Kind);
            var shortened = study with { LongRun = brief };
            using var analysis = backend.Analyse(shortened, sweep);
            if (new PointSample(shortened, model, analysis, budget) is { Points: > 0 } sample)
            {
                var runs = sweep.Model.HasNoise ? (double?)run.Replicates / brief.Replicates ?? 1 : 1;
                return Of(study, sweep, sample, Swept(study).Sum(table => sample.Encode(table).Bytes * table switch
                {
                    TableKind.Trajectories => runs * ((double?)run.Record?.Last / brief.Record?.Last ?? 1),
                    TableKind.Replicates => runs,
                    _ => 1,
                }));
            }
        }
        return Between(Overhead(study, sweep, withRows: true), Unencoded(study, sweep));
    }

    // The geometric mean is off by the least factor from anything in the range.
    private static double Between(double least, double mostBeyond) => Math.Sqrt(least * (least + mostBeyond));

    private static double Unencoded(Study study, ModelSweep sweep) =>
        Swept(study).Any() ? sweep.Design.Count * Sizes.BytesPerPoint(study, sweep) : 0;

    private static double Overhead(Study study, ModelSweep sweep, bool withRows)
    {
        var (total, partPoints) = ((double)sweep.Design.Count, Sizes.PartPoints(study, sweep));
        var parts = Math.Ceiling(total / partPoints);
        var groups = withRows ? Math.Ceiling(total / Math.Min(partPoints, Sizes.GroupPoints(study, sweep))) : 0;
        var bytes = parts * (ReceiptBytes + SummaryBytes * new TableSchema(TableKind.Points, study).Columns.Count);
        foreach (var table in study.Output.Tables.Where(table => table != TableKind.Counterexamples))
        {
            var columns = new TableSchema(table, study).Columns;
            bytes += parts * new ParquetFooter(columns, study.Output.Compression).Finish().Length;
            bytes += groups * columns.Count * ChunkBytes;
        }
        return bytes;
    }

    private static LongRunOptions Shortened(LongRunOptions run, Models.ModelKind kind)
    {
        var (step, last) = (run.StepOf(kind), Math.Min(run.Record?.Last ?? 0, RecordSteps));
        var share = Math.Min(AdaptiveShare, LongestAdaptive / (run.Transient + run.Observe));
        return run with
        {
            Transient = step > 0 ? Math.Min(run.Transient, TransientSteps * step) : share * run.Transient,
            Observe = step > 0 ? Math.Min(run.Observe, RecordSteps * step) : share * run.Observe,
            Record = run.Record is not { } record ? null
                : record with { Last = last, Every = step > 0 ? Math.Min(record.Every, step) : share * record.Every },
            MaxSteps = Math.Min(run.MaxSteps, 4 * TransientSteps),
            Starts = Math.Min(run.Starts, Runs),
            Replicates = run.Replicates is { } replicates ? Math.Min(replicates, Runs) : null,
        };
    }
}
