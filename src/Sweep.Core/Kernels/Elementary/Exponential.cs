using static Sweep.Kernels.Lanes;

namespace Sweep.Kernels.Elementary;

/// <summary>
/// exp, expm1 and tanh. Like their siblings they use only correctly rounded operations, and err by under 2 ulp.
/// </summary>
internal static class Exponential
{
    public const double Ln2 = 0.6931471805599453;
    public const double Ln2Rest = 2.3190468138462996e-17;

    public static Real Exp(Real x) => Exp(x, 0);

    /// <summary>exp(x + low), as 2^k exp(r) with |r| ≤ ln(2) / 2.</summary>
    public static Real Exp(Real x, Real low) => Unfused(() =>
    {
        // Past these the result is 0 or infinite already, and k stays within reach of ScaleB.
        x = Clamp(x, -746, 710);
        var k = Round(x * (1 / Ln2));
        var r = Fma(k, -Ln2Rest, Fma(k, -Ln2, x)) + low;
        // 1 + r + r² P(r), with P a Chebyshev fit.
        return ScaleB(Polynomial(r, 1, 1, 0.5000000000000001, 0.16666666666666669, 0.04166666666662413, 0.008333333333330062,
            0.0013888888917213717, 0.00019841269863053618, 2.4801521295954376e-05, 2.7557268459997064e-06,
            2.7620088445409746e-07, 2.510038549551032e-08), k);
    });

    /// <summary>exp(x) - 1, as 2^k (exp(r) - 1 + (1 - 2^-k)).</summary>
    public static Real Expm1(Real x) => Unfused(() =>
    {
        // Below -40 the result is -1 already.
        var (k, lessOne) = Split(Clamp(x, -40, 710));
        return ScaleB((DoubleDouble.Sum(1, -ScaleB(1, -Min(k, 128))) + lessOne).Rounded, k);
    });

    /// <summary>k and exp(r) - 1, where x = k ln(2) + r, with a few more bits than a double has.</summary>
    public static (Real K, DoubleDouble LessOne) Split(Real x)
    {
        var k = Round(x * (1 / Ln2));
        var (r, rest) = DoubleDouble.Sum(Fma(k, -Ln2, x), k * -Ln2Rest);

        // r + r² / 2 + r³ P(r), with P a Chebyshev fit.
        var square = r * r;
        var head = DoubleDouble.OrderedSum(r, 0.5 * square);
        var tail = Fma(r * square, Polynomial(r, 0.16666666666666666, 0.04166666666666667, 0.008333333333333333,
            0.0013888888888883748, 0.00019841269841266415, 2.4801587325547743e-05, 2.7557319239957097e-06, 2.75572736431103e-07,
            2.5052078002329456e-08, 2.0914686968086876e-09, 1.6084327883952603e-10), Fma(rest, r, rest) + head.Low);
        return (k, DoubleDouble.OrderedSum(head.High, tail));
    }

    public static Real Tanh(Real x) => Unfused(() =>
    {
        // The form in exp cancels near 0, where a Chebyshev fit in x² takes over.
        var square = x * x;
        var near = Fma(x * square, Polynomial(square, -0.3333333333333333, 0.13333333333333042, -0.05396825396789699,
            0.021869488519008305, -0.008863235103240878, 0.0035921217511549622, -0.0014557754120478055, 0.0005896606577757043,
            -0.0002375906496055562, 9.257116129556769e-05, -3.12011014257974e-05, 6.485163482793113e-06), x);
        var far = 1 - 2 / (Exp(2 * Abs(x)) + 1);
        return Select(Abs(x) < 0.625, near, WithSign(far, x));
    });
}
