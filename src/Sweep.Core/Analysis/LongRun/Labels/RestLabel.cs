using Sweep.Analysis.Solvers;
using Sweep.Kernels;
using static Sweep.Kernels.Lanes;

namespace Sweep.Analysis.LongRun.Labels;

/// <summary>The tests for <c>fixed-point</c> and <c>extinct</c>.</summary>
internal static class RestLabel
{
    // How near an equilibrium must be: relative to each variable, or to its peak where it rests at 0.
    private const double Near = 1e-4, NearZero = 1e-7;

    // A stillness that is not confirmed by an equilibrium must last for this share of the run.
    private const double ShareOfRun = 0.25;

    /// <summary>Whether there is a stable equilibrium close by, and where.</summary>
    public static (Mask Rests, State At) Solve(Orbit orbit, RestCheck check, Mask neutralToo)
    {
        var atZero = NearZero * orbit.Peak.Value + Resolution.Of(orbit.Dynamics).SolverError * orbit.Tolerances.Fine;
        return check.Confirm(neutralToo: neutralToo, tolerance: rest =>
            State.Of(rest.Count, i => Select(rest[i].Is(0), atZero[i], Near * orbit.Circles.Size(i, Abs(rest[i])))));
    }

    /// <summary>Where the equations depend on time or have no Jacobian, rest is known by its stillness and its pull.</summary>
    public static Mask Holds(Orbit orbit, Evidence evidence) => evidence.IsMature & evidence.IsStill & evidence.Contracts
        & (orbit.Forcing.Active | (evidence.Window.Length >= ShareOfRun * Legs.Span(orbit.Options)));
}
