using nietras.SeparatedValues;
using Sweep.Expressions;
using Sweep.Models.Yaml;
using Sweep.Studies.Reading;

namespace Sweep.Studies.Tables;

/// <summary>Reads a CSV or TSV file, finding its header and its delimiter by where the parameters' names are.</summary>
internal sealed class DelimitedFile(string path, TableSource source, Inputs inputs, Faults faults)
{
    private const int MostLinesAboveHeader = 100;

    private readonly CellNumbers numbers = new(source.DecimalMark, faults);
    private char delimiter;

    /// <summary>Null where the header is at fault.</summary>
    public TableLayout? Read()
    {
        using var file = TextFile.Open(path);
        if (!file.CanSeek)
            throw new IOException("A table must be a file, not a pipe.");
        int titles;
        using (var start = TextFile.Decode(TextFile.Open(path)))
            (titles, delimiter) = FindHeader(start);
        numbers.UsualMark = delimiter == ';' ? ',' : '.';
        using var text = TextFile.Decode(file);
        for (var i = 0; i < titles; i++)
            text.ReadLine();
        using var reader = new SepReaderOptions(new Sep(delimiter)) { HasHeader = false, DisableColCountCheck = true }.From(text);
        if (!reader.MoveNext())
            throw new InputException(new InputError(new(path, 1, 1), "The table is empty.", "Give a header, and then a row for each point."));

        var (header, before) = (new List<(string, SourcePosition)>(), faults.Count);
        var position = new SourcePosition(path, titles + 1, 1);
        if (reader.Current.ColCount > TableLayout.MostColumns)
            throw new InputException(new InputError(position, $"The table has more than {TableLayout.MostColumns} columns."));
        for (var i = 0; i < reader.Current.ColCount; position = Past(position, reader.Current[i++].Span))
            header.Add((Unquote(reader.Current[i].Span, position).ToString(), position));
        var layout = new TableLayout(header, source, inputs, faults);
        if (faults.Count > before)
            return null;
        ReadRows(reader, layout, titles);
        numbers.Finish();
        return layout;
    }

    private static SourcePosition Past(SourcePosition position, ReadOnlySpan<char> cell) => position with { Column = position.Column + cell.Length + 1 };

    private (int Line, char Delimiter) FindHeader(StreamReader text)
    {
        var start = new char[1 << 18];
        var lines = new string(start, 0, text.ReadBlock(start)).Replace("\r\n", "\n", StringComparison.Ordinal).Split(['\n', '\r']).Take(MostLinesAboveHeader).ToList();
        var folded = inputs.Names.ToLookup(Suggestion.Fold);
        // Spaces part columns only where nothing else does: a title is full of them.
        foreach (var delimiters in new[] { "\t;,|", " " })
        {
            var (best, found) = ((Names: 0, Cells: 0), (0, ','));
            foreach (var (number, line) in lines.Index())
            {
                var splits = delimiters.Select(mark => (Mark: mark, Cells: line.Split(mark).Select(cell => cell.Trim().Trim('"').Trim()).ToList())).ToList();
                if (best.Names > 0 && splits.Exists(split => split.Mark == found.Item2 && split.Cells.Exists(cell => cell is [>= '0' and <= '9' or '-' or '.', ..])))
                    break;
                foreach (var (mark, cells) in splits)
                {
                    var score = (Names: cells.Sum(cell => inputs.Names.Contains(Names.Normalise(cell)) ? 2 : cell.Contains(',') || cell.Contains(';') || cell.Contains('\t')
                        || TableLayout.Resembles(cell, folded) is null ? 0 : 1), Cells: cells.Count);
                    if (score.Names > 0 && score.CompareTo(best) > 0)
                        (best, found) = (score, (number, mark));
                }
            }
            if (best.Names > 0)
                return found;
        }
        return (Math.Max(0, lines.FindIndex(line => !string.IsNullOrWhiteSpace(line))), ',');
    }

    private void ReadRows(SepReader reader, TableLayout layout, int titles)
    {
        var (table, columns, blank) = (layout.Table, layout.Columns, $"{delimiter} \t\u00A0\"\u001A");
        int? rowNames = null;
        while (reader.MoveNext())
        {
            var row = reader.Current;
            if (!row.Span.ContainsAnyExcept(blank))
                continue;
            // R's write.table gives its row names no header. Between commas, a spare cell might be a decimal comma instead.
            rowNames ??= row.ColCount == columns.Length + 1 && !row[columns.Length].Span.IsWhiteSpace() && (delimiter != ',' || row.Span[0] == '"') ? 1 : 0;
            var position = new SourcePosition(path, titles + row.LineNumberFrom, 1);
            for (var i = 0; i < Math.Max(row.ColCount, columns.Length + rowNames.Value); i++)
            {
                var raw = i < row.ColCount ? row[i].Span : [];
                var cell = Unquote(raw, position);
                var column = i - rowNames.Value;
                var (role, index) = column < 0 ? (ColumnRole.Skipped, 0) : column < columns.Length ? columns[column] : (ColumnRole.Unnamed, 0);
                if (role == ColumnRole.Axis)
                    table.Set(index, numbers.Read(cell, layout.Header[column], position), position);
                else if (role == ColumnRole.Text)
                    table.Set(index, cell);
                else if (role == ColumnRole.Unnamed && !cell.IsEmpty)
                    faults.Add(position, $"The cell {Suggestion.Quote(cell.ToString())} has no column name above it.",
                        delimiter == ',' ? "Name its column, put text that holds a comma in quotes, and write numbers as 0.5 and 20000." : "Name its column.");
                position = Past(position, raw);
            }
            table.EndRow();
        }
    }

    private ReadOnlySpan<char> Unquote(ReadOnlySpan<char> cell, in SourcePosition position)
    {
        cell = cell.Trim();
        if (!cell.Contains('"'))
            return cell;
        if (cell is ['"', .. var inner, '"'] && inner.Count('"') == 2 * inner.Count("\"\""))
            return inner.Contains('"') || inner.Contains('\r') ? inner.Trim().ToString().Replace("\"\"", "\"", StringComparison.Ordinal).ReplaceLineEndings("\n") : inner.Trim();
        // A lone quote, as in 5" mesh, has swallowed the cells and rows up to the next one.
        if (cell.ContainsAny(delimiter, '\n', '\r'))
            faults.Add(position, "A quote in this cell is not closed.", "Put the whole cell in quotes, and double each quote inside it.");
        return cell;
    }
}
