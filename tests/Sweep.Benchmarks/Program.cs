using System.CommandLine;
using Sweep.Benchmarks;
using Sweep.Benchmarks.Sections;

Dictionary<string, Action<Bench>> sections = new()
{
    ["race"] = Race.AgainstCpp,
    ["models"] = PrintedModels.AgainstCpp,
    ["taylor"] = SmoothOdes.AgainstTaylor,
    ["release"] = FirstRelease.AgainstDefaultAnalysis,
    ["python"] = Race.AgainstPython,
    ["noise"] = Risks.AgainstPeers,
    ["stiff"] = Stiff.AgainstCvode,
    ["startup"] = Analyses.StartUp,
    ["analyses"] = Analyses.Rates,
    ["gpu"] = GpuCounts.OnTheEmulator,
    ["sizes"] = Analyses.ModelSizes,
    ["scaling"] = Scaling.MemoryAndThreads,
    ["cores"] = ManyCores.Sleeping,
    ["billion"] = Scaling.Billion,
    ["tables"] = Scaling.Tables,
};

var chosen = new Argument<string[]>("section") { Description = "What to measure.", DefaultValueFactory = _ => ["race"] };
chosen.AcceptOnlyFromAmong([.. sections.Keys, "all"]);
var rounds = new Option<int>("--rounds") { Description = "Runs of each side; the median counts.", DefaultValueFactory = _ => 3 };
var threads = new Option<int>("--threads") { Description = "Threads for each side.", DefaultValueFactory = _ => 2 };
var device = new Option<string>("--device")
{
    Description = "Passed on to sweep: cpu, gpu or gpu:N.",
    DefaultValueFactory = _ =>
    "cpu"
};
var avx2 = new Option<bool>("--avx2") { Description = "Hold both sides to AVX2." };
var program =
    new Option<string?>("--sweep") { Description = "A sweep program to measure, in place of publishing this checkout's." };
var release = new Option<string?>("--release") { Description = "A sweep program of the first release, in place of building it." };
var models = new Option<string[]>("--model") { Description = "Only this study of models, taylor or release. It may be repeated." };
var size = new Option<double>("--size")
{
    Description = "The share of each grid of race, models, taylor and release to run. Start-up weighs more in a small one.",
    DefaultValueFactory = _ => 1,
};
var command =
    new RootCommand("Measures Sweep, as a whole process, against its targets. Exits 1 if results differ or a target is missed.")
    { chosen, rounds, threads, device, avx2, program, release, models, size };
command.SetAction(parsed =>
{
    try
    {
        using var bench = new Bench(new(
            parsed.GetValue(rounds), parsed.GetValue(threads), parsed.GetValue(device)!, parsed.GetValue(avx2),
            parsed.GetValue(program), parsed.GetValue(release), parsed.GetValue(models)!, parsed.GetValue(size)));
        var names = parsed.GetValue(chosen)!;
        foreach (var name in names.Contains("all") ? [.. sections.Keys] : names)
            sections[name](bench);
        return bench.Missed ? 1 : 0;
    }
    catch (InvalidOperationException failure)
    {
        Console.Error.WriteLine(failure.Message);
        return 1;
    }
});

var suite = new Argument<DirectoryInfo>("folder") { Description = "The unpacked suite." }.AcceptExistingOnly();
var cases = new Argument<string[]>("case") { Description = "Only these cases, such as 00028." };
var sbml = new Command("sbml", "Checks the importer against the SBML Test Suite, in this process.") { suite, cases, threads };
sbml.SetAction(parsed =>
    SbmlSuite.Run(parsed.GetValue(suite)!.FullName, parsed.GetValue(cases)!, parsed.GetValue(threads)) ? 0 : 1);
command.Add(sbml);

var examples = new Argument<DirectoryInfo>("folder") { Description = "Has .ode files, at any depth." }.AcceptExistingOnly();
var xpp = new Command("xpp", "Checks the importer against xppaut.") { examples };
xpp.SetAction(parsed => XppExamples.Run(parsed.GetValue(examples)!.FullName) ? 0 : 1);
command.Add(xpp);
return command.Parse(args).Invoke();
