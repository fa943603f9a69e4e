using Sweep.Expressions;
using Sweep.Studies.Tables;

namespace Sweep.Reading.Tables;

/// <summary>Reads rows of text as a table, as spreadsheets, R, NumPy and pandas write them.</summary>
internal sealed class RowReader(ITableRows rows, TableSource source, WantedColumns wanted, Faults faults)
{
    private readonly CellNumbers numbers = new(source.DecimalMark, faults) { UsualMark = rows.Delimiter == ';' ? ',' : '.' };
    private readonly char? delimiter = rows.Delimiter;

    /// <summary>Null where the header is at fault.</summary>
    public TableLayout? Read()
    {
        if (!rows.MoveNext())
        {
            throw new InputException(new InputError(new(source.Path, 1, 1), "The table is empty.",
                "Give a header, and then a row for each point."));
        }
        var (header, before) = (new List<(string, SourcePosition)>(), faults.Count);
        var position = new SourcePosition(source.Path, rows.Line, 1);
        if (rows.Count > TableLayout.MostColumns)
            throw new InputException(new InputError(position, $"The table has more than {TableLayout.MostColumns} columns."));
        for (var i = 0; i < rows.Count; position = Past(position, i++))
        {
            var name = Unquote(rows[i], position).ToString();
            header.Add((i == 0 ? HeaderSearch.Uncommented(name, wanted.Names) : name, position));
        }
        var layout = new TableLayout(header, source, wanted, faults);
        if (faults.Count > before)
            return null;
        ReadRows(layout);
        numbers.Finish();
        return layout;
    }

    private static bool IsTotal(ReadOnlySpan<char> cell) => cell is "Total" or "TOTAL" or "total" or "Sum" or "Mean" or "Average";

    private SourcePosition Past(SourcePosition position, int cell) =>
        position with { Column = position.Column + rows.Width(cell) };

    private bool IsBlank()
    {
        for (var i = 0; i < rows.Count; i++)
        {
            if (rows[i].ContainsAnyExcept(" \t\u00A0\"\u001A"))
                return false;
        }
        return true;
    }

    private void ReadRows(TableLayout layout)
    {
        var (table, columns) = (layout.Table, layout.Columns);
        var (rowNames, totalled) = ((int?)null, false);
        // Where a row begins with text, a '#' may be part of it.
        var hasComments = delimiter is not null
            && (columns is [(not ColumnRole.Text, _), ..] || layout.Header is [['#', ' ', ..], ..]);
        while (rows.MoveNext())
        {
            if (IsBlank() || (hasComments && rows[0] is "#" or ['#', ' ', ..]))
                continue;
            // R's write.table gives its row names no header. Between commas, a spare cell might be a decimal comma instead.
            rowNames ??= rows.Count == columns.Length + 1 && !rows[columns.Length].IsWhiteSpace() && delimiter is not null
                && (delimiter != ',' || rows[0] is ['"', ..]) ? 1 : 0;
            var position = new SourcePosition(source.Path, rows.Line, 1);
            for (var i = 0; i < Math.Max(rows.Count, columns.Length + rowNames.Value); position = Past(position, i++))
            {
                var cell = Unquote(rows[i], position);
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
                        delimiter switch
                        {
                            ',' => "Name its column, put text that holds a comma in quotes, and write numbers as 0.5 and 20000.",
                            ' ' => "Name its column, and put text that holds a space in quotes.",
                            _ => "Name its column.",
                        });
                }
            }
            table.EndRow();
        }
    }

    private ReadOnlySpan<char> Unquote(ReadOnlySpan<char> cell, in SourcePosition position)
    {
        cell = cell.Trim();
        if (delimiter is null || !cell.Contains('"'))
            return cell;
        if (cell is ['"', .. var inner, '"'] && inner.Count('"') == 2 * inner.Count("\"\""))
        {
            return inner.Contains('"') || inner.Contains('\r')
                ? inner.Trim().ToString().Replace("\"\"", "\"", StringComparison.Ordinal).ReplaceLineEndings("\n") : inner.Trim();
        }
        // A lone quote, as in 5" mesh, has swallowed the cells and rows up to the next one.
        if (cell.ContainsAny(delimiter.Value, '\n', '\r'))
        {
            faults.Add(position, "A quote in this cell is not closed.",
                "Put the whole cell in quotes, and double each quote inside it.");
        }
        return cell;
    }
}
