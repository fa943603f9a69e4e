using Sweep.Kernels;
using static Sweep.Kernels.Lanes;

namespace Sweep.Analysis.Solvers;

/// <summary>
/// A solution over one step, as a polynomial of any degree for each variable in the fraction θ of the step. It is all that
/// observers and a dde's history know of a method.
/// </summary>
/// <param name="Start">The time at θ = 0.</param>
/// <param name="Length">The step.</param>
/// <param name="Coefficients">Of each power of θ, the lowest first.</param>
/// <param name="End">The solver's own result at θ = 1.</param>
/// <param name="Mean">The average over the step.</param>
internal sealed record DenseOutput(Real Start, Real Length, State[] Coefficients, State End, State Mean)
{
    public State Begin => Coefficients[0];

    /// <summary>x₀ + θ (Δ + (1 - θ) (a + θ (b + (1 - θ) c))), the form in which dense output is published.</summary>
    public static DenseOutput Nested(Real t, Real h, State begin, State end, State a, State b, State c) =>
        new(t, h, [begin, end - begin + a, b + c - a, -1 * (b + 2 * c), c], end,
            0.5 * (begin + end) + 1.0 / 12 * (2 * a + b) + 1.0 / 30 * c);

    /// <summary>The cubic that meets the values and rates at both ends, plus a multiple of θ² (1 - θ)².</summary>
    public static DenseOutput Hermite(Real t, Real h, State begin, State end, State rateBefore, State rateAfter, State bump)
    {
        var a = h * rateBefore - (end - begin);
        return Nested(t, h, begin, end, a, end - begin - h * rateAfter - a, bump) with
        {
            Mean = 0.5 * (begin + end) + h * (1.0 / 12) * (rateBefore - rateAfter) + 1.0 / 30 * bump,
        };
    }

    public State At(Real theta) => State.Of(End.Count, i => Horner(Of(i), theta));

    /// <summary>The time and state at θ, which at 1 are the solver's own. <paramref name="end"/> is that time.</summary>
    public (Real Time, State State) Reached(Real theta, Real end) =>
        (Select(theta < 1, Min(Start + theta * Length, end), end), State.Select(theta < 1, At(theta), End));

    /// <summary>The step as far as θ, where its state is <paramref name="reached"/>.</summary>
    public DenseOutput Until(Real theta, State reached)
    {
        var (scaled, power) = (new List<State>(), (Real)1);
        foreach (var coefficient in Coefficients)
        {
            scaled.Add(power * coefficient);
            power *= theta;
        }
        var mean = scaled.Select((coefficient, k) => 1.0 / (k + 1) * coefficient).Aggregate((sum, term) => sum + term);
        return new(Start, theta * Length, [.. scaled], reached, mean);
    }

    /// <summary>One variable's coefficients.</summary>
    public Real[] Of(int variable) => Array.ConvertAll(Coefficients, c => c[variable]);

    public DenseOutput Take(int variables) =>
        new(Start, Length, Array.ConvertAll(Coefficients, c => c.Slice(0, variables)), End.Slice(0, variables),
            Mean.Slice(0, variables));

    public static Real Horner(IReadOnlyList<Real> polynomial, Real theta) =>
        polynomial.Reverse().Aggregate((sum, c) => sum * theta + c);

    public static Real[] Derivative(Real[] polynomial) => [.. polynomial.Skip(1).Select((c, power) => (power + 1) * c)];

    /// <summary>Where a polynomial whose ends differ in sign crosses 0. The result is within the step whatever happens.</summary>
    public static Real Zero(Real[] polynomial, int refinements)
    {
        var theta = Min(Max(polynomial[0] / (polynomial[0] - Sum(polynomial)), 0), 1);
        for (var i = 0; i < refinements; i++)
            theta = Min(Max(theta - Horner(polynomial, theta) / Horner(Derivative(polynomial), theta), 0), 1);
        return theta;
    }
}
