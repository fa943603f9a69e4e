using System.ComponentModel;
using System.Diagnostics;
using Sweep.Expressions;

namespace Sweep.Pipeline.Slurm;

/// <summary>A submitted job array. <paramref name="Cluster"/> is null where there is only one.</summary>
internal sealed record SlurmJob(string Id, string? Cluster);

/// <summary>Slurm's own commands, which are all that Sweep needs of it.</summary>
internal static class SlurmClient
{
    public static SlurmJob Submit(IReadOnlyList<string> arguments)
    {
        var (code, output, error) = Call("sbatch", arguments);

        // Sites wrap sbatch in scripts that print notices of their own.
        var answer = output.Split('\n', StringSplitOptions.TrimEntries).Select(line => line.Split(';'))
            .LastOrDefault(fields => fields[0].Length > 0 && fields[0].All(char.IsAsciiDigit));
        return answer is not null ? new(answer[0], answer.ElementAtOrDefault(1))
            : throw new MachineException(
                $"sbatch {(code == 0 ? "gave no job id" : "refused the job")}: {(error + output).Trim()}");
    }

    /// <summary>Whether any task is waiting or running; null if the controller does not answer.</summary>
    public static bool? IsQueued(SlurmJob job, out string error)
    {
        string[] cluster = job.Cluster is null ? [] : ["--clusters=" + job.Cluster];
        (var code, var output, error) = Call("squeue", ["--noheader", "--format=%F", "--jobs=" + job.Id, .. cluster]);

        // Some minutes after its end, Slurm forgets a job.
        return code == 0 ? output.Split('\n', StringSplitOptions.TrimEntries).Contains(job.Id)
            : error.Contains("Invalid job id", StringComparison.Ordinal) ? false : null;
    }

    private static (int Code, string Output, string Error) Call(string command, IReadOnlyList<string> arguments)
    {
        var start = new ProcessStartInfo(command, arguments) { RedirectStandardOutput = true, RedirectStandardError = true };

        // A user's default filters would hide the job from squeue.
        foreach (var name in start.Environment.Keys.Where(name => name.StartsWith("SQUEUE_", StringComparison.Ordinal)).ToList())
            start.Environment.Remove(name);
        try
        {
            using var process = Process.Start(start)!;
            var error = process.StandardError.ReadToEndAsync();
            var output = process.StandardOutput.ReadToEnd();
            process.WaitForExit();
            return (process.ExitCode, output, error.Result);
        }
        catch (Win32Exception error)
        {
            throw new MachineException(
                $"Cannot start {command}: is this a Slurm login node? With another scheduler, use `sweep run --shard I/N`.",
                error);
        }
    }
}
