using ScottPlot;
using SkiaSharp;

namespace Sweep.Reports.Drawing;

/// <summary>The one font of all figures. It is built in, since a cluster's node may have none.</summary>
internal sealed class Typeface : IFontResolver
{
    public static readonly SKTypeface Face = Load();

    public SKTypeface? CreateTypeface(string fontName, FontWeight weight, FontSlant slant, FontSpacing spacing) => Face;
    public SKTypeface? CreateTypeface(string fontName, bool bold, bool italic) => Face;

    public static SKFont Font(float size) => new(Face, size) { Subpixel = true, LinearMetrics = true };

    /// <summary>A plot whose text is all in this font.</summary>
    public static Plot NewPlot()
    {
        _ = Face;
        return new();
    }

    private static SKTypeface Load()
    {
        using var stream = typeof(Typeface).Assembly.GetManifestResourceStream("DejaVuSans.ttf")!;
        var face = SKTypeface.FromData(SKData.Create(stream));
        Fonts.FontResolvers.Clear();
        Fonts.FontResolvers.Add(new Typeface());
        Fonts.Default = face.FamilyName;
        return face;
    }
}
