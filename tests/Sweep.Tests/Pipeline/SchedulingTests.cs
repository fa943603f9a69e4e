using System.Collections.Concurrent;
using Sweep.Pipeline;
using Sweep.Results;
using Sweep.Results.Writing;
using Sweep.Studies;
using Sweep.Tests.Support;

namespace Sweep.Tests.Pipeline;

/// <summary>Who computes what, and what a slow point holds back.</summary>
public class SchedulingTests : FakeRuns
{
    [Fact]
    public void A_stop_behind_a_slow_point_keeps_every_other_part()
    {
        var study = Study(700, "part_points: 1, tables: []");
        using var source = new CancellationTokenSource();
        var backend = FakeAnalysis.Backend(observe: (first, _) =>
        {
            if (first > 0)
                return;
            SweepProcess.WaitUntil(() => RunFolder.FilesIn(Folder["out/run/receipts/growth"]).Length == 699, 20);
            source.Cancel();
        });

        Assert.ThrowsAny<OperationCanceledException>(() => Run(study, "out", new() { Threads = 2 }, backend, source.Token));
        Assert.Equal(1, Computed(study));
    }

    [Fact]
    public void Groups_behind_a_slow_one_wait_on_the_disk_and_change_no_byte()
    {
        // So long a record makes each point a group of its own. The backlog has no room at all.
        var study = Study(40, "part_points: 40, tables: [trajectories]", "longrun: {observe: 1e6, record: {last: 1e6}}");
        var (folder, id) = (new RunFolder(Folder["out"]), new PartId("growth", 0));
        var manifest = FolderSetup.Prepare(folder, Runner.Plan(study, folder));
        var (schema, backlog) = (new TableSchema(TableKind.Trajectories, study), new Backlog(1, limit: 0));
        using var analysis = new FakeAnalysis(study.Sweeps[0], 1, null);
        using var encoder = new RowGroupEncoder(study.Output.Compression);
        var job = new ModelJob(study, 0, manifest.Models[0], analysis);
        using var part = new OpenPart(job, id, new(folder, id, [schema], study.Output.Compression), folder.Scratch(id), backlog);
        var buffers = new HashSet<EncodedRows[]>();

        for (var point = 39; point >= 0; point--)
        {
            var (rows, encoded) = (job.Rent(), backlog.Rent());
            buffers.Add(encoded);
            analysis.Evaluate(new Sweep.Analysis.Rows.PointBatch(job.Sweep.Design).Take(point, 1), rows, default);
            encoder.Encode(schema, 0, [rows.Tables[schema.Table]], encoded[0]);
            Assert.Equal(point == 0, part.Add(point, encoded, new(), TimeSpan.Zero, default));
        }
        part.Files.Commit(manifest, "cpu", "a fake");
        part.Dispose();

        Assert.Single(buffers);
        Assert.Empty(Directory.GetFiles(folder.Unfinished));
        Assert.Equal(Tables.Hashes(Run(study, "ordered", new() { Threads = 1 }).Directory), Tables.Hashes(folder.Root));
    }

    [Fact]
    public void A_slow_point_holds_back_no_other_group_of_its_part()
    {
        var study = Study(700, "part_points: 700, tables: [trajectories]", "longrun: {observe: 1e6, record: {last: 1e6}}");
        var others = 0;
        var backend = FakeAnalysis.Backend(observe: (first, count) =>
        {
            if (first > 0)
                Interlocked.Add(ref others, count);
            else
                SweepProcess.WaitUntil(() => Volatile.Read(ref others) == 699);
        });

        Run(study, "out", new() { Threads = 2 }, backend);
        AssertUndisturbed(study);
    }

    [Theory]
    [InlineData(4, 256, 256)]
    [InlineData(128, 1024, 64)]
    [InlineData(100, 1024, 1024)]
    [InlineData(3, 3, 64)]
    public void A_small_study_uses_every_thread(int threads, int points, int partPoints) =>
        Assert.Equal(threads, FirstBlocks(Study(points, $"part_points: {partPoints}"), threads).Count);

    [Fact]
    public void Many_threads_write_to_many_files() => Assert.All(
        FirstBlocks(Study(4096, "part_points: 512, tables: []"), 32, blockPoints: 8).CountBy(first => first / 512),
        part => Assert.Equal(4, part.Value));

    [Theory]
    [InlineData(1)]
    [InlineData(64)]
    public void A_GPUs_batches_span_parts_and_shards_and_are_full_on_any_number_of_threads(int threads)
    {
        var study = Study(6000, "part_points: 100, where: r > 0");
        for (var shard = 0; shard < 2; shard++)
        {
            var counts = new ConcurrentBag<int>();
            var backend = FakeAnalysis.Backend(1024, (_, count) => counts.Add(count)) with { NeedsFullBatches = true };
            Run(study, "out", new() { Threads = threads, ShardIndex = shard, ShardCount = 2 }, backend);
            Assert.Equal([952, 1024, 1024], counts.Order());
        }
        AssertUndisturbed(study);
    }

    [Theory]
    [InlineData("locate: {bifurcations: true, edges: {high: final_x > 0.3}}", "points, equilibria, counterexamples, boundaries")]
    [InlineData("locate: {optima: {best: {greatest: final_x}}}", "points, trajectories, optima")]
    public void Real_rows_and_verdicts_are_the_same_when_batches_span_parts(string locate, string tables)
    {
        var study = Parse(Model.Replace("{E0: {}}", "{E0: {}, E1: {x: k * (1 - 1 / r)}}") + $$"""
            grid: {r: {from: 0.55, to: 3.3, count: 23}, k: {from: 1, to: 2, count: 5} }
            longrun: {transient: 50, observe: 4, measure: [final], record: {last: 3} }
            claims: {settles: {when: r > 1.5, then: stable(E1)} }
            output: {part_points: 9, where: k < 1.9, tables: [{{tables}}]}
            {{locate}}
            """);
        using var device = new Sweep.Kernels.Simd.SimdDevice();
        var expected = Run(study, "apart", new(), Backend.On(device));
        var spanning = Backend.On(device) with { NeedsFullBatches = true };
        Run(study, "out", new() { ShardCount = 3 }, spanning);
        var found = Run(study, "out", new(), spanning);

        Assert.Equal(Tables.Hashes(expected.Directory), Tables.Hashes(found.Directory));
        Assert.Equal(expected.Claims, found.Claims);

        // Of the 15 values of r over 1.5, three are past the flip at 3.
        Assert.Equal(new ClaimSummary(75, 15, 0), found.Claims["settles"]);
    }

    /// <summary>Each thread's first block waits for the others', so the run ends only if all get one.</summary>
    private List<long> FirstBlocks(Study study, int threads, int blockPoints = 4096)
    {
        using var together = new CountdownEvent(threads);
        var seen = new ConcurrentDictionary<int, long>();
        var backend = FakeAnalysis.Backend(blockPoints, (first, _) =>
        {
            if (seen.TryAdd(Environment.CurrentManagedThreadId, first))
                together.Signal();
            Assert.True(together.Wait(SweepProcess.Patience));
        });
        Assert.True(Run(study, options: new() { Threads = threads }, backend: backend).Complete);
        return [.. seen.Values];
    }
}
