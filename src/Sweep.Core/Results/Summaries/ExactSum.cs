using System.Globalization;
using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Sweep.Results.Summaries;

/// <summary>
/// A sum of finite doubles with no rounding, so that it is the same in any order and under any grouping. Adding and then
/// subtracting a large power of two splits each value into a high part, and those sum exactly in floating point, and a
/// remainder, which is split in turn: the error-free extraction of Rump, Ogita and Oishi.
/// </summary>
internal sealed class ExactSum
{
    private const int ChunkBits = 11, Chunk = 1 << ChunkBits;
    private const double Huge = 1e300;

    // The sum is mantissa * 2^exponent.
    private BigInteger mantissa;
    private int exponent;

    public void Add(double value, long times = 1)
    {
        if (value == 0)
            return;
        var power = Math.ILogB(value) - 52;
        var whole = (long)Math.ScaleB(value, -power);
        var zeros = BitOperations.TrailingZeroCount(whole);
        Add(new BigInteger(whole >> zeros) * times, power + zeros);
    }

    /// <summary>Adds the finite values, none of which exceeds <paramref name="bound"/> in size.</summary>
    [SkipLocalsInit]
    public void Add(ReadOnlySpan<double> values, double bound)
    {
        Span<double> remainders = stackalloc double[Chunk];
        while (!values.IsEmpty)
        {
            // Vectors take a multiple of eight values, whatever their width.
            var chunk = values[..Math.Min(Chunk, values.Length < 8 ? values.Length : values.Length & ~7)];
            values = values[chunk.Length..];
            if (chunk.Length < 8)
            {
                foreach (var value in chunk)
                    Add(double.IsFinite(value) ? value : 0);
            }
            else if (bound > Huge)
            {
                chunk.CopyTo(remainders);
                AddSmall(remainders[..chunk.Length], remainders, TakeHuge(remainders[..chunk.Length]));
            }
            else
            {
                AddSmall(chunk, remainders, bound);
            }
        }
    }

    public void Add(ExactSum other) => Add(other.mantissa, other.exponent);

    /// <summary>The sum over <paramref name="count"/>, correctly rounded unless it is subnormal.</summary>
    public double Mean(long count)
    {
        if (mantissa.IsZero)
            return 0;
        var size = BigInteger.Abs(mantissa);
        var shift = 62 - (int)size.GetBitLength() + BitOperations.Log2((ulong)count);
        var (quotient, rest) = shift >= 0
            ? BigInteger.DivRem(size << shift, count)
            : BigInteger.DivRem(size, new BigInteger(count) << -shift);
        return mantissa.Sign * Math.ScaleB((long)quotient | (rest.IsZero ? 0L : 1L), exponent - shift);
    }

    /// <summary>As <c>3p-1</c> for 1.5: an odd whole number and a power of two.</summary>
    public override string ToString()
    {
        var zeros = mantissa.IsZero ? 0 : (int)BigInteger.TrailingZeroCount(mantissa);
        return (mantissa >> zeros).ToString(CultureInfo.InvariantCulture) + "p"
            + (mantissa.IsZero ? 0 : exponent + zeros).ToString(CultureInfo.InvariantCulture);
    }

    public static ExactSum Parse(string text) =>
        text.Split('p') is [var whole, var power]
            ? new()
            {
                mantissa = BigInteger.Parse(whole, CultureInfo.InvariantCulture),
                exponent = short.Parse(power, CultureInfo.InvariantCulture),
            }
            : throw new FormatException($"'{text}' is not an exact sum.");

    private void Add(BigInteger whole, int power)
    {
        if (power < exponent)
            (mantissa, exponent) = (mantissa << exponent - power, power);
        mantissa += whole << power - exponent;
    }

    /// <summary>Adds and clears the values that the splitting would overflow on, and gives the size of the rest.</summary>
    private double TakeHuge(Span<double> values)
    {
        var largest = 0.0;
        foreach (ref var value in values)
        {
            var size = Math.Abs(value);
            if (size <= Huge)
            {
                largest = size > largest ? size : largest;
                continue;
            }
            Add(double.IsFinite(value) ? value : 0);
            value = 0;
        }
        return largest;
    }

    private void AddSmall(ReadOnlySpan<double> values, Span<double> remainders, double largest)
    {
        for (; largest > 0; values = remainders[..values.Length])
            Add(Extract(values, remainders, Math.ScaleB(1, Math.ILogB(largest) + ChunkBits + 2), out largest));
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static double Extract(ReadOnlySpan<double> values, Span<double> remainders, double pivot, out double largest)
    {
        var from = MemoryMarshal.Cast<double, Vector<double>>(values);
        var to = MemoryMarshal.Cast<double, Vector<double>>(remainders)[..from.Length];
        Vector<double> pivots = new(pivot), sums = default, sizes = default;
        for (var i = 0; i < from.Length; i++)
        {
            var x = from[i] & Vector.Equals<double>(from[i], from[i]);
            var high = x + pivots - pivots;
            sums += high;
            sizes = Vector.MaxNative(sizes, Vector.Abs(to[i] = x - high));
        }
        largest = 0;
        for (var lane = 0; lane < Vector<double>.Count; lane++)
            largest = Math.Max(largest, sizes[lane]);
        return Vector.Sum(sums);
    }
}
