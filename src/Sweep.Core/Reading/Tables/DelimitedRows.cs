using nietras.SeparatedValues;

namespace Sweep.Reading.Tables;

/// <summary>The rows of a CSV or TSV file, whose header is on the line after <paramref name="titles"/>.</summary>
internal sealed class DelimitedRows(TextReader text, char delimiter, int titles) : ITableRows
{
    private readonly SepReader reader =
        new SepReaderOptions(new Sep(delimiter)) { HasHeader = false, DisableColCountCheck = true }.From(text);

    public char? Delimiter => delimiter;

    public int Line => titles + (reader.Current.RowIndex == 0 ? 1 : reader.Current.LineNumberFrom);

    public int Count => reader.Current.ColCount;

    public ReadOnlySpan<char> this[int cell] => cell < Count ? reader.Current[cell].Span : [];

    public bool MoveNext() => reader.MoveNext();

    public void Dispose() => reader.Dispose();
}
