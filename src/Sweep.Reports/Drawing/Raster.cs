using ScottPlot;
using SkiaSharp;

namespace Sweep.Reports.Drawing;

/// <summary>
/// Cells that fill a plot's data area, given row by row from the bottom. They are drawn at the resolution of the output, so
/// that no viewer of an SVG blurs their edges.
/// </summary>
internal sealed class Raster(int columns, int rows, SKColor[] cells, bool smooth = false) : IPlottable
{
    public bool IsVisible { get; set; } = true;
    public IAxes Axes { get; set; } = new Axes();
    public IEnumerable<LegendItem> LegendItems => [];

    /// <summary>The output's pixels to a unit of the layout.</summary>
    public float Scale { get; set; } = 1;

    public AxisLimits GetAxisLimits() => AxisLimits.NoLimits;

    public void Render(RenderPack rp)
    {
        var area = rp.DataRect.ToSKRect();
        var (width, height) = (Math.Max((int)(area.Width * Scale), columns), Math.Max((int)(area.Height * Scale), rows));
        if (smooth)
            (width, height) = (columns, rows);
        var pixels = new SKColor[width * height];
        for (var y = 0; y < height; y++)
        {
            var row = (rows - 1 - (int)((y + 0.5) * rows / height)) * columns;
            for (var x = 0; x < width; x++)
                pixels[y * width + x] = cells[row + (int)((x + 0.5) * columns / width)];
        }
        using var bitmap = new SKBitmap(width, height) { Pixels = pixels };
        using var image = SKImage.FromBitmap(bitmap);
        rp.Canvas.DrawImage(image, area, new SKSamplingOptions(smooth ? SKFilterMode.Linear : SKFilterMode.Nearest));
    }
}
