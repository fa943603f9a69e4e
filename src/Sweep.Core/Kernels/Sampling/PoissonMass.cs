using Sweep.Kernels.Elementary;
using static Sweep.Kernels.Lanes;

namespace Sweep.Kernels.Sampling;

/// <summary>
/// The logarithm of a Poisson probability in Loader's form (2000, Fast and accurate computation of binomial probabilities). The
/// usual one cancels terms as large as the mean, and so loses every digit when that is large.
/// </summary>
internal static class PoissonMass
{
    private const double LogRootOfTwoPi = 0.9189385332046728;

    // From here on, five terms of Stirling's series are exact to rounding.
    private const int LeastForSeries = 16;

    // Nearer the mean than this, the deviance is taken from eight terms of its series.
    private const double Near = 0.1;

    private static readonly double[] Stirling = [1.0 / 12, -1.0 / 360, 1.0 / 1260, -1.0 / 1680, 1.0 / 1188];
    private static readonly double[] SmallErrors = TabulateErrors();

    /// <summary>Stirling's formula is taken at k + 1, which serves k = 0 too.</summary>
    public static Real Log(Real k, Real mean)
    {
        var x = k + 1;
        var error = Select(x < LeastForSeries, Table.Gather(SmallErrors)(x), Polynomial(1 / (x * x), Stirling) / x);
        return Logarithm.Log(Sqrt(x) / mean) - LogRootOfTwoPi - error - Deviance(x, mean);
    }

    // x log(x / mean) + mean - x.
    private static Real Deviance(Real x, Real mean)
    {
        var v = 0.5 * (x - mean) / (0.5 * x + 0.5 * mean);
        var series = Polynomial(v * v, [.. Enumerable.Range(1, 8).Select(j => 2.0 / (2 * j + 1))]);
        return Select(Abs(v) < Near, v * (x - mean + x * (v * v) * series), x * Logarithm.Log(x / mean) + (mean - x));
    }

    // The error at j exceeds that at j + 1 by atanh(u) / u - 1, where u = 1 / (2 j + 1). Plain arithmetic gives every machine the
    // same bits.
    private static double[] TabulateErrors()
    {
        static double Horner(IEnumerable<double> series, double x) => series.Reverse().Aggregate((sum, c) => sum * x + c);
        var errors = new double[LeastForSeries + 1];
        errors[^1] = Horner(Stirling, 1.0 / (LeastForSeries * LeastForSeries)) / LeastForSeries;
        for (var j = LeastForSeries - 1; j > 0; j--)
        {
            var square = 1.0 / ((2 * j + 1) * (2 * j + 1));
            errors[j] = errors[j + 1] + square * Horner(Enumerable.Range(1, 20).Select(m => 1.0 / (2 * m + 1)), square);
        }
        return errors;
    }
}
