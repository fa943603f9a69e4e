using System.CommandLine;
using System.Text;
using Sweep.Cli.Output;
using Sweep.Reports.Html;
using Sweep.Results;

namespace Sweep.Cli.Commands;

internal static class ReportCommand
{
    private const int DamageShown = 10;

    private static readonly Option<string> Out = new("--out")
    {
        Description = "The page. [default: DIR/report.html]",
        HelpName = "FILE",
    };

    public static Command Create()
    {
        var command = new Command("report", "Write one self-contained HTML page about a run.") { Flags.Folder, Out, Flags.Json };
        command.SetAction(Run);
        return command;
    }

    /// <summary>Names any damaged files on standard error, and tells whether there are some.</summary>
    public static bool ReportDamage(RunState run)
    {
        foreach (var damage in run.Damaged.Take(DamageShown))
            Log.Line($"{run.Folder.Root}: This run is damaged: {damage.Path} {damage.Cause}.");
        if (run.Damaged.Count > 0)
            Log.Line("`sweep status --verify` marks the damaged parts, and the next `sweep run` redoes them.");
        return run.Damaged.Count > 0;
    }

    private static int Run(ParseResult parsed)
    {
        var folder = parsed.GetRequiredValue(Flags.Folder);
        var path = OutputFile.Check(parsed.GetValue(Out) ?? Path.Join(folder, "report.html"), Out.Name, ".html", ".htm");
        var run = RunState.Open(folder, verify: true);
        if (ReportDamage(run))
            return ExitCode.CheckFailed;
        OutputFile.Write(path, Encoding.UTF8.GetBytes(Report.Of(run)));
        if (!run.Complete)
            Log.Line("warning: The run is incomplete, and the report describes its finished parts.");
        Answer.Write(!parsed.GetValue(Flags.Json) ? path + '\n' : JsonIO.Text(json =>
        {
            json.WriteString("file", path);
            json.WriteBoolean("complete", run.Complete);
        }));
        return ExitCode.Done;
    }
}
