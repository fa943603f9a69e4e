using Sweep.Models.Reading;
using Sweep.Reports.Data;
using Sweep.Reports.Drawing;

namespace Sweep.Reports.Plots;

/// <summary>Labels a figure's edges and colours as was asked, or else with what the model says of its parameters.</summary>
internal static class Captions
{
    public static void Apply(Figure figure, IReadOnlyList<Selection> models, PlotRequest request)
    {
        var parameters = models.Select(points => ModelReader.Parse(points.Model.Text, "model.yaml", new())?.Parameters).ToList();
        figure.XLabel = request.XLabel ?? Of(figure.X.Name);
        figure.YLabel = request.YLabel ?? Of(figure.Y.Name);
        figure.ColorLabel = request.ColorLabel ?? (figure.Bar is { } bar ? Of(bar.Name) : null);

        // Models that give one name different meanings are left with the name.
        string Of(string column) => models.Select((points, i) => About(i, points.AxisOf(column)?.Name)).Distinct().ToList()
            is [{ Length: > 0 } about] && about != column ? $"{about}, {column}" : column;

        // What follows a semicolon explains, and does not name.
        string? About(int model, string? name) => parameters[model]?.FirstOrDefault(parameter => parameter.Name == name)?.About
            ?.Split([";", "\n"], StringSplitOptions.None)[0].Trim().TrimEnd('.');
    }
}
