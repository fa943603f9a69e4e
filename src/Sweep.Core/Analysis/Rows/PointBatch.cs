using Sweep.Studies;

namespace Sweep.Analysis.Rows;

/// <summary>
/// Points to evaluate, from a design or from anywhere else: a value of each axis for each. It is reused, so a point
/// allocates nothing.
/// </summary>
internal sealed class PointBatch(Design design)
{
    private const int TextsBetweenCollections = 1 << 18;

    private long texts;

    public int Count { get; private set; }

    /// <summary>Each point's number. It labels the point's rows and keys its random draws.</summary>
    public long[] Indices { get; private set; } = [];

    /// <summary>An array for each axis of the design, and one for each of its text columns.</summary>
    public double[][] Axes { get; private set; } = [];
    public string?[][] Text { get; private set; } = [];

    /// <summary>Whether each point is the one that the design has at its index.</summary>
    public bool IsOfDesign { get; set; }

    /// <summary>Whether the points are one unbroken range of the design.</summary>
    public bool IsRange { get; private set; }

    /// <summary>Makes room for points that the caller then fills in.</summary>
    public void Resize(int count)
    {
        (Count, IsOfDesign, IsRange) = (count, false, false);
        if (Indices.Length >= count)
            return;
        Indices = new long[count];
        Axes = [.. design.Axes.Select(_ => new double[count])];
        Text = [.. design.TextColumns.Select(_ => new string?[count])];
    }

    /// <summary>Copies a point of another batch to a row.</summary>
    public void Set(int row, PointBatch source, int from)
    {
        Indices[row] = source.Indices[from];
        for (var axis = 0; axis < Axes.Length; axis++)
            Axes[axis][row] = source.Axes[axis][from];
        for (var k = 0; k < Text.Length; k++)
            Text[k][row] = source.Text[k][from];
    }

    /// <summary>Takes several ranges of the design's own points, in ascending order.</summary>
    public PointBatch Take(IReadOnlyList<(long First, int Count)> ranges)
    {
        var total = ranges.Sum(range => range.Count);
        if (ranges[^1].First + ranges[^1].Count == ranges[0].First + total)
            return Take(ranges[0].First, total);
        Resize(total);
        var (piece, row) = (new PointBatch(design), 0);
        foreach (var (first, count) in ranges)
        {
            piece.Take(first, count);
            for (var i = 0; i < count; i++)
                Set(row++, piece, i);
        }
        IsOfDesign = true;
        return this;
    }

    /// <summary>Takes a range of the design's own points.</summary>
    public PointBatch Take(long first, int count)
    {
        Resize(count);
        var indices = Indices;
        for (var row = 0; row < count; row++)
            indices[row] = first + row;
        design.Fill(first, count, Axes, Text);
        (IsOfDesign, IsRange) = (true, true);
        // A table's texts live just long enough to grow old, and the collector would let hundreds of megabytes of them pile up.
        texts += (long)Text.Length * count;
        if (texts >= TextsBetweenCollections)
        {
            texts = 0;
            GC.Collect();
        }
        return this;
    }
}
