using System.Runtime.Intrinsics.X86;
using System.Text.Json;

namespace Sweep.Benchmarks;

/// <summary>Builds the contestants in a temporary folder, runs them on equal terms, and prints Markdown tables.</summary>
internal sealed class Bench : IDisposable
{
    private readonly string folder = Directory.CreateTempSubdirectory("sweep-bench-").FullName;
    private readonly string sweep;
    private readonly Settings settings;
    private readonly Dictionary<string, string> environment;

    public Bench(Settings settings)
    {
        this.settings = settings;
        var known = Directory.EnumerateDirectories(StudyFolder).SelectMany(Directory.EnumerateFiles)
            .Select(Path.GetFileNameWithoutExtension).Distinct().Order().ToList();
        if (settings.Models.Except(known).FirstOrDefault() is { } unknown)
            throw new InvalidOperationException($"There is no model '{unknown}'. There are: {string.Join(", ", known)}.");
        environment = new()
        {
            ["OMP_NUM_THREADS"] = $"{Threads}",
            ["NUMBA_NUM_THREADS"] = $"{Threads}",
            ["PYTHONDONTWRITEBYTECODE"] = "1",
        };
        if (settings.Avx2)
            environment["DOTNET_EnableAVX512"] = "0";
        sweep = settings.Sweep ?? Publish(Root, "sweep");
        var processor = Run(sweep, "devices").Output.Split('\n')[0];
        Console.WriteLine($"{processor}; --device {settings.Device}, {Threads} threads, median of {Rounds}");
    }

    public static string Python => File.Exists("/usr/bin/python3") ? "/usr/bin/python3" : "python3";

    public string Root { get; } = FindRoot();
    public int Rounds => settings.Rounds;
    public int Threads => settings.Threads;
    public string? Release => settings.Release;
    public bool UsesAvx512 => Avx512F.IsSupported && !settings.Avx2;
    public bool Missed { get; private set; }

    /// <summary>Where the last run of Sweep wrote.</summary>
    public string Results => Path.Combine(folder, "results");

    private string StudyFolder => Path.Combine(Root, "configs", "benchmarks");

    public void Dispose() => Directory.Delete(folder, recursive: true);

    public string Scratch(string name) => Path.Combine(folder, name);
    public string Peer(string file) => Path.Combine(Root, "tests", "Sweep.Benchmarks", "peers", file);

    /// <summary>A study of configs/benchmarks, with its grid's counts replaced if any are given.</summary>
    public string Workload(string name, params long[] counts) =>
        GridCounts.Replace(File.ReadAllText(Path.Combine(StudyFolder, name + ".yaml")), counts);

    /// <summary>The study at the size that the command line asks for.</summary>
    public string Sized(string study) => GridCounts.Scale(study, settings.Size);

    /// <summary>The studies of a folder of configs/benchmarks that the command line asks for.</summary>
    public List<(string Name, string Study)> Studies(string set) =>
        [.. Directory.EnumerateFiles(Path.Combine(StudyFolder, set), "*.yaml").Order()
            .Select(path => (Name: Path.GetFileNameWithoutExtension(path), Study: Sized(File.ReadAllText(path))))
            .Where(entry => settings.Models.Length == 0 || settings.Models.Contains(entry.Name))];

    /// <summary>Publishes the program of a source tree, and gives its path.</summary>
    public string Publish(string tree, string name)
    {
        Run("dotnet", "publish", Path.Combine(tree, "src", "Sweep.Cli"), "-c", "Release", "-o", Scratch(name), "--disable-build-servers");
        return Path.Combine(Scratch(name), "sweep");
    }

    /// <summary>Has a script of the peers print C++ from a study, and gives the file's path.</summary>
    public string Print(string script, string name, string study, string argument)
    {
        var stem = Scratch($"{name}-{argument}");
        File.WriteAllText(stem + ".yaml", study);
        File.WriteAllText(stem + ".cpp", Run(Python, Peer(script), stem + ".yaml", argument).Output);
        return stem + ".cpp";
    }

    /// <summary>Compiles a file of the peers, or one given by its full path.</summary>
    public string Compile(string source, params string[] flags)
    {
        var program = Scratch(Path.GetFileNameWithoutExtension(source));
        Run("g++", ["-O3", "-march=native", settings.Avx2 ? "-mno-avx512f" : "-mprefer-vector-width=512", "-fopenmp",
            Peer(source), .. flags, "-o", program]);
        return program;
    }

    public Timed Run(string program, params string[] arguments) => Timed.Run(program, arguments, environment);

    /// <summary>One run of a study into an empty folder.</summary>
    public Timed Sweep(string study, int? threads = null) => Sweep(sweep, study, Results, threads);

    public Timed Sweep(string program, string study, string results, int? threads = null)
    {
        if (Directory.Exists(results))
            Directory.Delete(results, recursive: true);
        File.WriteAllText(Scratch("study.yaml"), study);
        return Run(program, "run", Scratch("study.yaml"), "--out", results, "--threads", $"{threads ?? Threads}", "--device",
            settings.Device, "--json");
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
}
