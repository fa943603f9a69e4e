using Sweep.Results;
using Sweep.Tests.Support;
using Sweep.Yaml;

namespace Sweep.Tests.Cli;

/// <summary><c>sweep submit</c> and the scripts in <c>jobs/</c>.</summary>
public sealed class SchedulerTests(ReferenceRun reference) : IClassFixture<ReferenceRun>, IDisposable
{
    private const string Out = "it's \"100%a\" $(touch hacked) {} `x`";
    private readonly TempFolder folder = new();

    public void Dispose() => folder.Dispose();

    [SkippableFact]
    public void An_array_completes_though_a_task_is_killed_and_requeued_and_the_study_is_gone()
    {
        NeedSlurm();

        // These points are costly enough for a task to be caught part-way.
        var study = SweepStudy.Load(folder.Write("slow.yaml", File.ReadAllText(reference.Study).Replace("100000", "1000000")));
        var job = Submit("slow.yaml", "--tasks", "2", "--json", "--", "--hold").Expect(0).Json.Text("job");
        File.Delete(folder["slow.yaml"]);
        Tool("scontrol", "release", job + "_0");
        SweepProcess.WaitUntil(() => ReferenceRun.Receipts(folder[Out]) > 0);
        Tool("scontrol", "requeue", job + "_0");
        SweepProcess.WaitUntil(() => Tool("squeue", "-h", "-j", job + "_0", "-o", "%T").Trim() == "PENDING", 100);
        Assert.InRange(ReferenceRun.Receipts(folder[Out]), 1, 59);
        Tool("scontrol", "release", job + "_1");
        study.Run(new() { Output = folder["undisturbed"] });

        // Slurm would otherwise keep a requeued task waiting for two minutes.
        Tool("scontrol", "update", $"JobId={job}_0", "StartTime=now+1");
        SweepProcess.WaitUntil(() => Tool("squeue", "-h", "-j", job).Length == 0, 100);

        Assert.True(RunSummary.Read(folder[Out], verify: true).Complete);
        Assert.Equal(Tables.Hashes(folder["undisturbed"]), Tables.Hashes(folder[Out]));
        Assert.Matches("(?s)REQUEUE.*its remaining .* on 1 thread", File.ReadAllText(folder[$"{Out}/run/slurm/{job}_0.log"]));
        Assert.Empty(Directory.GetFiles(folder.Path, "hacked", SearchOption.AllDirectories));
    }

    [SkippableFact]
    public void Submitting_again_sends_only_what_is_missing_and_waiting_reports_the_outcome()
    {
        NeedSlurm();
        foreach (var shard in new[] { 0, 2, 3 })
            SweepStudy.Load(reference.Study).Run(new() { Output = folder[Out], ShardIndex = shard, ShardCount = 4 });
        Assert.Contains("--array=1 ", Submit(reference.Study, "--tasks", "4", "--dry-run").Expect(0).Output);

        // With a heap of one byte the task cannot start.
        Assert.Contains("incomplete",
            Submit(reference.Study, "--tasks", "4", "--wait", "--", "--export=ALL,DOTNET_GCHeapHardLimit=1").Expect(1).Output);
        Assert.True(
            Submit(reference.Study, "--tasks", "4", "--wait", "--json").Expect(0).Json.GetProperty("complete").GetBoolean());
        reference.AssertEqualTo(folder[Out]);
        Assert.Contains("nothing to submit", Submit(reference.Study, "--tasks", "9").Expect(0).Output);
    }

    [SkippableFact]
    public void A_job_that_sbatch_refuses_exits_3_with_its_words()
    {
        NeedSlurm();
        Assert.Contains("partition", Submit(reference.Study, "--tasks", "2", "--", "--partition=none").Expect(3).Error);
    }

