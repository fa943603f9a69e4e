using nietras.SeparatedValues;
using Sweep.Expressions;
using Sweep.Studies.Tables;
using Sweep.Yaml;

namespace Sweep.Reading.Tables;

/// <summary>Reads a CSV or TSV file as spreadsheets, R and pandas write them.</summary>
internal sealed class DelimitedFile(string path, TableSource source, Inputs inputs, Faults faults)
{
    private readonly CellNumbers numbers = new(source.DecimalMark, faults);
    private char delimiter;

    /// <summary>Null where the header is at fault.</summary>
    public TableLayout? Read()
    {
        using var file = TextFile.Open(path);
        using var text = TextFile.Decode(file, path, faults);
        (var titles, delimiter) = HeaderSearch.Find(text, inputs.Names);
        numbers.UsualMark = delimiter == ';' ? ',' : '.';
        file.Position = 0;
        text.DiscardBufferedData();
        if (text.Peek() == '\uFEFF')
            text.Read();
        for (var i = 0; i < titles; i++)
            text.ReadLine();
        using var reader = new SepReaderOptions(new Sep(delimiter)) { HasHeader = false, DisableColCountCheck = true }.From(text);
        if (!reader.MoveNext())
        {
            throw new InputException(new InputError(new(path, 1, 1), "The table is empty.",
                "Give a header, and then a row for each point."));
        }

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

    private static SourcePosition Past(SourcePosition position, ReadOnlySpan<char> cell) =>
        position with { Column = position.Column + cell.Length + 1 };

    private static bool IsTotal(ReadOnlySpan<char> cell) => cell is "Total" or "TOTAL" or "total" or "Sum" or "Mean" or "Average";

    private void ReadRows(SepReader reader, TableLayout layout, int titles)
    {
        var (table, columns, blank) = (layout.Table, layout.Columns, $"{delimiter} \t\u00A0\"\u001A");
        var (rowNames, totalled) = ((int?)null, false);
        while (reader.MoveNext())
        {
            var row = reader.Current;
            if (!row.Span.ContainsAnyExcept(blank))
                continue;
            // R's write.table gives its row names no header. Between commas, a spare cell might be a decimal comma instead.
            rowNames ??= row.ColCount == columns.Length + 1 && !row[columns.Length].Span.IsWhiteSpace()
                && (delimiter != ',' || row.Span[0] == '"') ? 1 : 0;
            var position = new SourcePosition(path, titles + row.LineNumberFrom, 1);
            for (var i = 0; i < Math.Max(row.ColCount, columns.Length + rowNames.Value); i++)
            {
                var raw = i < row.ColCount ? row[i].Span : [];
                var cell = Unquote(raw, position);
                var column = i - rowNames.Value;
                var (role, index) = column < 0 ? (ColumnRole.Skipped, 0) : column < columns.Length ? columns[column]
                    : (ColumnRole.Unnamed, 0);
                if (i == 0 && role == ColumnRole.Text && !totalled && (totalled = IsTotal(cell)))
                {
                    faults.Warnings.Add(new(position, $"The row '{cell}' is read as a point like any other.",
                        "Remove it if it is a summary."));
                }
                if (role == ColumnRole.Axis)
                {
                    table.Set(index, numbers.Read(cell, layout.Header[column], position), position);
                }
                else if (role == ColumnRole.Text)
                {
                    table.Set(index, cell);
                }
                else if (role == ColumnRole.Unnamed && !cell.IsEmpty)
                {
                    faults.Add(position, $"The cell {Suggestion.Quote(cell.ToString())} has no column name above it.",
                        delimiter == ','
                            ? "Name its column, put text that holds a comma in quotes, and write numbers as 0.5 and 20000."
                            : "Name its column.");
                }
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
        {
            return inner.Contains('"') || inner.Contains('\r')
                ? inner.Trim().ToString().Replace("\"\"", "\"", StringComparison.Ordinal).ReplaceLineEndings("\n") : inner.Trim();
        }
        // A lone quote, as in 5" mesh, has swallowed the cells and rows up to the next one.
        if (cell.ContainsAny(delimiter, '\n', '\r'))
        {
            faults.Add(position, "A quote in this cell is not closed.",
                "Put the whole cell in quotes, and double each quote inside it.");
        }
        return cell;
    }
}
