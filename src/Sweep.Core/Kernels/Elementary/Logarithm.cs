using static Sweep.Kernels.Elementary.Evaluation;
using static Sweep.Kernels.Elementary.Exponential;
using static Sweep.Kernels.Lanes;

namespace Sweep.Kernels.Elementary;

/// <summary>Logarithms and powers, from x = 2^e (1 + f) and log(1 + f) = 2 atanh(u / 2), where u = f / (1 + f / 2).</summary>
internal static class Logarithm
{
    public const double Log2OfE = 1.4426950408889634;

    // A power multiplies the logarithm's error by its exponent. Up to this one, the series' first term alone needs more digits.
    private const double Moderate = 32;

    // Beyond this exponent, any base but 1 overflows or underflows.
    private const double Immense = 1e20;

    private const double LeastNormal = 2.2250738585072014e-308, RootOfHalf = 0.7071067811865476;

    public static Real Log(Real x) => Unfused(() =>
    {
        var (e, m) = Reduce(x);
        var f = m - 1;
        var s = f / (m + 1);
        // 2 atanh(s) = 2s + s³ P(s²), a minimax fit; and 2s = f - s f, which leaves f itself exact.
        var fit = EvenAndOdd(s * s, 0.6666666666666734, 0.3999999999941653, 0.28571428742069443, 0.22222198599503498,
            0.18183563197007324, 0.15314074716773812, 0.14795746162464976);
        return AtEdges(x, Fma(e, Ln2, Deduct(f, s, Deduct(f, s * s, fit))));
    });

    public static Real Log10(Real x) =>
        Unfused(() => AtEdges(x, (Precise(x) * new DoubleDouble(0.4342944819032518, 1.098319650216765e-17)).Rounded));

    public static Real Log2(Real x) =>
        Unfused(() => AtEdges(x, (Precise(x) * new DoubleDouble(Log2OfE, 2.0355273740931033e-17)).Rounded));

    public static Real Log1p(Real x) => Unfused(() => AtEdges(1 + x, Precise(DoubleDouble.Sum(1, x)).Rounded));

    /// <summary>The logarithm of a positive, finite number that has more digits than a double.</summary>
    public static DoubleDouble Precise(DoubleDouble x)
    {
        var excess = x.Low / x.High;
        return Precise(x.High) + new DoubleDouble(excess, -0.5 * excess * excess);
    }

    public static Real Pow(Real x, Real y) => Unfused(() =>
    {
        var (e, m) = Reduce(x);
        var usual = PowerAtEdges(x, y, Raised(e, ShortSeries(m), y).Exp);
        var whole = Floor(y).Is(y);
        return Unless(!(Abs(y) <= Moderate) | y.Is(0) | (whole & (x < 0)), usual, () =>
        {
            var (e, m) = Reduce(Abs(x));
            var power = Raised(e, LongSeries(m), Clamp(y, -Immense, Immense));
            // Far out of range, r is all rounding.
            var magnitude = PowerAtEdges(Abs(x), y, (power with { R = Clamp(power.R, -1, 1) }).Exp);
            var sign = Select(whole, Select(Floor(0.5 * y).Is(0.5 * y), 1, -1), double.NaN);
            return Select(y.Is(0) | x.Is(1), 1, Select(x < 0, sign * magnitude, magnitude));
        });
    });

    /// <summary>A whole power by repeated squaring.</summary>
    public static Real Pow(Real x, int n) =>
        n < 0 ? 1 / Pow(x, -n) : n == 0 ? 1 : n % 2 == 1 ? Pow(x, n - 1) * x : Square(Pow(x, n / 2));

    // y (e ln(2) + log) = k ln(2) + r. The whole part k comes off y e exactly, before anything is rounded.
    private static ReducedExponent Raised(Real e, DoubleDouble log, Real y)
    {
        var k = Fma(y, Fma(log.Rounded, Log2OfE, e), Rounder) - Rounder;
        Real halvings = ProductError(y, e, k), product = y * log.High;
        var rest = Fma(halvings, Ln2Rest, Fma(y, log.Low, ProductError(y, log.High, product)));
        return new(Clamp(k, -1100, 1100), Fma(halvings, Ln2, product) + rest);
    }

