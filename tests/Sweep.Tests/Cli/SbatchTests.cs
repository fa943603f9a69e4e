using System.Diagnostics;
using Sweep.Pipeline.Slurm;
using Sweep.Tests.Support;

namespace Sweep.Tests.Cli;

/// <summary>What <c>sweep submit</c> asks of Slurm's commands, with scripts in their place.</summary>
public sealed class SbatchTests : IDisposable
{
    private readonly TempFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Theory]
    [InlineData("-a 0-63%20 -p short", "-p short", "%20")]
    [InlineData("-a0-63%20", "", "%20")]
    [InlineData("--array %20 --time=1", "--time=1", "%20")]
    [InlineData("--array=%5 --arr=1-3%20", "", "%20")]
    [InlineData("-HQa %20 -JQuota", "-H -JQuota", "%20")]
    [InlineData("--array=0-9 --quiet --qos=low", "--qos=low", "")]
    [InlineData("-Q -A lab --account=a%b", "-A lab --account=a%b", "%7")]
    public void Any_spelling_of_the_array_keeps_its_throttle(string given, string passed, string throttle)
    {
        var parsed = SbatchArguments.Parse(given.Split(' '), array: "0-3%7");
        Assert.Equal((passed, throttle), (string.Join(' ', parsed.Passed), parsed.Throttle));
    }

    [SkippableFact]
    public void A_quiet_job_is_awaited_with_few_questions_to_the_controller()
    {
        Skip.If(OperatingSystem.IsWindows(), "Needs a POSIX shell.");
        folder.Write("study.yaml", "model: logistic\ngrid: {r: [2, 3]}\nlongrun: {measure: [final]}\n");
        Mock("sbatch", """echo "$@" > asked; case " $* " in *" -Q "*) ;; *) echo 41;; esac""");

        // The job leaves the queue once it has been asked after twice.
        Mock("squeue", "[ -e queries ] || echo 41; echo >> queries");
        var clock = Stopwatch.StartNew();
        var outcome = SweepProcess.RunTool(
            folder.Path, [SweepProcess.Program, "submit", "study.yaml", "--tasks", "1", "--wait", "--", "-Q", "-a", "0-63%20"],
            ("PATH", folder.Path));

        Assert.Contains("Submitted job 41", outcome.Expect(1).Error);
        Assert.Contains(" --array=0%20 ", File.ReadAllText(folder["asked"]));
        Assert.Equal(2, File.ReadAllLines(folder["queries"]).Length);
        Assert.True(clock.Elapsed >= TimeSpan.FromSeconds(8), "The queries came too soon.");
    }

    private void Mock(string command, string script) =>
        SweepProcess.RunTool(folder.Path, ["chmod", "+x", folder.Write(command, $"#!/bin/sh\n{script}\n")]).Expect(0);
}
