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
internal sealed record Forecast(long Sampled, double CoreSeconds, double Bytes)
{
    public const double GoldenSection = 0.6180339887498949;

    /// <summary>Samples for half of <paramref name="budget"/>, and gives up on a block that takes twice it.</summary>
    public static Forecast Of(Study study, int model, Backend backend, TimeSpan budget)
    {
        var sweep = study.Sweeps[model];
        var (total, group) = (sweep.Design.Count, Sizes.GroupPoints(study, sweep));
        using var analysis = backend.Analyse(study, sweep);
        using var evaluator = analysis.CreateEvaluator();
        var batch = new PointBatch(sweep.Design);
        var points = new TableSchema(TableKind.Points, study);
        var (blocks, scratch) = (new List<BlockResult>(), new BlockResult(study, sweep));
        var (sampled, held, work) = (0L, 0L, TimeSpan.Zero);
        var largest = (int)Math.Min(Math.Min(analysis.BlockPoints, group), total);
        var size = Math.Min(Sizes.Lanes, largest);

        // The first block pays for compilation, which cannot be cancelled: one that stops late is worth another try.
        var first = Time(0, scratch);
        for (var tries = 0; tries < 3 && !first.Finished && first.Took > 2.1 * budget; tries++)
            first = Time(0, scratch);
        var (clock, place) = (Stopwatch.StartNew(), 0.5);
        while (first.Finished && clock.Elapsed < budget / 2 && sampled < 2 * total)
        {
            // Golden-section steps leave no large gap, however soon the time runs out.
            place = (place + GoldenSection) % 1;
            var rows = held + size <= group ? new BlockResult(study, sweep) : scratch;
            if (Time((long)(place * (total - size + 1)), rows) is not (true, var took))
                break;
            (sampled, work) = (sampled + size, work + took);
            if (rows != scratch)
            {
                blocks.Add(rows);
                held += size;
            }
            if (took < budget / 200)
                size = Math.Min(2 * size, largest);
        }
        if (sampled == 0)
        {
            var guess = Math.Max(total * CostModel.Nanoseconds(study, sweep) / 1e9, budget.TotalSeconds);
            return new(0, guess, study.Output.Tables.Count == 0 ? 0 : total * Sizes.BytesPerPoint(study, sweep));
        }
        var (bytes, encoding) = Encode(study, model, blocks);
        var seconds = total * (work.TotalSeconds / sampled + encoding.TotalSeconds / held);
        var swept = new Forecast(sampled, seconds, (double)total / held * bytes);
        if (sweep.Locate is null)
            return swept;
        return LocateForecast.Of(study, sweep, analysis, budget) is var (locating, located)
            ? new(sampled, seconds + locating, swept.Bytes + located)
            : new(0, seconds + Math.Max(seconds, 2 * budget.TotalSeconds), swept.Bytes);

        (bool Finished, TimeSpan Took) Time(long from, BlockResult rows)
        {
            using var deadline = new CancellationTokenSource(2 * budget);
            var began = Stopwatch.GetTimestamp();
            try
            {
                evaluator.Evaluate(batch.Take(from, size), rows, deadline.Token);
                deadline.Token.ThrowIfCancellationRequested();
            }
            catch (OperationCanceledException)
            {
                return (false, Stopwatch.GetElapsedTime(began));
            }
            Tally.Of(rows, sweep, points, model);
            rows.DropUnwanted();
            return (true, Stopwatch.GetElapsedTime(began));
        }
    }

    private static (long Bytes, TimeSpan Took) Encode(Study study, int model, List<BlockResult> blocks)
    {
        using var encoder = new RowGroupEncoder(study.Output.Compression);
        var (encoded, bytes, took) = (new EncodedRows(), 0L, TimeSpan.Zero);
        foreach (var table in study.Output.Tables.Where(table => table != TableKind.Counterexamples && !table.IsLocated()))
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
