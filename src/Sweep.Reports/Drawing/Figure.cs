using ScottPlot;
using SkiaSharp;
using Sweep.Results;

namespace Sweep.Reports.Drawing;

/// <summary>
/// A ScottPlot plot in the house style, with a title and with notes that say what was sliced, merged or left out.
/// A figure with <see cref="Panels"/> holds only the key that they share.
/// </summary>
internal sealed class Figure : IDisposable
{
    // In the layout's units: a colour bar with its ticks and label, what a legend needs beside its text, and an edge's lettering.
    private const float BarWidth = 95, LegendMargin = 45, EdgeRoom = 65;
    private const float KeySize = 13, KeyPitch = 22, PanelText = 9;

    // A longer name would take over a quarter of the width.
    private const int LongestName = 20, LongestPhrase = 30;

    // ScottPlot centres text on a line's height, which leaves this font's digits too high.
    private const float Sink = 1.5f;

    private readonly Abbreviations names = new(LongestName);
    private LegendItem? colorHeading;
    private IAxis? barAxis;
    private bool keysShown;

    public Figure(string kind, Ruler x, Ruler y)
    {
        (Kind, X, Y, XLabel, YLabel) = (kind, x, y, x.Name, y.Name);
        Plot.HideLegend();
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
        (legend.FontSize, legend.FontColor, legend.OutlineWidth, legend.ShadowColor) = (KeySize, Hues.Ink, 0, Colors.Transparent);
        (legend.SymbolWidth, legend.Padding, legend.InterItemPadding) = (20, new(2), new(3));
    }

    public Plot Plot { get; } = Typeface.NewPlot();

    /// <summary><c>map</c>, <c>scatter</c>, <c>curve</c>, <c>bifurcation</c>, <c>series</c> or <c>sensitivity</c>.</summary>
    public string Kind { get; }
    public Ruler X { get; }
    public Ruler Y { get; private set; }
    public string? Color { get; set; }
    public string Model { get; set; } = "";
    public string Title { get; set; } = "";
    public string Description { get; set; } = "";
    public long Points { get; set; }
    public List<string> Notes { get; } = [];
    public List<Figure> Panels { get; } = [];
    public string XLabel { get; set; }
    public string YLabel { get; set; }

    /// <summary>What the colour bar or the legend is headed with, in place of its column's name.</summary>
    public string? ColorLabel { get; set; }

    public ColorScale? Bar { get; set; }

    /// <summary>The room that the colour bar and the legend take.</summary>
    public float KeyWidth
    {
        get
        {
            using var font = Typeface.Font(KeySize);
            var widths = Plot.Legend.ManualItems.Select(item => font.MeasureText(TextOf(item)) + LegendMargin);
            return widths.DefaultIfEmpty().Max() + (Bar is null ? 0 : BarWidth);
        }
    }

    /// <summary>Figures side by side, under one key that has each of their entries once.</summary>
    public static Figure Of(List<Figure> panels)
    {
        var keyed = panels.Find(panel => panel.Bar is not null) ?? panels.Find(panel => panel.Color is not null) ?? panels[0];
        var figure = new Figure(panels[0].Kind, panels[0].X, panels[0].Y)
        {
            Color = keyed.Color,
            ColorLabel = keyed.ColorLabel,
            Bar = keyed.Bar,
            colorHeading = keyed.colorHeading,
        };
        figure.Panels.AddRange(panels);

        // Curves can be given a wider scale after they are drawn, which cells and clouds cannot.
        foreach (var alike in panels.Where(panel => panel.Kind == "curve").GroupBy(panel => (panel.Y.Name, panel.Y.Log)))
        {
            var (from, to) = (alike.Min(panel => panel.Y.From), alike.Max(panel => panel.Y.To));
            foreach (var panel in alike)
                panel.Y = panel.Y with { From = from, To = to };
        }
        figure.Plot.Legend.ManualItems.AddRange(panels.Prepend(keyed).SelectMany(panel => panel.Plot.Legend.ManualItems)
            .DistinctBy(item => (item.LabelText, item.LineColor.ARGB, item.MarkerFillColor.ARGB, item.LinePattern.Name)));
        return figure;
    }

    private static void Style(IAxis axis, Ruler ruler, int room)
    {
        axis.TickGenerator = ruler.Ticks(room, across: axis.Edge == Edge.Bottom);
        axis.Label.Bold = false;
        (axis.Label.ForeColor, axis.TickLabelStyle.ForeColor, axis.TickLabelStyle.FontSize) = (Hues.Ink, Hues.Ink, 13);
        axis.TickLabelStyle.OffsetY = Sink;
        axis.MajorTickStyle.AntiAlias = axis.MinorTickStyle.AntiAlias = true;
        axis.MajorTickStyle.Hairline = axis.MinorTickStyle.Hairline = false;
        (axis.MajorTickStyle.Length, axis.MinorTickStyle.Length, axis.MinorTickStyle.Width) = (5, 2.5f, 0.7f);
    }

    /// <summary>Adds an entry to the legend; with no symbol, a heading.</summary>
    public void Key(string label, LegendItem? symbol = null)
    {
        symbol ??= new() { LabelOffsetX = -22 };
        var text = label.Contains(' ') ? label : names.Of(label);
        (symbol.LabelText, symbol.LabelOffsetY) = (Short(text, LongestPhrase), Sink);
        Plot.Legend.ManualItems.Add(symbol);
    }

