using Sweep.Reports.Data;
using Sweep.Reports.Plots;
using Sweep.Reports.Sensitivity;
using Sweep.Studies;

namespace Sweep.Reports.Html;

/// <summary>Which axes of a sample or table matter, for the study's own columns or else for its main result.</summary>
internal sealed class SensitivitySection(Selection points)
{
    private const int QuantitiesShown = 4, LabelsCompared = 3;

    private readonly Dictionary<(string Quantity, bool EveryAxis), Indices?> known = [];

    // A grid's own maps show how a result depends on its axes.
    private bool Applies => points.Varying.Count > 1 && points.Varying.Exists(axis => axis.Axis.Source != AxisSource.Grid);

    public void Write(Markup page)
    {
        points.Survey();
        var all = Applies ? Quantities().Select(quantity => Find(quantity, everyAxis: false)).OfType<Indices>() : [];
        foreach (var (i, indices) in all.Take(QuantitiesShown).Index())
        {
            if (i == 0)
            {
                page.Raw("<h3>Sensitivity</h3><p>An axis's first-order index is the share of the variance that it explains "
                    + "alone. Its total index adds its interactions. Each has its standard error.</p>");
            }
            page.Add($"<h4>{indices.Of}</h4><div class=\"figures\">");
            using var figure = SensitivityPlot.Draw(indices);
            Gallery.Add(page, figure);
            var rows = indices.Table();
            page.Table("lr", rows[0], rows.Skip(1));
            page.Raw("</div>");
        }
    }

    /// <summary>A request for a scatter plot, over the two axes that explain most of its colour if there are more.</summary>
    public PlotRequest Scatter(string color)
    {
        var parts = Applies && points.Varying.Count > 2
            ? Parts(color).Select(quantity => Find(quantity, everyAxis: true)).OfType<Indices>().ToList() : [];
        var leading = parts
            .SelectMany(part => part.Axes, (part, index) => (index.Axis, Variance: index.Importance * part.Variance))
            .GroupBy(share => share.Axis, share => share.Variance).OrderByDescending(axis => axis.Sum())
            .Select(axis => axis.Key).Take(2).ToList();
        return leading is [var x, var y] ? new() { X = x, Y = y, Color = color } : new() { Color = color };
    }

    private IEnumerable<string> Quantities() =>
        points.Answers.Any() ? points.Answers : Parts(Plotter.DefaultColor(points)).Take(1);

    // A label varies as the conditions for its commonest values do. Of two values, either tells all.
    private IEnumerable<string> Parts(string column)
    {
        if (!points.IsLabel(column))
            return [column];
        var labels = points.LabelsOf(column).Where(label => label.Key != "").OrderByDescending(label => label.Value).ToList();
        return labels.SkipLast(1).Take(LabelsCompared).Select(label => $"{column} == \"{label.Key}\"");
    }

    // Null for a quantity that does not vary, or has too few points.
    private Indices? Find(string quantity, bool everyAxis)
    {
        everyAxis &= points.Varying.Exists(axis => axis.Axis.Source != AxisSource.Sample);
        if (known.TryGetValue((quantity, everyAxis), out var found))
            return found;
        try
        {
            return known[(quantity, everyAxis)] = SensitivityAnalysis.Of(points, quantity, everyAxis: everyAxis);
        }
        catch (InputException)
        {
            return known[(quantity, everyAxis)] = null;
        }
    }
}
