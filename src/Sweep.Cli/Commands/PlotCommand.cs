using System.CommandLine;
using Sweep.Cli.Output;
using Sweep.Reports.Drawing;
using Sweep.Reports.Plots;
using Sweep.Results;

namespace Sweep.Cli.Commands;

internal static class PlotCommand
{
    private static readonly Option<string>
        Out = Flags.Text("--out", "FILE", "The figure, a .png, .svg or .pdf file. [default: <name>.png]"),
        X = Flags.Text("--x", "COL", "What runs across: a numeric column, or t for a time series."),
        Y = Flags.Text("--y", "COL", "What runs up: a numeric column, or a variable for a bifurcation diagram."),
        Color = Flags.Text("--color", "COL", "The column that gives the colours. [default: regime or attractor]"),
        XLabel = Flags.Text("--xlabel", "TEXT", "The label across. [default: a parameter's about, and the column's name]"),
        YLabel = Flags.Text("--ylabel", "TEXT", "The label up the side."),
        ColorLabel = Flags.Text("--colorlabel", "TEXT", "The label of the colour bar, or the heading of the legend."),
        Where = Flags.Text("--where", "EXPR", "Draw only the points where this holds, such as \"h == 0.5\"."),
        Title = Flags.Text("--title", "TEXT", "The title; \"\" leaves it out. [default: the study's name]"),
        Size = Flags.Text("--size", "WxH", "The size in pixels. Text and lines grow with it. [default: 1800x1350]");

    private static readonly Option<string[]> Models = new("--model")
    {
        Description = "The model, in a study of several. Repeat it, or give all, to compare them. [default: the first]",
        HelpName = "NAME",
    };

    private static readonly Option<string> Band = new Option<string>("--band")
    {
        Description = "What is shaded about a curve. [default: quantiles on both sides of the median, or else errors]",
    }.AcceptOnlyFromAmong("errors", "quantiles", "none");

    private static readonly Option<string[]> Logarithmic = new Option<string[]>("--log")
    {
        Description = "Use a logarithmic scale for this too. May be repeated.",
    }.AcceptOnlyFromAmong("x", "y", "color");

    public static Command Create()
    {
        var command = new Command("plot", "Draw a map, curves, a bifurcation diagram, a time series or a scatter plot of a run.")
        {
            Flags.Folder, Out, X, Y, Color, Models, Where, Logarithmic, Band, XLabel, YLabel, ColorLabel, Title, Size,
            Flags.Json,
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

    /// <summary>Refuses, before any work is done, a file that cannot hold a figure.</summary>
    public static string CheckFile(string path, string flag) => OutputFile.Check(path, flag, ".png", ".svg", ".pdf");

    private static int Run(ParseResult parsed)
    {
        var path = parsed.GetValue(Out) is { } given ? CheckFile(given, Out.Name) : null;
        var size = parsed.GetValue(Size) is { } text ? ReadSize(text) : ((int, int)?)null;
        var models = parsed.GetValue(Models) ?? [];
        var run = RunState.Open(parsed.GetRequiredValue(Flags.Folder), verify: true);
        if (ReportCommand.ReportDamage(run))
            return ExitCode.CheckFailed;
        using var figure = Plotter.Draw(run, new()
        {
            X = parsed.GetValue(X),
            Y = parsed.GetValue(Y),
            Color = parsed.GetValue(Color),
            Models = models,
            XLabel = parsed.GetValue(XLabel),
            YLabel = parsed.GetValue(YLabel),
            ColorLabel = parsed.GetValue(ColorLabel),
            Band = parsed.GetValue(Band),
            Where = parsed.GetValue(Where),
            Log = parsed.GetValue(Logarithmic) ?? [],
        });
        figure.Title = parsed.GetValue(Title) ?? figure.Title;
        path ??= OutputFile.For(run.Manifest.Name, ".png");
        var (width, height) = size ?? Sheet.SizeOf(figure);
        OutputFile.Write(path, figure.Encode(path, width, height));
        if (models is [] && parsed.GetValue(Color) != "model")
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
