using Sweep.Results;
using Sweep.Studies;
using Sweep.Tests.Support;
using Sweep.Yaml;

namespace Sweep.Tests.Pipeline;

public class RecoveryTests : FakeRuns
{
    private const string Part = "out/points/model=growth/part-000002.parquet";
    private const string Receipt = "out/run/receipts/growth/part-000002.json";

    [Fact]
    public void A_cancelled_run_keeps_its_finished_parts_and_leaves_nothing_unfinished()
    {
        using var source = new CancellationTokenSource();
        var backend = FakeAnalysis.Backend(100, (first, _) =>
        {
            if (first == 2500)
                source.Cancel();
        });
        Assert.ThrowsAny<OperationCanceledException>(() => Run(Study(), "out", new() { Threads = 1 }, backend, source.Token));
        Assert.Equal([(3, 7)], RunState.Open(Folder["out"]).Models[0].Missing());
        Assert.Empty(Directory.GetFiles(Folder["out/run/unfinished"]));
        Assert.Equal(5000 - 2100, Computed(Study()));
        Assert.Equal(0, Computed(Study()));
        AssertUndisturbed(Study());
    }

    [Fact]
    public void A_failure_on_one_thread_stops_all_and_is_the_one_reported()
    {
        var backend = FakeAnalysis.Backend(100, (first, _) =>
        {
            if (first >= 2500)
                throw new MachineException("The device was lost.");
        });
        Assert.Equal("The device was lost.",
            Assert.Throws<MachineException>(() => Run(Study(), "out", new() { Threads = 4 }, backend)).Message);
        Run(Study());
        AssertUndisturbed(Study());
    }

    [Theory]
    [InlineData(Part, -1, 700)]
    [InlineData(Part, 100, 700)]
    [InlineData(Receipt, -1, 700)]
    [InlineData(Receipt, 0, 700)]
    [InlineData(Receipt, 200, 700)]
    [InlineData("out/counterexamples/model=growth/part-000000.parquet", 100, 0)]
    public void A_missing_or_truncated_file_is_redone_alone(string file, int length, int points)
    {
        Run(Study());
        if (length < 0)
            File.Delete(Folder[file]);
        else
            File.WriteAllBytes(Folder[file], File.ReadAllBytes(Folder[file])[..length]);
        Assert.False(RunSummary.Read(Folder["out"]).Complete);
        Assert.Equal(points, Computed(Study()));
        AssertUndisturbed(Study());
    }

    [Fact]
    public void A_receipt_with_a_changed_digit_is_not_believed()
    {
        Run(Study());
        Folder.Write(Receipt, File.ReadAllText(Folder[Receipt]).Replace("\"tested\":700", "\"tested\":701"));
        Assert.Equal(700, Computed(Study()));
    }

    [Fact]
    public void A_receipt_from_another_run_is_not_counted()
    {
        Run(Study());
        Run(Study(more: Claims + "set: {k: 2}"), "other");
        File.Copy(Folder[Receipt.Replace("out/", "other/")], Folder[Receipt], overwrite: true);
        Assert.Equal(700, Computed(Study()));
    }

    [Fact]
    public void Another_study_is_refused_with_what_differs_but_layout_does_not_count()
    {
        Run(Study(more: "set: {k: 0.25}"));
        var before = Tables.Hashes(Folder["out"]);
        Assert.Equal(0, Computed(Study(more: "# A comment.\nset:\n  k:   2.5e-1")));
        Assert.Matches(@"k.*0\.25 -> 0\.75", Assert.Throws<InputException>(() => Run(Study(more: "set: {k: 0.75}"))).Message);
        Assert.Equal(before, Tables.Hashes(Folder["out"]));
    }

