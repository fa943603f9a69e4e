using System.CommandLine;
using Sweep.Cli.Output;
using Sweep.Reading;
using Sweep.Results;
using Sweep.Studies;

namespace Sweep.Cli;

/// <summary>Reads what a command names, with its <c>--set</c> options, and logs any warnings.</summary>
internal static class StudyInput
{
    public static Study Read(ParseResult parsed) =>
        Warn(StudyReader.Read(parsed.GetRequiredValue(Flags.Study), Settings(parsed)));

    public static Study ForModel(ParseResult parsed, string model) => Warn(StudyReader.ForModel(model, Settings(parsed)));

    private static List<(string, string)> Settings(ParseResult parsed)
    {
        List<(string, string)> settings = [];
        foreach (var setting in parsed.GetValue(Flags.Set) ?? [])
            settings.Add((setting[..setting.IndexOf('=')], setting[(setting.IndexOf('=') + 1)..]));
        return settings;
    }

    private static Study Warn(Study study)
    {
        foreach (var warning in study.Warnings)
            Log.Line($"warning: {warning}");
        if (UnfinishedSource(study) is { } run)
            Log.Line($"warning: {run}: This run is incomplete, so the table has only its finished points.");
        return study;
    }

    /// <summary>The folder of an incomplete run whose files are the study's table, or null.</summary>
    private static string? UnfinishedSource(Study study)
    {
        if (study.Table is not { Files: [var file, ..] } table || file == table.Path)
            return null;
        var folder = new RunFolder(Path.GetFullPath(Path.Join(file, "../../..")));
        return folder.ReadManifest(tolerateDamage: true) is { } manifest && !new RunState(folder, manifest).HasAllParts
            ? folder.Root
            : null;
    }
}
