using Sweep.Kernels.Elementary;
using static Sweep.Kernels.Lanes;

namespace Sweep.Kernels.Sampling;

/// <summary>
/// Two standard normal numbers from 64 random bits (Box and Muller 1958). Its arguments are never extreme, so it has its own
/// short logarithm and sine, good to eleven digits.
/// </summary>
internal static class BoxMuller
{
    // The radius takes the other 40, and so reaches 7.5 standard deviations.
    private const int AngleBits = 24;
    private const int MantissaBits = 52, Bias = 1023;
    private const ulong Mantissa = (1UL << MantissaBits) - 1, One = (ulong)Bias << MantissaBits;
    private const double TwoTo52 = 1L << MantissaBits;

    private static readonly ulong RootOfHalf = BitConverter.DoubleToUInt64Bits(Math.Sqrt(0.5));

    /// <summary>Only the low 32 bits of each word count.</summary>
    public static (Real First, Real Second) Of(Word high, Word low)
    {
        // The low word's last bits give the angle, and its first ones follow the high word's.
        var forRadius = ((high << 32) | (low & (uint.MaxValue >> AngleBits << AngleBits))) >> (64 - MantissaBits);
        var forAngle = (low << (MantissaBits - AngleBits)) & Mantissa;
        var uniform = (forRadius | One).AsReal() - (1 - Math.ScaleB(0.5, AngleBits - 64));
        var turns = (forAngle | One).AsReal() - (1.5 - Math.ScaleB(0.5, -AngleBits));

        var radius = Sqrt(-2 * Log(uniform));
        var (cosine, sine) = OnCircle(turns);
        return (radius * cosine, radius * sine);
    }

    // With x = 2^e m and m between √½ and √2, it is e log 2 + 2 atanh((m - 1) / (m + 1)).
    private static Real Log(Real x)
    {
        var shifted = Word.BitsOf(x) + (One - RootOfHalf);
        var e = ((shifted >> MantissaBits) | Word.BitsOf(TwoTo52)).AsReal() - (TwoTo52 + Bias);
        var m = ((shifted & Mantissa) + RootOfHalf).AsReal();
        var s = (m - 1) / (m + 1);
        return e * Exponential.Ln2 + s * Polynomial(s * s, [.. Enumerable.Range(0, 7).Select(k => 2.0 / (2 * k + 1))]);
    }

    // A quarter of the angle needs no reduction and a short series, and is then doubled twice.
    private static (Real Cosine, Real Sine) OnCircle(Real turns)
    {
        static double[] Series(int firstPower) => [.. Enumerable.Range(0, 7).Select(k =>
            Enumerable.Range(1, firstPower + 2 * k).Aggregate(k % 2 == 0 ? 1.0 : -1.0, (term, factor) => term / factor))];

        var angle = Math.PI / 2 * turns;
        Real cosine = Polynomial(Square(angle), Series(0)), sine = angle * Polynomial(Square(angle), Series(1));
        for (var doubling = 0; doubling < 2; doubling++)
        {
            var twice = 2 * sine;
            (cosine, sine) = (1 - twice * sine, twice * cosine);
        }
        return (cosine, sine);
    }
}
