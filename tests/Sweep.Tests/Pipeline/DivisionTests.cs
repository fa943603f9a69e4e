using Sweep.Analysis.Rows;
using Sweep.Pipeline;
using Sweep.Results;
using Sweep.Studies;
using Sweep.Tests.Support;
using Sweep.Yaml;

namespace Sweep.Tests.Pipeline;

/// <summary>How the work is divided changes nothing that a user reads.</summary>
public class DivisionTests : FakeRuns
{
    [Theory]
    [InlineData(1, 1)]
    [InlineData(2, 64)]
    [InlineData(7, 100)]
    [InlineData(32, 4096)]
    public void Threads_and_blocks_change_no_byte(int threads, int blockPoints)
    {
        Run(Study(), options: new() { Threads = threads }, backend: FakeAnalysis.Backend(blockPoints));
        AssertUndisturbed(Study());
    }

    [Fact]
    public void Shards_may_run_at_once_and_twice_and_change_in_number()
    {
        var study = Study(output: "part_points: 100");
        var shards = new[] { 0, 1, 1, 3, 0 }
            .Select(index => new Thread(() => Run(study, options: new() { ShardIndex = index, ShardCount = 5 }))).ToList();
        shards.ForEach(shard => shard.Start());
        shards.ForEach(shard => shard.Join());
        var partial = RunSummary.Read(Folder["out"]);
        Assert.Equal((false, 3000), (partial.Complete, partial.Points));
        Assert.Equal(2000, Computed(study, new() { ShardIndex = 1, ShardCount = 2 }) + Computed(study, new() { ShardCount = 2 }));
        AssertUndisturbed(study);
    }

    [Fact]
    public void The_summary_and_the_counterexamples_do_not_depend_on_the_parts()
    {
        var (small, large) = (Run(Study(output: "part_points: 37"), "small"), Run(Study(output: "part_points: 5000"), "large"));
        Assert.Equal(large.Columns, small.Columns);
        Assert.Equal(large.Counts, small.Counts);
        Assert.Equal(Tables.Hashes(Folder["large/counterexamples"]), Tables.Hashes(Folder["small/counterexamples"]));
    }

    [Fact]
    public void Counterexamples_are_the_first_thousand_of_each_claim_with_their_axes()
    {
        var run = Run(Study());
        var expected = new[] { "often", "seldom" }
            .SelectMany((claim, i) => Enumerable.Range(0, 5000).Where(point => FakeAnalysis.Violates(point, i)).Take(1000)
                .Select(point => new object[] { (long)point, claim, (double)point }))
            .OrderBy(row => row[0]);
        Assert.Equal(expected, Tables.Query($"select point, claim, r from {Tables.Of(run.Directory, "counterexamples")}"));
        Assert.Equal([new(5000, 1667, 2), new ClaimSummary(5000, 5, 2)], run.Claims.Values);
    }

    [Fact]
    public void The_summary_agrees_with_DuckDB_and_needs_no_table()
    {
        var run = Run(Study());
        var points = Tables.Of(run.Directory, "points");
        foreach (var (column, counts) in run.Counts)
        {
            var rows =
                Tables.Query($"select {column}::varchar, count(*) from {points} where {column} is not null group by 1 order by 2 desc, 1");
            Assert.Equal(rows, counts.Select(count => new object[] { count.Key, count.Value }));
        }
        foreach (var (column, (count, least, _, greatest)) in run.Columns)
        {
            var figures = Tables.Query($"select count(v), min(v), max(v) from (select \"{column}\"::double as v from {points})");
            Assert.Equal([count, least, greatest], figures[0]);
        }
        Assert.Equal((double)Tables.Query($"select avg(n_stable) from {points}")[0][0], run.Columns["n_stable"].Mean, 1e-14);
        var failures = string.Join("', '", PointStatuses.Labels[3..]);
        Assert.Equal(Tables.Query($"select count(*) from {points} where status in ('{failures}')")[0][0], run.FailedPoints);

        var alone = Run(Study(output: "tables: []"), "alone");
        Assert.Equal(run.Columns, alone.Columns);
        Assert.Equal(run.Claims, alone.Claims);
        Assert.Empty(Tables.Hashes(alone.Directory));
    }

    [Fact]
    public void JSON_spells_out_infinities()
    {
        var run = Run(Study());
        var column = run.Columns.First(entry => double.IsInfinity(entry.Value.Least)).Key;
        var json = new Outcome(0, run.ToJson(), "").Json.GetProperty("columns").GetProperty(column);
        Assert.Equal(("-Infinity", "-Infinity"), (json.Text("least"), json.Text("mean")));
    }

    [Theory]
    [InlineData(4)]
    [InlineData(7)]
    [InlineData(16)]
    public void Shards_get_even_shares_of_a_costly_region_and_of_a_periodic_cost(int shards)
    {
        var manifest = Runner.Plan(Study(400 * shards * shards, "part_points: 1"), new("unused"));
        var owners = Enumerable.Range(0, 400 * shards * shards).Select(part => Shard.Owner(manifest, new("growth", part), shards))
            .ToList();
        var region = owners.Skip(123).Take(10 * shards).CountBy(owner => owner);
        var periodic = owners.Where((_, part) => part % shards == 0).CountBy(owner => owner).ToList();
        Assert.All(region, share => Assert.InRange(share.Value, 9, 11));
        Assert.Equal(shards, periodic.Count);
        Assert.All(periodic, share => Assert.InRange(share.Value, 320, 480));
    }

    [Fact]
    public void Parts_shrink_with_cost_and_grow_with_the_design_and_groups_shrink_with_rows()
    {
        var (cheap, costly) = (Study(output: ""), Study(output: "", more: "longrun: {transient: 1e8}"));
        var vast = Parse(Model + "grid:\n  r: {from: 0, to: 1, count: 1000000}\n  k: {from: 1, to: 2, count: 1000000}");
        var recorded = Study(output: "", more: "longrun: {observe: 100000, record: {last: 100000}}");
        Assert.InRange(Sizes.PartPoints(cheap, cheap.Sweeps[0]), 1 << 18, 1 << 20);
        Assert.InRange(Sizes.PartPoints(costly, costly.Sweeps[0]), 64, 1024);
        Assert.InRange(1e12 / Sizes.PartPoints(vast, vast.Sweeps[0]), 1e3, 2e5);
        Assert.InRange(Sizes.GroupPoints(recorded, recorded.Sweeps[0]), 1, 8);
    }
}
