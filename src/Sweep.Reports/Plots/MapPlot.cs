using ScottPlot;
using SkiaSharp;
using Sweep.Expressions;
using Sweep.Reports.Data;
using Sweep.Reports.Drawing;
using Sweep.Studies;

namespace Sweep.Reports.Plots;

/// <summary>
/// Colours points by a column: as cells over a grid's axes, and otherwise as dots, or as bins if they are many.
/// </summary>
internal static class MapPlot
{
    private const int MostDots = 20_000, PointsInBin = 14, MostBins = 600;

    /// <summary>With no <paramref name="y"/>, the map is a strip.</summary>
    public static Figure Draw(Selection points, string x, string? y, string color, IReadOnlyList<string> log)
    {
        points.Survey(x, y, color);
        var shading = Shading.Of(points, color, log.Contains("color"));
        var grid = IsGrid(points, x) && (y is null || IsGrid(points, y));
        var dots = !grid && y is not null && points.Count <= MostDots;
        var bins = (int)(y is null ? Math.Min(points.Count / PointsInBin + 1, MostBins)
            : points.AxisOf(x) is null || points.AxisOf(y) is null ? MostBins / 2
            : Math.Clamp(Math.Sqrt((double)points.Count / PointsInBin), 20, MostBins));
        var figure = new Figure(grid || y is null ? "map" : "scatter", Edge(x, "x"), y is null ? Strip() : Edge(y, "y"))
        {
            Color = color,
            Description = y is null ? $"map of {color} over {x}"
                : grid ? $"map of {color} over {x} and {y}" : $"scatter plot of {y} against {x}, coloured by {color}",
        };
        var hidden = points.Varying.Select(axis => axis.Column).Where(column => column != x && column != y).ToList();

        // An edge that is a result, such as a reproductive number, stands in for an axis.
        if (y is not null && points.AxisOf(x) is null && hidden.Count <= (points.AxisOf(y) is null ? 2 : 1))
            hidden.Clear();
        if (dots)
            DrawDots(figure, points, shading, hidden);
        else
            DrawCells(figure, points, shading, hidden);
        foreach (var ruler in new[] { figure.X, figure.Y }.Where(ruler => ruler.Name is not ""))
        {
            var spread = points.SpreadOf(ruler.Name);
            Rulers.NoteCut(figure, ruler, spread);
            if (spread.Nulls + spread.Infinite is > 0 and var lost)
                figure.Notes.Add($"Not drawn, having no finite {ruler.Name}: {Numerals.Count(lost, "point")}.");
            if (ruler.Listed?.Length > 1)
                figure.Notes.Add($"The listed values of {ruler.Name} are evenly spaced, not to scale.");
        }
        if (y is not null && !figure.Y.Log && NumberShading.Neutral(points, y) is { } neutral)
            figure.Plot.Add.HorizontalLine(neutral, 0.8f, Hues.Missing, Figure.Pattern(dashed: true));
        shading.Explain(figure);
        if (grid && y is not null)
            CurveOverlay.Draw(figure, points);
        else if (IsGrid(points, x))
            LandmarkPlot.Draw(figure, LandmarkPlot.Read(figure, points, x), Height, overlays: hidden.Count > 0);
        return figure;

        Ruler Edge(string column, string side)
        {
            var margin = dots || points.AxisOf(column) is null ? 0.02 : 0;
            return !dots && IsGrid(points, column) ? Rulers.Cells(points, column, log.Contains(side))
                : Rulers.Span(points, column, log.Contains(side), margin) with { Cells = bins };
        }

        double Height(Landmark mark) => CurvePlot.HeightOf(mark, points.Run, y);

        static Ruler Strip() => new("", 0, 1) { Marks = [] };
    }

    private static bool IsGrid(Selection points, string column) => points.AxisOf(column)?.Source == AxisSource.Grid;

