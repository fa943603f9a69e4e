using System.Text;
using ScottPlot;
using SkiaSharp;

namespace Sweep.Reports.Drawing;

/// <summary>Lays out a figure or its panels, under the title and over the notes, as the bytes of a file.</summary>
internal static class Sheet
{
    // The layout's units are those of a figure this size, and are scaled to the output.
    private const float Width = 720, Height = 540, PanelWidth = 340, PanelHeight = 330, PanelTitle = 20;
    private const float Margin = 12, NoteSize = 11.5f, NoteLine = 15, PixelsInUnit = 2.5f;

    // A PDF has the size at which the PNG would print at 300 dots an inch.
    private const float PointsInPixel = 72f / 300;

    /// <summary>The size in pixels where none is asked for.</summary>
    public static (int Width, int Height) SizeOf(Figure figure)
    {
        var (width, height) = Natural(figure);
        return ((int)(width * PixelsInUnit), (int)(height * PixelsInUnit));
    }

    /// <summary>In the format that a file's name ends with.</summary>
    public static byte[] Encode(this Figure figure, string path, int width, int height) =>
        Path.GetExtension(path).ToLowerInvariant() switch
        {
            ".svg" => figure.Svg(width, height),
            ".pdf" => figure.Pdf(width, height),
            _ => figure.Png(width, height),
        };

    public static byte[] Png(this Figure figure, int width, int height)
    {
        using var surface = SKSurface.Create(new SKImageInfo(width, height));
        Draw(figure, surface.Canvas, width, height);
        using var image = surface.Snapshot();
        using var data = image.Encode(SKEncodedImageFormat.Png, 100);
        return data.ToArray();
    }

    private static byte[] Svg(this Figure figure, int width, int height)
    {
        using var stream = new MemoryStream();
        using (var canvas = SKSvgCanvas.Create(new(0, 0, width, height), stream))
            Draw(figure, canvas, width, height);

        // Skia gives no view box, without which a document cannot scale the figure, and no font to fall back on.
        var text = Encoding.UTF8.GetString(stream.ToArray())
            .Replace("<svg ", $"<svg viewBox=\"0 0 {width} {height}\" ")
            .Replace("font-family=\"DejaVu Sans\"", "font-family=\"DejaVu Sans, Verdana, sans-serif\"");
        return Encoding.UTF8.GetBytes(text);
    }

    private static byte[] Pdf(this Figure figure, int width, int height)
    {
        using var stream = new MemoryStream();
        using (var document = SKDocument.CreatePdf(stream, SKDocumentPdfMetadata.Default with { Title = figure.Description }))
        {
            // Skia rounds a page to whole points.
            var (wide, high) = (MathF.Ceiling(width * PointsInPixel), MathF.Ceiling(height * PointsInPixel));
            var canvas = document.BeginPage(wide, high);
            canvas.Scale(PointsInPixel);
            Draw(figure, canvas, width, height);
            document.EndPage();
            document.Close();
        }
        return stream.ToArray();
    }

    private static (float Width, float Height) Natural(Figure figure)
    {
        var count = figure.Panels.Count;
        if (count == 0)
            return (Width, Height);
        var columns = count <= 3 ? count : (int)Math.Ceiling(Math.Sqrt(count));
        return (columns * PanelWidth + figure.KeyWidth + 2 * Margin, RowsOf(count, columns) * PanelHeight + 60);
    }

    private static int RowsOf(int panels, int columns) => (panels - 1) / columns + 1;

    private static void Draw(Figure figure, SKCanvas canvas, int pixelsWide, int pixelsHigh)
    {
        var natural = Natural(figure);
        var scale = MathF.Sqrt(pixelsWide / natural.Width * pixelsHigh / natural.Height);
        var (width, height) = (pixelsWide / scale, pixelsHigh / scale);
        using var small = Typeface.Font(NoteSize);
        var notes = Lettering.Wrap(Lettering.Short(string.Join(' ', figure.Notes), 700), small, width - 2 * Margin);
        var (top, bottom) = (figure.Title is "" ? 4 : 30, Math.Max(height - 8 - NoteLine * notes.Count, height / 2));
        canvas.Clear(SKColors.White);
        canvas.Scale(scale);
        var area = new PixelRect(8, width - Margin, bottom, top);
        var left = figure.Panels.Count > 0 ? DrawPanels(figure, canvas, area, scale) : figure.Render(canvas, area, scale).Left;
        Lettering.Heading(canvas, figure.Title, new(left, figure.Panels.Count > 0 ? 24 : 28), 16, width - left - Margin);
        using var ink = new SKPaint { IsAntialias = true, Color = new(0x55, 0x55, 0x55) };
        for (var i = 0; i < notes.Count; i++)
            canvas.DrawText(notes[i], Margin, bottom + NoteLine * (i + 1) - 2, small, ink);
    }

    /// <summary>In the rows and columns that leave them largest. Returns where the first one's frame begins.</summary>
    private static float DrawPanels(Figure figure, SKCanvas canvas, PixelRect area, float scale)
    {
        var (count, room) = (figure.Panels.Count, Math.Max(area.Width - figure.KeyWidth, area.Width / 2));
        var columns = Enumerable.Range(1, count).MaxBy(n => Math.Min(room / n, area.Height / RowsOf(count, n)));
        var (width, height) = (room / columns, area.Height / RowsOf(count, columns));
        List<PixelRect> frames = [];
        foreach (var (i, panel) in figure.Panels.Index())
        {
            var (left, top) = (area.Left + i % columns * width, area.Top + i / columns * height);
            var frame = panel.Render(canvas, new(left, left + width, top + height, top + PanelTitle), scale, keyed: false);
            Lettering.Heading(canvas, $"({(char)('a' + i)}) {panel.Model}", new(frame.Left, frame.Top - 7), 14, frame.Width);
            frames.Add(frame);
        }

        // A colour bar is as tall as the frames, and a legend may need all the height that there is.
        var (foot, head) = figure.Bar is null ? (area.Bottom, area.Top) : (frames[^1].Bottom, frames[0].Top);
        figure.RenderKeys(canvas, new(area.Left + room, area.Right, foot, head));
        return frames[0].Left;
    }
}