    [Theory]
    [InlineData("\"numerics\": ", "\"numerics\": 99", "numerics version 99")]
    [InlineData("\"format_version\": 1", "\"format_version\": 2", "newer release")]
    [InlineData("\"models\"", "", "manifest.json is damaged")]
    public void A_manifest_that_cannot_be_continued_is_refused(string text, string replacement, string message)
    {
        Run(Study());
        Folder.Write("out/run/manifest.json", File.ReadAllText(Folder["out/run/manifest.json"]).Replace(text, replacement));
        Assert.Contains(message, Assert.Throws<InputException>(() => Run(Study())).Message);
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void Overwriting_removes_only_what_Sweep_wrote(bool manifestSurvives)
    {
        Run(Study());
        string[] theirs = ["notes.txt", "run/notes.txt", "equilibria/model=growth/mine.parquet", "run/receipts/growth/mine.json"];
        foreach (var file in theirs)
            Folder.Write("out/" + file, "mine");
        if (!manifestSurvives)
            File.Delete(Folder["out/run/manifest.json"]);
        Assert.Equal(10, Computed(Study(10, "tables: [points]", ""), new() { Overwrite = true }));
        Assert.All(theirs, file => Assert.Equal("mine", File.ReadAllText(Folder["out/" + file])));
        Assert.Equal([theirs[2], theirs[0], "points/model=growth/part-000000.parquet"], Tables.Hashes(Folder["out"]).Keys);
    }

    [Theory]
    [InlineData("points/model=growth/part-000000.parquet")]
    [InlineData("run/manifest.json")]
    public void Someone_elses_file_in_the_way_is_never_replaced(string file)
    {
        Folder.Write("out/" + file, "theirs");
        Assert.Throws<InputException>(() => Run(Study()));
        Assert.Throws<InputException>(() => Run(Study(), options: new() { Overwrite = true }));
        Assert.Equal("theirs", File.ReadAllText(Folder["out/" + file]));
    }

    [Fact]
    public void A_study_cannot_overwrite_the_results_that_it_reads()
    {
        Run(Study(output: "tables: [points]", more: ""));
        var study = Study() with { Table = new(Folder["out"], default) { Files = [Folder[Part]] } };
        Assert.Throws<InputException>(() => Run(study, options: new() { Overwrite = true }));
        Assert.True(RunSummary.Read(Folder["out"]).Complete);
    }

    [Fact]
    public void A_shard_that_overwrites_spares_its_fellows_parts()
    {
        Run(Study(points: 10));
        Run(Study(), options: new() { ShardCount = 2, Overwrite = true });
        Run(Study(), options: new() { ShardIndex = 1, ShardCount = 2, Overwrite = true });
        AssertUndisturbed(Study());
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task Shards_that_overwrite_at_once_all_finish(bool holdsAnother)
    {
        const int Shards = 6;
        var study = Study(600, "part_points: 50");
        for (var round = 0; round < 8; round++)
        {
            if (round > 0)
                Directory.Delete(Folder["out"], recursive: true);
            if (holdsAnother)
                Run(Study(500, "part_points: 25"));
            await Task.WhenAll(Enumerable.Range(0, Shards).Select(shard => Task.Factory.StartNew(
                () => Run(study, options: new() { ShardIndex = shard, ShardCount = Shards, Threads = 1, Overwrite = true }),
                TaskCreationOptions.LongRunning)));

            Assert.Equal(0, Computed(study));
            AssertUndisturbed(study);
        }
    }

    [Fact]
    public void A_refusal_to_overwrite_removes_nothing()
    {
        Run(Study());
        Folder.Write("out/points/model=growth/part-000777.parquet", "theirs");
        var refusal = Assert.Throws<InputException>(() => Run(Study(10), options: new() { Overwrite = true }));
        Assert.Contains("part-000777.parquet", refusal.Message);
        Assert.Equal(0, Computed(Study()));
    }

    [Fact]
    public void A_file_in_the_folders_place_is_named()
    {
        Folder.Write("taken", "theirs");
        Assert.Contains("taken' is a file", Assert.Throws<MachineException>(() => Run(Study(), "taken/out")).Message);
    }

    [Fact]
    public void The_manifest_of_a_complete_run_gives_each_parts_provenance()
    {
        var manifest = new Outcome(0, File.ReadAllText(Run(Study()).State.Folder.ManifestPath), "").Json;
        Assert.Equal(Enumerable.Range(0, 8), manifest.Items("parts").Select(part => (int)part.Long("part")));
        Assert.All(manifest.Items("parts"), part =>
        {
            Assert.Equal((Environment.MachineName, "cpu", "a fake"),
                (part.Text("host"), part.Text("device"), part.Text("device_description")));
            Assert.True(part.Real("seconds") > 0);
        });
        Assert.Equal(0, Computed(Parse(manifest.Text("study"))));
    }
}
