using ScottPlot;
using Sweep.Reports.Drawing;
using Sweep.Reports.Sensitivity;

namespace Sweep.Reports.Plots;

/// <summary>A bar for each index of each axis, with the most important at the top.</summary>
internal static class SensitivityPlot
{
    private const int MostAxes = 20;

    public static Figure Draw(Indices indices)
    {
        var shown = indices.Ranked.Take(MostAxes).ToList();
        List<(int Series, double Place, double Value, double Error)> bars = [];
        foreach (var (rank, index) in shown.Index())
        {
            bars.Add((0, -rank + (indices.HasTotals ? 0.19 : 0), index.First, index.FirstError));
            if (indices.HasTotals)
                bars.Add((1, -rank - 0.19, index.Total, index.TotalError));
        }
        var ends = bars.Select(bar => (bar.Value, Reach: double.IsFinite(bar.Error) ? 2 * bar.Error : 0)).ToList();
        var least = Math.Min(0, ends.Min(end => end.Value - end.Reach));
        var greatest = Math.Max(0.1, ends.Max(end => end.Value + end.Reach));
        var across = Ruler.Over($"share of the variance of {indices.Of}", least, greatest, log: false, margin: 0.02);
        var figure = new Figure("sensitivity", across, new("", 0.4 - shown.Count, 0.6) { Marks = [] })
        {
            Description = $"Sobol indices of {indices.Of}",
            Model = indices.Model,
            Points = indices.Points,
        };
        figure.Plot.Axes.Left.SetTicks(
            [.. shown.Select((_, rank) => (double)-rank)], [.. shown.Select(index => Figure.Short(index.Axis, 24))]);

        Color[] colors = [Hues.All[1], Hues.All[4]];
        var half = indices.HasTotals ? 0.18 : 0.3;
        foreach (var (series, place, value, error) in bars)
        {
            var bar = figure.Plot.Add.Rectangle(Math.Min(0, value), Math.Max(0, value), place - half, place + half);
            (bar.FillColor, bar.LineWidth) = (colors[series], 0);
            if (error > 0)
                figure.Line([new(value - 2 * error, place), new(value + 2 * error, place)], Hues.Ink, 1.4f);
        }
        figure.Plot.Add.VerticalLine(0, 0.8f, Hues.Ink);
        figure.Key("first-order", colors[0]);
        if (indices.HasTotals)
            figure.Key("total", colors[1]);
        if (bars.Exists(bar => bar.Error > 0))
            figure.Notes.Add("Lines span two standard errors each way.");
        if (indices.Axes.Count > shown.Count)
            figure.Notes.Add($"These are the first {shown.Count} of {indices.Axes.Count} axes.");
        figure.Notes.AddRange(indices.Notes);
        return figure;
    }
}
