using System.CommandLine;
using System.CommandLine.Parsing;

namespace Sweep.Cli;

/// <summary>The arguments and options that several commands share.</summary>
internal static class Flags
{
    public static readonly Argument<string> Study = Path("STUDY", "The study's YAML file.");
    public static readonly Argument<string> Folder = Path("DIR", "The folder of a run.");

    public static readonly Option<bool> Json = new("--json") { Description = "Print the result as JSON." };

    public static readonly Option<string[]> Set = new("--set")
    {
        Description = "Give a parameter a value or an axis, as a study writes it, in place of what it has. May be repeated.",
        HelpName = "NAME=VALUE",
        Validators =
        {
            result =>
            {
                foreach (var token in result.Tokens.Where(token => token.Value.IndexOf('=') < 1))
                    result.AddError($"--set takes NAME=VALUE, such as r=3.2, not '{token.Value}'.");
            },
        },
    };

    public static readonly Option<string> Out = new("--out")
    {
        Description = "The folder for the results. [default: results/<name>]",
        HelpName = "DIR",
        Validators = { RefuseEmpty },
    };

    public static readonly Option<bool> Overwrite = new("--overwrite")
    {
        Description = "Remove the results in the folder instead of resuming them.",
    };

    public static readonly Option<string> Threads =
        Count("--threads", "The cores to use. [default: those that the scheduler granted, or else all]", 4096);

    /// <summary>An option for a whole number from 1 to <paramref name="most"/>, to be read with <see cref="Number"/>.</summary>
    public static Option<string> Count(string name, string description, int most) => new(name)
    {
        Description = description,
        HelpName = "N",
        Validators =
        {
            result =>
            {
                if (result.Tokens is [var token] && (!int.TryParse(token.Value, out var count) || count < 1 || count > most))
                    result.AddError($"{name} takes a whole number from 1 to {most}, not '{token.Value}'.");
            },
        },
    };

    public static Option<string> Text(string name, string value, string description) =>
        new(name) { Description = description, HelpName = value };

    public static int? Number(this ParseResult parsed, Option<string> option) =>
        int.TryParse(parsed.GetValue(option), out var number) ? number : null;

    public static Argument<string> Path(string name, string description) =>
        new(name) { Description = description, Validators = { RefuseEmpty } };

    // An unset variable in a script gives an empty word, which must not mean the current folder.
    private static void RefuseEmpty(SymbolResult result)
    {
        if (result.Tokens is [{ Value: "" }])
            result.AddError("A path is empty.");
    }
}
