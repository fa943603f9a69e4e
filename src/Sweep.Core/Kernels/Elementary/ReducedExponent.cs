using static Sweep.Kernels.Elementary.Evaluation;
using static Sweep.Kernels.Elementary.Exponential;
using static Sweep.Kernels.Lanes;

namespace Sweep.Kernels.Elementary;

/// <summary>An exponent as k ln(2) + r, with |r| ≤ ln(2) / 2. Record it inside <see cref="Lanes.Unfused"/>.</summary>
internal sealed record ReducedExponent(Real K, Real R)
{
    /// <summary>(cosh(r) - 1) / r². With <see cref="Odd"/> it makes a Chebyshev fit.</summary>
    public Real Even => Polynomial(R * R, 0.5000000000000001, 0.04166666666662413, 0.0013888888917213717,
        2.4801521295954376e-05, 2.7620088445409746e-07);

    /// <summary>(sinh(r) - r) / r³.</summary>
    public Real Odd => Polynomial(R * R, 0.16666666666666669, 0.008333333333330062, 0.00019841269863053618,
        2.7557268459997064e-06, 2.510038549551032e-08);

    /// <summary>(exp(r) - 1 - r) / r².</summary>
    public Real Curve => Fma(Odd, R, Even);

    public Real Exp => ScaleB(1 + Fma(R * R, Curve, R), K);

    public static ReducedExponent Of(Real x)
    {
        var k = Fma(x, 1 / Ln2, Rounder) - Rounder;
        return new(k, Fma(k, -Ln2Rest, Remainder(x, k).High));
    }

    /// <summary>r before it is rounded.</summary>
    public static DoubleDouble Remainder(Real x, Real k) => new(Fma(k, -Ln2, x), k * -Ln2Rest);
}
