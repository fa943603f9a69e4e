using System.CommandLine;
using System.Globalization;
using System.Text;
using Sweep.Cli.Output;
using Sweep.Results.Diff;

namespace Sweep.Cli.Commands;

internal static class DiffCommand
{
    private static readonly Argument<string> A = Flags.Path("A", "The folder of the baseline.");
    private static readonly Argument<string> B = Flags.Path("B", "The folder of the run to compare with it.");
    private static readonly Option<string> Relative = Share("--rtol", "Let numbers differ by this share of the greater.");
    private static readonly Option<string> Absolute = Share("--atol", "Let numbers differ by this much.");
    private static readonly Option<string> Chaos = Share(
        "--chaos", "With a tolerance, let a chaotic point's statistics differ by this share of its range. [default: 0.1]");

    private static readonly Option<string> JUnit = new("--junit")
    {
        Description = "Also write the result as JUnit XML.",
        HelpName = "FILE",
    };

    public static Command Create()
    {
        var command = new Command("diff", "Compare two runs, exactly or within a tolerance.")
        {
            A, B, Relative, Absolute, Chaos, JUnit, Flags.Json,
        };
        command.SetAction(Run);
        return command;
    }

    private static int Run(ParseResult parsed)
    {
        var junit = parsed.GetValue(JUnit) is { } path ? OutputFile.Check(path, JUnit.Name) : null;
        var (rtol, atol) = (Number(parsed.GetValue(Relative)), Number(parsed.GetValue(Absolute)));
        var chaos = Number(parsed.GetValue(Chaos));
        var tolerance = (rtol ?? atol ?? chaos) is null
            ? null : new Tolerance(rtol ?? 0, atol ?? 0, chaos ?? Tolerance.DefaultChaos);
        var diff = new RunDiff(parsed.GetRequiredValue(A), parsed.GetRequiredValue(B), tolerance);
        Answer.Write(parsed.GetValue(Flags.Json) ? diff.ToJson() : DiffText.Of(diff));
        if (junit is not null)
            OutputFile.Write(junit, Encoding.UTF8.GetBytes(DiffText.JUnit(diff)));
        return diff.Same ? ExitCode.Done : ExitCode.CheckFailed;
    }

    private static Option<string> Share(string name, string description) => new(name)
    {
        Description = description,
        HelpName = "X",
        Validators =
        {
            result =>
            {
                if (result.Tokens is [var token] && Number(token.Value) is null)
                    result.AddError($"{name} takes a number that is at least 0, such as 1e-9, not '{token.Value}'.");
            },
        },
    };

    private static double? Number(string? text) =>
        double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out var value)
            && value is >= 0 and <= double.MaxValue
            ? value : null;
}
