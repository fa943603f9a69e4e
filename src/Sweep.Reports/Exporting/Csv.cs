using System.Globalization;
using nietras.SeparatedValues;
using Sweep.Analysis.Rows;

namespace Sweep.Reports.Exporting;

/// <summary>Writes rows as CSV. A number has the fewest digits that read back to the same bits, and a null is empty.</summary>
internal static class Csv
{
    public static void Write(ExportedRows rows, long limit, TextWriter output)
    {
        using var writer = Sep.New(',')
            .Writer(options => options with { Escape = true, CultureInfo = CultureInfo.InvariantCulture })
            .To(output, leaveOpen: true);
        writer.Header.Add([.. rows.Columns.Select(column => AsText(column.Name))]);
        writer.Header.Write();

        using var blocks = rows.Blocks().GetEnumerator();
        while (limit > 0 && blocks.MoveNext())
        {
            var block = blocks.Current;
            RowColumn[] columns = [.. rows.Columns.Select(column => block[column.Name])];
            for (var row = 0; row < block.Count && limit > 0; row++, limit--)
            {
                using var line = writer.NewRow();
                for (var k = 0; k < columns.Length; k++)
                    Write(line[k], columns[k], row);
            }
        }
    }

    private static void Write(SepWriter.Col cell, RowColumn column, int row)
    {
        var value = column.Values[row];
        if (double.IsNaN(value))
            cell.Set("");
        else if (column.Spec.Type >= ColumnType.Label)
            cell.Set(AsText(column.LabelAt(row)!));
        else if (column.Spec.Type == ColumnType.Flag)
            cell.Set(value != 0 ? "true" : "false");
        else if (column.Spec.Type != ColumnType.Real)
            cell.Format((long)value);
        else if (double.IsInfinity(value))
            cell.Set(value > 0 ? "Inf" : "-Inf");
        else
            cell.Format(value);
    }

    // An apostrophe keeps a spreadsheet from running text as a formula. Text that already has some there gets one more, so that
    // a reader can always take one off.
    private static string AsText(string text) =>
        text.AsSpan().TrimStart('\'') is ['=' or '+' or '-' or '@' or '\t' or '\r', ..] ? "'" + text : text;
}
