namespace Sweep.Benchmarks.Sections;

/// <summary>How time and memory grow with points, threads and the rows of a table.</summary>
internal static class Scaling
{
    public static void MemoryAndThreads(Bench bench)
    {
        Bench.Table("Memory while writing the stability workload", "Points", "Seconds", "Bytes a point", "Peak (MB)", "Target");
        var first = 0.0;
        foreach (var rows in new[] { 2500, 25000 })
        {
            var run = bench.Sweep(bench.Workload("stability", rows, 4000));
            first = first > 0 ? first : run.Megabytes;
            Bench.Row($"{Bench.Points(run):0e0}", $"{run.Seconds:F1}", $"{bench.BytesWritten() / Bench.Points(run):F1}",
                $"{run.Megabytes:F0}",
                bench.Target("under 512, and flat", run.Megabytes < 512 && run.Megabytes < 1.25 * first));
        }

        Bench.Table("Two threads against one", "Workload", "One (s)", "Two (s)", "Speed", "Target");
        foreach (var (name, study) in new[] { ("stability, 2e8 points", bench.Workload("stability", 50000, 4000)),
            ("map", bench.Workload("map")) })
        {
            var (one, two) = bench.Alternate(() => bench.Sweep(study, threads: 1), () => bench.Sweep(study, threads: 2));
            Bench.Row(name, $"{one.Seconds:F2}", $"{two.Seconds:F2}", $"{one.Seconds / two.Seconds:F2}x",
                bench.Target("1.8x", one.Seconds >= 1.8 * two.Seconds));
        }
    }

    public static void Billion(Bench bench)
    {
        var run = bench.Sweep(bench.Workload("stability", 40000, 25000)
            .Replace("tables: [points]", "tables: []", StringComparison.Ordinal));
        Bench.Table("The stability workload, summary only", "Points", "Seconds", "Points a second", "Peak (MB)");
        Bench.Row($"{Bench.Points(run):0e0}", $"{run.Seconds:F0}", $"{Bench.Points(run) / run.Seconds:N0}",
            $"{run.Megabytes:F0}");
    }

    public static void Tables(Bench bench)
    {
        Bench.Table("Points from a CSV table with a name and two parameters", "Rows", "Seconds", "µs a row", "Peak (MB)",
            "Target");
        Timed? first = null;
        foreach (var rows in new[] { 1_000_000, 10_000_000 })
        {
            var random = new Random(1);
            File.WriteAllLines(bench.Scratch("stocks.csv"), Enumerable.Range(0, rows)
                .Select(row => $"stock {row},{2 + 58 * random.NextDouble():F4},{2 + 38 * random.NextDouble():F4}")
                .Prepend("stock,fx2,fy2"));
            var run = bench.Repeat(() =>
                bench.Sweep("model: semelparous-competition\ntable: stocks.csv\nstability: true\noutput: {tables: [points]}"));
            first ??= run;
            Bench.Row($"{rows:0e0}", $"{run.Seconds:F1}", $"{run.Seconds * 1e6 / rows:F2}", $"{run.Megabytes:F0}",
                bench.Target("linear and flat", run.Seconds < 12 * first.Seconds && run.Megabytes < 1.25 * first.Megabytes));
        }
    }
}
