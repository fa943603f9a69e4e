using System.Globalization;

namespace Sweep.Benchmarks.Sections;

/// <summary>
/// The workloads against the programs that a specialist and a typical user would write. The peers write no file.
/// </summary>
internal static class Race
{
    // The tolerance on the checked column's mean is relative, and is what the study's own comment allows.
    // A target of 0 is none.
    private static readonly (string Name, string Column, double Tolerance, double Target, double Avx2Target, long[] PythonGrid)[]
        Workloads =
    [
        ("stability", "leading", 1e-9, 10, 8, [512, 512]),
        ("dense-stability", "leading", 1e-9, 0, 0, []),
        ("adaptive", "final_prey", 6e-4, 10, 8, [8, 16]),
        ("lyapunov", "lyapunov", 0.02, 1.5, 1.1, [256, 256]),
        ("map", "final_x1", 1e-9, 1, 1, [128, 256]),
        ("lorenz", "final_z", 1e-9, 1, 1, [512, 512]),
        ("patches", "mean_n1", 1e-7, 1, 1, []),
    ];

    public static void AgainstCpp(Bench bench)
    {
        var peers = bench.Compile("peers.cpp", "-ffast-math", "-I/usr/include/eigen3");
        Bench.Table("Against hand-tuned C++", "Workload", "Points", "C++ (s)", "Sweep (s)", "Speed", "Target");
        foreach (var (name, column, tolerance, target, avx2Target, _) in Workloads)
        {
            var study = bench.Sized(bench.Workload(name));
            Run(name.Replace('-', ' '), study, tolerance, bench.UsesAvx512 ? target : avx2Target);
            // An early exit may leave the state anywhere within rtol.
            if (name == "map")
                Run("map, early exit", study.Replace("early_exit: false", "early_exit: true", StringComparison.Ordinal), 1e-8, 8);

            void Run(string label, string yaml, double allowed, double floor)
            {
                var (peer, ours) =
                    bench.Alternate(() => bench.Run(peers, [name, .. GridCounts.Of(yaml)]), () => bench.Sweep(yaml));
                Agree(label, Number(peer.Output), ours, column, allowed);
                var speed = peer.Seconds / ours.Seconds;
                Bench.Row(label, $"{Bench.Points(ours):N0}", $"{peer.Seconds:F2}", $"{ours.Seconds:F2}", $"{speed:F2}x",
                    floor > 0 ? bench.Target($"{floor}x", speed >= floor) : "");
            }
        }
    }

    /// <summary>Python gets a smaller grid, and is not charged for its imports or for compiling.</summary>
    public static void AgainstPython(Bench bench)
    {
        Bench.Table("Against Python", "Workload", "Python's grid", "Python (points/s)", "Sweep (points/s)", "Speed", "Target");
        foreach (var (name, column, tolerance, _, _, grid) in Workloads.Where(workload => workload.PythonGrid.Length > 0))
        {
            Timed Peer() => Python(bench, "peers.py", name, $"{grid[0]}", $"{grid[1]}");

            var (peer, ours) = bench.Alternate(Peer, () => bench.Sweep(bench.Workload(name)));
            Agree(name, Number(peer.Output.Split(' ')[0]), bench.Sweep(bench.Workload(name, grid)), column, tolerance);
            double theirs = grid[0] * grid[1] / peer.Seconds, rate = Bench.Points(ours) / ours.Seconds;
            Bench.Row(name, $"{grid[0]} x {grid[1]}", $"{theirs:N0}", $"{rate:N0}", $"{rate / theirs:N0}x",
                bench.Target("10x", rate >= 10 * theirs));
        }
    }

    /// <summary>A Python peer, whose time is the one that it prints after its result.</summary>
    public static Timed Python(Bench bench, string script, params string[] arguments)
    {
        var run = bench.Run(Bench.Python, [bench.Peer(script), .. arguments]);
        return run with { Seconds = Number(run.Output.Split(' ')[1]) };
    }

    public static double Number(string text) => double.Parse(text, CultureInfo.InvariantCulture);

    public static void Agree(string name, double expected, Timed run, string column, double tolerance)
    {
        var summary = Bench.Summary(run).GetProperty("columns").GetProperty(column);
        var mean = summary.GetProperty("mean").GetDouble();
        if (summary.GetProperty("count").GetDouble() != Bench.Points(run)
            || !(Math.Abs(mean - expected) <= tolerance * Math.Abs(expected)))
            throw new InvalidOperationException($"{name}: the peer's mean {column} is {expected}, and Sweep's summary is {summary}.");
    }
}
