using Sweep.Kernels;
using static Sweep.Kernels.Control;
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
    private const int Quartic = 4;

    // The integrals of θ² (1 - θ)², θ³ (1 - θ)², θ³ (1 - θ)³ and θ⁴ (1 - θ)³.
    private static readonly double[] BumpMeans = [1.0 / 30, 1.0 / 60, 1.0 / 140, 1.0 / 280];

    // The Gauss-Legendre rule of five nodes.
    private static readonly (double Theta, double Weight)[] Gauss =
    [
        (0.046910077030668004, 0.11846344252809454), (0.23076534494715845, 0.23931433524968324), (0.5, 64.0 / 225),
        (0.7692346550528415, 0.23931433524968324), (0.953089922969332, 0.11846344252809454),
    ];

    public State Begin => Coefficients[0];
    public int Degree => Coefficients.Length - 1;

    /// <summary>x₀ + θ (Δ + (1 - θ) (a + θ (b + (1 - θ) c))), the form in which dense output is published.</summary>
    public static DenseOutput Nested(Real t, Real h, State begin, State end, State a, State b, State c) =>
        new(t, h, [begin, end - begin + a, b + c - a, -1 * (b + 2 * c), c], end,
            0.5 * (begin + end) + 1.0 / 12 * (2 * a + b) + 1.0 / 30 * c);

    /// <summary>
    /// The cubic that meets the values and rates at both ends, plus θ² (1 - θ)² (b₀ + θ (b₁ + (1 - θ) (b₂ + θ b₃))) for as many
    /// <paramref name="bumps"/> as there are.
    /// </summary>
    public static DenseOutput Hermite(Real t, Real h, State begin, State end, State rateBefore, State rateAfter, State[] bumps)
    {
        var (a, none) = (h * rateBefore - (end - begin), State.Filled(begin.Count, 0));
        State[] nest = [begin, end - begin, a, end - begin - h * rateAfter - a, .. bumps];
        State[] polynomial = [nest[^1]];
        for (var depth = nest.Length - 2; depth >= 0; depth--)
        {
            polynomial = depth % 2 == 0 ? [nest[depth], .. polynomial]
                : [.. polynomial.Append(none).Zip(polynomial.Prepend(-1 * nest[depth]), (own, lower) => own - lower)];
        }
        var mean = bumps.Zip(BumpMeans, (bump, weight) => weight * bump)
            .Aggregate(0.5 * (begin + end) + h * (1.0 / 12) * (rateBefore - rateAfter), (sum, term) => sum + term);
        return new(t, h, polynomial, end, mean);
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

    /// <summary>The mean over the step of a smooth function of θ and the state, about as exact as the step itself.</summary>
    public State Average(Func<Real, State, State> function) =>
        Samples().Select(sample => sample.Weight * function(sample.Theta, sample.State)).Aggregate((sum, term) => sum + term);

    /// <summary>The nodes of that mean, from the first to the last: Simpson's for a quartic, and otherwise Gauss's.</summary>
    public (Real Theta, double Weight, State State)[] Samples() =>
        Degree <= Quartic ? [(0, 1.0 / 6, Begin), (0.5, 4.0 / 6, At(0.5)), (1, 1.0 / 6, End)]
        : [.. Gauss.Select(node => ((Real)node.Theta, node.Weight, At(node.Theta)))];

    /// <summary>Where a polynomial whose ends differ in sign crosses 0. The result is within the step whatever happens.</summary>
    public static Real Zero(Real[] polynomial, int refinements)
    {
        (Real At, Real Value) from = (0, polynomial[0]), to = (1, Sum(polynomial));
        for (var pieces = 1; pieces < Pieces(polynomial.Length - 1); pieces *= 2)
        {
            var middle = 0.5 * (from.At + to.At);
            var value = Horner(polynomial, middle);
            var beyond = WithSign(value, polynomial[0]) <= 0;
            from = (Select(beyond, from.At, middle), Select(beyond, from.Value, value));
            to = (Select(beyond, middle, to.At), Select(beyond, value, to.Value));
        }
        return Zero(polynomial, from, to, refinements);
    }

    /// <summary>Gives one variable's value at each place within the step where it turns.</summary>
    public void EachTurn(int variable, Action<Real> take)
    {
        var (slope, pieces) = (Derivative(Of(variable)), Pieces(Degree));
        Real[] slopes = [slope[0], .. Enumerable.Range(1, pieces - 1).Select(k => Horner(slope, (double)k / pieces)), Sum(slope)];
        Mask Turns(int piece) => Select(slopes[piece] < 0, slopes[piece + 1] >= 0, slopes[piece + 1] < 0);
        Real NextAfter(Real done) => Enumerable.Range(0, pieces).Reverse()
            .Aggregate((Real)pieces, (later, k) => Select(Turns(k) & (done < k), k, later));

        var piece = new Var(NextAfter(-1));
        While(() => piece.Value < pieces, () =>
        {
            (Real, Real) Edge(int side) => ((piece.Value + side) * (1.0 / pieces), Enumerable.Range(1, pieces - 1)
                .Aggregate(slopes[side], (other, k) => Select(piece.Value.Is(k), slopes[k + side], other)));
            // The value errs by the square of the place's error.
            take(Horner(Of(variable), Zero(slope, Edge(0), Edge(1), 2)));
            piece.Value = pieces == 1 ? 1 : NextAfter(piece.Value);
        });
    }

    // A step of higher degree is longer. Each of this many parts of it is about as plain as a quartic's whole step.
    private static int Pieces(int degree) => degree <= Quartic ? 1 : degree <= 3 * Quartic ? 4 : 8;

    // The secant, and then Newton's method.
    private static Real Zero(Real[] polynomial, (Real At, Real Value) from, (Real At, Real Value) to, int refinements)
    {
        Real Within(Real theta) => Min(Max(theta, from.At), to.At);
        var theta = Within(from.At + (to.At - from.At) * (from.Value / (from.Value - to.Value)));
        for (var i = 0; i < refinements; i++)
            theta = Within(theta - Horner(polynomial, theta) / Horner(Derivative(polynomial), theta));
        return theta;
    }
}
