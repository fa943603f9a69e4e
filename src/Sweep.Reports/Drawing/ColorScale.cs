using ScottPlot;
using Range = ScottPlot.Range;

namespace Sweep.Reports.Drawing;

/// <summary>Colours along a ruler, as a colour bar shows them. <paramref name="ramp"/> takes a share from 0 to 1.</summary>
internal sealed class ColorScale(Ruler ruler, Func<double, Color> ramp) : IHasColorAxis, IColormap
{
    // Dots of one colour are drawn together, so the colours are kept few.
    private const int Levels = 255;

    public static Func<double, Color> Viridis { get; } = new ScottPlot.Colormaps.Viridis().GetColor;

    public Ruler Ruler => ruler;
    public string Name => ruler.Name;

    public IColormap Colormap
    {
        get => this;
        set => throw new NotSupportedException();
    }

    /// <summary>A ramp through evenly spaced colours, given in hexadecimal.</summary>
    public static Func<double, Color> Through(string colors)
    {
        Color[] stops = [.. colors.Split(' ').Select(hex => Color.FromHex("#" + hex))];
        return share =>
        {
            var place = Math.Clamp(share, 0, 1) * (stops.Length - 1);
            var stop = Math.Min((int)place, stops.Length - 2);
            return stops[stop].MixedWith(stops[stop + 1], place - stop);
        };
    }

    public Range GetRange() => new(ruler.From, ruler.To);

    public Color GetColor(double position) => ramp(Math.Clamp(position, 0, 1));

    public double Share(double position) => Math.Clamp((position - ruler.From) / (ruler.To - ruler.From), 0, 1);

    public Color OfShare(double share) => ramp(Math.Round(share * Levels) / Levels);
}
