using Sweep.Kernels;
using static Sweep.Kernels.Lanes;

namespace Sweep.Analysis.Stability;

internal enum StabilityClass { StableNode, StableFocus, Saddle, UnstableNode, UnstableFocus, Nonhyperbolic }

/// <summary>What a spectrum says of its equilibrium. The numbers are NaN where the spectrum is not known.</summary>
internal sealed record Classification(Real Class, Real Leading, Real Unstable, Mask IsStable)
{
    /// <summary>In the order of <see cref="StabilityClass"/>.</summary>
    public static readonly string[] Labels =
        ["stable-node", "stable-focus", "saddle", "unstable-node", "unstable-focus", "nonhyperbolic"];

    public static Classification Of(Spectrum spectrum, Dynamics dynamics)
    {
        var (values, region) = (spectrum.Eigenvalues, dynamics.Region);
        Real Doubt(Eigenvalue value) => value.Error + region.Rounding;
        Mask Rotates(Eigenvalue value) => Abs(value.Im) > value.Error;
        Real Highest(Func<Eigenvalue, Real> measure) =>
            values.Aggregate((Real)double.NegativeInfinity, (highest, value) => Max(measure(value), highest));

        var neutral = spectrum.Kinked | Any(values.Select(value => Abs(region.Margin(value)) <= Doubt(value)));
        var unstable = Sum(values.Select(value => Indicator(region.Margin(value) > Doubt(value)))) + spectrum.MoreUnstable;
        // A real eigenvalue that ties with a complex pair, as in a three-year life cycle, makes a node.
        var focus = Highest(value => Select(Rotates(value), region.Growth(value) - Doubt(value), double.NegativeInfinity))
            > Highest(value => Select(Rotates(value), double.NegativeInfinity, region.Growth(value) + Doubt(value)));
        // A dde always has stable roots too, so it is a saddle only where an ode of its size would be.
        var hyperbolic = Select(unstable.Is(0), (double)StabilityClass.StableNode + Indicator(focus),
            Select(unstable < dynamics.Dimension, (double)StabilityClass.Saddle,
                (double)StabilityClass.UnstableNode + Indicator(focus)));

        var leading = Highest(value => region.Growth(value));
        Real IfKnown(Real value) => Select(spectrum.Known, value, double.NaN);
        return new(IfKnown(Select(neutral, (double)StabilityClass.Nonhyperbolic, hyperbolic)),
            IfKnown(Select(leading.Is(0), 0, leading)), IfKnown(unstable), spectrum.Known & !neutral & unstable.Is(0));
    }
}
