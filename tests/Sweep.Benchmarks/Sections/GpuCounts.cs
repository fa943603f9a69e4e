using Sweep.Analysis;
using Sweep.Analysis.Rows;
using Sweep.Reading;
using Sweep.Tests.Gpu.Harness;

namespace Sweep.Benchmarks.Sections;

/// <summary>What the workloads would ask of a card, counted on the emulator. Their grids are cut to what it can run.</summary>
internal static class GpuCounts
{
    private const int Side = 32, MostLaunches = 2000;

    private const string Lorenz = "model: lorenz\ngrid: {rho: {from: 0.5, to: 200, count: 128}}", Recording = """
        model: henon
        grid: {a: {from: 1, to: 1.4, count: 1024}}
        longrun: {transient: 1000, observe: 0, measure: [final], record: {last: 1000}}
        """;

    public static void OnTheEmulator(Bench bench)
    {
        Bench.Table("On a GPU, counted on the emulator",
            "Workload", "Points", "Launches", "Threads a launch", "Copied (kB)", "Peak live values", "PTX (kB)", "Target");
        foreach (var name in new[] { "stability", "adaptive", "lyapunov", "map", "lorenz", "patches", "stiff" })
            Count(bench, name, bench.Workload(name, Side, Side));
        // Each of their points has thousands of replicates.
        foreach (var name in new[] { "noisy-map", "sde" })
            Count(bench, name, bench.Workload(name, 2));
        Count(bench, "`henon`, 1,000 states recorded", Recording);
        Count(bench, "`lorenz`, default analysis", Lorenz, MostLaunches);
    }

    private static void Count(Bench bench, string name, string yaml, int? mostLaunches = null)
    {
        var study = StudyReader.Parse(yaml);
        var (sweep, points) = (study.Sweeps[0], (int)study.Sweeps[0].Design.Count);
        using var device = new CountingDevice(bench.Threads);
        using var analysis = new SweepAnalysis(study, sweep, device);
        using var evaluator = analysis.CreateEvaluator();
        var (batch, result) = (new PointBatch(sweep.Design), new BlockResult(study, sweep));
        for (var first = 0; first < points; first += analysis.BlockPoints)
            evaluator.Evaluate(batch.Take(first, Math.Min(analysis.BlockPoints, points - first)), result, default);
        var modules = device.Modules();
        Bench.Row(name, $"{points:N0}", $"{device.Launches:N0}", $"{(double)device.Threads / device.Launches:N0}",
            $"{device.BytesCopied / 1e3:N0}", $"{modules.Max(PtxLiveness.Peak)}", $"{modules.Sum(ptx => ptx.Length) / 1e3:N0}",
            mostLaunches is { } most ? bench.Target($"Under {most:N0} launches", device.Launches < most) : "");
    }
}
