namespace Sweep.Analysis.Locating.Cycles;

/// <summary>Where a function changes sign between two cycles of a branch, by the Illinois method on their chord.</summary>
/// <param name="corrector">The branch's.</param>
/// <param name="below">A cycle at which the function is negative.</param>
/// <param name="above">One at which it is not.</param>
/// <param name="test">The function, which is free of units.</param>
internal sealed class BranchRoot(Corrector corrector, BranchCycle below, BranchCycle above, Func<BranchCycle, double> test)
{
    private const int MostTries = 60;

    // The function is 0 to the solver's noise, or the bracket is as narrow as the cycles are exact.
    private const double Zero = 1e-12, Narrowest = 1e-12;

    // A function that is still this far from 0 in the narrowest bracket has jumped.
    private const double Jump = 1e-3;

    /// <summary>The cycle at which the function has been nearest 0, or the last before a jump.</summary>
    public BranchCycle Best { get; private set; } = Math.Abs(test(below)) < Math.Abs(test(above)) ? below : above;

    public bool Jumps { get; private set; }

    public IEnumerable<Turn> Narrow()
    {
        var chord = above.Unknowns - below.Unknowns;
        var normal = chord * below.Direction > 0 ? chord : -chord;
        var (low, high, atLow, atHigh, lastMoved) = (below, above, test(below), Math.Max(test(above), 0), 0);
        bool IsNarrow() => (high.Unknowns - low.Unknowns).InfinityNorm() <= Narrowest;
        for (var tries = 0; tries < MostTries && !IsNarrow() && (tries == 0 || Math.Abs(test(Best)) > Zero); tries++)
        {
            var guess = low.Unknowns + atLow / (atLow - atHigh) * (high.Unknowns - low.Unknowns);
            foreach (var turn in corrector.Solve(guess, normal, Corrector.Fine))
                yield return turn;

            // Newton's method fails close to where two branches meet.
            if (corrector.Solved is not { } found)
                yield break;
            var value = test(found);
            if (tries == 0 || Math.Abs(value) < Math.Abs(test(Best)))
                Best = found;

            var moved = value < 0 ? -1 : 1;
            var weight = moved == lastMoved ? 0.5 : 1;
            (low, high, atLow, atHigh) = value < 0 ? (found, high, value, weight * atHigh) : (low, found, weight * atLow, value);
            lastMoved = moved;
        }
        Jumps = Math.Abs(test(Best)) > Jump;
        if (Jumps)
            Best = low;
    }
}