    [SkippableFact]
    public void A_submission_freezes_its_table_and_settings_even_where_there_is_no_sbatch()
    {
        Skip.If(OperatingSystem.IsWindows(), "Needs a POSIX shell.");
        folder.Write("stocks.csv", "fx2,stock\n20,cod\n30,ling\n");
        folder.Write("stocks.yaml", "model: semelparous\ntable: stocks.csv\ngrid: {fy2: [1, 2, 3]}\nstability: true\n");
        string[] submit = [SweepProcess.Program, "submit", "stocks.yaml", "--tasks", "1", "--out", Out, "--set", "fy2=9"];
        SweepProcess.RunTool(folder.Path, [.. submit, "--dry-run"]).Expect(0);
        Assert.False(Directory.Exists(folder[Out]));
        Assert.Contains("Cannot start sbatch", SweepProcess.RunTool(folder.Path, submit, ("PATH", folder.Path)).Expect(3).Error);

        folder.Write("stocks.csv", "fx2,stock\n1,changed\n");
        SweepProcess.RunTool("/", ["sh", folder[$"{Out}/run/slurm/job.sh"]], ("SLURM_ARRAY_TASK_ID", "0")).Expect(0);
        Assert.Equal(
            ["cod", "ling"], Tables.ReadWithArrow(folder[$"{Out}/points/model=semelparous/part-000000.parquet"])["stock"]);
    }

    [SkippableFact]
    public void The_Slurm_array_script_completes_a_run()
    {
        NeedSlurm();
        Tool("sbatch", "--array=0-1", "--cpus-per-task=1", Script("slurm-array.sbatch"), reference.Study, Out, "2");
        SweepProcess.WaitUntil(() => Tool("squeue", "-h", "--name=sweep").Length == 0, 100);
        reference.AssertEqualTo(folder[Out]);
    }

    [SkippableFact]
    public void The_GNU_parallel_script_completes_a_run()
    {
        Skip.IfNot(SweepProcess.IsOnPath("parallel"), "Needs GNU parallel.");
        Assert.Contains("chaos: complete", Tool(Script("gnu-parallel.sh"), reference.Study, Out, "2", "--jobs", "2"));
        reference.AssertEqualTo(folder[Out]);
    }

    [SkippableFact]
    public void The_PBS_script_runs_its_shard_on_the_cores_granted()
    {
        Skip.If(OperatingSystem.IsWindows(), "Needs a POSIX shell.");
        var outcome = SweepProcess.RunTool(
            "/", ["sh", Script("pbs-array.pbs")], ("SWEEP", SweepProcess.Program), ("STUDY", reference.Study), ("OUT", Out),
            ("SHARDS", "4"), ("PBS_O_WORKDIR", folder.Path), ("PBS_ARRAY_INDEX", "3"), ("NCPUS", "1"));
        Assert.Matches("Shard 3/4 computed 6,000 points .* on 1 thread ", outcome.Expect(0).Output);
        reference.AssertPartOf(folder[Out]);
    }

    [SkippableFact]
    public void The_GPU_script_asks_for_the_GPU()
    {
        Skip.If(OperatingSystem.IsWindows(), "Needs a POSIX shell.");
        var outcome =
            SweepProcess.RunTool(folder.Path, ["sh", Script("slurm-gpu.sbatch"), "s.yaml", "out", "--strict"], ("SWEEP", "echo"));
        Assert.Equal("run s.yaml --out out --device gpu --shard 0/1 --strict\n", outcome.Expect(0).Output);
    }

    // Only the private cluster will do: a test must not queue jobs on someone's real one.
    private static void NeedSlurm() =>
        Skip.If(Environment.GetEnvironmentVariable("SWEEP_TEST_SLURM") is null, "Needs Slurm: run under .ci/with-slurm.");

    private static string Script(string name) => Path.Join(SweepProcess.Repository, "jobs", name);
    private Outcome Submit(params string[] arguments) => SweepProcess.Run(folder.Path, ["submit", "--out", Out, .. arguments]);
    private string Tool(params string[] command) =>
        SweepProcess.RunTool(folder.Path, command, ("SWEEP", SweepProcess.Program)).Expect(0).Output;
}
