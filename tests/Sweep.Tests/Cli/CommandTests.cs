using Sweep.Results;
using Sweep.Studies;
using Sweep.Tests.Support;
using Sweep.Yaml;

namespace Sweep.Tests.Cli;

public sealed class CommandTests : IDisposable
{
    // The origin is stable for r < 1, and 1 - 1/r for 1 < r < 3.
    private const string Logistic = """
        model:
          name: growth
          kind: map
          parameters: {r: 2}
          equations: {x: r * x * (1 - x)}
          initial: {x: 0.3}
          domain: nonnegative
          equilibria: {E0: {}, E1: {x: 1 - 1/r}}
        grid: {r: [0.5, 1.5, 2.5, 3.5]}
        stability: true
        claims:
          settles: {when: r > 1, then: stable(E1)}

        """;

    private readonly TempFolder folder = new();

    public CommandTests() => folder.Write("study.yaml", Logistic);

    public void Dispose() => folder.Dispose();

    [Fact]
    public void Run_and_status_report_regimes_and_claims_and_strict_objects_to_a_violation()
    {
        Assert.Matches(@"(?s)study: complete, 4 points.*E1 +2 +50\.0%.*settles +3 +1 +0.*results.study.points",
            Sweep(0, "run", "study.yaml").Output);
        var strict = Sweep(1, "run", "study.yaml", "--strict", "--json");
        foreach (var json in new[] { strict.Json, Sweep(0, "status", "results/study", "--json").Json })
        {
            Assert.True(json.GetProperty("complete").GetBoolean());
            Assert.Equal(4, json.Long("points"));
            var claim = json.GetProperty("claims").GetProperty("settles");
            Assert.Equal((3, 1, 0), (claim.Long("tested"), claim.Long("violated"), claim.Long("undecided")));
        }
        Assert.Equal([[3L, "settles", 3.5]],
            Tables.Query($"select point, claim, r from {Tables.Of(folder["results/study"], "counterexamples")}"));
        Assert.Contains("another study", Sweep(2, "run", "study.yaml", "--set", "r=2").Error);
        Assert.Contains("complete, 1 point\n", Sweep(0, "run", "study.yaml", "--set", "r=2", "--overwrite", "--strict").Output);
    }

    [Fact]
    public void Strict_objects_to_a_failed_point()
    {
        folder.Write("blow-up.yaml", """
            model: {name: square, kind: map, parameters: {a: 2}, equations: {x: a * x * x}, initial: {x: 1}}
            longrun: {measure: [final]}
            """);
        Assert.Contains("1 failed point", Sweep(1, "run", "blow-up.yaml", "--strict").Error);
    }

    [Theory]
    [InlineData("fly", "fly")]
    [InlineData("--shard takes I/N", "run", "study.yaml", "--shard", "2/2")]
    [InlineData("--threads takes a whole number", "run", "study.yaml", "--threads", "0")]
    [InlineData("'--threads'", "run", "--thread", "2", "study.yaml")]
    [InlineData("A path is empty", "run", "study.yaml", "--out", "")]
    [InlineData("absent.yaml", "run", "absent.yaml")]
    [InlineData("no such folder", "status", "absent")]
    [InlineData("--tasks", "submit", "study.yaml")]
    [InlineData("go after `--`", "submit", "study.yaml", "--tasks", "2", "--wiat")]
    [InlineData("semelparous", "models", "semelparus")]
    public void Bad_input_exits_2_and_writes_nothing(string message, params string[] arguments)
    {
        var outcome = Sweep(2, arguments);
        Assert.Contains(message, outcome.Error);
        Assert.Empty(outcome.Output);
        Assert.Single(Directory.GetFileSystemEntries(folder.Path));
    }

