using System.Buffers.Binary;
using System.Runtime.CompilerServices;

namespace Sweep.Results.Writing;

/// <summary>Parquet's hybrid of run-length encoding and bit packing, for dictionary indices and null masks.</summary>
internal static class RunLength
{
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Encode(ReadOnlySpan<int> values, int width, ByteBuffer output)
    {
        // Packed values come in eights, so a run can begin only a multiple of eight after the last.
        var (packFrom, at) = (0, 0);
        while (at + 8 <= values.Length)
        {
            var run = values[at] == values[at + 7] ? values[at..].IndexOfAnyExcept(values[at]) : 0;
            run = run < 0 ? values.Length - at : run;
            if (run * width < 32)
            {
                at += 8;
                continue;
            }
            PackGroups(values[packFrom..at], width, output);
            Repeat(values[at], run, width, output);
            packFrom = at += run;
        }
        PackGroups(values[packFrom..], width, output);
    }

    public static void Repeat(int value, int count, int width, ByteBuffer output)
    {
        output.AddVarint((ulong)count << 1);
        output.AddInt32(value);
        output.Length -= 4 - (width + 7) / 8;
    }

    /// <summary>Packs values, low bits first, and pads them with zeros to a multiple of eight.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Pack(ReadOnlySpan<int> values, int width, ByteBuffer output)
    {
        var length = (values.Length + 7) / 8 * width;
        var tail = output.Tail(length + 8);
        var (pending, bits, at) = (0UL, 0, 0);
        foreach (var value in values)
        {
            pending |= (ulong)value << bits;
            bits += width;
            if (bits < 32)
                continue;
            BinaryPrimitives.WriteUInt32LittleEndian(tail[at..], (uint)pending);
            (pending, bits, at) = (pending >> 32, bits - 32, at + 4);
        }
        tail[at..length].Clear();
        BinaryPrimitives.WriteUInt32LittleEndian(tail[at..], (uint)pending);
        output.Length += length;
    }

    private static void PackGroups(ReadOnlySpan<int> values, int width, ByteBuffer output)
    {
        if (values.IsEmpty)
            return;
        output.AddVarint((ulong)((values.Length + 7) / 8) << 1 | 1);
        Pack(values, width, output);
    }
}