    /// <summary>Adds the heading of the entries that explain the colours.</summary>
    public void ColorHeading(string column)
    {
        Key(column);
        colorHeading = Plot.Legend.ManualItems[^1];
    }

    public void Key(string label, Color color) =>
        Key(label, new LegendItem { MarkerShape = MarkerShape.FilledSquare, MarkerSize = 14, MarkerFillColor = color });

    public void Line(IReadOnlyList<Coordinates> path, Color color, float width, bool dashed = false) =>
        Line(path, color, width, Pattern(dashed));

    public void Line(IReadOnlyList<Coordinates> path, Color color, float width, LinePattern pattern)
    {
        var line = Plot.Add.ScatterLine(path.Select(Within).ToArray(), color);
        (line.LineWidth, line.LinePattern) = (width, pattern);
    }

    public void Area(IReadOnlyList<Coordinates> outline, Color color)
    {
        var area = Plot.Add.Polygon(outline.Select(Within).ToArray());
        (area.FillColor, area.LineWidth) = (color, 0);
    }

    public MarkerStyle Dots(IEnumerable<Coordinates> places, Color color, float size, bool open = false)
    {
        var dots = Plot.Add.Markers(places.ToArray(), open ? MarkerShape.OpenCircle : MarkerShape.FilledCircle, size, color);
        dots.MarkerLineWidth = open ? 1.4f : 0;
        return dots.MarkerStyle;
    }

    public static LinePattern Pattern(bool dashed) => dashed ? new([5, 3], 0, "dashed") : LinePattern.Solid;

    /// <summary>Draws the plot, at <paramref name="scale"/> pixels to a unit, and returns its frame.</summary>
    public PixelRect Render(SKCanvas canvas, PixelRect area, float scale, bool keyed = true)
    {
        foreach (var raster in Plot.GetPlottables<Raster>())
            raster.Scale = scale;
        if (keyed)
            ShowKeys(area.Height - EdgeRoom);
        var largest = keyed ? 16 : 14;
        Lettering.Fit(Plot.Axes.Bottom.Label, XLabel, area.Width - EdgeRoom - (keyed ? KeyWidth : 0), mostLines: 2, largest);
        Lettering.Fit(Plot.Axes.Left.Label, YLabel, area.Height - EdgeRoom, mostLines: 2, largest);
        if (!keyed)
        {
            (Plot.Axes.Bottom.TickGenerator, Plot.Axes.Left.TickGenerator) = (X.Ticks(room: 5, across: true), Y.Ticks(room: 6));
            foreach (var text in Plot.GetPlottables<ScottPlot.Plottables.Text>())
                (text.LabelFontSize, text.LabelPadding) = (PanelText, 1);
        }
        Plot.Axes.SetLimits(X.From, X.To, Y.From, Y.To);
        Plot.Render(canvas, area);
        return Plot.LastRender.DataRect;
    }

    /// <summary>Draws only the colour bar and the legend, beside a frame that has no width and cannot be seen.</summary>
    public void RenderKeys(SKCanvas canvas, PixelRect area)
    {
        foreach (var axis in Plot.Axes.GetAxes().Where(axis => axis != barAxis))
            axis.IsVisible = false;
        ShowKeys(area.Height);

        // A legend that is too tall would go on in a second column, for which there is no room.
        var squeeze = Math.Min(1, area.Height / (KeyPitch * (Plot.Legend.ManualItems.Count + 1)));
        (Plot.Legend.FontSize, Plot.Legend.InterItemPadding) = (KeySize * squeeze, new(3 * squeeze * squeeze));
        Plot.Layout.Fixed(new PixelPadding(0, area.Width - 1, 0, 0));
        Plot.FigureBackground.Color = Colors.Transparent;
        Plot.Axes.SetLimits(0, 1, 0, 1);
        Plot.Render(canvas, area);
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

    public void Dispose()
    {
        Panels.ForEach(panel => panel.Dispose());
        Plot.Dispose();
    }

    public static string Short(string text, int most) => Lettering.Short(text, most);

    private string TextOf(LegendItem item) =>
        item == colorHeading && ColorLabel is not null ? Short(ColorLabel, LongestPhrase) : item.LabelText;

    // Skia drops a whole path whose pixels overflow a float.
    private Coordinates Within(Coordinates place) => new(
        Math.Clamp(place.X, X.From - 20 * (X.To - X.From), X.To + 20 * (X.To - X.From)),
        Math.Clamp(place.Y, Y.From - 20 * (Y.To - Y.From), Y.To + 20 * (Y.To - Y.From)));

    private void ShowKeys(float height)
    {
        if (!keysShown && Bar is not null)
        {
            var bar = Plot.Add.ColorBar(Bar);
            (bar.Width, barAxis) = (16, bar.Axis);
            Style(barAxis, Bar.Ruler, room: height < 300 ? 6 : 10);

            // Upright like the left edge's, since b on its other side reads as q.
            (barAxis.Label.Rotation, barAxis.Label.OffsetX) = (-90, -9);
        }
        if (!keysShown && Plot.Legend.ManualItems.Count > 0)
            Plot.ShowLegend(Edge.Right).Padding = new(6, 0, 0, 0);
        keysShown = true;
        colorHeading?.LabelText = TextOf(colorHeading);
        if (barAxis is not null)
            Lettering.Fit(barAxis.Label, ColorLabel ?? Bar!.Name, height, mostLines: 1);
    }
}
