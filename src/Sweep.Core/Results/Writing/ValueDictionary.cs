using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Sweep.Results.Writing;

/// <summary>Numbers the distinct values of a column chunk in order of appearance, telling them apart by their bits.</summary>
internal sealed class ValueDictionary
{
    private long[] entries = [];
    private int[] slots = [];
    private int count;

    public Span<double> Entries => MemoryMarshal.Cast<long, double>(entries.AsSpan(0, count));

    /// <summary>Gives each value's index, or fails on meeting more than <paramref name="limit"/> distinct ones.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool TryIndex(ReadOnlySpan<double> values, Span<int> indices, int limit)
    {
        var keys = MemoryMarshal.Cast<double, long>(values);
        var size = (int)BitOperations.RoundUpToPowerOf2((uint)(2 * limit));
        if (slots.Length < size)
            (slots, entries) = (new int[size], new long[size / 2]);
        var table = slots.AsSpan(0, size);
        var (known, found, shift) = (entries, 0, 64 - BitOperations.Log2((uint)size));
        table.Clear();
        for (int at = 0, index = -1; at < keys.Length;)
        {
            // A grid's last axis goes round its values in order, so the next entry is tried before the table.
            var key = keys[at];
            if (++index >= found || known[index] != key)
            {
                var slot = (int)((ulong)(key ^ key >>> 32) * 0x9E3779B97F4A7C15 >> shift);
                while (table[slot] != 0 && known[table[slot] - 1] != key)
                    slot = slot + 1 & size - 1;
                if (table[slot] == 0)
                {
                    if (found == limit)
                        return false;
                    known[found] = key;
                    table[slot] = ++found;
                }
                index = table[slot] - 1;
            }
            indices[at++] = index;
            if (at + 4 < keys.Length && keys[at] == key & keys[at + 4] == key)
            {
                var run = keys[at..].IndexOfAnyExcept(key);
                run = run < 0 ? keys.Length - at : run;
                indices.Slice(at, run).Fill(index);
                at += run;
            }
        }
        count = found;
        return true;
    }
}
