using Sweep.Reports.Data;
using Sweep.Reports.Drawing;
using Sweep.Reports.Plots;
using Sweep.Studies;

namespace Sweep.Reports.Html;

/// <summary>The figures that a report has of one model.</summary>
internal static class Gallery
{
    private const int Width = 1200, Height = 900, VariablesShown = 4;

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
        {
            try
            {
                using var figure = Plotter.Draw(points, request);
                Add(page, figure);
            }
            catch (InputException error)
            {
                page.Add($"<p>A figure is left out. {error.Errors[0].Cause}</p>");
            }
        }
        page.Raw("</div>");
    }

    public static void Add(Markup page, Figure figure)
    {
        figure.Title = "";
        var caption = char.ToUpperInvariant(figure.Description[0]) + figure.Description[1..];
        page.Add($"""
            <figure><img width="{Width}" height="{Height}" alt="{caption}. {string.Join(' ', figure.Notes)}"
            src="data:image/png;base64,{Convert.ToBase64String(figure.Png(Width, Height))}">
            <figcaption>{caption}</figcaption></figure>
            """);
    }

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
        if (axes > 0)
            requests.AddRange(points.Answers.Take(VariablesShown).Select(sensitivity.Scatter));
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
