using nietras.SeparatedValues;

namespace Sweep.Reading.Tables;

/// <summary>
/// The rows of a file whose cells are parted by spaces: by one each, as R and pandas write them, or by as many as align them.
/// </summary>
internal sealed class SpacedRows(TextReader text, int titles) : ITableRows
{
    // The library finds where a row ends, which is not at a line break within quotes.
    private readonly SepReader reader =
        new SepReaderOptions(new Sep(' ')) { HasHeader = false, DisableColCountCheck = true }.From(text);

    private readonly List<Range> cells = [];
    private int columns;
    private bool aligned;

    public char? Delimiter => ' ';

    public int Line => titles + (reader.Current.RowIndex == 0 ? 1 : reader.Current.LineNumberFrom);

    public int Count => cells.Count;

    public ReadOnlySpan<char> this[int cell] => cell < Count ? reader.Current.Span[cells[cell]] : [];

    public int Width(int cell) => cell + 1 >= Count ? this[cell].Length + 1
        : cells[cell + 1].Start.Value - (cell == 0 ? 0 : cells[cell].Start.Value);

    public bool MoveNext()
    {
        if (!reader.MoveNext())
            return false;
        var row = reader.Current.Span;
        Split(row, gap: 1);
        if (columns == 0)
        {
            aligned = row.Trim().Contains("  ", StringComparison.Ordinal) || row.Contains('\t');
            // NumPy writes its header as a comment.
            if (Count > 1 && this[0] is "#")
                cells.RemoveAt(0);
            columns = Count;
        }
        else if (Count < columns && !aligned && reader.Current.ColCount == columns)
        {
            // Between single spaces a cell can be empty.
            Split(row, gap: 0);
        }
        else if (Count > columns && !row.Contains('"'))
        {
            // A wider gap parts the columns of text such as North Sea.
            Split(row, gap: 2);
            if (Count != columns || JoinsNumbers())
                Split(row, gap: 1);
        }
        return true;
    }

    public void Dispose() => reader.Dispose();

    private bool JoinsNumbers() => Enumerable.Range(0, Count).Any(cell => this[cell].Contains(' ')
        && Array.TrueForAll(this[cell].ToString().Split(' '), HeaderSearch.IsNumber));

    // Cuts at each run of at least so many blanks outside quotes. With a gap of 0 it cuts at every blank.
    private void Split(ReadOnlySpan<char> row, int gap)
    {
        cells.Clear();
        var (start, quoted) = (0, false);
        for (var i = 0; i <= row.Length; i++)
        {
            if (i < row.Length && ((quoted ^= row[i] == '"') || row[i] is not (' ' or '\t')))
                continue;
            var isEdge = i == start || i + 1 >= row.Length;
            if (gap == 2 && !isEdge && row[i] == ' ' && row[i + 1] is not (' ' or '\t'))
                continue;
            if (i > start || gap == 0)
                cells.Add(start..i);
            start = i + 1;
        }
    }
}
