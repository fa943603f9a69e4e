using Sweep.Studies;
using Sweep.Tests.Support;

namespace Sweep.Tests.Cli;

public sealed class DisturbanceTests(ReferenceRun reference) : IClassFixture<ReferenceRun>, IDisposable
{
    private readonly TempFolder folder = new();

    private string[] Command => [SweepProcess.Program, "run", reference.Study, "--out", "out"];

    public void Dispose() => folder.Dispose();

    [Fact]
    public void A_run_killed_again_and_again_ends_as_an_undisturbed_one()
    {
        var (random, kills) = (new Random(5), 0);
        for (var round = 0; round < 12; round++)
        {
            using (var run = new SweepProcess(folder.Path, [.. Command, "--threads", $"{1 + round % 3}"]))
            {
                // The first kill comes as the folder is made, and the others a little after some more parts are stored.
                var goal = round == 0 ? 0 : ReferenceRun.Receipts(folder["out"]) + random.Next(1, 4);
                SweepProcess.WaitUntil(
                    () => run.HasExited || Directory.Exists(folder["out"]) && ReferenceRun.Receipts(folder["out"]) >= goal, 1);
                Thread.Sleep(random.Next(4));
                kills += run.HasExited ? 0 : 1;
            }
            reference.AssertPartOf(folder["out"]);
        }
        Assert.True(kills >= 3);
        SweepProcess.RunTool(folder.Path, Command).Expect(0);
        reference.AssertEqualTo(folder["out"]);
        Assert.Empty(Directory.GetFiles(folder["out/run/unfinished"]));
    }

    [SkippableTheory]
    [InlineData("INT", 130)]
    [InlineData("TERM", 143)]
    [InlineData("USR1", 143)]
    public void A_signal_stops_a_run_that_would_take_days_and_keeps_what_is_finished(string signal, int code)
    {
        Skip.IfNot(OperatingSystem.IsLinux(), "Needs GNU env, to undo a shell's ignoring of SIGINT.");
        folder.Write("long.yaml", File.ReadAllText(reference.Study).Replace("24000", "1000000000").Replace("200}", "2000}"));
        using var run =
            new SweepProcess(folder.Path, ["env", "--default-signal", SweepProcess.Program, "run", "long.yaml", "--out", "out"]);
        SweepProcess.WaitUntil(() => run.HasExited || ReferenceRun.Receipts(folder["out"]) > 0);
        run.Signal(signal);
        Assert.Contains("the same command resumes", run.Wait().Expect(code).Error);
        var summary = RunSummary.Read(folder["out"], verify: true);
        Assert.True(summary.Points >= 2000);
        Assert.Empty(summary.State.Damaged);
    }

    [SkippableFact]
    public void A_full_disk_exits_3_and_the_run_resumes_when_there_is_room()
    {
        // The small file system exists only in a private mount namespace, so what it held is copied out.
        string[] isolated = ["unshare", "--mount", "sh", "-c"];
        Directory.CreateDirectory(folder["small"]);
        const string Mount = "mount -t tmpfs -o size=400k tmpfs small";
        Skip.IfNot(
            SweepProcess.IsOnPath("unshare") && SweepProcess.RunTool(folder.Path, [.. isolated, Mount]).Code == 0,
            "Needs the right to mount a file system.");
        var script = Mount + " && \"$0\" run \"$1\" --out small/out; code=$?; cp -r small/out out; exit $code";
        var full = SweepProcess.RunTool(folder.Path, [.. isolated, script, SweepProcess.Program, reference.Study]).Expect(3);
        Assert.Contains("No space left on device", full.Error);
        reference.AssertPartOf(folder["out"]);
        var kept = RunSummary.Read(folder["out"]).Points;
        Assert.InRange(kept, 200, 23_800);
        Assert.Equal(24_000 - kept,
            SweepProcess.RunTool(folder.Path, [.. Command, "--json"]).Expect(0).Json.GetProperty("computed_points").GetInt64());
        reference.AssertEqualTo(folder["out"]);
    }

    [Fact]
    public void A_folder_that_cannot_be_made_exits_3()
    {
        folder.Write("out", "a file");
        Assert.Contains("Cannot write the results", SweepProcess.RunTool(folder.Path, Command).Expect(3).Error);
    }

    [Fact]
    public void Verify_finds_a_flipped_bit_and_the_next_run_redoes_that_part()
    {
        SweepStudy.Load(reference.Study).Run(new() { Output = folder["out"] });
        var path = folder["out/equilibria/model=chaos/part-000007.parquet"];
        var bytes = File.ReadAllBytes(path);
        bytes[bytes.Length / 3] ^= 1;
        File.WriteAllBytes(path, bytes);
        SweepProcess.Run(folder.Path, "status", "out").Expect(0);
        var verified = SweepProcess.Run(folder.Path, "status", "out", "--verify").Expect(1).Output;
        Assert.Contains("part-000007.parquet fails its checksum", verified);
        Assert.Contains("Missing 1 of 120 parts: 7", verified);
        Assert.Equal(200,
            SweepProcess.RunTool(folder.Path, [.. Command, "--json"]).Expect(0).Json.GetProperty("computed_points").GetInt64());
        reference.AssertEqualTo(folder["out"]);
    }
}
