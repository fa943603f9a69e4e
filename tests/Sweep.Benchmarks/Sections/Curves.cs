namespace Sweep.Benchmarks.Sections;

/// <summary>What locating every curve of a plane adds to the search for equilibria on its grid.</summary>
internal static class Curves
{
    public static void AgainstSearch(Bench bench)
    {
        var study = bench.Workload("curves");
        Timed OnProcessor(string text)
        {
            var before = ChildSeconds();
            var run = bench.Sweep(text);
            return run with { Seconds = ChildSeconds() - before ?? run.Seconds };
        }

        var (search, both) = bench.Alternate(() => OnProcessor(study[..study.IndexOf("locate:", StringComparison.Ordinal)]),
            () => OnProcessor(study));
        var share = both.Seconds / search.Seconds - 1;
        Bench.Table("All the curves of a two-variable ode on a 200 x 200 grid, in processor seconds",
            "Search", "Search and curves", "Curves / search", "Target");
        Bench.Row($"{search.Seconds:F2}", $"{both.Seconds:F2}", $"{share:F2}", bench.Target("1", share <= 1));
    }

    // The user and system time of the children that have ended, which Linux counts in hundredths. Elsewhere the clock serves.
    private static double? ChildSeconds() => !OperatingSystem.IsLinux() ? null
        : File.ReadAllText("/proc/self/stat").Split(')')[^1].Split(' ')[14..16].Sum(long.Parse) / 100.0;
}
