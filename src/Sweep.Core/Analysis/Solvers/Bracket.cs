using Sweep.Kernels;
using static Sweep.Kernels.Control;
using static Sweep.Kernels.Lanes;

namespace Sweep.Analysis.Solvers;

/// <summary>
/// Finds where something changes within a step, by the Illinois method (Dowell and Jarratt 1971). Bisection takes over where
/// that stalls, as it does at a jump.
/// </summary>
internal static class Bracket
{
    /// <summary>The share of a step to which a change is located: a little above the rounding in dense output.</summary>
    public const double Precision = 1.0 / (1L << 46);

    // Illinois moves both ends within three tries, so a fourth that has not halved the bracket bisects it.
    private const int Patience = 3;

    /// <summary>
    /// The first fraction of the step that is known to be beyond the change. <paramref name="at"/> gives a level whose sign
    /// guides the search, and the test that decides. That test fails at <paramref name="from"/> and holds at
    /// <paramref name="to"/>.
    /// </summary>
    public static Real Root((Real At, Real Level) from, (Real At, Real Level) to, Func<Real, (Real Level, Mask Beyond)> at)
    {
        Var low = new(from.At), high = new(to.At), below = new(from.Level), above = new(to.Level);
        Var lastMoved = new(0), tries = new(0), halvedAt = new(to.At - from.At);
        // Near a step's start its dense output is finer, and an event that soon follows another needs that.
        Real Tolerance() => Precision * Max(high.Value, Precision);
        While(() => high.Value - low.Value > Tolerance(), () =>
        {
            var width = high.Value - low.Value;
            var share = below.Value / (below.Value - above.Value);
            var trusted = (share >= 0) & (share <= 1) & (tries.Value < Patience);
            var theta = low.Value + Clamp(Select(trusted, share, 0.5) * width, 0.5 * Tolerance(), width - 0.5 * Tolerance());
            var (level, beyond) = at(theta);

            var moved = Select(beyond, 1, -1);
            var weight = Select(moved.Is(lastMoved.Value), 0.5, 1);
            below.Value = Select(beyond, weight * below.Value, level);
            above.Value = Select(beyond, level, weight * above.Value);
            low.SetWhere(!beyond, theta);
            high.SetWhere(beyond, theta);
            lastMoved.Value = moved;

            var halved = high.Value - low.Value <= 0.5 * halvedAt.Value;
            halvedAt.SetWhere(halved, high.Value - low.Value);
            tries.Value = Select(halved, 0, tries.Value + 1);
        });
        return high.Value;
    }
}
