using Sweep.Kernels;

namespace Sweep.Analysis.Rows;

/// <summary>
/// One column of a block. Every type is held as doubles, with NaN for null: a flag is 0 or 1, and a label or a text is an
/// index into <see cref="Labels"/>.
/// </summary>
internal sealed class RowColumn(ColumnSpec spec)
{
    private readonly Dictionary<string, int> codes = [];
    private readonly List<string> labels = [];
    private double[] values = [];

    public ColumnSpec Spec => spec;

    /// <summary>At least as long as the block; what lies past its count means nothing.</summary>
    public double[] Values => values;
    public IReadOnlyList<string> Labels => labels;

    public string? LabelAt(int row) => double.IsNaN(values[row]) ? null : labels[(int)values[row]];

    /// <summary>The value that stands for a label in this block.</summary>
    public double Code(string? label)
    {
        if (label is null)
            return double.NaN;
        if (!codes.TryGetValue(label, out var code))
        {
            codes[label] = code = labels.Count;
            labels.Add(label);
        }
        return code;
    }

    public void Reserve(int count)
    {
        if (count > values.Length)
            Array.Resize(ref values, Math.Max(count, 2 * values.Length));
    }

    public void ForgetLabels()
    {
        codes.Clear();
        labels.Clear();
    }
}

/// <summary>Some rows of one table, by column and in order of point. It is reused, so a point allocates nothing.</summary>
internal sealed class RowBlock(IEnumerable<ColumnSpec> specs)
{
    private readonly RowColumn[] columns = [.. specs.Select(spec => new RowColumn(spec))];

    public IReadOnlyList<RowColumn> Columns => columns;
    public int Count { get; private set; }

    /// <summary>The fixed column of that name, or else the user's.</summary>
    public RowColumn this[string name] => Find(name) ?? throw new KeyNotFoundException($"No column is named {name}.");

    public RowColumn? Find(string name) =>
        Array.Find(columns, column => column.Spec.Fixed && column.Spec.Name == name)
        ?? Array.Find(columns, column => column.Spec.Name == name);

    public void Clear()
    {
        Count = 0;
        foreach (var column in columns)
            column.ForgetLabels();
    }

    /// <summary>Adds rows for the caller to fill, and gives the index of the first.</summary>
    public int Grow(int rows)
    {
        foreach (var column in columns)
            column.Reserve(Count + rows);
        Count += rows;
        return Count - rows;
    }

    /// <summary>Replaces the rows with those of some points of another block, whose first column is the point.</summary>
    public void TakeFrom(RowBlock source, long firstPoint, int points)
    {
        var start = source.RowsBefore(firstPoint);
        Clear();
        Grow(source.RowsBefore(firstPoint + points) - start);
        foreach (var (to, from) in columns.Zip(source.columns))
        {
            from.Values.AsSpan(start, Count).CopyTo(to.Values);
            for (var row = 0; from.Labels.Count > 0 && row < Count; row++)
                to.Values[row] = to.Code(from.LabelAt(start + row));
        }
    }

    /// <summary>Gives the memory of very many rows back to the system. The rows must not be read again.</summary>
    public void ReleaseIfLarge()
    {
        if ((long)Count * columns.Length * sizeof(double) < Pages.LargeBytes)
            return;
        foreach (var column in columns)
            Pages.Discard(column.Values);
    }

    /// <summary>Leaves only the given rows, which are in ascending order.</summary>
    public void Keep(ReadOnlySpan<int> rows)
    {
        foreach (var column in columns)
        {
            var values = column.Values;
            for (var i = 0; i < rows.Length; i++)
                values[i] = values[rows[i]];
        }
        Count = rows.Length;
    }

    // No row compares as equal, so the search ends just before the point's first.
    private int RowsBefore(long point) => ~columns[0].Values.AsSpan(0, Count).BinarySearch(new Before(point));

    private readonly struct Before(long point) : IComparable<double>
    {
        public int CompareTo(double other) => point <= other ? -1 : 1;
    }
}
