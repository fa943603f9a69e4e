using System.Numerics;
using Sweep.Analysis;
using Sweep.Analysis.Rows;
using Sweep.Studies;

namespace Sweep.Pipeline;

/// <summary>How a sweep is cut up. It follows from the study alone, so the files are the same from any machine.</summary>
internal static class Sizes
{
    /// <summary>Blocks are multiples of this many points, which fills the widest kernel's lanes.</summary>
    public const int Lanes = 64;
    private const double Megabyte = 1 << 20, Second = 1e9;

    /// <summary>A few seconds of one core, so that a kill loses little; more in a vast design, to keep the files few.</summary>
    public static long PartPoints(Study study, ModelSweep sweep)
    {
        if (study.Output.PartPoints is { } chosen)
            return chosen;
        var (cost, bytes) = (CostModel.Nanoseconds(study, sweep), BytesPerPoint(study, sweep));

        // One point's replicates fill the lanes by themselves.
        var fewest = study.LongRun?.Replicates is null ? Lanes : Math.Max(Lanes / study.LongRun.RunsOf(sweep.Model), 1);
        var points = PowerOfTwo(Math.Min(Math.Clamp(4 * Second / cost, fewest, 1 << 20), 512 * Megabyte / bytes));
        if (study.Output.Tables.Count == 0)
            bytes = 0;
        while (sweep.Design.Count / points > 4096 && 2 * points * cost <= 300 * Second && 2 * points * bytes <= 4096 * Megabyte)
            points *= 2;
        return points;
    }

    /// <summary>The points of a row group, whose rows are held in memory until it is encoded.</summary>
    public static int GroupPoints(Study study, ModelSweep sweep) =>
        (int)PowerOfTwo(Math.Min(1 << 16, 16 * Megabyte / BytesPerPoint(study, sweep)));

    /// <summary>The memory that a point's rows are likely to take.</summary>
    public static double BytesPerPoint(Study study, ModelSweep sweep)
    {
        double replicates = sweep.Model.HasNoise ? study.LongRun?.Replicates ?? 1 : 1;
        var bytes = Row(TableKind.Points);
        foreach (var table in study.Output.Tables)
        {
            bytes += Row(table) * table switch
            {
                TableKind.Equilibria => Math.Max(sweep.Model.Equilibria.Count, Searched()),
                TableKind.Attractors => Math.Min(study.LongRun?.Starts ?? 1, 8),
                TableKind.Trajectories => (study.LongRun?.Record?.Last ?? 0) * replicates,
                TableKind.Replicates => replicates,
                TableKind.Counterexamples => sweep.Claims.Count,
                _ => 0,
            };
        }
        return bytes;

        double Row(TableKind table) => sizeof(double) * ResultColumns.Of(table, study, sweep).Count;

        // A search can find an equilibrium for each subset of the species.
        int Searched() => sweep.Model.Equilibria.Count == 0 || study.Stability?.Equilibria == EquilibriumSource.Search
            ? 1 << Math.Clamp(sweep.Model.Variables.Count, 2, 8) : 0;
    }

    private static long PowerOfTwo(double atMost) => 1L << BitOperations.Log2((ulong)Math.Max(atMost, 1));
}
