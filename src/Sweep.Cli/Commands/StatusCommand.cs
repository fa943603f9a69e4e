using System.CommandLine;
using Sweep.Cli.Output;
using Sweep.Results;

namespace Sweep.Cli.Commands;

internal static class StatusCommand
{
    private static readonly Option<bool> Verify = new("--verify")
    {
        Description = "Check every file's checksum, and mark damaged parts for the next run to redo.",
    };

    public static Command Create()
    {
        var command = new Command("status", "Show a run's progress and summary.") { Flags.Folder, Verify, Flags.Json };
        command.SetAction(Run);
        return command;
    }

    private static int Run(ParseResult parsed)
    {
        var verify = parsed.GetValue(Verify);
        var summary = RunSummary.Read(parsed.GetRequiredValue(Flags.Folder), verify);
        if (verify)
            Withdraw(summary.State);
        var note = verify && summary.State.Damaged.Count == 0 ? "Every finished file matches its checksum." : null;
        Answer.Write(parsed.GetValue(Flags.Json) ? summary.ToJson() : SummaryText.Of(summary, note, numbers: true));
        return summary.Complete ? ExitCode.Done : ExitCode.CheckFailed;
    }

    private static void Withdraw(RunState run)
    {
        try
        {
            run.WithdrawDamaged();
        }
        catch (Exception error) when (RunFolder.IsDiskFailure(error))
        {
            Log.Line($"The damaged parts could not be marked for redoing. {error.Message}");
        }
    }
}
