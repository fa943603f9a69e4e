using System.Buffers.Binary;
using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Sweep.Studies;

namespace Sweep.Results.Writing;

/// <summary>Compresses pages for one thread.</summary>
internal sealed class PageCompressor(Compression compression) : IDisposable
{
    private readonly ByteBuffer output = new();
    private object? zstd;

    /// <summary>The result lasts until the next call. <paramref name="indices"/> marks a page of point indices alone.</summary>
    public ReadOnlySpan<byte> Compress(ReadOnlySpan<byte> page, bool indices)
    {
        output.Length = 0;
        if (compression == Compression.None)
            return page;
        if (compression == Compression.Zstd)
            Zstd(page);
        else if (indices)
            SnappyIndices(MemoryMarshal.Cast<byte, ulong>(page));
        else
            output.Length = Snappier.Snappy.Compress(page, output.Tail(Snappier.Snappy.GetMaxCompressedLength(page.Length)));
        return output.Written;
    }

    public void Dispose() => (zstd as IDisposable)?.Dispose();

    // Kept apart, so that only a study that asks for zstd loads it.
    [MethodImpl(MethodImplOptions.NoInlining)]
    private void Zstd(ReadOnlySpan<byte> page)
    {
        var compressor = (ZstdSharp.Compressor)(zstd ??= new ZstdSharp.Compressor(level: 1));
        output.Length = compressor.Wrap(page, output.Tail(ZstdSharp.Compressor.GetCompressBound(page.Length)));
    }

    /// <summary>
    /// Snappy without the search for matches: an index shares its high bytes with the one before, so each is a literal of
    /// the bytes that changed and a copy from eight bytes back.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void SnappyIndices(ReadOnlySpan<ulong> values)
    {
        const int CopyFromEightBack = 1 | 8 << 8, LeastCopy = 4;
        output.AddVarint((ulong)values.Length * 8);
        var tail = output.Tail(values.Length * 9 + 8);
        var (at, last) = (0, values.IsEmpty ? 0 : ~values[0]);
        foreach (var value in values)
        {
            var changes = value ^ last;
            last = value;
            if (changes is > 0 and < 256)
            {
                BinaryPrimitives.WriteUInt32LittleEndian(
                    tail[at..], (uint)(byte)value << 8 | (CopyFromEightBack | 7 - LeastCopy << 2) << 16);
                at += 4;
                continue;
            }
            var literal = 8 - BitOperations.LeadingZeroCount(changes) / 8;
            literal = literal > 8 - LeastCopy ? 8 : literal;
            if (literal > 0)
            {
                tail[at] = (byte)(literal - 1 << 2);
                BinaryPrimitives.WriteUInt64LittleEndian(tail[(at + 1)..], value);
                at += 1 + literal;
            }
            if (literal < 8)
            {
                BinaryPrimitives.WriteUInt16LittleEndian(tail[at..], (ushort)(CopyFromEightBack | 8 - literal - LeastCopy << 2));
                at += 2;
            }
        }
        output.Length += at;
    }
}
