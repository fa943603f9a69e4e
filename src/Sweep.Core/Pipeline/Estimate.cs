using System.Diagnostics;
using Sweep.Analysis;
using Sweep.Analysis.Rows;
using Sweep.Results;
using Sweep.Results.Summaries;
using Sweep.Results.Writing;
using Sweep.Studies;

namespace Sweep.Pipeline;

/// <summary>What one model's sweep will cost, from computing and encoding a sample of its points.</summary>
/// <param name="Sampled">The points in the sample. With none, the figures are guesses from the study alone.</param>
/// <param name="CoreSeconds">The time that one core would take.</param>
/// <param name="Bytes">The size of the tables.</param>
internal sealed record Estimate(long Sampled, double CoreSeconds, double Bytes)
{
    private const double GoldenSection = 0.6180339887498949;

    /// <summary>Samples for about <paramref name="budget"/>, and gives up on a block that takes as long again.</summary>
    public static Estimate Of(Study study, int model, Backend backend, TimeSpan budget)
    {
        var sweep = study.Sweeps[model];
        var (total, group) = (sweep.Design.Count, Sizes.GroupPoints(study, sweep));
        using var analysis = backend.Analyse(study, sweep);
        using var worker = analysis.CreateWorker();
        using var deadline = new CancellationTokenSource(2 * budget);
        var points = new TableSchema(TableKind.Points, study);
        var (blocks, scratch) = (new List<BlockResult>(), new BlockResult(study, sweep));
        var (sampled, held, work) = (0L, 0L, TimeSpan.Zero);
        try
        {
            // The first block pays for compilation.
            var size = (int)Math.Min(Math.Min(Sizes.Lanes, analysis.BlockPoints), Math.Min(total, group));
            Time(0, size, scratch);
            deadline.CancelAfter(2 * budget);
            for (var (clock, place) = (Stopwatch.StartNew(), 0.5); clock.Elapsed < budget / 2 && sampled < 2 * total;)
            {
                // Golden-section steps leave no large gap, however soon the time runs out.
                place = (place + GoldenSection) % 1;
                var rows = held + size <= group ? new BlockResult(study, sweep) : scratch;
                var took = Time((long)(place * (total - size + 1)), size, rows);
                (sampled, work) = (sampled + size, work + took);
                if (rows != scratch)
                {
                    blocks.Add(rows);
                    held += size;
                }
                if (took < budget / 200)
                    size = (int)Math.Min(2L * size, Math.Min(Math.Min(analysis.BlockPoints, group), total));
            }
        }
        catch (OperationCanceledException) when (deadline.IsCancellationRequested)
        {
            // What was sampled in time will do.
        }
        if (sampled == 0)
        {
            var guess = Math.Max(total * CostModel.Nanoseconds(study, sweep) / 1e9, budget.TotalSeconds);
            return new(0, guess, study.Output.Tables.Count == 0 ? 0 : total * Sizes.BytesPerPoint(study, sweep));
        }
        var (bytes, encoding) = Encode(study, model, blocks);
        return new(sampled, total * (work.TotalSeconds / sampled + encoding.TotalSeconds / held), (double)total / held * bytes);

        TimeSpan Time(long first, int count, BlockResult rows)
        {
            var began = Stopwatch.GetTimestamp();
            worker.Compute(first, count, rows, deadline.Token);
            deadline.Token.ThrowIfCancellationRequested();
            Tally.Of(rows, sweep, points, model);
            rows.DropUnwanted();
            return Stopwatch.GetElapsedTime(began);
        }
    }

    private static (long Bytes, TimeSpan Took) Encode(Study study, int model, List<BlockResult> blocks)
    {
        using var encoder = new RowGroupEncoder(study.Output.Compression);
        var (encoded, bytes, took) = (new EncodedRows(), 0L, TimeSpan.Zero);
        foreach (var table in study.Output.Tables.Where(table => table != TableKind.Counterexamples))
        {
            var (schema, rows) = (new TableSchema(table, study), blocks.ConvertAll(block => block.Tables[table]));

            // The first pass pays for compilation and for buffers.
            encoder.Encode(schema, model, rows, encoded);
            var began = Stopwatch.GetTimestamp();
            encoder.Encode(schema, model, rows, encoded);
            (bytes, took) = (bytes + encoded.Bytes.Length, took + Stopwatch.GetElapsedTime(began));
        }
        return (bytes, took);
    }
}