    private static void DrawCells(Figure figure, Selection points, Shading shading, List<string> hidden)
    {
        var (x, y, color) = (figure.X, figure.Y, figure.Color!);
        var (cells, merged) = (new SKColor[x.Cells * y.Cells], false);
        var places = Array.Empty<int>();
        shading.Reserve(cells.Length);
        foreach (var block in points.Blocks([x.Name, y.Name is "" ? x.Name : y.Name, color, .. shading.AlsoReads]))
        {
            if (places.Length < block.Count)
                places = new int[block.Count];
            double[] xs = block[x.Name].Values, shades = block[color].Values;
            var ys = y.Name is "" ? null : block[y.Name].Values;
            for (var row = 0; row < block.Count; row++)
            {
                var (i, j) = (x.Cell(xs[row]), ys is null ? 0 : y.Cell(ys[row]));
                places[row] = i < 0 || j < 0 ? -1 : j * x.Cells + i;
            }

            // Only now, since the colour's column may be an edge's too.
            shading.Encode(block, color);
            for (var row = 0; row < block.Count; row++)
            {
                if (places[row] is >= 0 and var cell)
                {
                    merged |= cells[cell].Alpha > 0;
                    cells[cell] = SKColors.Black;
                    shading.Add(cell, shades[row]);
                }
            }
        }
        var ties = hidden.Count > 0 && figure.Kind == "map";
        var gaps = cells.Any(cell => cell.Alpha == 0);
        for (var cell = 0; cell < cells.Length; cell++)
            cells[cell] = cells[cell].Alpha > 0 ? shading.ColorOfCell(cell, ties).ToSKColor() : SKColors.White;
        figure.Plot.Add.Plottable(new Raster(x.Cells, y.Cells, cells));
        if (merged)
        {
            var count = y.Name is "" ? $"{x.Cells}" : $"{x.Cells} × {y.Cells}";
            var over = hidden.Count > 0 ? "over all values of " + string.Join(", ", hidden) : "of its points";
            figure.Notes.Add($"Each of {count} cells shows the {shading.Statistic} {color} {over}.");
        }
        if (gaps && figure.Kind == "map")
            figure.Notes.Add("White: no point.");
    }

    private static void DrawDots(Figure figure, Selection points, Shading shading, List<string> hidden)
    {
        var (x, y, color) = (figure.X, figure.Y, figure.Color!);
        List<(Coordinates Place, Color Color)> dots = [];
        foreach (var block in points.Blocks([x.Name, y.Name, color, .. shading.AlsoReads]))
        {
            var places = Enumerable.Range(0, block.Count)
                .Select(row => (Row: row, X: block[x.Name].Values[row], Y: block[y.Name].Values[row]))
                .Where(dot => x.Cell(dot.X) >= 0 && y.Cell(dot.Y) >= 0).ToList();
            shading.Encode(block, color);
            dots.AddRange(places.Select(dot =>
                (new Coordinates(x.Position(dot.X), y.Position(dot.Y)), shading.ColorOf(block[color].Values[dot.Row]))));
        }

        // In shuffled layers, so that no colour always covers another.
        var size = (float)Math.Clamp(260 / Math.Sqrt(points.Count) / (points.Varying.Count > 1 ? 1 : 2), 2.5, 9);
        foreach (var layer in dots.Index().GroupBy(dot => (Layer: (uint)dot.Index * 2654435761u >> 29, dot.Item.Color.ARGB))
            .OrderBy(layer => layer.Key.Layer))
        {
            var style = figure.Dots(layer.Select(dot => dot.Item.Place), layer.First().Item.Color, size);
            if (Hues.IsPale(layer.First().Item.Color))
                (style.OutlineColor, style.OutlineWidth) = (Hues.Others.WithAlpha(0.8), Math.Max(size / 12, 0.35f));
        }
        if (hidden.Except([color]).ToList() is [_, ..] others)
            figure.Notes.Add($"Points at all values of {string.Join(", ", others)} are overlaid.");
    }
}
