using ScottPlot;
using SkiaSharp;

namespace Sweep.Reports.Drawing;

/// <summary>Fits text to the room that a figure has for it.</summary>
internal static class Lettering
{
    private const float LargestLabel = 16, SmallestLabel = 12;

    public static string Short(string text, int most) =>
        Plain(text.Length <= most ? text : $"{text[..(most / 2)]}…{text[^(most / 2 - 1)..]}");

    public static List<string> Wrap(string text, SKFont font, float width)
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

    /// <summary>Sets an edge's label: smaller if it is long, then on more lines, and at last without its middle.</summary>
    public static void Fit(LabelStyle label, string text, float length, int mostLines, float largest = LargestLabel)
    {
        using var font = Typeface.Font(largest);
        font.Size = Math.Clamp(MathF.Floor(largest * length / Math.Max(font.MeasureText(text), 1)), SmallestLabel, largest);
        var lines = Wrap(text, font, length);
        bool Fits() => lines.Count <= mostLines && lines.TrueForAll(line => font.MeasureText(line) <= length);
        for (var most = Math.Min(text.Length, 300); most > 8 && !Fits(); most -= 2)
            lines = Wrap(Short(text, most), font, length);
        (label.Text, label.FontSize) = (string.Join('\n', lines), font.Size);
    }

    /// <summary>Draws one line, smaller if it would be wider than <paramref name="width"/>.</summary>
    public static void Heading(SKCanvas canvas, string text, SKPoint start, float size, float width)
    {
        using var font = Typeface.Font(size);
        using var ink = new SKPaint { IsAntialias = true, Color = Hues.Ink.ToSKColor() };
        font.Size *= Math.Min(1, width / Math.Max(font.MeasureText(Short(text, 100)), 1));
        canvas.DrawText(Short(text, 100), start, font, ink);
    }

    private static string Plain(string text) => string.Concat(text.Select(c => char.IsControl(c) ? ' ' : c));
}
