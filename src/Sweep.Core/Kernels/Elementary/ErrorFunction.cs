using static Sweep.Kernels.Lanes;

namespace Sweep.Kernels.Elementary;

/// <summary>
/// erf, from two Chebyshev fits: of erf(x) / x up to 1, and beyond that of exp(x²) erfc(x), which varies slowly.
/// </summary>
internal static class ErrorFunction
{
    // From here on erfc is under half a unit in the last place of 1.
    private const double Saturated = 6;

    public static Real Erf(Real x) => Unfused(() =>
    {
        var size = Min(Saturated, Abs(x));
        var square = size * size;
        var near = Fma(x, Polynomial(square, 0.1283791670955126, -0.3761263890318375, 0.11283791670954879,
            -0.026866170645076792, 0.0052239776248180145, -0.000854832698083379, 0.0001205533111164271,
            -1.4925595266831182e-05, 1.6461000484121368e-06, -1.6350312701054695e-07, 1.4659775274047436e-08,
            -1.1372848856791674e-09, 5.957176147748911e-11), x);
        var scaled = Polynomial((size - 2.5) / (size + 2.5), 0.21080636406114356, -0.3717367339489732, 0.251713193217456,
            -0.12503305237885554, 0.0399225390747838, -0.0039937011641469865, -0.002642365927759658, 0.0008759154019168855,
            0.00022837955896605415, -0.00012887649615317198, -3.4172229273553035e-05, 1.8609712314617464e-05,
            7.484801178526281e-06, -2.2842173094341345e-06, -1.562525850774316e-06, 8.134380709229634e-08);
        var far = Fma(-scaled, Exponential.Exp(-square, -ProductError(size, size, square)), 1);
        return Select(size < 1, near, WithSign(far, x));
    });
}
