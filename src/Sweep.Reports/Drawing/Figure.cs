using System.Text;
using ScottPlot;
using SkiaSharp;
using Sweep.Results;

namespace Sweep.Reports.Drawing;

/// <summary>
/// A ScottPlot plot in the house style, under a title and over notes that say what was sliced, merged or left out.
/// </summary>
internal sealed class Figure : IDisposable
{
    // The layout's units are those of a figure this size, and are scaled to the output.
    private const float Width = 720, Height = 540, Margin = 12, NoteSize = 11.5f, NoteLine = 15;

    // ScottPlot centres text on a line's height, which leaves this font's digits too high.
    private const float Sink = 1.5f;

    public Figure(string kind, Ruler x, Ruler y)
    {
        (Kind, X, Y) = (kind, x, y);
        Plot.HideGrid();
        Plot.RenderManager.ClearCanvasBeforeEachRender = false;
        Plot.Axes.Hairline(false);
        Plot.Axes.Color(Hues.Ink);
        foreach (var axis in Plot.Axes.GetAxes())
            axis.FrameLineStyle.AntiAlias = true;
        Style(Plot.Axes.Bottom, x, room: 8);
        Style(Plot.Axes.Left, y, room: 8);
        Plot.Axes.Right.MinimumSize = Plot.Axes.Top.MinimumSize = 10;
        var legend = Plot.Legend;
        (legend.FontSize, legend.FontColor, legend.OutlineWidth, legend.ShadowColor) = (13, Hues.Ink, 0, Colors.Transparent);
        (legend.SymbolWidth, legend.Padding, legend.InterItemPadding) = (20, new(2), new(3));
    }

    public Plot Plot { get; } = Typeface.NewPlot();

    /// <summary><c>map</c>, <c>scatter</c>, <c>bifurcation</c>, <c>series</c> or <c>sensitivity</c>.</summary>
    public string Kind { get; }
    public Ruler X { get; }
    public Ruler Y { get; }
    public string? Color { get; set; }
    public string Model { get; set; } = "";
    public string Title { get; set; } = "";
    public string Description { get; set; } = "";
    public long Points { get; set; }
    public List<string> Notes { get; } = [];

    public static void Style(IAxis axis, Ruler ruler, int room)
    {
        axis.TickGenerator = ruler.Ticks(room, across: axis.Edge == Edge.Bottom);
        (axis.Label.Text, axis.Label.FontSize, axis.Label.Bold) = (Short(ruler.Name, 50), 16, false);
        (axis.Label.ForeColor, axis.TickLabelStyle.ForeColor, axis.TickLabelStyle.FontSize) = (Hues.Ink, Hues.Ink, 13);
        axis.TickLabelStyle.OffsetY = Sink;
        axis.MajorTickStyle.AntiAlias = axis.MinorTickStyle.AntiAlias = true;
        axis.MajorTickStyle.Hairline = axis.MinorTickStyle.Hairline = false;
        (axis.MajorTickStyle.Length, axis.MinorTickStyle.Length, axis.MinorTickStyle.Width) = (5, 2.5f, 0.7f);
    }

    /// <summary>Adds an entry to the legend; with no symbol, a heading.</summary>
    public void Key(string label, LegendItem? symbol = null)
    {
        if (Plot.Legend.ManualItems.Count == 0)
            Plot.ShowLegend(Edge.Right).Padding = new(6, 0, 0, 0);
        symbol ??= new() { LabelOffsetX = -22 };
        (symbol.LabelText, symbol.LabelOffsetY) = (Short(label, 30), Sink);
        Plot.Legend.ManualItems.Add(symbol);
    }

    public void Key(string label, Color color) =>
        Key(label, new LegendItem { MarkerShape = MarkerShape.FilledSquare, MarkerSize = 14, MarkerFillColor = color });

    public void Line(IReadOnlyList<Coordinates> path, Color color, float width, bool dashed = false)
    {
        var line = Plot.Add.ScatterLine(path.Select(Within).ToArray(), color);
        (line.LineWidth, line.LinePattern) = (width, Pattern(dashed));
    }

    public MarkerStyle Dots(IEnumerable<Coordinates> places, Color color, float size, bool open = false)
    {
        var dots = Plot.Add.Markers(places.ToArray(), open ? MarkerShape.OpenCircle : MarkerShape.FilledCircle, size, color);
        dots.MarkerLineWidth = open ? 1.4f : 0;
        return dots.MarkerStyle;
    }

