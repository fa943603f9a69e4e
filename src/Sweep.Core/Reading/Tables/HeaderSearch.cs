using Sweep.Expressions;

namespace Sweep.Reading.Tables;

/// <summary>Finds a delimited file's header line and its delimiter: the pair that yields the most parameters' names.</summary>
internal static class HeaderSearch
{
    public const int MostLines = 100;
    private const string Delimiters = "\t;,|";

    public static (int Line, char Delimiter) Find(TextReader text, HashSet<string> names)
    {
        var start = new char[1 << 18];
        var lines = new string(start, 0, text.ReadBlock(start)).Replace("\r\n", "\n", StringComparison.Ordinal)
            .Split(['\n', '\r'], MostLines + 1).Take(MostLines).ToList();
        var (marked, spaced) = (Best(lines, Delimiters, names), Best(lines, " ", names));
        // A title is full of spaces, so they part columns only where nothing else does, or where the data bears them out.
        var best = spaced is not null && (marked is null || (spaced.Names > marked.Names && HeadsData(lines, spaced.Line)))
            ? spaced : marked;
        return best is not null ? (best.Line, best.Delimiter)
            : (Math.Max(0, lines.FindIndex(line => !string.IsNullOrWhiteSpace(line))), ',');
    }

    /// <summary>The header among rows whose cells are joined by tabs, or null where none has a wanted name.</summary>
    public static int? Among(List<string> rows, HashSet<string> names) => Best(rows, "\t", names)?.Line;

    /// <summary>A first cell without the '#' that NumPy puts before it, where what follows is a wanted name.</summary>
    public static string Uncommented(string cell, HashSet<string> names) =>
        cell is ['#', .. var rest] && names.Contains(Names.Normalise(rest.Trim()), StringComparer.OrdinalIgnoreCase)
            ? rest.Trim() : cell;

    public static bool IsNumber(string cell) => cell.Any(char.IsAsciiDigit) && cell.All("0123456789+-.,eE".Contains);

    private static bool HeadsData(List<string> lines, int header) =>
        lines.Skip(header + 1).FirstOrDefault(line => line.Trim() is [not '#', ..]) is { } data
        && Cells(data, ' ') is var row && row.Count >= Cells(lines[header], ' ').Count && row.Count(IsNumber) > 1
        && !data.AsSpan().ContainsAny(";,|");

    private static HeaderGuess? Best(List<string> lines, string delimiters, HashSet<string> names)
    {
        var folded = names.ToLookup(Suggestion.Fold);
        HeaderGuess? best = null;
        foreach (var (number, line) in lines.Index())
        {
            // The data has begun under a header as wide as it is.
            if (best is not null && Cells(line, best.Delimiter) is var row && row.Count >= best.Cells && row.Exists(IsNumber))
                break;
            foreach (var delimiter in delimiters)
            {
                var cells = Cells(line, delimiter);
                var found = new HeaderGuess(number, delimiter, cells.Sum(Match), cells.Count);
                if (found.Names > 0 && (best is null || found.Beats(best)))
                    best = found;
            }
        }
        return best;

        int Match(string cell) => names.Contains(Names.Normalise(Uncommented(cell, names))) ? 2
            : cell.AsSpan().ContainsAny(Delimiters) || TableLayout.Resembles(cell, folded) is null ? 0 : 1;
    }

    private static List<string> Cells(string line, char delimiter) =>
    [
        .. (delimiter == ' ' ? line.TrimStart(' ', '#').Split([' ', '\t'], StringSplitOptions.RemoveEmptyEntries)
            : line.Split(delimiter)).Select(cell => cell.Trim().Trim('"').Trim()),
    ];

    private sealed record HeaderGuess(int Line, char Delimiter, int Names, int Cells)
    {
        // A title that lists the names has more words than the header beneath it.
        public bool Beats(HeaderGuess earlier) =>
            Names != earlier.Names ? Names > earlier.Names : Delimiter == ' ' || Cells > earlier.Cells;
    }
}
