using Sweep.Reports.Data;
using Sweep.Reports.Drawing;
using Sweep.Reports.Plots;
using Sweep.Results;
using Sweep.Studies;

namespace Sweep.Reports.Html;

/// <summary>The figures that a report has of one model.</summary>
internal static class Gallery
{
    private const int Width = 1200, Height = 900, VariablesShown = 4, MostCompared = 6;

    private static readonly string[] Labels = ["regime", "attractor"], Exponents = ["lyapunov", "lyapunov_1", "leading"];

    public static void Write(Markup page, Selection points, SensitivitySection sensitivity)
    {
        points.Survey("regime", "attractor", "lyapunov");
        if (points.Count == 0)
        {
            page.Raw("<p>The study kept no point to draw.</p>");
            return;
        }
        page.Raw("<div class=\"figures\">");
        foreach (var request in Requests(points, sensitivity))
            TryAdd(page, () => Plotter.Draw(points, request));
        page.Raw("</div>");
    }

    /// <summary>The models side by side, if they are few and have one design.</summary>
    public static void Compare(Markup page, RunState run)
    {
        var designs = run.Models.Select(state => string.Join(' ', state.Model.Axes.Select(axis => axis.Column))).Distinct();
        if (run.Models.Count is < 2 or > MostCompared || designs.ToList() is not [not ""]
            || run.Manifest.Table(TableKind.Points) is null || run.Models.Any(state => state.FinishedParts == 0))
            return;
        var first = new Selection(run, run.Models[0], where: null);
        first.Survey();
        var requests = first.Answers.Take(VariablesShown).Select(answer => AsCurves(first, answer) ?? new() { Color = answer });
        if (!first.Answers.Contains(Plotter.DefaultColor(first)))
            requests = requests.Prepend(new());
        page.Raw("<h2>The models compared</h2><div class=\"figures\">");
        foreach (var request in requests)
            TryAdd(page, () => Comparison.Draw(run, request));
        page.Raw("</div>");
    }

    public static void Add(Markup page, Figure figure)
    {
        figure.Title = "";
        var (width, height) = figure.Panels.Count > 0 ? Sheet.SizeOf(figure) : (Width, Height);

        // A curve's description starts with a column's name, whose case matters.
        var caption = figure.Kind == "curve" ? figure.Description
            : char.ToUpperInvariant(figure.Description[0]) + figure.Description[1..];
        page.Add($"""
            <figure class="{(figure.Panels.Count > 0 ? "wide" : "")}">
            <img width="{width}" height="{height}" alt="{caption}. {string.Join(' ', figure.Notes)}"
            src="data:image/png;base64,{Convert.ToBase64String(figure.Png(width, height))}">
            <figcaption>{caption}</figcaption></figure>
            """);
    }

    private static void TryAdd(Markup page, Func<Figure> draw)
    {
        try
        {
            using var figure = draw();
            Add(page, figure);
        }
        catch (InputException error)
        {
            page.Add($"<p>A figure is left out. {error.Errors[0].Cause}</p>");
        }
    }

    /// <summary>Over two axes of which one has few values, lines are easier to read than a map's few stripes.</summary>
    private static PlotRequest? AsCurves(Selection points, string column) =>
        points.Varying.OrderBy(axis => axis.Axis.Count).ToList() is [{ Axis.Count: <= CurvePlot.MostKeyed }, var along]
        && along.Axis.Count > CurvePlot.MostKeyed && CurvePlot.CanDraw([points], along.Column, column, color: null)
            ? new() { X = along.Column, Y = column } : null;

    private static List<PlotRequest> Requests(Selection points, SensitivitySection sensitivity)
    {
        var (axes, recorded) = (points.Varying.Count, points.Has(TableKind.Trajectories));
        List<PlotRequest> requests = [];
        if (axes > 1)
        {
            var colors = Labels.Where(points.Has).Append(Plotter.DefaultColor(points));
            requests.AddRange(colors.Select(sensitivity.Scatter));
        }
        else if (BifurcationPlot.CanDraw(points) && (axes == 1 || !recorded))
        {
            var x = points.Varying.FirstOrDefault()?.Column;
            requests.AddRange(points.Model.Variables.Where(variable => !points.Has(variable)).Take(VariablesShown)
                .Select(variable => new PlotRequest { X = x, Y = variable }));
        }
        foreach (var answer in axes > 0 ? points.Answers.Take(VariablesShown) : [])
            requests.Add(AsCurves(points, answer) ?? sensitivity.Scatter(answer));
        if (axes > 0 && points.Has("period") && PeriodShading.Suits(points, "period") && points.SpreadOf("period").Varies)
            requests.Add(sensitivity.Scatter("period"));
        if (axes > 0 && Exponents.FirstOrDefault(points.Has) is { } exponent)
            requests.Add(sensitivity.Scatter(exponent));
        if (axes > 0 && points.Has("multiplier") && !points.Varying.Any(axis => axis.Column == "multiplier"))
            requests.Add(sensitivity.Scatter("multiplier"));
        if (axes > 0 && points.State.Summary.Labels.GetValueOrDefault("status")?.Count > 1)
            requests.Add(sensitivity.Scatter("status"));
        if (recorded && !points.Has("t"))
        {
            requests.Add(new() { X = "t" });
            requests.AddRange(points.Definitions.Take(VariablesShown).Select(name => new PlotRequest { X = "t", Y = name }));
        }

        return [.. requests.Distinct()];
    }
}