    [Fact]
    public void Check_lists_the_columns_and_estimates_the_disk_that_a_run_takes()
    {
        folder.Write("study.yaml", Logistic.Replace("[0.5, 1.5, 2.5, 3.5]", "{from: 0.5, to: 3, count: 200000}"));
        var json = Sweep(0, "check", "study.yaml", "--json").Json;
        Assert.Single(Directory.GetFileSystemEntries(folder.Path));
        Assert.Equal(200_000, json.Long("points"));
        Assert.Equal(["point", "claim", "r"], json.GetProperty("columns").List("counterexamples", JsonIO.Text));
        Assert.True(json.Real("estimated_seconds") > 0);
        SweepStudy.Load(folder["study.yaml"]).Run(new() { Output = folder["out"] });
        var bytes = Directory.GetFiles(folder["out"], "*.parquet", SearchOption.AllDirectories)
            .Sum(file => new FileInfo(file).Length);
        Assert.InRange(json.Real("estimated_bytes") / bytes, 0.6, 1.6);
    }

    [Fact]
    public void Check_does_not_wait_for_points_that_take_days()
    {
        folder.Write("study.yaml", Logistic + "longrun: {transient: 1e12, measure: [final], early_exit: false}");
        Assert.Contains("too costly to sample", Sweep(0, "check", "study.yaml").Output);
    }

    [Fact]
    public void A_catalogue_model_printed_to_a_file_is_inspected_as_in_the_paper()
    {
        Assert.Matches(@"(?m)^semelparous-competition +map ", Sweep(0, "models").Output);
        folder.Write("b.yaml", Sweep(0, "models", "semelparous-competition").Output);
        string[] caseFour = ["sx1=0.3", "sy1=0.3", "hx2=0.5", "hy2=0.25", "a=0.05", "b=0.01", "fx2=20000", "fy2=10000"];
        string[] inspect = ["inspect", "b.yaml", .. caseFour.SelectMany(setting => new[] { "--set", setting })];
        Assert.Matches(@"(?s)Exy: stable-node.*spectral radius +0\.592429715.*M-matrix test +passes.*The long run",
            Sweep(0, inspect).Output);

        // At the origin J has the blocks [[0, f], [s (1 - h), 0]], so the minors of I - J are 1, 1 - Rx, and so on.
        var origin = Sweep(0, [.. inspect, "--json"]).Json.Items("equilibria").First();
        Assert.Equal("E0", origin.Text("name"));
        Assert.Equal([0, 20000, 0, 0], origin.GetProperty("jacobian")[0].EnumerateArray().Select(entry => entry.GetDouble()));
        Assert.Equal([1, -2999, -2999, 2999 * 2249], origin.List("minors", minor => Math.Round(minor.GetDouble(), 4)));
        Assert.Equal(Math.Sqrt(3000), Math.Abs(origin.Items("eigenvalues").First().Real("re")), 1e-9);
    }

    [SkippableFact]
    public void A_closed_log_changes_no_exit_code_and_a_closed_output_is_explained()
    {
        Skip.If(OperatingSystem.IsWindows(), "Needs a POSIX shell.");
        Shell("run absent.yaml 2>&-").Expect(2);
        Assert.Contains("standard output cannot be written", Shell("run study.yaml >&-").Expect(3).Error);
        Sweep(0, "status", "results/study", "--verify");

        Outcome Shell(string words) =>
            SweepProcess.RunTool(folder.Path, ["sh", "-c", $"exec \"$0\" {words}", SweepProcess.Program]);
    }

    [Fact]
    public void A_table_that_is_an_incomplete_run_gets_a_warning()
    {
        folder.Write("study.yaml", Logistic + "output: {part_points: 1}");
        folder.Write("next.yaml", "model: logistic\ntable: first\nstability: true");
        Sweep(0, "run", "study.yaml", "--out", "first", "--shard", "0/2");
        Assert.Contains("This run is incomplete", Sweep(0, "check", "next.yaml").Error);
        Sweep(0, "run", "study.yaml", "--out", "first");
        Assert.DoesNotContain("incomplete", Sweep(0, "check", "next.yaml").Error);
    }

    private Outcome Sweep(int code, params string[] arguments) => SweepProcess.Run(folder.Path, arguments).Expect(code);
}
