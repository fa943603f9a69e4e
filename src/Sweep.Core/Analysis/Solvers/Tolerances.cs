using Sweep.Analysis.Structure;
using Sweep.Expressions;
using Sweep.Kernels;
using static Sweep.Kernels.Lanes;

namespace Sweep.Analysis.Solvers;

/// <summary>The absolute errors allowed: the study's <c>atol</c>, or else shares of each variable's scale.</summary>
internal sealed class Tolerances
{
    // The absolute tolerance takes over from the relative one below this share of a variable's typical size.
    private const double Crossover = 0.01;

    // A variable that has always been small is taken to be no smaller than this share of its scale.
    private const double LeastTypical = 1e-4;

    private const double LoosestForLabels = 1e-8;

    // Under a given atol, a species far below it would otherwise be noise, and so would the time of its return.
    private const double RareSpecies = 1e-5, RareStage = 1e-4;

    private readonly Orbit orbit;
    private readonly List<int[]> groups;

    public Tolerances(Orbit orbit)
    {
        var dynamics = orbit.Dynamics;
        (this.orbit, Scale) = (orbit, Scales.Of(orbit.Point, dynamics.Steady, orbit.Start, areRates: true));
        groups = RareGroups.Of(dynamics, Saturation.WhenRare(dynamics.Equations, dynamics), orbit.IsPerCapita);
        for (var i = 0; i < dynamics.Size; i++)
            orbit.Point.Define(Symbol(dynamics.Variables[i]), Given ?? Crossover * orbit.Options.Rtol * Scale[i]);
    }

    /// <summary>Each variable's natural size, which follows its unit.</summary>
    public State Scale { get; }

    /// <summary>That size, or less while the orbit has never come near it.</summary>
    public State Typical => orbit.Peak.Value.Zip(Scale, (peak, scale) => Clamp(peak, LeastTypical * scale, scale));

    /// <summary>Each variable's absolute tolerance, before rarity tightens it.</summary>
    public State Absolute => Given is { } atol ? State.Filled(Scale.Count, atol) : OwnAt(orbit.Options.Rtol);

    /// <summary>The same for the orbit that is followed for a label.</summary>
    public State Fine => OwnAt(FineRtol);

    /// <summary>A label is the equations' own, so it takes no loose tolerance from the study.</summary>
    public double FineRtol => Math.Min(orbit.Options.Rtol, LoosestForLabels);

    private double? Given => orbit.Options.Atol;

    /// <summary>Stands in an expression for a variable's absolute tolerance.</summary>
    public static Expr Symbol(Expr variable) => Expr.Symbol("~" + variable.Name);

    /// <summary>Whether a variable can be followed in proportion to its size however small it gets.</summary>
    public bool IsRelative(int i) => groups.Exists(group => group.Contains(i));

    /// <summary>For each variable, at most 1: how rare its rarest group is, given the variables' sizes as shares.</summary>
    public State Rarity(State shares) => LeastOfGroups(1, group => Greatest(group.Select(j => shares[j])));

    /// <summary>For each variable, the size of a group of its own that has died out, up to <paramref name="most"/>.</summary>
    public State AmongTheDead(State sizes, Real most) => LeastOfGroups(most, group =>
        Select(All(group.Select(j => orbit.X[j].Value.Is(0))), Greatest(group.Select(j => sizes[j])), most));

    /// <summary>The error allowed in a step, as a function of the variables' sizes in it.</summary>
    public Func<State, State> OfStep(double rtol, bool forLabel)
    {
        var (absolute, perTypical, peak) = (OwnAt(rtol), Typical.Map(size => 1 / size), orbit.Peak.Value);
        return sizes =>
        {
            var rarity = Rarity(sizes * perTypical);
            // An angle is no less exact for having turned many times.
            return State.Of(sizes.Count, i => Fma(rtol, orbit.Circles.Size(i, sizes[i]),
                Given is { } atol && !forLabel ? Below(atol + Tiny, i, sizes[i], peak[i]) : Fma(absolute[i], rarity[i], Tiny)));
        };
    }

    private State LeastOfGroups(Real most, Func<int[], Real> ofGroup)
    {
        Real[] least = [.. State.Filled(Scale.Count, most)];
        foreach (var group in groups)
        {
            var value = ofGroup(group);
            Array.ForEach(group, i => least[i] = Min(least[i], value));
        }
        return new(least);
    }

    // Terms of a variable's own scale leave some rounding in it. A given atol can only tighten the rest.
    private State OwnAt(double rtol) => Typical.Zip(Scale, (typical, scale) =>
        Min(Max(Crossover * rtol * typical, 8 * Epsilon * scale), Given ?? double.PositiveInfinity));

    // A stage that starts empty fills like a high power of time, which no step follows to a relative tolerance.
    private Real Below(double atol, int i, Real size, Real peak) =>
        orbit.IsPerCapita[i] ? Min(Fma(RareSpecies, size, Tiny), atol)
        : orbit.RightHandSide.IsStage(i) ? Min(Fma(RareStage, size, Select(peak > atol, Tiny, atol)), atol)
        : atol;
}
