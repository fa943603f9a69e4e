using System.CommandLine;
using System.CommandLine.Parsing;
using System.Text.Json;
using Sweep.Cli.Output;
using Sweep.Pipeline.Slurm;
using Sweep.Results;

namespace Sweep.Cli.Commands;

internal static class SubmitCommand
{
    private static readonly Option<string> Tasks =
        Flags.Count("--tasks", "The number of shards, each a task of the array.", 4_000_000);
    private static readonly Option<bool> Wait =
        new("--wait") { Description = "Wait for the job, and exit 0 only if the run is complete." };
    private static readonly Option<bool> DryRun =
        new("--dry-run") { Description = "Print the job script, and write and submit nothing." };
    private static readonly Argument<string[]> Sbatch = new("SBATCH_ARGS") { Description = "After --, arguments for sbatch." };

    public static Command Create()
    {
        Tasks.Required = true;
        var command = new Command("submit", "Run what is missing of a study as a Slurm job array.")
        {
            Flags.Study, Sbatch, Tasks, Flags.Out, Flags.Set, DeviceChoice.Option, DeviceChoice.Mix,
            Flags.Overwrite, Wait, DryRun, Flags.Json,
        };
        command.SetAction(Run);
        return command;
    }

    private static int Run(ParseResult parsed)
    {
        var sbatch = parsed.GetValue(Sbatch) ?? [];
        if (sbatch.Length > parsed.Tokens.SkipWhile(token => token.Type != TokenType.DoubleDash).Skip(1).Count())
        {
            throw new InputException(
                new InputError(new("sweep submit", 0, 0), $"Unknown argument '{sbatch[0]}'.", "Those for sbatch go after `--`."));
        }
        var study = StudyInput.Read(parsed);
        var options = new RunOptions
        {
            Output = parsed.GetValue(Flags.Out),
            ShardCount = parsed.Number(Tasks)!.Value,
            Overwrite = parsed.GetValue(Flags.Overwrite),
        };
        var submission = new Submission(study, options, [.. Program(), "run", .. DeviceChoice.Words(parsed)], sbatch);
        var (asJson, dry) = (parsed.GetValue(Flags.Json), parsed.GetValue(DryRun));
        var job = dry ? null : submission.Submit();
        var idle = submission.Tasks.Count < options.ShardCount ? $" of {options.ShardCount:N0}; the rest have no work" : "";
        var news = submission.Tasks.Count == 0 ? "Every part is finished, so there is nothing to submit."
            : $"{(dry ? "Would submit" : $"Submitted job {job!.Id}:")} {Figures.Count(submission.Tasks.Count, "task")}"
                + $"{idle}. Logs go to {submission.Folder.Slurm}.";
        if (dry || !parsed.GetValue(Wait))
        {
            Answer.Write(asJson ? JsonIO.Text(json => Describe(json, submission, job))
                : dry && submission.Tasks.Count > 0 ? $"{submission.Script}\n{Comment(news)}{Comment(submission.Command)}"
                : news + "\n");
            return ExitCode.Done;
        }
        Log.Line(news);
        return Interruption.Allow($"Stopped waiting. Job {job?.Id} goes on; `scancel {job?.Id}` ends it.", cancellation =>
        {
            var summary = new RunSummary(submission.Wait(job, Reporter(), cancellation));
            var note = summary.Complete ? null : "The job has ended. Its logs say why; the same command submits what is missing.";
            Answer.Write(asJson
                ? JsonIO.Text(json =>
                {
                    summary.WriteRun(json);
                    json.WriteString("job", job?.Id);
                })
                : SummaryText.Of(summary, note, numbers: false));
            return summary.Complete ? ExitCode.Done : ExitCode.CheckFailed;
        });
    }

    private static string Comment(string text) => $"# {text.Replace("\n", "\n# ")}\n";

    /// <summary>The words that start this program: its own file, or the .NET host and then its assembly.</summary>
    private static string[] Program() => Path.GetFileNameWithoutExtension(Environment.ProcessPath) == "dotnet"
        ? [Environment.ProcessPath!, typeof(SubmitCommand).Assembly.Location]
        : [Environment.ProcessPath!];

    private static void Describe(Utf8JsonWriter json, Submission submission, SlurmJob? job)
    {
        json.WriteString("job", job?.Id);
        json.WriteString("directory", submission.Folder.Root);
        json.WriteStartArray("tasks");
        foreach (var task in submission.Tasks)
            json.WriteNumberValue(task);
        json.WriteEndArray();
        json.WriteTexts("sbatch", submission.Tasks.Count > 0 ? submission.Arguments : []);
        json.WriteString("script", submission.Script);
    }

    private static Action<RunState> Reporter()
    {
        var reported = 0L;
        return state =>
        {
            var (done, total) = (state.Models.Sum(model => model.Summary.Points), state.Models.Sum(model => model.Model.Points));
            if (done != reported)
                Log.Line($"{reported = done:N0} of {total:N0} points ({Figures.Share(done, total)})");
        };
    }
}