    private static DoubleDouble Precise(Real x)
    {
        var (e, m) = Reduce(x);
        return new DoubleDouble(e, 0) * new DoubleDouble(Ln2, Ln2Rest) + LongSeries(m);
    }

    // log(m) = u + u³ P(u²), a minimax fit, to 58 bits.
    private static DoubleDouble ShortSeries(Real m)
    {
        var (u, rest) = Ratio(m);
        return new(u, Fma(u * (u * u), EvenAndOdd(u * u, 0.08333333333333418, 0.012499999999817666, 0.0022321428704741753,
            0.0004340273163965527, 8.878692967288732e-05, 1.8693938863249283e-05, 4.5153033943069385e-06), rest));
    }

    // log(m) = u + u³ / 12 + u⁵ P(u²), to 63 bits, since a power can multiply its relative error by 745.
    private static DoubleDouble LongSeries(Real m)
    {
        const double Twelfth = 1.0 / 12, TwelfthRest = 4.625929269271485e-18;
        var (u, rest) = Ratio(m);
        var square = u * u;
        var cube = new DoubleDouble(square, ProductError(u, u, square)) * new DoubleDouble(u, 0);
        var higher = Fma(square, EvenAndOdd(square, 0.012500000000000705, 0.0022321428570390286, 0.00043402778359234213,
            8.87782439770922e-05, 1.8782662798534543e-05, 4.0456594512913036e-06, 1.006800630708666e-06), TwelfthRest);
        var head = Fma(cube.High, Twelfth, u);
        var lost = Fma(rest, Polynomial(square, 1, 0.25, 0.0625), Fma(cube.High, Twelfth, u - head));
        return new(head, Fma(cube.High, higher, Fma(cube.Low, Twelfth + higher, lost)));
    }

    private static DoubleDouble Ratio(Real m)
    {
        Real f = m - 1, half = 0.5 * f, reciprocal = 1 / Fma(m, 0.5, 0.5), u = f * reciprocal;
        return new(u, Deduct(f - u, u, half) * reciprocal);
    }

    // A positive x as 2^e m, with m from √½ to √2. Adding the gap between the bits of √½ and 1 carries into the exponent at √2.
    private static (Real E, Real M) Reduce(Real x)
    {
        const double Field = 1L << FractionBits;
        var (subnormal, least) = (x < LeastNormal, BitConverter.DoubleToUInt64Bits(RootOfHalf));
        var bits = Word.BitsOf(Select(subnormal, x * Field, x)) + (BitConverter.DoubleToUInt64Bits(1) - least);
        var bias = Select(subnormal, Field + ExponentBias + FractionBits, Field + ExponentBias);
        return (((bits >> FractionBits) | Word.BitsOf(Field)).AsReal() - bias, ((bits & ((ulong)Field - 1)) + least).AsReal());
    }

    private static Mask IsPositiveAndFinite(Real x) => x < x + x;

    private static Real AtEdges(Real x, Real log) =>
        Select(x > 0, Select(x <= double.MaxValue, log, x), Select(x.Is(0), double.NegativeInfinity, double.NaN));

    private static Real PowerAtEdges(Real x, Real y, Real power)
    {
        var ofZero = Select(y > 0, 0, Select(y < 0, double.PositiveInfinity, double.NaN));
        // Where the exponent is known to be positive, 0, infinity and NaN are their own powers.
        var edge = ofZero.IsZero ? Select(x < 0, double.NaN, x)
            : Select(x.Is(0), ofZero, Select(x > 0, Select(y > 0, double.PositiveInfinity, Select(y < 0, 0, y)), double.NaN));
        return Select(IsPositiveAndFinite(x), power, edge);
    }
}
