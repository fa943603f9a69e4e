using System.Net;
using System.Runtime.CompilerServices;
using System.Text;

namespace Sweep.Reports.Html;

/// <summary>
/// HTML under construction. Only a literal is markup: whatever is interpolated is escaped, so users' text stays text.
/// </summary>
internal sealed class Markup
{
    private readonly StringBuilder text = new();

    public void Add(Fragment fragment) => text.Append(fragment.Text).Append('\n');

    /// <summary>For markup that is part of the program.</summary>
    public void Raw(string markup) => text.Append(markup).Append('\n');

    /// <summary>
    /// <paramref name="sides"/> has <c>l</c> for a column of text and <c>r</c> for one of numbers; the last repeats.
    /// </summary>
    public void Table(string sides, IEnumerable<string>? heads, IEnumerable<IEnumerable<string>> rows)
    {
        Raw("<div class=\"scroll\"><table>");
        if (heads is not null)
            Row("th", heads);
        foreach (var row in rows)
            Row("td", row);
        Raw("</table></div>");

        void Row(string tag, IEnumerable<string> cells)
        {
            Raw("<tr>");
            foreach (var (i, cell) in cells.Index())
                Add($"<{tag} class=\"{sides[Math.Min(i, sides.Length - 1)]}\">{cell}</{tag}>");
            Raw("</tr>");
        }
    }

    public override string ToString() => text.ToString();

    [InterpolatedStringHandler]
    internal readonly struct Fragment(int literalLength, int formattedCount)
    {
        public StringBuilder Text { get; } = new(literalLength + 16 * formattedCount);

        public void AppendLiteral(string markup) => Text.Append(markup);

        public void AppendFormatted<T>(T value, string? format = null) =>
            Text.Append(WebUtility.HtmlEncode(value is IFormattable number ? number.ToString(format, null) : value?.ToString()));
    }
}
