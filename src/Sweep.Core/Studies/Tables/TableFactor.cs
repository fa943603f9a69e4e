using System.Buffers;
using System.IO.Hashing;
using System.Runtime.InteropServices;
using Sweep.Studies.Designs;

namespace Sweep.Studies.Tables;

/// <summary>
/// The rows of a table, parsed once and spooled by column. Any range can then be read at the same cost, and a file that
/// changes during a run cannot change its points.
/// </summary>
internal sealed class TableFactor : Factor
{
    private readonly Spool spool = new();
    private readonly NumberColumn[] numbers;
    private readonly TextColumn[] texts;
    private readonly XxHash128 hash = new();
    private readonly int chunkRows;
    private int pending;
    private long rows;
    private Axis[] axes = [];

    public TableFactor(IEnumerable<(string Name, SourcePosition Header)> axes, IReadOnlyList<string> textColumns)
    {
        var listed = axes.ToList();
        chunkRows = Math.Clamp((1 << 20) / Math.Max(1, listed.Count + textColumns.Count), 64, 16384);
        numbers = [.. listed.Select(axis => new NumberColumn(axis.Name, axis.Header, new double[chunkRows]))];
        (TextColumns, texts) = (textColumns, [.. textColumns.Select(_ => new TextColumn(new int[chunkRows + 1]))]);
    }

    public override long Count => rows;
    public override IReadOnlyList<Axis> Axes => axes;
    public override IReadOnlyList<string> TextColumns { get; }
    public override IReadOnlyList<long> Extremes =>
        [.. numbers.SelectMany(column => new[] { column.Least.Row, column.Greatest.Row }).Distinct()];
    public string Hash => Convert.ToHexStringLower(hash.GetCurrentHash());

    public SourcePosition Header(string axis) => Column(axis).Header;

    /// <summary>The cell that holds an axis's least or greatest value.</summary>
    public SourcePosition Extreme(string axis, bool least) => (least ? Column(axis).Least : Column(axis).Greatest).Position;

    /// <summary>Sets a number of the row that is being added.</summary>
    public void Set(int axis, double value, in SourcePosition position)
    {
        var column = numbers[axis];
        column.Pending[pending] = value += 0.0;
        if (value < column.Least.Value)
            column.Least = (value, rows, position);
        if (value > column.Greatest.Value)
            column.Greatest = (value, rows, position);
    }

    /// <summary>Sets a text of the row that is being added. An empty one is null.</summary>
    public void Set(int column, ReadOnlySpan<char> text)
    {
        texts[column].Characters.Write(text);
        texts[column].Ends[pending + 1] = texts[column].Characters.WrittenCount;
    }

    public void EndRow()
    {
        rows++;
        if (++pending == chunkRows)
            Flush();
    }

    public void Finish()
    {
        Flush();
        axes = Array.ConvertAll(numbers, column =>
            new Axis(column.Name, AxisSource.Table, Scale.Linear, column.Least.Value, column.Greatest.Value, rows));
    }

    public override void Write(int axis, long first, int count, double[] values, int at)
    {
        for (int done = 0, part; done < count; done += part)
        {
            (var block, var row, part) = Locate(axis, first + done, count - done);
            spool.Read(block, row * sizeof(double), MemoryMarshal.AsBytes(values.AsSpan(at + done, part)));
        }
    }

    public override void Write(int column, long first, int count, string?[] values, int at)
    {
        for (int done = 0, part; done < count; done += part)
        {
            (var block, var row, part) = Locate(numbers.Length + 2 * column, first + done, count - done);
            var ends = ArrayPool<int>.Shared.Rent(part + 1);
            spool.Read(block, row * sizeof(int), MemoryMarshal.AsBytes(ends.AsSpan(0, part + 1)));
            var characters = ArrayPool<char>.Shared.Rent(ends[part] - ends[0]);
            spool.Read(block + 1, ends[0] * sizeof(char), MemoryMarshal.AsBytes(characters.AsSpan(0, ends[part] - ends[0])));
            string? last = null;
            for (var i = 0; i < part; i++)
            {
                var text = characters.AsSpan(ends[i] - ends[0], ends[i + 1] - ends[i]);
                values[at + done + i] = last = text.IsEmpty ? null : text.SequenceEqual(last) ? last : new(text);
            }
            ArrayPool<char>.Shared.Return(characters);
            ArrayPool<int>.Shared.Return(ends);
        }
    }

    private NumberColumn Column(string axis) => Array.Find(numbers, column => column.Name == axis)!;

    // A chunk is a block for each axis, and then two for each text column: where its cells end, and their characters.
    private (int Block, int Row, int Count) Locate(int block, long first, int count)
    {
        var (chunk, row) = Math.DivRem(first, chunkRows);
        return ((int)chunk * (numbers.Length + 2 * texts.Length) + block, (int)row, (int)Math.Min(count, chunkRows - row));
    }

    private void Flush()
    {
        foreach (var column in numbers)
            Store(MemoryMarshal.AsBytes(column.Pending.AsSpan(0, pending)));
        foreach (var column in texts)
        {
            Store(MemoryMarshal.AsBytes(column.Ends.AsSpan(0, pending + 1)));
            Store(MemoryMarshal.AsBytes(column.Characters.WrittenSpan));
            column.Characters.ResetWrittenCount();
        }
        pending = 0;
    }

    private void Store(ReadOnlySpan<byte> bytes)
    {
        hash.Append(bytes);
        spool.Add(bytes);
    }

    private sealed record NumberColumn(string Name, SourcePosition Header, double[] Pending)
    {
        public (double Value, long Row, SourcePosition Position) Least = (double.PositiveInfinity, 0, default);
        public (double Value, long Row, SourcePosition Position) Greatest = (double.NegativeInfinity, 0, default);
    }

    private sealed record TextColumn(int[] Ends)
    {
        public ArrayBufferWriter<char> Characters { get; } = new();
    }
}
