using System.Text.Json;
using System.Text.RegularExpressions;

namespace Sweep.Benchmarks;

/// <summary>Builds the contestants in a temporary folder, runs them on equal terms, and prints Markdown tables.</summary>
internal sealed partial class Bench : IDisposable
{
    private readonly string root = FindRoot(), folder = Directory.CreateTempSubdirectory("sweep-bench-").FullName;
    private readonly string sweep, device;
    private readonly bool avx2;
    private readonly Dictionary<string, string> environment;

    public Bench(int rounds, int threads, string device, bool avx2, string? sweep)
    {
        (Rounds, Threads, this.device, this.avx2) = (rounds, threads, device, avx2);
        environment = new() { ["OMP_NUM_THREADS"] = $"{threads}", ["NUMBA_NUM_THREADS"] = $"{threads}" };
        if (avx2)
            environment["DOTNET_EnableAVX512"] = "0";
        this.sweep = sweep ?? Path.Combine(folder, "sweep", "sweep");
        if (sweep is null)
            Run("dotnet", "publish", Path.Combine(root, "src", "Sweep.Cli"), "-c", "Release", "-o", Path.Combine(folder, "sweep"),
                "--disable-build-servers");
        Console.WriteLine($"{Run(this.sweep, "devices").Output.Split('\n')[0]}; --device {device}, {threads} threads, median of {rounds}");
    }

    public int Rounds { get; }
    public int Threads { get; }
    public bool Missed { get; private set; }

    /// <summary>Where the last run of Sweep wrote.</summary>
    public string Results => Path.Combine(folder, "results");

    public void Dispose() => Directory.Delete(folder, recursive: true);

    public string Scratch(string name) => Path.Combine(folder, name);
    public string Peer(string file) => Path.Combine(root, "tests", "Sweep.Benchmarks", "peers", file);

    /// <summary>A study of configs/benchmarks, with its grid's counts replaced if any are given.</summary>
    public string Workload(string name, params long[] counts)
    {
        var next = 0;
        return Count().Replace(File.ReadAllText(Path.Combine(root, "configs", "benchmarks", name + ".yaml")),
            count => next < counts.Length ? $"count: {counts[next++]}" : count.Value);
    }

    public static string[] Counts(string study) => [.. Count().Matches(study).Select(count => count.Groups[1].Value)];

    public string Compile(string source, params string[] flags)
    {
        var program = Scratch(Path.GetFileNameWithoutExtension(source));
        Run("g++", ["-O3", "-march=native", avx2 ? "-mno-avx512f" : "-mprefer-vector-width=512", "-fopenmp", Peer(source),
            .. flags, "-o", program]);
        return program;
    }

    public Timed Run(string program, params string[] arguments) => Timed.Run(program, arguments, environment);

    /// <summary>One run of a study into an empty folder.</summary>
    public Timed Sweep(string study, int? threads = null)
    {
        if (Directory.Exists(Results))
            Directory.Delete(Results, recursive: true);
        File.WriteAllText(Scratch("study.yaml"), study);
        return Run(sweep, "run", Scratch("study.yaml"), "--out", Results, "--threads", $"{threads ?? Threads}", "--device",
            device, "--json");
    }

    public Timed Repeat(Func<Timed> run) => Timed.Median(Enumerable.Range(0, Rounds).Select(_ => run()));

    /// <summary>The two take turns, so that a noisy spell falls on both.</summary>
    public (Timed First, Timed Second) Alternate(Func<Timed> first, Func<Timed> second)
    {
        var runs = Enumerable.Range(0, Rounds).Select(_ => (First: first(), Second: second())).ToList();
        return (Timed.Median(runs.Select(run => run.First)), Timed.Median(runs.Select(run => run.Second)));
    }

    public static JsonElement Summary(Timed run) => JsonSerializer.Deserialize<JsonElement>(run.Output);
    public static double Points(Timed run) => Summary(run).GetProperty("points").GetDouble();

    public double BytesWritten() =>
        new DirectoryInfo(Results).EnumerateFiles("*.parquet", SearchOption.AllDirectories).Sum(file => file.Length);

    /// <summary>The target as a cell, marked if it was not met.</summary>
    public string Target(string target, bool met)
    {
        Missed |= !met;
        return met ? target : $"{target}: MISSED";
    }

    public static void Table(string title, params string[] headings)
    {
        Console.WriteLine($"\n{title}\n");
        Row(headings);
        Row([.. headings.Select(_ => "---")]);
    }

    public static void Row(params string[] cells) => Console.WriteLine($"| {string.Join(" | ", cells)} |");

    private static string FindRoot()
    {
        var folder = new DirectoryInfo(AppContext.BaseDirectory);
        while (!File.Exists(Path.Combine(folder.FullName, "Sweep.sln")))
            folder = folder.Parent ?? throw new InvalidOperationException("The benchmark must be run from a checkout.");
        return folder.FullName;
    }

    [GeneratedRegex(@"count: (\d+)")]
    private static partial Regex Count();
}
