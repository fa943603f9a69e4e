using static Sweep.Kernels.Elementary.Evaluation;
using static Sweep.Kernels.Lanes;

namespace Sweep.Kernels.Elementary;

/// <summary>
/// exp, expm1 and tanh. Like their siblings they use only correctly rounded operations, and err by under 2 ulp.
/// </summary>
internal static class Exponential
{
    public const double Ln2 = 0.6931471805599453;
    public const double Ln2Rest = 2.3190468138462996e-17;

    // Past these exp is 0 or infinite already, and k stays within reach of ScaleB.
    public const double Least = -746, Most = 710;

    public static Real Exp(Real x) => Exp(x, 0);

    /// <summary>exp(x + low).</summary>
    public static Real Exp(Real x, Real low) => Unfused(() =>
    {
        var reduced = ReducedExponent.Of(Clamp(x, Least, Most));
        return (reduced with { R = reduced.R + low }).Exp;
    });

    /// <summary>exp(x) - 1, as 2^k (1 - 2^-k + (exp(r) - 1)).</summary>
    public static Real Expm1(Real x) => Unfused(() =>
    {
        // Below -40 the result is -1 already.
        x = Clamp(x, -40, Most);
        var reduced = ReducedExponent.Of(x);
        var (head, tail) = ReducedExponent.Remainder(x, reduced.K);
        var lead = DoubleDouble.Sum(1, -PowerOfTwo(-Min(reduced.K, 128)));
        return ScaleB(lead.High + head + Fma(Square(reduced.R), reduced.Curve, lead.Low + tail), reduced.K);
    });

    /// <summary>By the addition theorem, from |x| = k ln(2) / 2 + r, where tanh(k ln(2) / 2) = (2^k - 1) / (2^k + 1).</summary>
    public static Real Tanh(Real x) => Unfused(() =>
    {
        // From 20 on the result is 1. Rounding k down more often than up keeps a negative r from cancelling much.
        var size = Min(20, Abs(x));
        var k = Floor(Fma(size, 2 / Ln2, 0.25));
        var r = Fma(k, -Ln2 / 2, size);
        // A minimax fit in r².
        var tanh = Fma(r * (r * r), EvenAndOdd(r * r, -0.3333333333333242, 0.13333333332988048, -0.05396825352598677,
            0.021869461650652785, -0.008862359680285429, 0.0035763813642042904, -0.0013075327881088244), r);
        Real less = PowerOfTwo(k) - 1, more = PowerOfTwo(k) + 1;
        var reciprocal = 1 / Fma(less, tanh, more);
        var quotient = Fma(more, tanh, less) * reciprocal;
        // The remainder takes back the rounding of both sides of the quotient.
        var remainder = Fma(tanh, Deduct(more, quotient, less), Deduct(less, quotient, more));
        return Flipped(Fma(remainder, reciprocal, quotient), SignOf(x));
    });
}
