using static Sweep.Kernels.Lanes;

namespace Sweep.Kernels.Elementary;

/// <summary>Logarithms and powers, from x = 2^e (1 + f) and log(1 + f) = 2 atanh(s), where s = f / (2 + f).</summary>
internal static class Logarithm
{
    public const double Log2OfE = 1.4426950408889634;

    public static Real Log(Real x) => Unfused(() =>
    {
        var (e, f) = Reduce(x);
        var s = f / (2 + f);
        var square = s * s;
        // 2 atanh(s) = 2s + s·tail, a Chebyshev fit; and 2s = f - f²/2 + s·f²/2, which leaves f itself exact.
        var tail = square * Polynomial(square, 0.666666666666667, 0.3999999999989889, 0.28571428626253836, 0.22222211089379496,
            0.1818289243253687, 0.15331611722055008, 0.14617807153417325);
        var half = 0.5 * f * f;
        var small = Fma(s, half + tail, e * Exponential.Ln2Rest) - half;
        return AtEdges(x, Fma(e, Exponential.Ln2, f + small));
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
        var log = Precise(Abs(x));
        var power = (log with { High = AtEdges(Abs(x), log.High) }) * new DoubleDouble(y, 0);
        var magnitude = Exponential.Exp(power.High, Select(Abs(power.High) < 1000, power.Low, 0));
        var whole = Floor(y).Is(y);
        var odd = whole & !Floor(0.5 * y).Is(0.5 * y);
        var signed = Select(x < 0, Select(odd, -magnitude, Select(whole, magnitude, double.NaN)), magnitude);
        return Select(y.Is(0) | x.Is(1), 1, signed);
    });

    /// <summary>A whole power by repeated squaring.</summary>
    public static Real Pow(Real x, int n) =>
        n < 0 ? 1 / Pow(x, -n) : n == 0 ? 1 : n % 2 == 1 ? Pow(x, n - 1) * x : Square(Pow(x, n / 2));

    // pow multiplies the logarithm's error by up to 745, so it needs ten more bits.
    private static DoubleDouble Precise(Real x)
    {
        var (e, f) = Reduce(x);
        var s = new DoubleDouble(f, 0) / DoubleDouble.OrderedSum(2, f);
        var square = s * s;
        var tail = square.High * Polynomial(square.High, 0.4, 0.2857142857142937, 0.22222222221652765, 0.18181818336099848,
            0.1538459488700718, 0.1333480879881234, 0.11706126464563398, 0.11724327060846747);
        var series = new DoubleDouble(2.0 / 3, 3.700743415417188e-17) + new DoubleDouble(tail, 0);
        var atanh = new DoubleDouble(2 * s.High, 2 * s.Low) + s * square * series;
        return new DoubleDouble(e, 0) * new DoubleDouble(Exponential.Ln2, Exponential.Ln2Rest) + atanh;
    }

    // 1 + f lies between √½ and √2.
    private static (Real E, Real F) Reduce(Real x)
    {
        var lift = Select(x < 1e-300, 64, 0);
        var e = Exponent(ScaleB(x, lift) * 0.7071067811865476) + (1 - lift);
        return (e, ScaleB(x, -e) - 1);
    }

    private static Real AtEdges(Real x, Real log) =>
        Select(x > 0, Select(IsFinite(x), log, x), Select(x.Is(0), double.NegativeInfinity, double.NaN));
}
