using System.Text;

namespace Sweep.Cli.Output;

/// <summary>Plain text for standard output, which reads the same in a terminal and in a log.</summary>
internal sealed class Page
{
    private readonly StringBuilder text = new();

    public void Line(string line = "") => text.Append(line).Append('\n');

    /// <summary>
    /// Lines up the cells. <paramref name="sides"/> has <c>l</c> or <c>r</c> for each column; the last repeats.
    /// </summary>
    public void Table(string sides, IEnumerable<string[]> rows, string indent = "")
    {
        List<string[]> all = [.. rows];
        List<int> widths = [];
        foreach (var row in all)
        {
            for (var i = 0; i < row.Length; i++)
            {
                if (i == widths.Count)
                    widths.Add(0);
                widths[i] = Math.Max(widths[i], row[i].Length);
            }
        }
        foreach (var row in all)
        {
            var cells = row.Select(
                (cell, i) => sides[Math.Min(i, sides.Length - 1)] == 'l' ? cell.PadRight(widths[i]) : cell.PadLeft(widths[i]));
            Line((indent + string.Join("  ", cells)).TrimEnd());
        }
    }

    public override string ToString() => text.ToString();
}
