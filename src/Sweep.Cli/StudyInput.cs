using System.CommandLine;
using Sweep.Cli.Output;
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
        return study;
    }
}
