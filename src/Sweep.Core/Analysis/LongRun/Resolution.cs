namespace Sweep.Analysis.LongRun;

/// <summary>
/// The smallest differences that mean something along an orbit, each relative to a variable's size or swing. A map's states
/// carry only rounding, and a flow's the solver's error.
/// </summary>
/// <param name="SolverError">How many times <c>atol</c> a state that should be 0 may be.</param>
/// <param name="SizeShare">The share of a variable's size that is added to its swing to make its scale.</param>
/// <param name="Still">A swing that is no motion.</param>
/// <param name="Return">A return that proposes a period.</param>
/// <param name="Matches">How many returns must confirm it.</param>
/// <param name="Stationary">A change between windows' averages that a torus allows.</param>
/// <param name="Settled">One so small that a single window decides.</param>
/// <param name="SameCycle">A difference between the averages of two starts on one cycle.</param>
internal sealed record Resolution(
    double SolverError, double SizeShare, double Still, double Return, int Matches, double Stationary, double Settled,
    double SameCycle)
{
    private static readonly Resolution OfMap = new(0, 0.01, 1e-9, 1e-9, 2, 1e-6, 1e-9, 1e-6);
    private static readonly Resolution OfFlow = new(10, 0.1, 1e-5, 1e-6, 3, 1e-5, 1e-7, 1e-3);

    public static Resolution Of(Dynamics dynamics) => dynamics is Map ? OfMap : OfFlow;
}
