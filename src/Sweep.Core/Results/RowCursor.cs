using Sweep.Analysis.Rows;
using Sweep.Studies;

namespace Sweep.Results;

/// <summary>
/// Walks blocks whose first column is <c>point</c> a row at a time, so that two tables can be merged or joined.
/// </summary>
internal sealed class RowCursor : IDisposable
{
    public const long End = long.MaxValue;

    private readonly IEnumerator<RowBlock> blocks;
    private RowColumn[] columns = [];
    private int row, count;

    public RowCursor(IEnumerable<RowBlock> source)
    {
        blocks = source.GetEnumerator();
        Advance();
    }

    /// <summary>That of the current row, or <see cref="End"/>.</summary>
    public long Point { get; private set; }

    public double this[int column] => columns[column].Values[row];

    /// <summary>A cursor whose column 0 is <c>point</c>, and whose others are <paramref name="columns"/>.</summary>
    public static RowCursor Open(RunState run, TableKind table, string model, IEnumerable<string> columns) =>
        new(ResultReader.Read(run, table, model, columns.Prepend("point")));

    public string? Label(int column) => columns[column].LabelAt(row);

    public void Advance()
    {
        for (row++; row >= count; row = 0)
        {
            if (!blocks.MoveNext())
            {
                Point = End;
                return;
            }
            (columns, count) = ([.. blocks.Current.Columns], blocks.Current.Count);
        }
        Point = (long)this[0];
    }

    /// <summary>Moves forward to a point's first row, and tells whether it has one.</summary>
    public bool Seek(long point)
    {
        while (Point < point)
            Advance();
        return Point == point;
    }

    public void Dispose() => blocks.Dispose();
}
