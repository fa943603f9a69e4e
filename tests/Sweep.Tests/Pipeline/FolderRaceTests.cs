using Sweep.Pipeline;
using Sweep.Results;

namespace Sweep.Tests.Pipeline;

/// <summary>Processes that want the same folder at once.</summary>
public class FolderRaceTests : FakeRuns
{
    [Fact]
    public async Task Of_studies_that_claim_a_new_folder_together_exactly_one_wins()
    {
        var manifests = Enumerable.Range(10, 4).Select(points => Runner.Plan(Study(points), new("unused"))).ToList();
        for (var round = 0; round < 30; round++)
        {
            var folder = new RunFolder(Folder[$"out{round}"]);
            using var start = new Barrier(manifests.Count);
            var refusals = await Task.WhenAll(manifests.Select(manifest => Task.Factory.StartNew(
                () =>
                {
                    start.SignalAndWait();
                    return Record.Exception(() => FolderSetup.Prepare(folder, manifest));
                },
                TaskCreationOptions.LongRunning)));

            Assert.Equal(manifests.Count - 1, refusals.Count(refusal => refusal is InputException));
            Assert.Equal(manifests[Array.IndexOf(refusals, null)].Fingerprint, folder.ReadManifest().Fingerprint);
            Assert.Equal([folder.Unfinished], Directory.GetDirectories(folder.Records));
        }
    }

    [Fact]
    public void A_shard_that_stalls_while_it_clears_can_remove_nothing_of_the_new_run()
    {
        Run(Study(10));
        var folder = new RunFolder(Folder["out"]);
        using var stalled = new FolderClaim(folder);
        var listed = FolderSetup.TableFiles(folder).Select(file => file.Path).ToList();
        Run(Study(), options: new() { ShardCount = 2, Overwrite = true });
        Run(Study(), options: new() { ShardIndex = 1, ShardCount = 2, Overwrite = true });

        Assert.False(stalled.TryInstall(Runner.Plan(Study(), folder), listed));
        Assert.False(stalled.TryInstall(Runner.Plan(Study(20), folder), []));
        AssertUndisturbed(Study());
    }

    [Fact]
    public void A_run_whose_folder_is_overwritten_stops_and_spoils_nothing()
    {
        var backend = FakeAnalysis.Backend(observe: (first, _) =>
        {
            if (first == 0)
                Run(Study(), options: new() { Overwrite = true });
        });

        var refusal = Assert.Throws<InputException>(() => Run(Study(3000), "out", new() { Threads = 1 }, backend));
        Assert.Contains("Another run has taken this folder", refusal.Message);
        AssertUndisturbed(Study());
    }

    [SkippableTheory]
    [InlineData(116, 2, 3)]
    [InlineData(116, 99, 8)]
    [InlineData(5, 2, 1)]
    public void Only_a_stale_handle_is_read_again_and_not_for_ever(int errorNumber, int failures, int expectedReads)
    {
        Skip.IfNot(OperatingSystem.IsLinux(), "The numbers are Linux's.");
        var reads = 0;
        var error = Record.Exception(
            () => StaleHandles.Retry(() => ++reads > failures ? 0 : throw new IOException("", errorNumber)));
        Assert.Equal((expectedReads, expectedReads > failures), (reads, error is null));
    }
}
