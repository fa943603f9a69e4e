using System.Diagnostics;

namespace Sweep.Benchmarks.Sections;

/// <summary>
/// Runs the semantic cases of the SBML Test Suite. The folder has one for each, with <c>model.xml</c>, <c>settings.txt</c> and
/// <c>results.csv</c>, and an <c>index.csv</c> that says what takes a case beyond the core.
/// </summary>
internal static class SbmlSuite
{
    private const int CoreTarget = 1190;

    /// <summary>With <paramref name="only"/>, runs just those cases.</summary>
    public static bool Run(string folder, string[] only, int threads)
    {
        var index = Path.Join(folder, "index.csv");
        if (!File.Exists(index))
            return Fail($"There is no file '{index}'.");
        var clock = Stopwatch.StartNew();
        var cases = File.ReadLines(index).Skip(1).Select(line => line.Split(','))
            .Where(cells => only.Length == 0 || only.Contains(cells[0]))
            .Select(cells => (Name: cells[0], Beyond: cells[1])).ToList();
        if (only.Except(cases.Select(each => each.Name)).FirstOrDefault() is { } missing)
            return Fail($"The suite has no case '{missing}'.");
        var results = new (string Kind, CaseOutcome Outcome)[cases.Count];
        Parallel.For(0, cases.Count, new() { MaxDegreeOfParallelism = threads }, k =>
        {
            var (name, beyond) = cases[k];
            var (outcome, reason) = new SbmlCase(Path.Join(folder, name)).Run();
            results[k] = (KindOf(beyond), outcome);
            if (outcome != CaseOutcome.Passed && (outcome != CaseOutcome.Refused || results[k].Kind is "Core" or "Delays"))
                Console.Error.WriteLine($"{name} {outcome}: {reason}");
        });

        var outcomes = Enum.GetValues<CaseOutcome>();
        Bench.Table($"The SBML Test Suite, in {clock.Elapsed.TotalSeconds:0} s",
            ["Cases", "In all", .. outcomes.Select(outcome => outcome.ToString())]);
        foreach (var kind in results.GroupBy(result => result.Kind, result => result.Outcome))
            Bench.Row([kind.Key, $"{kind.Count()}", .. outcomes.Select(outcome => $"{kind.Count(found => found == outcome)}")]);
        var met = results.All(result => result.Outcome != CaseOutcome.Wrong)
            && (only.Length > 0 || results.Count(("Core", CaseOutcome.Passed).Equals) >= CoreTarget);
        Console.WriteLine($"\nTarget: {CoreTarget} core cases pass, and no case gives a wrong result{(met ? "" : ": MISSED")}");
        return met;
    }

    private static bool Fail(string cause)
    {
        Console.Error.WriteLine(cause);
        return false;
    }

    private static string KindOf(string beyond) => beyond switch
    {
        "" => "Core",
        "CSymbolDelay" => "Delays",
        _ => "Algebraic rules, fast reactions, packages, events with a delay or priority",
    };
}
