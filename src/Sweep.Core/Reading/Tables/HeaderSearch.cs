using Sweep.Expressions;

namespace Sweep.Reading.Tables;

/// <summary>Finds a delimited file's header line and its delimiter: the pair that yields the most parameters' names.</summary>
internal static class HeaderSearch
{
    private const int MostLines = 100;
    private const string Delimiters = "\t;,|";

    public static (int Line, char Delimiter) Find(TextReader text, HashSet<string> names)
    {
        var start = new char[1 << 18];
        var lines = new string(start, 0, text.ReadBlock(start)).Replace("\r\n", "\n", StringComparison.Ordinal)
            .Split(['\n', '\r'], MostLines + 1).Take(MostLines).ToList();
        // Spaces part columns only where nothing else does: a title is full of them.
        return Best(lines, Delimiters, names) ?? Best(lines, " ", names)
            ?? (Math.Max(0, lines.FindIndex(line => !string.IsNullOrWhiteSpace(line))), ',');
    }

    private static (int Line, char Delimiter)? Best(List<string> lines, string delimiters, HashSet<string> names)
    {
        var folded = names.ToLookup(Suggestion.Fold);
        var (best, found) = ((Names: 0, Cells: 0), (Line: 0, Delimiter: ','));
        foreach (var (number, line) in lines.Index())
        {
            // The data has begun under a header as wide as it is.
            if (best.Names > 0 && Cells(line, found.Delimiter) is var row && row.Count >= best.Cells && row.Exists(IsNumber))
                break;
            foreach (var delimiter in delimiters)
            {
                var cells = Cells(line, delimiter);
                var score = (Names: cells.Sum(Match), Cells: cells.Count);
                if (score.Names > 0 && score.CompareTo(best) > 0)
                    (best, found) = (score, (number, delimiter));
            }
        }
        return best.Names > 0 ? found : null;

        int Match(string cell) => names.Contains(Names.Normalise(cell)) ? 2
            : cell.AsSpan().ContainsAny(Delimiters) || TableLayout.Resembles(cell, folded) is null ? 0 : 1;
    }

    private static List<string> Cells(string line, char delimiter) =>
        [.. line.Split(delimiter).Select(cell => cell.Trim().Trim('"').Trim())];

    private static bool IsNumber(string cell) => cell.Any(char.IsAsciiDigit) && cell.All("0123456789+-.,eE".Contains);
}
