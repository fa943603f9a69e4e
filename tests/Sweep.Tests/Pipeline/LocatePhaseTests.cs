using Sweep.Analysis;
using Sweep.Analysis.Rows;
using Sweep.Kernels.Simd;
using Sweep.Pipeline.Slurm;
using Sweep.Reading;
using Sweep.Results.Diff;
using Sweep.Studies;
using Sweep.Tests.Analysis;
using Sweep.Tests.Support;

namespace Sweep.Tests.Pipeline;

public sealed class LocatePhaseTests : IDisposable
{
    private const string Study = """
        model: {name: ricker, kind: map, parameters: {r: 1, h: 0}, equations: {x: (1 - h)*x*exp(r*(1 - x))}, initial: {x: 0.5}}
        grid: {h: {from: 0, to: 0.9, count: 12}, r: {from: 0.2, to: 1.8, count: 9}}
        longrun: {transient: 200, observe: 10, measure: [final]}
        columns: {yield: h*x/(1 - h)}
        locate: {edges: {low: x < 0.3}, optima: {best: {greatest: yield}, worst: {least: x}}}
        output: {part_points: 16, where: r > 1}
        """;

    private readonly TempFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Fact]
    public void Shards_in_any_order_and_any_threads_give_the_same_files()
    {
        var whole = folder.Run(Study);
        var shared = folder.Run(Study, 2, 3);
        Assert.False(RunSummary.Read(shared).Complete);
        Assert.Equal(Directory.GetFiles(Path.Join(shared, "points/model=ricker")).Select(Path.GetFileName).Order(),
            Directory.GetFiles(Path.Join(shared, "boundaries/model=ricker")).Select(Path.GetFileName).Order());
        folder.Run(Study, 0, 3, shared);
        folder.Run(Study, 1, 3, shared);
        var threaded = SweepStudy.Parse(Study).Run(new() { Output = folder["threaded"], Threads = 3 });
        Assert.True(threaded.Complete && RunSummary.Read(shared).Complete);
        Assert.Equal(Tables.Hashes(whole), Tables.Hashes(shared));
        Assert.Equal(Tables.Hashes(whole), Tables.Hashes(threaded.Directory));

        // At rest, x = 1 + log(1 - h) / r.
        var edges = Tables.Query($"select 1 + ln(1 - h) / r from {Tables.Of(whole, "boundaries")}");
        Assert.All(edges, edge => Assert.Equal(0.3, (double)edge[0], 1e-4));
        Assert.Equal(edges.Count, threaded.Boundaries["edge"]);
        Assert.Equal(18, Tables.Query($"select * from {Tables.Of(whole, "optima")}").Count);
    }

    [Fact]
    public void The_size_of_a_block_changes_no_row() =>
        Assert.Equal(new Computed(Study).Text, new Computed(Study, blockPoints: 1).Text);

    [Fact]
    public void A_run_that_is_stopped_before_it_locates_resumes_there()
    {
        using var source = new CancellationTokenSource();
        var (study, options) = (SweepStudy.Parse(Study), new RunOptions { Output = folder["out"] });
        Assert.ThrowsAny<OperationCanceledException>(() => study.Run(options with { Progress = Stop }, source.Token));
        var stopped = RunSummary.Read(folder["out"]);
        Assert.Equal((false, 108), (stopped.Complete, stopped.Points));
        Assert.Equal([0, 1], new Submission(StudyReader.Parse(Study), options with { ShardCount = 2 }, ["sweep"], []).Tasks);

        Assert.Equal((0, 108), Resume());
        File.Delete(folder["out/boundaries/model=ricker/part-000002.parquet"]);
        Assert.Equal((0, 16), Resume());
        File.Delete(folder["out/points/model=ricker/part-000002.parquet"]);
        Assert.Equal((16, 0), Resume());
        Assert.Equal(Tables.Hashes(folder.Run(Study)), Tables.Hashes(folder["out"]));

        void Stop(RunProgress progress)
        {
            if (progress.Locating)
                source.Cancel();
        }

        (long Swept, long Located) Resume()
        {
            var computed = new long[2];
            Assert.True(study.Run(options with { Progress = now => computed[now.Locating ? 1 : 0] = now.Computed }).Complete);
            return (computed[0], computed[1]);
        }
    }

    [Fact]
    public void What_the_sweep_read_is_remembered()
    {
        var study = StudyReader.Parse(Study);
        using var analysis = new SweepAnalysis(study, study.Sweeps[0], new SimdDevice());
        using var evaluator = analysis.CreateEvaluator();
        var (batch, unknown) = (new PointBatch(study.Sweeps[0].Design), new List<int>());
        evaluator.Evaluate(batch.Take(0, 10), new(study, study.Sweeps[0]), CancellationToken.None);
        analysis.GridReadings.Recall(batch.Take(7, 5), new PointValue[15], unknown);
        Assert.Equal([3, 4], unknown);
    }

    [Fact]
    public void Overwriting_leaves_nothing_of_what_was_located()
    {
        var run = folder.Run(Study);
        Assert.Contains("locate/edges/low",
            Assert.Throws<InputException>(() => folder.Run(Study.Replace("x < 0.3", "x < 0.4"), output: run)).Message);
        SweepStudy.Parse("model: logistic").Run(new() { Output = run, Overwrite = true });
        Assert.DoesNotContain(Directory.GetFileSystemEntries(run, "*", SearchOption.AllDirectories).Select(Path.GetFileName),
            name => name.StartsWith("locate-", StringComparison.Ordinal) || name is "optima" or "boundaries");
    }

    [Fact]
    public void A_diff_compares_both_tables_whatever_the_parts()
    {
        var run = folder.Run(Study);
        Assert.True(new RunDiff(run, folder.Run(Study.Replace("part_points: 16", "part_points: 50")), null).Same);
        var moved = folder.Run(Study.Replace("x < 0.3", "x < 0.300001").Replace("greatest: yield", "greatest: yield*(1 - h)"));
        var tables = new RunDiff(run, moved, null).Tables.ToDictionary(table => table.Table);
        Assert.True(tables[TableKind.Points].Same);
        Assert.Equal(RunSummary.Read(run).Boundaries["edge"], tables[TableKind.Boundaries].Differing);
        Assert.True(tables[TableKind.Optima] is { Compared: 18, Differing: 9, OnlyInA: 0 });
    }

    [Fact]
    public void A_model_that_lacks_the_axis_or_a_name_skips_it()
    {
        var run = folder.Run("""
            models: [logistic, henon]
            grid: {r: {from: 1.5, to: 2.5, count: 3}, a: {from: 0.05, to: 0.3, count: 3}}
            longrun: {measure: [final]}
            locate: {edges: {high: final_x > 0.55, strong: a > 0.2}, optima: {top: {greatest: final_x}}}
            """);
        Assert.Equal([["henon", "strong"], ["logistic", "high"]],
            Tables.Query($"select model, name from {Tables.Of(run, "boundaries")} order by model"));
        Assert.Equal([["logistic", 2.5]], Tables.Query($"select model, r from {Tables.Of(run, "optima")}"));
    }
}
