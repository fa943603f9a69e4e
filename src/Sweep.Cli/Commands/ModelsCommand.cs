using System.CommandLine;
using System.Text.Json;
using Sweep.Cli.Output;
using Sweep.Models;
using Sweep.Models.Reading;
using Sweep.Results;

namespace Sweep.Cli.Commands;

internal static class ModelsCommand
{
    private static readonly Argument<string?> Name = new("NAME")
    {
        Description = "A model whose file to print.",
        Arity = ArgumentArity.ZeroOrOne,
    };

    public static Command Create()
    {
        var command = new Command("models", "List the catalogue, or print one model's file.") { Name, Flags.Json };
        command.SetAction(parsed => Answer.Write((parsed.GetValue(Name), parsed.GetValue(Flags.Json)) switch
        {
            (null, false) => List(),
            (null, true) => JsonIO.Text(json =>
                json.WriteItems("models", Catalogue.Names, name => Describe(json, Catalogue.Load(name)))),
            (var name, false) => Catalogue.Text(name),
            (var name, true) => JsonIO.Text(json => Describe(json, Catalogue.Load(name))),
        }));
        return command;
    }

    private static string List()
    {
        var page = new Page();
        page.Table("l", Catalogue.Names.Select(name => Catalogue.Load(name))
            .Select(model => new[] { model.Name, model.Kind.Word(), model.About?.Split(". ")[0].Trim().TrimEnd('.') ?? "" }));
        return page.ToString();
    }

    public static void Describe(Utf8JsonWriter json, Model model)
    {
        json.WriteString("name", model.Name);
        json.WriteString("kind", model.Kind.Word());
        json.WriteString("about", model.About);
        json.WriteString("source", model.Source);
        json.WriteTexts("variables", model.Variables);
        json.WriteObject("parameters", () =>
        {
            foreach (var parameter in model.Parameters)
                json.WriteReal(parameter.Name, parameter.Default);
        });
        json.WriteTexts("equilibria", model.Equilibria.Select(equilibrium => equilibrium.Name));
        json.WriteString("text", model.Text);
    }
}
