using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Text;
using Sweep.Analysis.Rows;
using Sweep.Results.Summaries;
using Sweep.Studies;

namespace Sweep.Results.Writing;

/// <summary>The numbers that Parquet gives its encodings. Every common reader is fast on these three.</summary>
internal enum PageEncoding { Plain = 0, RunLength = 3, Dictionary = 8 }

/// <summary>What a footer says of a column chunk. The dictionary page, if any, comes first.</summary>
internal sealed record ColumnChunk(
    int Bytes, int DictionaryBytes, int UncompressedBytes, int Nulls, byte[]? Least, byte[]? Greatest);

/// <summary>Encodes column chunks for one thread. The bytes depend on the values alone.</summary>
internal sealed class ColumnEncoder(Compression compression) : IDisposable
{
    private readonly PageCompressor compressor = new(compression);
    private readonly ValueDictionary dictionary = new();
    private readonly ByteBuffer page = new();
    private int[] integers = [];

    /// <summary>Appends a chunk to <paramref name="output"/>, and overwrites <paramref name="values"/> as it goes.</summary>
    public ColumnChunk Encode(ColumnType type, Span<double> values, IReadOnlyList<string> labels, ByteBuffer output)
    {
        var (rows, start, saved) = (values.Length, output.Length, 0);
        if (integers.Length < rows)
            integers = new int[rows + rows / 4];
        var extent = Extent.Of(values);
        page.Length = 0;
        if (type != ColumnType.Index)
            values = WriteNullMask(values, extent.Count);

        var indices = integers.AsSpan(0, values.Length);
        var limit = DictionaryLimit(type, extent, labels);
        var indexed = limit > 0 && dictionary.TryIndex(values, indices, limit);
        if (indexed)
        {
            var entries = dictionary.Entries.Length;
            var width = BitOperations.Log2((uint)(entries - 1)) + 1;
            page.AddByte(width);
            RunLength.Encode(indices, width, page);
            var dataEnd = page.Length;
            WritePlain(type, dictionary.Entries, labels);
            saved += WritePage(page.Written[dataEnd..], entries, null, false, output);
            page.Length = dataEnd;
        }
        else
        {
            WritePlain(type, values, labels);
        }
        var dictionaryBytes = output.Length - start;
        var encoding = indexed ? PageEncoding.Dictionary : PageEncoding.Plain;
        saved += WritePage(page.Written, rows, encoding, !indexed && type == ColumnType.Index, output);
        var (least, greatest) = values.IsEmpty ? default : Bounds(type, extent, labels);
        return new(output.Length - start, dictionaryBytes, output.Length - start + saved, rows - values.Length, least, greatest);
    }

    public void Dispose() => compressor.Dispose();

    private static int DictionaryLimit(ColumnType type, Extent extent, IReadOnlyList<string> labels) => type switch
    {
        ColumnType.Label or ColumnType.Text => extent.Count == 0 ? 0 : Math.Max(labels.Count, 1),
        ColumnType.Flag => 0,
        ColumnType.Index when extent.Greatest - extent.Least >= extent.Count / 4 => 0,
        ColumnType.Count when extent.Greatest - extent.Least < extent.Count / 4 => (int)(extent.Greatest - extent.Least) + 1,
        _ => Math.Min(extent.Count / 4, 1 << 13),
    };

    /// <summary>Writes the definition levels, and moves the values that are not null to the front.</summary>
    private Span<double> WriteNullMask(Span<double> values, int present)
    {
        page.AddInt32(0);
        if (present == 0 || present == values.Length)
        {
            RunLength.Repeat(Math.Min(present, 1), values.Length, 1, page);
        }
        else
        {
            Compact(values, integers);
            RunLength.Encode(integers.AsSpan(0, values.Length), 1, page);
        }
        BitConverter.TryWriteBytes(page.Written, page.Length - 4);
        return values[..present];
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Compact(Span<double> values, Span<int> mask)
    {
        for (int row = 0, kept = 0; row < values.Length; row++)
        {
            var value = values[kept] = values[row];
            kept += mask[row] = double.IsNaN(value) ? 0 : 1;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void ToInt64(ReadOnlySpan<double> values, Span<long> whole)
    {
        for (var i = 0; i < values.Length; i++)
            whole[i] = double.ConvertToIntegerNative<long>(values[i]);
    }

    private void WritePlain(ColumnType type, ReadOnlySpan<double> values, IReadOnlyList<string> labels)
    {
        switch (type)
        {
            case ColumnType.Real:
                page.Add(MemoryMarshal.AsBytes(values));
                break;
            case ColumnType.Index:
                ToInt64(values, MemoryMarshal.Cast<byte, long>(page.Tail(values.Length * 8)));
                page.Length += values.Length * 8;
                break;
            case ColumnType.Count or ColumnType.Flag:
                var whole = integers.AsSpan(0, values.Length);
                for (var i = 0; i < values.Length; i++)
                    whole[i] = (int)values[i];
                if (type == ColumnType.Flag)
                    RunLength.Pack(whole, 1, page);
                else
                    page.Add(MemoryMarshal.AsBytes(whole));
                break;
            default:
                foreach (var code in values)
                {
                    var text = Encoding.UTF8.GetBytes(labels[(int)code]);
                    page.AddInt32(text.Length);
                    page.Add(text);
                }
                break;
        }
    }

    /// <summary>Writes a data page, or with no encoding a dictionary page. Gives the bytes that compression saved.</summary>
    private int WritePage(ReadOnlySpan<byte> body, int count, PageEncoding? encoding, bool indices, ByteBuffer output)
    {
        var compressed = compressor.Compress(body, indices);
        var header = new Thrift(output);
        header.Int32(1, encoding is null ? 2 : 0);
        header.Int32(2, body.Length);
        header.Int32(3, compressed.Length);
        var detail = header.Struct(encoding is null ? 7 : 5);
        detail.Int32(1, count);
        detail.Int32(2, (int)(encoding ?? PageEncoding.Plain));
        if (encoding is not null)
        {
            detail.Int32(3, (int)PageEncoding.RunLength);
            detail.Int32(4, (int)PageEncoding.RunLength);
        }
        detail.End();
        header.End();
        output.Add(compressed);
        return body.Length - compressed.Length;
    }

    private (byte[]?, byte[]?) Bounds(ColumnType type, Extent extent, IReadOnlyList<string> labels)
    {
        if (type is not (ColumnType.Label or ColumnType.Text))
        {
            // The format wants a least zero to be negative, so that it bounds both zeros.
            return (Bytes(extent.Least == 0 ? -0.0 : extent.Least), Bytes(extent.Greatest));
        }
        byte[]? least = null, greatest = null;
        foreach (var code in dictionary.Entries)
        {
            var text = Encoding.UTF8.GetBytes(labels[(int)code]);
            least = least is null || text.AsSpan().SequenceCompareTo(least) < 0 ? text : least;
            greatest = greatest is null || text.AsSpan().SequenceCompareTo(greatest) > 0 ? text : greatest;
        }
        return (least, greatest);

        byte[] Bytes(double value) => type switch
        {
            ColumnType.Real => BitConverter.GetBytes(value),
            ColumnType.Index => BitConverter.GetBytes((long)value),
            ColumnType.Count => BitConverter.GetBytes((int)value),
            _ => [(byte)value],
        };
    }
}
