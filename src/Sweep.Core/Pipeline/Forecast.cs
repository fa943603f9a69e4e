using Sweep.Analysis;
using Sweep.Kernels;
using Sweep.Studies;

namespace Sweep.Pipeline;

/// <summary>What one model's sweep will cost, from computing and encoding a sample of its points.</summary>
/// <param name="Sampled">The points in the sample. With none, the time is a guess from the study alone.</param>
/// <param name="CoreSeconds">The time that one core would take.</param>
/// <param name="Bytes">The size of the tables and receipts.</param>
/// <param name="ThreadBytes">The memory that a computing thread holds.</param>
internal sealed record Forecast(long Sampled, double CoreSeconds, double Bytes, double ThreadBytes)
{
    public const double GoldenSection = 0.6180339887498949;

    // Measured: the runtime with a small model's kernels, a thread's batches, and the record of a finished part.
    private const double ProcessBytes = 100e6, BatchBytes = 8e6, PartBytes = 600;

    /// <summary>Samples for half of <paramref name="budget"/>, and gives up on a block that takes twice it.</summary>
    public static Forecast Of(Study study, int model, Backend backend, TimeSpan budget)
    {
        var sweep = study.Sweeps[model];
        var total = sweep.Design.Count;
        using var analysis = backend.Analyse(study, sweep);
        var memory = ThreadMemory(study, sweep, backend.NeedsFullBatches ? analysis.BlockPoints : 0);

        // A check must not itself need the memory that it is to warn of.
        var sample = Sizes.BytesPerPoint(study, sweep) < Pages.LargeBytes
            ? new PointSample(study, model, analysis, budget) : null;
        if (sample is not { Points: > 0 })
        {
            var guess = Math.Max(total * CostModel.Nanoseconds(study, sweep) / 1e9, budget.TotalSeconds);
            return new(0, guess, DiskForecast.Guess(study, model, backend, budget), memory);
        }
        var tables = DiskForecast.Swept(study).Select(sample.Encode).ToList();
        var seconds = total * (sample.Work.TotalSeconds / sample.Points + tables.Sum(table => table.Seconds));
        var bytes = DiskForecast.Of(study, sweep, sample, tables.Sum(table => table.Bytes));
        var swept = new Forecast(sample.Points, seconds, bytes, memory);
        if (sweep.Locate is null)
            return swept;
        return LocateForecast.Of(study, sweep, analysis, budget) is var (locating, located)
            ? swept with { CoreSeconds = seconds + locating, Bytes = swept.Bytes + located }
            : swept with { Sampled = 0, CoreSeconds = seconds + Math.Max(seconds, 2 * budget.TotalSeconds) };
    }

    /// <summary>
    /// The peak of a run on so many threads. Call it after sampling: this process has then compiled the kernels, which is most
    /// of what a large model takes.
    /// </summary>
    public static double Memory(Study study, IReadOnlyList<Forecast> models, Backend backend, int threads)
    {
        var most = backend.NeedsFullBatches ? Math.Min(threads, Backend.MostStreams) : threads;
        var busy = Math.Min(most, study.Sweeps.Sum(sweep => (double)sweep.Design.Count));
        var parts = study.Sweeps.Sum(sweep => (double)sweep.Design.Count / Sizes.PartPoints(study, sweep));
        var each = models.Max(model => model.ThreadBytes);
        return Math.Max(Environment.WorkingSet, ProcessBytes + each) + (busy - 1) * each + parts * PartBytes;
    }

    // A group's rows, and their encoded form as far as that stays in memory. A GPU's batch is held whole and in slices.
    private static double ThreadMemory(Study study, ModelSweep sweep, long batchPoints)
    {
        var (total, bytes) = (sweep.Design.Count, Sizes.BytesPerPoint(study, sweep));
        var group = study.Output.Tables.Count == 0 ? 0
            : bytes * Math.Min(Math.Min(Sizes.GroupPoints(study, sweep), Sizes.PartPoints(study, sweep)), total);
        return BatchBytes + group + Math.Min(group, 2 * Pages.LargeBytes) + 2 * bytes * Math.Min(batchPoints, total);
    }
}
