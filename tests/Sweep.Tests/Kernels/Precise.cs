using System.Numerics;

namespace Sweep.Tests.Kernels;

/// <summary>The elementary functions from their power series, in fixed point with 1,300 bits after the point.</summary>
internal static class Precise
{
    private const int Bits = 1300;

    public static readonly BigInteger One = BigInteger.One << Bits;
    private static readonly BigInteger Ln2 = 2 * Atanh(One / 3);
    private static readonly BigInteger Pi = 16 * Atanh(One / 5, -1) - 4 * Atanh(One / 239, -1);

    public static BigInteger Of(double x) =>
        x == 0 ? 0 : new BigInteger(Math.ScaleB(x, 52 - Math.ILogB(x))) << (Bits + Math.ILogB(x) - 52);

    public static BigInteger Times(BigInteger a, BigInteger b) => (a * b) >> Bits;
    public static BigInteger Over(BigInteger a, BigInteger b) => (a << Bits) / b;

    public static BigInteger Exp(BigInteger x)
    {
        var r = BigInteger.DivRem(x, Ln2);
        return Series(r.Remainder, 0, 1, 1) << (int)r.Quotient;
    }

    public static BigInteger Log(BigInteger x)
    {
        var e = (int)(x * 3 / 2).GetBitLength() - 1 - Bits;
        return e * Ln2 + 2 * Atanh(Over((x >> e) - One, (x >> e) + One), terms: 24);
    }

    public static BigInteger Sin(BigInteger x) => Series(x % (2 * Pi), 1, 2, -1);
    public static BigInteger Cos(BigInteger x) => Series(x % (2 * Pi), 0, 2, -1);

    public static BigInteger Sqrt(BigInteger x)
    {
        var root = x.IsZero ? x : BigInteger.One << (int)((x.GetBitLength() + Bits) / 2 + 1);
        while (!root.IsZero && (root + Over(x, root)) / 2 is var next && next < root)
            root = next;
        return root;
    }

    /// <summary>Each bisection of the angle adds the radius to x.</summary>
    public static BigInteger Atan2(BigInteger y, BigInteger x)
    {
        if (x.Sign < 0)
            return (y.Sign < 0 ? -Pi : Pi) - Atan2(y, -x);
        var shift = Bits - (int)Math.Max(x.GetBitLength(), BigInteger.Abs(y).GetBitLength());
        (x, y) = (x << shift, y << shift);
        for (var i = 0; i < 3; i++)
            x += Sqrt(Times(x, x) + Times(y, y));
        return 8 * Atanh(Over(y, x), -1, terms: 24);
    }

    public static BigInteger Erf(BigInteger x)
    {
        var (sum, square) = (BigInteger.Zero, Times(x, x));
        for (var k = 0; k < 200; x = -Times(x, square) / ++k)
            sum += x / (2 * k + 1);
        return Over(2 * sum, Sqrt(Pi));
    }

    /// <summary>The error in units in the last place of the true value.</summary>
    public static double Ulps(double found, BigInteger exact)
    {
        var unit = BigInteger.One << Math.Max((int)BigInteger.Abs(exact).GetBitLength() - 53, Bits - 1074);
        return double.IsFinite(found)
            ? (double)(BigInteger.Abs(Of(found) - exact) * 1000 / unit) / 1000 : double.PositiveInfinity;
    }

    // Every `stride`th term of the exponential series from the power `first`, to about 200 bits.
    private static BigInteger Series(BigInteger x, int first, int stride, int sign)
    {
        var (sum, term) = (BigInteger.Zero, first == 0 ? One : x);
        for (var power = first; power < (stride == 1 ? 40 : 90); power += stride)
        {
            sum += term;
            for (var k = 1; k <= stride; k++)
                term = Times(term, x) / (power + k);
            term *= sign;
        }
        return sum;
    }

    // With a sign of -1 it is the arctangent.
    private static BigInteger Atanh(BigInteger x, int sign = 1, int terms = 500)
    {
        var (sum, square) = (BigInteger.Zero, sign * Times(x, x));
        for (var k = 0; k < terms; k++, x = Times(x, square))
            sum += x / (2 * k + 1);
        return sum;
    }
}
