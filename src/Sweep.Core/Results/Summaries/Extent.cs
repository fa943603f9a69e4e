using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Sweep.Results.Summaries;

/// <summary>How many values are not NaN, and the least and greatest of them. A zero is always positive.</summary>
internal readonly record struct Extent(int Count, double Least, double Greatest)
{
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static Extent Of(ReadOnlySpan<double> values)
    {
        var vectors = MemoryMarshal.Cast<double, Vector<double>>(values);
        Vector<double> lows = new(double.PositiveInfinity), highs = new(double.NegativeInfinity);
        var (otherLows, otherHighs, counts, at) = (lows, highs, Vector<long>.Zero, 0);
        for (; at + 1 < vectors.Length; at += 2)
        {
            // Comparisons skip NaN on every processor, which the native minimum does not.
            Vector<double> x = vectors[at], y = vectors[at + 1];
            lows = Vector.ConditionalSelect(Vector.LessThan<double>(x, lows), x, lows);
            highs = Vector.ConditionalSelect(Vector.GreaterThan<double>(x, highs), x, highs);
            otherLows = Vector.ConditionalSelect(Vector.LessThan<double>(y, otherLows), y, otherLows);
            otherHighs = Vector.ConditionalSelect(Vector.GreaterThan<double>(y, otherHighs), y, otherHighs);
            counts -= Vector.Equals(x, x) + Vector.Equals(y, y);
        }
        (lows, highs) = (Vector.MinNative(lows, otherLows), Vector.MaxNative(highs, otherHighs));
        var (count, least, greatest) = ((int)Vector.Sum(counts), double.PositiveInfinity, double.NegativeInfinity);
        for (var lane = 0; lane < Vector<double>.Count; lane++)
            (least, greatest) = (Math.Min(least, lows[lane]), Math.Max(greatest, highs[lane]));
        foreach (var value in values[(at * Vector<double>.Count)..])
        {
            if (!double.IsNaN(value))
                (count, least, greatest) = (count + 1, Math.Min(least, value), Math.Max(greatest, value));
        }
        return new(count, least == 0 ? 0 : least, greatest == 0 ? 0 : greatest);
    }
}
