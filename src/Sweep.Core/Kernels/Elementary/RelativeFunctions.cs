using static Sweep.Kernels.Lanes;

namespace Sweep.Kernels.Elementary;

/// <summary>
/// (exp(u) - 1) / u and sin(u) / u, and their derivatives of any order, with their limits at 0. They are the integrals over
/// s from 0 to 1 of exp(u s) and cos(u s), so integrating by parts gives each order from the one before.
/// </summary>
internal static class RelativeFunctions
{
    // For |u| below 1, where the recurrence cancels, the next term is under 1e-17.
    private const int SeriesTerms = 19;

    /// <summary>A bound on the error, which each step of the recurrence multiplies.</summary>
    public static double Ulps(int order) => 8 * Math.Pow(8, order);

    public static Real Exprel(Real u, int order) => Unfused(() =>
    {
        if (order == 0)
            return ExprelFraction(u).Top / ExprelFraction(u).Bottom;
        var (exp, perU) = (Exponential.Exp(u), 1 / u);
        var far = (exp - 1) * perU;
        for (var k = 1; k <= order; k++)
            far = (exp - k * far) * perU;
        return Select(Abs(u) < 1, Polynomial(u, Series(order, _ => 1)), Select(exp > double.MaxValue, exp, far));
    });

    /// <summary>(exp(u) - 1) / u as a fraction that is never 0/0, so that its reciprocal too takes one division.</summary>
    public static (Real Top, Real Bottom) ExprelFraction(Real u) => Unfused(() =>
    {
        var reduced = ReducedExponent.Of(Clamp(u, Exponential.Least, Exponential.Most));
        var near = reduced.K.Is(0);
        return (Select(near, Fma(reduced.R, reduced.Curve, 1), reduced.Exp - 1), Select(near, 1, Min(Exponential.Most, u)));
    });

    public static Real Sinc(Real u, int order) => Unfused(() =>
    {
        var (angle, perU) = (Trigonometric.Of(u), 1 / u);
        var far = angle.Sin * perU;
        for (var k = 1; k <= order; k++)
            far = ((k % 4 < 2 ? 1 : -1) * (k % 2 == 0 ? angle.Sin : angle.Cos) - k * far) * perU;
        return Select(Abs(u) < 1, Polynomial(u, Series(order, power => QuarterCosine(power + order))), far);
    });

    /// <summary>The same on the host, with the platform's functions.</summary>
    public static double Exprel(double u, int order) => Math.Abs(u) < 1 ? Horner(u, Series(order, _ => 1))
        : Math.Exp(u) > double.MaxValue ? double.PositiveInfinity
        : (Math.Exp(u) - (order == 0 ? 1 : order * Exprel(u, order - 1))) / u;

    public static double Sinc(double u, int order)
    {
        if (Math.Abs(u) < 1)
            return Horner(u, Series(order, power => QuarterCosine(power + order)));
        var wave = (order % 4 < 2 ? 1 : -1) * (order % 2 == 0 ? Math.Sin(u) : Math.Cos(u));
        return (wave - (order == 0 ? 0 : order * Sinc(u, order - 1))) / u;
    }

    private static int QuarterCosine(int quarters) => quarters % 2 == 1 ? 0 : 1 - quarters % 4;

    private static double Horner(double u, double[] coefficients) => coefficients.Reverse().Aggregate((sum, c) => sum * u + c);

    private static double[] Series(int order, Func<int, int> sign)
    {
        var (coefficients, factorial) = (new double[SeriesTerms], 1.0);
        for (var power = 0; power < SeriesTerms; power++)
        {
            coefficients[power] = sign(power) / (factorial * (power + order + 1));
            factorial *= power + 1;
        }
        return coefficients;
    }
}
