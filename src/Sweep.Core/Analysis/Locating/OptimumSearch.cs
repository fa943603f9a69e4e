using Sweep.Analysis.Rows;
using Sweep.Studies;

namespace Sweep.Analysis.Locating;

/// <summary>
/// Closes in on an optimum between the neighbours of a line's best point, by halving the stretches on both sides of the best so
/// far. It only compares values, so an optimum at a corner or on the brink of a collapse is found as a smooth one is.
/// </summary>
internal sealed class OptimumSearch(int row, int subject, bool greatest, Scale scale) : Narrowing(row, subject)
{
    // Beside a smooth optimum, values this far within the column's error fix the place to 1/64 of what that error leaves open.
    private const double Level = 1.0 / 4096;

    /// <summary>
    /// The best so far, and the values of the axis on either side. At the end of a line, one of those is the best.
    /// </summary>
    public double At { get; set; }
    public double Before { get; set; }
    public double After { get; set; }

    /// <summary>Whether it lies where the axis, or the column's values, come to an end.</summary>
    public bool AtEnd { get; private set; }

    /// <summary>A null is worse than any value, and of equal values the earlier stays.</summary>
    public static bool Beats(PointValue value, PointValue best, bool greatest) =>
        !double.IsNaN(value.Value) && !(greatest ? value.Value <= best.Value : value.Value >= best.Value);

    public override IEnumerable<Stretch[]> Steps()
    {
        var (start, onEnd) = (At, Before == At || After == At);
        for (var halvings = 0; halvings < (onEnd && At == start ? CloseHalvings : MostHalvings); halvings++)
        {
            Stretch left = new(Before, At, scale), right = new(At, After, scale);
            Stretch[] open = [.. new[] { left, right }.Where(side => side.CanHalve)];

            // Equal values on a coarse grid may be chance, so there is always one look between them.
            if (open.Length == 0 || (halvings > 0 && IsLevel(Before) && IsLevel(After)))
                break;
            yield return open;
            var (low, high) = (left.CanHalve ? left.Middle : Before, right.CanHalve ? right.Middle : After);
            var best = left.CanHalve && Beats(Known[low], Known[At], greatest) ? low : At;
            best = right.CanHalve && Beats(Known[high], Known[best], greatest) ? high : best;
            (Before, At, After) = best == At ? (low, At, high) : best == low ? (Before, low, At) : (At, high, After);
        }

        // A gain within the column's error does not show that the optimum is inside the line.
        if (onEnd && Math.Abs(Known[At].Value - Known[start].Value) <= Known[At].Error)
            At = start;
        AtEnd = (onEnd && At == start) || double.IsNaN(Known[Before].Value) || double.IsNaN(Known[After].Value);
    }

    private bool IsLevel(double at) =>
        Known[at].Value == Known[At].Value || Math.Abs(Known[at].Value - Known[At].Value) <= Level * Known[At].Error;
}
