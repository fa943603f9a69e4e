using Sweep.Tests.Support;

namespace Sweep.Tests.Jobs;

public sealed class NightlyTests : IDisposable
{
    private const string Growth = """
        model: {name: growth, kind: map, parameters: {r: 2}, equations: {x: r * x * (1 - x)}, initial: {x: 0.3}}
        grid: {r: [1.5, 2.5, 2.9]}
        longrun: true
        """;

    private readonly TempFolder folder = new();

    public void Dispose() => folder.Dispose();

    [SkippableFact]
    public void A_changed_equation_is_drift_until_it_is_accepted()
    {
        folder.Write("my studies/a b.yaml", Growth);
        Assert.Contains("a b: NO BASELINE", Nightly("base line", "my studies/a b.yaml").Expect(1).Output);
        Nightly("--accept", "base line", "my studies/a b.yaml").Expect(0);
        Assert.Equal("a b: same\n", Nightly("base line", "my studies/a b.yaml").Expect(0).Output);

        // Only 2.9 * 1.1 passes the first period doubling, at 3.
        folder.Write("my studies/a b.yaml", Growth.Replace("r * x", "1.1 * r * x"));
        var drift = Nightly("--rtol", "1e-6", "base line", "my studies/a b.yaml").Expect(1).Output;
        Assert.Contains("a b: DRIFT", drift);
        Assert.Contains("model/growth/equations/x", drift);
        Assert.Contains("fixed-point -> cycle: 1 point", drift);
        Assert.Contains("<failure", File.ReadAllText(folder["nightly/a b.xml"]));
        Nightly("--accept", "base line", "my studies/a b.yaml").Expect(0);
        Nightly("base line", "my studies/a b.yaml").Expect(0);
    }

    [SkippableFact]
    public void A_broken_study_stops_no_other_and_a_folder_that_is_no_run_is_not_replaced()
    {
        folder.Write("broken.yaml", "model: nonesuch");
        folder.Write("good.yaml", Growth);
        folder.Write("notes.yaml", Growth);
        folder.Write("baseline/notes/thesis.txt", "kept");
        var output = Nightly("--accept", "baseline", "broken.yaml", "notes.yaml", "good.yaml").Expect(2).Output;
        var verdicts = output.Split('\n').Where(line => line is [not ' ', ..]);
        Assert.Equal(["broken: FAILED TO RUN", "notes: NOT ACCEPTED", "good: accepted"], verdicts);
        Assert.Equal("kept", File.ReadAllText(folder["baseline/notes/thesis.txt"]));
        Assert.Contains("must not be", Nightly("--work", "./baseline", "baseline", "good.yaml").Expect(2).Error);
    }

    private Outcome Nightly(params string[] arguments)
    {
        Skip.IfNot(SweepProcess.IsOnPath("bash"), "Needs bash.");
        return SweepProcess.RunTool(
            folder.Path, [Path.Join(SweepProcess.Repository, "jobs/nightly.sh"), .. arguments], ("SWEEP", SweepProcess.Program));
    }
}
