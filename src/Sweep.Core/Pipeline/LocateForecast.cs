using System.Diagnostics;
using Sweep.Analysis.Rows;
using Sweep.Studies;

namespace Sweep.Pipeline;

/// <summary>What a model's <c>locate</c> will cost beyond its sweep, from a sample of blocks.</summary>
internal static class LocateForecast
{
    /// <summary>Null if no block could be sampled in time.</summary>
    public static (double CoreSeconds, double Bytes)? Of(Study study, ModelSweep sweep, IAnalysis analysis, TimeSpan budget)
    {
        using var evaluator = analysis.Locating.CreateEvaluator();
        using var deadline = new CancellationTokenSource(4 * budget);
        var (batch, rows, total) = (new PointBatch(sweep.Design), new BlockResult(study, sweep), sweep.Design.Count);
        var largest = (int)Math.Min(Math.Min(analysis.Locating.BlockPoints, Sizes.PartPoints(study, sweep)), total);
        var (size, sampled, bytes, work) = (Math.Min(Sizes.Lanes, largest), 0L, 0L, TimeSpan.Zero);
        var (clock, place) = (new Stopwatch(), 0.5);
        try
        {
            for (; clock.Elapsed < budget / 2 && sampled < total; clock.Start())
            {
                place = (place + Forecast.GoldenSection) % 1;
                batch.Take((long)(place * (total - size + 1)), size);

                // The first pass pays for compilation, and for the readings that a run has from its sweep.
                evaluator.Evaluate(batch, rows, deadline.Token);
                var began = Stopwatch.GetTimestamp();
                evaluator.Evaluate(batch, rows, deadline.Token);
                deadline.Token.ThrowIfCancellationRequested();
                var took = Stopwatch.GetElapsedTime(began);
                (sampled, work) = (sampled + size, work + took);
                bytes += rows.Tables.Values.Sum(table => (long)table.Count * table.Columns.Count * sizeof(double));
                size = took < budget / 20 ? Math.Min(2 * size, largest) : size;
            }
        }
        catch (OperationCanceledException)
        {
            // The blocks that were finished still count.
        }

        return sampled == 0 ? null : (total * work.TotalSeconds / sampled, (double)total / sampled * bytes);
    }
}
