using Sweep.Kernels;
using Sweep.Models;
using static Sweep.Kernels.Lanes;

namespace Sweep.Analysis.Stability;

/// <summary>An eigenvalue or characteristic root, and how far from it the true one may lie. NaN marks one not found.</summary>
internal sealed record Eigenvalue(Real Re, Real Im, Real Error)
{
    public Real Modulus => Im.IsZero ? Abs(Re) : Select(Im.Is(0), Abs(Re), Sqrt(Re * Re + Im * Im));
}

/// <summary>The eigenvalues at an equilibrium.</summary>
/// <param name="Eigenvalues">All of them, or the rightmost roots of a dde.</param>
/// <param name="Known">False where they could not be computed.</param>
/// <param name="MoreUnstable">The number of a dde's unstable roots beyond those listed, or NaN for too many to count.</param>
internal sealed record Spectrum(IReadOnlyList<Eigenvalue> Eigenvalues, Mask Known, Real MoreUnstable)
{
    /// <inheritdoc cref="Linearisation.Kinked"/>
    public Mask Kinked { get; init; } = false;

    /// <summary>
    /// The spectrum of the linearisation at <paramref name="x"/>, within its totals. <paramref name="ignored"/> leaves
    /// some variables out, each giving a stable eigenvalue in its place;
    /// <paramref name="allRoots"/> asks for more of a dde's than decide its class.
    /// </summary>
    public static Spectrum At(Point point, IReadOnlyList<Estimate> x, IReadOnlyList<Mask>? ignored = null, bool allRoots = false)
    {
        var dynamics = point.Dynamics;
        if (ModelLimits.IsLarge(dynamics.Model))
            return new SparseLinearisation(point, x, ignored).Eigenvalues();
        var (jacobians, kinked) = Linearisation.At(point, x);
        for (var k = 0; ignored is not null && k < jacobians.Length; k++)
        {
            var stable = k == 0 ? dynamics.Region.Inside : 0;
            jacobians[k] = [.. jacobians[k].Select((row, i) =>
                row.Select((entry, j) => Estimate.Choose(ignored[i] | ignored[j], i == j ? stable : 0, entry)).ToArray())];
        }
        jacobians = new Linearisation(jacobians, kinked).WithinTotals(point).Jacobians;
        var spectrum = jacobians.Length == 1
            ? MatrixSpectrum.Of(jacobians[0], dynamics.Region)
            : CharacteristicRoots.Of(jacobians, point.Values(dynamics.Delays), allRoots);
        return spectrum with { Kinked = kinked };
    }
}
