using ScottPlot;
using SkiaSharp;
using Sweep.Reports.Drawing;
using Sweep.Reports.Plots;
using Sweep.Results;

namespace Sweep.Tests.Reports;

/// <summary>A figure as its PNG decodes, to be probed at the values of its axes.</summary>
internal sealed class Picture : IDisposable
{
    private const int Scale = 2;

    private readonly SKBitmap bitmap;

    public Picture(string run, PlotRequest request = null)
    {
        Figure = Plotter.Draw(RunState.Open(run), request ?? new());
        bitmap = SKBitmap.Decode(Figure.Png(720 * Scale, 540 * Scale));
    }

    public Figure Figure { get; }
    public string Notes => string.Join(' ', Figure.Notes);
    public IEnumerable<string> Legend => Figure.Plot.Legend.ManualItems.Select(item => item.LabelText);

    public SKColor this[double x, double y] => Around(x, y, 0).Single();

    /// <summary>The paths of the lines, as positions.</summary>
    public List<IReadOnlyList<Coordinates>> Lines =>
        [.. Figure.Plot.GetPlottables<ScottPlot.Plottables.Scatter>().Select(line => line.Data.GetScatterPoints())];

    public SKColor KeyOf(string label) =>
        Figure.Plot.Legend.ManualItems.Single(item => item.LabelText == label).MarkerFillColor.ToSKColor();

    public IEnumerable<SKColor> Around(double x, double y, int reach = 3)
    {
        var pixel = Figure.Plot.GetPixel(new Coordinates(Figure.X.Position(x), Figure.Y.Position(y)));
        return from i in Enumerable.Range(-reach, 2 * reach + 1)
               from j in Enumerable.Range(-reach, 2 * reach + 1)
               select bitmap.GetPixel((int)(pixel.X * Scale) + i, (int)(pixel.Y * Scale) + j);
    }

    public bool HasInk(double x, double y, int reach = 3) => Around(x, y, reach).Any(color => color.Red < 200);

    public void Dispose()
    {
        bitmap.Dispose();
        Figure.Dispose();
    }
}
