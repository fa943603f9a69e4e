using Sweep.Kernels.Elementary;
using static Sweep.Kernels.Control;
using static Sweep.Kernels.Lanes;

namespace Sweep.Kernels.Sampling;

/// <summary>Two uniform numbers for each attempt at a draw.</summary>
internal delegate (Real First, Real Second) Attempts(Real attempt);

/// <summary>
/// Exact Poisson and binomial draws. A small mean takes a search through the distribution, and a large one Hörmann's transformed
/// rejection, whose constants are those of PTRS (1993, Insurance: Mathematics and Economics 12) and BTRS (1993, Journal of
/// Statistical Computation and Simulation 46). Arguments that define no distribution give NaN.
/// </summary>
internal static class Counts
{
    // The least mean for which the hat functions hold.
    private const double LargeMean = 10;

    // A search that rounding has taken this far into the tail stops.
    private const double LeastProbability = Epsilon / 16;

    // Away from the hat's tails by this much, a low enough point is under the distribution for certain.
    private const double Squeeze = 0.07;

    public static Real Poisson(Real mean, Attempts uniforms)
    {
        var count = new Var(double.NaN);
        If((mean >= 0) & (mean < LargeMean), () =>
            count.Value = Search(uniforms(0).First, Exponential.Exp(-mean), k => mean / (k + 1)));
        If((mean >= LargeMean) & IsFinite(mean), () =>
        {
            var b = 0.931 + 2.53 * Sqrt(mean);
            var hat = new Hat(-0.059 + 0.02483 * b, b, mean + 0.43, 1.1239 + 1.1328 / (b - 3.4), 0.9277 - 3.6224 / (b - 2));
            count.Value = Reject(hat, double.MaxValue, k => PoissonMass.Log(k, mean), uniforms);
        });
        return count.Value;
    }

    public static Real Binomial(Real trials, Real probability, Attempts uniforms)
    {
        var valid = (trials >= 0) & IsFinite(trials) & Floor(trials).Is(trials) & (probability >= 0) & (probability <= 1);

        // The rarer outcome is counted.
        var p = Min(probability, 1 - probability);
        var (q, mean, count) = (1 - p, trials * p, new Var(double.NaN));
        If(valid & (mean < LargeMean), () =>
        {
            var none = Exponential.Exp(trials * Logarithm.Log1p(-p));
            count.Value = Search(uniforms(0).First, none, k => p * (trials - k) / (q * (k + 1)), trials);
        });
        If(valid & (mean >= LargeMean), () =>
        {
            // But for a constant factor, a binomial mass is the product of two Poisson ones.
            Real LogMass(Real k) => PoissonMass.Log(k, mean) + PoissonMass.Log(trials - k, trials * q);
            var spread = Sqrt(mean * q);
            var b = 1.15 + 2.53 * spread;
            var hat = new Hat(-0.0873 + 0.0248 * b + 0.01 * p, b, mean + 0.5, (2.83 + 5.1 / b) * spread, 0.92 - 4.2 / b);
            var atMode = LogMass(Floor((trials + 1) * p));
            count.Value = Reject(hat, trials, k => LogMass(k) - atMode, uniforms);
        });
        return Select(probability > 0.5, trials - count.Value, count.Value);
    }

    private static Real Search(Real uniform, Real first, Func<Real, Real> ratio, Real? most = null)
    {
        Var k = new(0), mass = new(first), left = new(uniform);
        While(() => (left.Value > mass.Value) & (mass.Value > LeastProbability) & (most is null ? true : k.Value < most), () =>
        {
            left.Value -= mass.Value;
            mass.Value *= ratio(k.Value);
            k.Value += 1;
        });
        return k.Value;
    }

    private static Real Reject(Hat hat, Real most, Func<Real, Real> logMass, Attempts uniforms)
    {
        Var k = new(0), attempt = new(0);
        var accepted = new Flag(false);
        While(() => !accepted.Value, () =>
        {
            var (u, v) = uniforms(attempt.Value);
            var fromEdge = 0.5 - Abs(u - 0.5);
            k.Value = Floor((2 * hat.A / fromEdge + hat.B) * (u - 0.5) + hat.Centre);
            var possible = (k.Value >= 0) & (k.Value <= most);
            accepted.Value = possible & (fromEdge >= Squeeze) & (v <= hat.Sure);
            If(possible & !accepted.Value, () =>
                accepted.Value = !(Logarithm.Log(v * hat.Height / (hat.A / Square(fromEdge) + hat.B)) > logMass(k.Value)));
            attempt.Value += 1;
        });
        return k.Value;
    }

    /// <summary>Hörmann's a, b, c, α and v_r.</summary>
    private sealed record Hat(Real A, Real B, Real Centre, Real Height, Real Sure);
}
