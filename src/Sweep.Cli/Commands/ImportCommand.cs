using System.CommandLine;
using System.Text;
using Sweep.Cli.Output;
using Sweep.Expressions;
using Sweep.Models.Importing;
using Sweep.Results;
using Sweep.Yaml;

namespace Sweep.Cli.Commands;

internal static class ImportCommand
{
    private static readonly Argument<string> Source = Flags.Path("FILE", "An SBML file (.xml or .sbml) or an XPP file (.ode).");
    private static readonly Option<string> Out = Flags.Text("--out", "FILE", "The model's file. [default: standard output]");

    public static Command Create()
    {
        var command = new Command("import", "Translate an SBML or XPP file into a model's YAML.") { Source, Out, Flags.Json };
        command.SetAction(Run);
        return command;
    }

    private static void Run(ParseResult parsed)
    {
        var (path, faults) = (parsed.GetRequiredValue(Source), new Faults());
        var target = parsed.GetValue(Out) is { } given ? OutputFile.Check(given, Out.Name, ".yaml", ".yml") : null;
        var text = TextFile.Read(path, new(path, 0, 0), faults);
        if (!Importers.Reads(path))
        {
            throw new InputException(new InputError(new(path, 0, 0), "The file's name does not tell its format.",
                $"End it in one of {string.Join(", ", Importers.Extensions)}."));
        }
        var model = Importers.Parse(new(path, text, []), faults);
        faults.ThrowIfAny();
        foreach (var warning in faults.Warnings)
            Log.Line($"warning: {warning}");
        if (target is not null)
            OutputFile.Write(target, Encoding.UTF8.GetBytes(model!.Text));
        Answer.Write(!parsed.GetValue(Flags.Json) ? (target is null ? model!.Text : target + '\n') : JsonIO.Text(json =>
        {
            json.WriteString("file", target);
            ModelsCommand.Describe(json, model!);
        }));
    }
}
