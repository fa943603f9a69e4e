namespace Sweep.Analysis.LongRun;

/// <summary>
/// The smallest differences that mean something along an orbit, each relative to a variable's size or swing. A map's states
/// carry only rounding, and a flow's the solver's error.
/// </summary>
internal sealed record Resolution
{
    private static readonly Resolution OfMap = new()
    {
        SolverError = 0,
        SizeShare = 0.01,
        Still = 1e-9,
        Return = 1e-9,
        Drift = 1e-13,
        FewestReturns = 256,
        Solved = 1e-10,
        Neutral = 1e-8,
        Stationary = 1e-6,
        Settled = 1e-9,
        SameCycle = 1e-6,
    };

    private static readonly Resolution OfFlow = new()
    {
        SolverError = 10,
        SizeShare = 0.1,
        Still = 1e-5,
        Return = 1e-6,
        Drift = 3e-7,
        FewestReturns = 8,
        Solved = 1e-7,
        Neutral = 1e-5,
        Stationary = 1e-5,
        Settled = 1e-7,
        SameCycle = 1e-3,
    };

    /// <summary>How many absolute tolerances from 0 a state that should be 0 may be.</summary>
    public required double SolverError { get; init; }

    /// <summary>The share of a variable's size that is added to its swing to make its scale.</summary>
    public required double SizeShare { get; init; }

    /// <summary>A swing that is no motion.</summary>
    public required double Still { get; init; }

    /// <summary>A return that closes the orbit.</summary>
    public required double Return { get; init; }

    /// <summary>What rounding or the solver adds to such a return in each period.</summary>
    public required double Drift { get; init; }

    /// <summary>The returns over which a cycle that does not attract must keep closing.</summary>
    public required int FewestReturns { get; init; }

    /// <summary>A step of Newton's method on the return map that ends it.</summary>
    public required double Solved { get; init; }

    /// <summary>How far from 1 a neutral cycle's multiplier may come out.</summary>
    public required double Neutral { get; init; }

    /// <summary>A change between windows' averages that a torus allows, and one so small that a single window decides.</summary>
    public required double Stationary { get; init; }
    public required double Settled { get; init; }

    /// <summary>A difference between the averages of two starts on one cycle.</summary>
    public required double SameCycle { get; init; }

    public static Resolution Of(Dynamics dynamics) => dynamics is Map ? OfMap : OfFlow;
}