    public static LinePattern Pattern(bool dashed) => dashed ? new([5, 3], 0, "dashed") : LinePattern.Solid;

    public byte[] Png(int width, int height)
    {
        using var surface = SKSurface.Create(new SKImageInfo(width, height));
        Draw(surface.Canvas, width, height);
        using var image = surface.Snapshot();
        using var data = image.Encode(SKEncodedImageFormat.Png, 100);
        return data.ToArray();
    }

    public byte[] Svg(int width, int height)
    {
        using var stream = new MemoryStream();
        using (var canvas = SKSvgCanvas.Create(new(0, 0, width, height), stream))
            Draw(canvas, width, height);

        // Skia gives no view box, without which a document cannot scale the figure, and no font to fall back on.
        var text = Encoding.UTF8.GetString(stream.ToArray())
            .Replace("<svg ", $"<svg viewBox=\"0 0 {width} {height}\" ")
            .Replace("font-family=\"DejaVu Sans\"", "font-family=\"DejaVu Sans, Verdana, sans-serif\"");
        return Encoding.UTF8.GetBytes(text);
    }

    public string ToJson(string file) => JsonIO.Text(json =>
    {
        json.WriteString("file", file);
        json.WriteString("kind", Kind);
        json.WriteString("model", Model);
        json.WriteString("x", X.Name);
        json.WriteString("y", Y.Name is "" ? null : Y.Name);
        json.WriteString("color", Color);
        json.WriteNumber("points", Points);
        json.WriteTexts("notes", Notes);
    });

    public void Dispose() => Plot.Dispose();

    private static string Plain(string text) => string.Concat(text.Select(c => char.IsControl(c) ? ' ' : c));

    public static string Short(string text, int most) =>
        Plain(text.Length <= most ? text : $"{text[..(most / 2)]}…{text[^(most / 2 - 1)..]}");

    private static List<string> Wrap(string text, SKFont font, float width)
    {
        List<string> lines = [];
        foreach (var word in Plain(text).Split(' ', StringSplitOptions.RemoveEmptyEntries))
        {
            if (lines.Count > 0 && font.MeasureText($"{lines[^1]} {word}") <= width)
                lines[^1] += " " + word;
            else
                lines.Add(word);
        }
        return lines;
    }

    // Skia drops a whole path whose pixels overflow a float.
    private Coordinates Within(Coordinates place) => new(
        Math.Clamp(place.X, X.From - 20 * (X.To - X.From), X.To + 20 * (X.To - X.From)),
        Math.Clamp(place.Y, Y.From - 20 * (Y.To - Y.From), Y.To + 20 * (Y.To - Y.From)));

    private void Draw(SKCanvas canvas, int pixelsWide, int pixelsHigh)
    {
        var scale = MathF.Sqrt(pixelsWide / Width * pixelsHigh / Height);
        var (width, height) = (pixelsWide / scale, pixelsHigh / scale);
        using SKFont large = Typeface.Font(16), small = Typeface.Font(NoteSize);
        var notes = Wrap(Short(string.Join(' ', Notes), 700), small, width - 2 * Margin);
        var (top, bottom) = (Title is "" ? 4 : 30, Math.Max(height - 8 - NoteLine * notes.Count, height / 2));
        foreach (var raster in Plot.GetPlottables<Raster>())
            raster.Scale = scale;
        canvas.Clear(SKColors.White);
        canvas.Scale(scale);
        Plot.Axes.SetLimits(X.From, X.To, Y.From, Y.To);
        Plot.Render(canvas, new PixelRect(8, width - Margin, bottom, top));
        using var ink = new SKPaint { IsAntialias = true, Color = Hues.Ink.ToSKColor() };
        var left = Plot.LastRender.DataRect.Left;
        large.Size *= Math.Min(1, (width - left - Margin) / Math.Max(large.MeasureText(Short(Title, 100)), 1));
        canvas.DrawText(Short(Title, 100), left, 28, large, ink);
        ink.Color = new(0x55, 0x55, 0x55);
        for (var i = 0; i < notes.Count; i++)
            canvas.DrawText(notes[i], Margin, bottom + NoteLine * (i + 1) - 2, small, ink);
    }
}
