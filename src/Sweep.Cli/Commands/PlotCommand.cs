using System.CommandLine;
using Sweep.Cli.Output;
using Sweep.Reports.Plots;
using Sweep.Results;

namespace Sweep.Cli.Commands;

internal static class PlotCommand
{
    private static readonly Option<string>
        Out = Flags.Text("--out", "FILE", "The figure, a .png or .svg file. [default: <name>.png]"),
        X = Flags.Text("--x", "COL", "What runs across: a numeric column, or t for a time series."),
        Y = Flags.Text("--y", "COL", "What runs up: a numeric column, or a variable for a bifurcation diagram."),
        Color = Flags.Text("--color", "COL", "The column that gives the colours. [default: regime or attractor]"),
        Model = Flags.Text("--model", "NAME", "The model, in a study of several. [default: the first]"),
        Where = Flags.Text("--where", "EXPR", "Draw only the points where this holds, such as \"h == 0.5\"."),
        Title = Flags.Text("--title", "TEXT", "The title; \"\" leaves it out. [default: the study's name]"),
        Size = Flags.Text("--size", "WxH", "The size in pixels. Text and lines grow with it. [default: 1800x1350]");

    private static readonly Option<string[]> Logarithmic = new Option<string[]>("--log")
    {
        Description = "Use a logarithmic scale for this too. May be repeated.",
    }.AcceptOnlyFromAmong("x", "y", "color");

    public static Command Create()
    {
        var command = new Command("plot", "Draw a map, a bifurcation diagram, a time series or a scatter plot of a run.")
        {
            Flags.Folder, Out, X, Y, Color, Model, Where, Logarithmic, Title, Size, Flags.Json,
        };
        command.SetAction(Run);
        return command;
    }

    /// <summary>Says which model was chosen for the user, where there were several.</summary>
    public static void NameModel(RunState run, string model)
    {
        if (run.Models.Count > 1)
            Log.Line($"This is {model}. --model chooses from: {string.Join(", ", run.Models.Select(m => m.Model.Name))}.");
    }

    private static int Run(ParseResult parsed)
    {
        var path = parsed.GetValue(Out) is { } given ? OutputFile.Check(given, Out.Name, ".png", ".svg") : null;
        var (width, height) = ReadSize(parsed.GetValue(Size) ?? "1800x1350");
        var run = RunState.Open(parsed.GetRequiredValue(Flags.Folder), verify: true);
        if (ReportCommand.ReportDamage(run))
            return ExitCode.CheckFailed;
        using var figure = Plotter.Draw(run, new()
        {
            X = parsed.GetValue(X),
            Y = parsed.GetValue(Y),
            Color = parsed.GetValue(Color),
            Model = parsed.GetValue(Model),
            Where = parsed.GetValue(Where),
            Log = parsed.GetValue(Logarithmic) ?? [],
        });
        figure.Title = parsed.GetValue(Title) ?? figure.Title;
        path ??= OutputFile.For(run.Manifest.Name, ".png");
        var svg = path.EndsWith(".svg", StringComparison.OrdinalIgnoreCase);
        OutputFile.Write(path, svg ? figure.Svg(width, height) : figure.Png(width, height));
        if (parsed.GetValue(Model) is null)
            NameModel(run, figure.Model);
        Answer.Write(parsed.GetValue(Flags.Json)
            ? figure.ToJson(path) : $"{path}: {figure.Description}\n{string.Concat(figure.Notes.Select(note => note + '\n'))}");
        return ExitCode.Done;
    }

    private static (int, int) ReadSize(string text) =>
        text.Split('x') is [var w, var h] && int.TryParse(w, out var width) && int.TryParse(h, out var height)
            && Math.Min(width, height) >= 200 && Math.Max(width, height) <= 6000
            ? (width, height)
            : throw new InputException(new InputError(
                new(Size.Name, 0, 0), $"'{text}' is not a size.",
                "Give a width and a height from 200 to 6000, such as 1800x1350."));
}
