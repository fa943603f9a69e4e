using System.CommandLine;
using System.Globalization;
using Sweep.Cli.Output;
using Sweep.Pipeline;

namespace Sweep.Cli.Commands;

internal static class RunCommand
{
    private static readonly Option<string> Share = new("--shard")
    {
        Description = "Compute share I, from 0, of N. The shards may run at once into one folder.",
        HelpName = "I/N",
        Validators =
        {
            result =>
            {
                if (result.Tokens is [var token] && ParseShard(token.Value) is null)
                    result.AddError($"--shard takes I/N with I from 0 to N-1, such as 0/8, not '{token.Value}'.");
            },
        },
    };

    private static readonly Option<bool> Strict =
        new("--strict") { Description = "Exit 1 on a violated claim or a failed point." };

    public static Command Create()
    {
        var command = new Command("run", "Run a study, or resume it.")
        {
            Flags.Study, Flags.Out, Flags.Set, Flags.Threads, DeviceChoice.Option, DeviceChoice.Mix,
            Share, Flags.Overwrite, Strict, Flags.Json,
        };
        command.SetAction(parsed =>
        {
            var again = parsed.GetValue(Flags.Overwrite) ? "the same command without --overwrite" : "the same command";
            return Interruption.Allow($"Stopped. Finished parts are kept, and {again} resumes.", stop => Run(parsed, stop));
        });
        return command;
    }

    private static int Run(ParseResult parsed, CancellationToken cancellation)
    {
        var study = StudyInput.Read(parsed);
        var shard = ParseShard(parsed.GetValue(Share)) ?? Shard.Whole;
        using var device = DeviceChoice.Open(parsed, parsed.Number(Flags.Threads) ?? Cores.Allowed());
        var backend = DeviceChoice.Vouch(parsed, device, study, cancellation);
        cancellation.ThrowIfCancellationRequested();
        RunProgress? last = null, located = null;
        var summary = new RunSummary(ProgressDisplay.While(show => Runner.Run(
            study,
            new()
            {
                Output = parsed.GetValue(Flags.Out),
                Threads = parsed.Number(Flags.Threads),
                ShardIndex = shard.Index,
                ShardCount = shard.Count,
                Overwrite = parsed.GetValue(Flags.Overwrite),
                Progress = progress => show(progress.Locating ? located = progress : last = progress),
            },
            backend,
            cancellation)));
        Answer.Write(
            parsed.GetValue(Flags.Json) ? ToJson(summary, last!, located)
            : SummaryText.Of(summary, Note(last!, located, shard), numbers: false));

        var violated = summary.Claims.Where(claim => claim.Value.Violated > 0).Select(claim => claim.Key);
        if (parsed.GetValue(Strict) && (summary.FailedPoints > 0 || violated.Any()))
        {
            Log.Line($"--strict: {Figures.Count(summary.FailedPoints, "failed point")}; "
                + $"violated claims: {string.Join(", ", violated.DefaultIfEmpty("none"))}.");
            return ExitCode.CheckFailed;
        }
        return summary.Complete || shard.Count > 1 ? ExitCode.Done : ExitCode.CheckFailed;
    }

    private static string ToJson(RunSummary summary, RunProgress progress, RunProgress? located) => Results.JsonIO.Text(json =>
    {
        summary.WriteRun(json);
        json.WriteNumber("computed_points", progress.Computed);
        json.WriteNumber("threads", progress.Threads);
        json.WriteNumber("seconds", progress.Elapsed.TotalSeconds);
        if (located is not null)
            json.WriteNumber("locate_seconds", located.Elapsed.TotalSeconds);
    });

    private static string Note(RunProgress progress, RunProgress? located, Shard shard)
    {
        var (who, seconds) = (shard.Count > 1 ? $"Shard {shard.Index}/{shard.Count}" : "This run", progress.Elapsed.TotalSeconds);
        var locating = located?.Computed > 0 ? $" Locating took {Figures.Time(located.Elapsed.TotalSeconds)}." : "";
        return progress.Computed == 0
            ? $"{who} had nothing left to {(locating == "" ? "compute" : "sweep")}.{locating}"
            : $"{who} computed {(progress.Resumed > 0 ? "its remaining " : "")}{Figures.Count(progress.Computed, "point")} in "
                + $"{Figures.Time(seconds)} on {Figures.Count(progress.Threads, "thread")} "
                + $"({Figures.Rate(progress.Computed / seconds)}).{locating}";
    }

    private static Shard? ParseShard(string? text) =>
        text?.Split('/') is [var i, var n] && int.TryParse(i, NumberStyles.None, null, out var index)
        && int.TryParse(n, NumberStyles.None, null, out var count) && index < count ? new(index, count) : null;
}
