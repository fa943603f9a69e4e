using static Sweep.Kernels.Elementary.Evaluation;
using static Sweep.Kernels.Lanes;

namespace Sweep.Kernels.Elementary;

/// <summary>
/// sinh, cosh and their inverses. The textbook formulas for the inverses cancel near 0, so they are worked in twice the digits.
/// </summary>
internal static class Hyperbolic
{
    // Below this x² is lost beside 1, so an odd function is its first term. Above its reciprocal, 1 is lost beside x².
    private const double Small = 1.0 / (1 << 28);

    public static Real Sinh(Real x) => Unfused(() => Flipped(HalfSum(Abs(x), -1), SignOf(x)));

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

    // (exp(x) ± exp(-x)) / 2 = 2^(k-1) ((1 ± 4^-k) cosh(r) + (1 ∓ 4^-k) sinh(r)), scaled last since exp(x) overflows first.
    private static Real HalfSum(Real x, double sign)
    {
        x = Min(Exponential.Most + 1, x);
        var reduced = ReducedExponent.Of(x);
        var (r, (head, tail)) = (reduced.R, ReducedExponent.Remainder(x, reduced.K));
        var falling = PowerOfTwo(-2 * Min(reduced.K, 64));
        Real ofCosh = Fma(falling, sign, 1), ofSinh = Fma(falling, -sign, 1);
        var curve = Fma(ofSinh * r, reduced.Odd, ofCosh * reduced.Even);
        return ScaleB(Fma(ofSinh, head, ofCosh) + Fma(r * r, curve, ofSinh * tail), reduced.K - 1);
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
