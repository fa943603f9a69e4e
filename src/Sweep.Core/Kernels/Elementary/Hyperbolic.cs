using static Sweep.Kernels.Lanes;

namespace Sweep.Kernels.Elementary;

/// <summary>
/// sinh, cosh and their inverses, by the textbook formulas. They cancel near 0, so they are worked in twice the digits.
/// </summary>
internal static class Hyperbolic
{
    // Below this x² is lost beside 1, so an odd function is its first term. Above its reciprocal, 1 is lost beside x².
    private const double Small = 1.0 / (1 << 28);

    public static Real Sinh(Real x) => Unfused(() => NearZero(x, HalfSum(Abs(x), -1)));

    public static Real Cosh(Real x) => Unfused(() => HalfSum(Abs(x), 1));

    public static Real Asinh(Real x) => Unfused(() => NearZero(x, Area(Abs(x), 1)));

    public static Real Acosh(Real x) => Unfused(() => Select(x >= 1, Area(x, -1), double.NaN));

    public static Real Atanh(Real x) => Unfused(() =>
    {
        var size = Abs(x);
        var log = Logarithm.Precise(DoubleDouble.OrderedSum(1, size) / DoubleDouble.OrderedSum(1, -size)).Rounded;
        return NearZero(x, Select(size < 1, 0.5 * log, Select(size.Is(1), double.PositiveInfinity, double.NaN)));
    });

    private static Real NearZero(Real x, Real magnitude) => Select(Abs(x) < Small, x, WithSign(magnitude, x));

    // (exp(x) ± exp(-x)) / 2, scaled last because exp(x) overflows before it does.
    private static Real HalfSum(Real x, double sign)
    {
        var (k, lessOne) = Exponential.Split(Min(711, x));
        var rising = DoubleDouble.One + lessOne;
        var falling = new DoubleDouble(ScaleB(sign, -2 * Min(k, 64)), 0) / rising;
        return ScaleB((rising + falling).Rounded, k - 1);
    }

    // log(x + sqrt(x² ± 1)), which for large x is log(x) + log(2).
    private static Real Area(Real x, double sign)
    {
        var (large, exact) = (x > 1 / Small, new DoubleDouble(x, 0));
        var argument = DoubleDouble.Choose(large, exact, exact + (exact * exact + new DoubleDouble(sign, 0)).Root());
        var log = Logarithm.Precise(argument) + new DoubleDouble(Select(large, Exponential.Ln2, 0), 0);
        return Select(IsFinite(x), log.Rounded, x);
    }
}
