using System.Globalization;
using System.Text;
using ExcelDataReader;
using Sweep.Expressions;
using Sweep.Studies.Tables;

namespace Sweep.Reading.Tables;

/// <summary>The rows of one sheet of an Excel workbook. A formula gives the value that was saved with it.</summary>
internal sealed class Workbook : ITableRows
{
    private readonly TableSource source;
    private readonly IExcelDataReader reader;
    private readonly List<string> cells = [];

    /// <summary>Opens the sheet that the source names, or else the first whose header has a wanted name.</summary>
    public Workbook(Stream file, TableSource source, HashSet<string> names, Faults faults)
    {
        // The library looks up Windows-1252 whatever the file.
        Encoding.RegisterProvider(CodePagesEncodingProvider.Instance);
        this.source = source;
        reader = Decode(() => ExcelReaderFactory.CreateReader(file, new() { LeaveOpen = true }));
        var sheets = new List<(string Name, bool Visible, int? Header)>();
        do
        {
            var lines = new List<string>();
            while (lines.Count < HeaderSearch.MostLines && MoveNext())
                lines.Add(string.Join('\t', cells));
            sheets.Add((reader.Name, reader.VisibleState is null or "visible", HeaderSearch.Among(lines, names)));
        }
        while (Decode(reader.NextResult));

        var fitting = sheets.FindAll(sheet => source.Sheet is { } wanted
            ? wanted.Equals(sheet.Name, StringComparison.OrdinalIgnoreCase) : sheet is { Visible: true, Header: not null });
        if (fitting is [] && source.Sheet is { } missing)
        {
            throw new InputException(new InputError(source.Mention, $"The workbook has no sheet {Suggestion.Quote(missing)}.",
                Suggestion.For(missing, sheets.Select(sheet => sheet.Name))));
        }
        if (fitting is [var first, var second, ..])
        {
            faults.Warnings.Add(new(source.Mention, $"The sheet '{first.Name}' is read, and not '{second.Name}'.",
                "Choose one with table: {path: ..., sheet: NAME}."));
        }
        var chosen = fitting is [] ? 0 : sheets.IndexOf(fitting[0]);
        reader.Reset();
        for (var i = 0; i < chosen; i++)
            Decode(reader.NextResult);
        for (Line = 0; Line < sheets[chosen].Header;)
            MoveNext();
    }

    public char? Delimiter => null;

    public int Line { get; private set; }

    public int Count => cells.Count;

    public ReadOnlySpan<char> this[int cell] => cell < Count ? cells[cell] : "";

    public static bool Begins(ReadOnlySpan<byte> start) => start is [(byte)'P', (byte)'K', 3, 4] or [0xD0, 0xCF, 0x11, 0xE0];

    public int Width(int cell) => 1;

    public bool MoveNext() => Decode(() =>
    {
        Line++;
        cells.Clear();
        if (!reader.Read())
            return false;
        for (var i = 0; i < reader.FieldCount; i++)
            cells.Add(Text(reader.GetValue(i)));
        // A sheet may be formatted far beyond its last value.
        while (cells is [.., ""])
            cells.RemoveAt(cells.Count - 1);
        return true;
    });

    public void Dispose() => reader.Dispose();

    // Numbers take the mark that the study declares for the cells that hold theirs as text.
    private string Text(object? value) => value switch
    {
        null => "",
        double number => number.ToString("R", CultureInfo.InvariantCulture).Replace('.', source.DecimalMark ?? '.'),
        _ => ParquetFiles.Text(value) ?? "",
    };

    // A damaged file can fail anywhere inside the library, with any exception.
    private T Decode<T>(Func<T> read)
    {
        try
        {
            return read();
        }
        catch (Exception e) when (e is not InputException)
        {
            throw new InputException(new InputError(new(source.Path, 0, 0),
                $"This cannot be read as an Excel workbook: {e.Message}", "Save the table as .xlsx or CSV."));
        }
    }
}
