using System.CommandLine;
using Sweep.Cli.Output;
using Sweep.Expressions;
using Sweep.Reports.Data;
using Sweep.Reports.Drawing;
using Sweep.Reports.Plots;
using Sweep.Reports.Sensitivity;
using Sweep.Results;

namespace Sweep.Cli.Commands;

internal static class SensitivityCommand
{
    private const int Width = 1800, Height = 1350;

    private static readonly Option<string>
        Of = Flags.Text("--of", "EXPR",
            "A column of the points, or an expression or condition of them, such as \"mean_N < 0.1\"."),
        Model = Flags.Text("--model", "NAME", "The model, in a study of several. [default: the first that has the column]"),
        Where = Flags.Text("--where", "EXPR", "Use only the points where this holds, such as one point of a grid."),
        Missing = Flags.Text("--missing", "NUMBER", "What a null or infinite value counts as. [default: its point is left out]"),
        Out = Flags.Text("--out", "FILE", "Also draw the indices, to a .png, .svg or .pdf file.");

    public static Command Create()
    {
        Of.Required = true;
        var command = new Command("sensitivity", "Find which axes of a run matter: Sobol indices, with their errors.")
        {
            Flags.Folder, Of, Model, Where, Missing, Out, Flags.Json,
        };
        command.SetAction(Run);
        return command;
    }

    private static int Run(ParseResult parsed)
    {
        var path = parsed.GetValue(Out) is { } given ? PlotCommand.CheckFile(given, Out.Name) : null;
        var missing = parsed.GetValue(Missing) is { } text ? ReadNumber(text) : (double?)null;
        var run = RunState.Open(parsed.GetRequiredValue(Flags.Folder), verify: true);
        if (ReportCommand.ReportDamage(run))
            return ExitCode.CheckFailed;

        var quantity = parsed.GetRequiredValue(Of).Trim();
        var model = Plotter.ModelFor(run, new() { Models = parsed.GetValue(Model) is { } name ? [name] : [], Color = quantity });
        var indices = SensitivityAnalysis.Of(new Selection(run, model, parsed.GetValue(Where)), quantity, missing);
        if (path is not null)
        {
            using var figure = Plotter.Guard(() => SensitivityPlot.Draw(indices));
            figure.Title = Plotter.TitleOf(run, indices.Model);
            OutputFile.Write(path, figure.Encode(path, Width, Height));
        }
        if (parsed.GetValue(Model) is null)
            PlotCommand.NameModel(run, indices.Model);
        Answer.Write(parsed.GetValue(Flags.Json) ? indices.ToJson(path) : Text(indices));
        return ExitCode.Done;
    }

    private static double ReadNumber(string text)
    {
        var faults = new Faults();
        var number = Formula.Parse(text, _ => new(Missing.Name, 0, 0), faults)?.Number(faults);
        faults.ThrowIfAny();
        return number!.Value;
    }

    private static string Text(Indices indices)
    {
        var page = new Page();
        page.Line($"{indices.Of}: mean {Figures.Real(indices.Mean, 4)}, standard deviation "
            + $"{Figures.Real(Math.Sqrt(indices.Variance), 4)}, from {Figures.Count(indices.Points, "point")}\n");
        page.Table("lr", indices.Table());
        if (indices.Notes.Count > 0)
            page.Line("\n" + string.Join('\n', indices.Notes));
        return page.ToString();
    }
}
