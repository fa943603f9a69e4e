namespace Sweep.Analysis.Locating.Bifurcations;

/// <summary>A solution, and the share of an arc at which it lies.</summary>
internal sealed record OnArc(double Share, Solution Solution);

/// <summary>One step of continuation. A place on it is named by its share of the chord, which a fold does not disturb.</summary>
internal sealed class BranchArc
{
    /// <summary>The share of an arc to which a regular root is located.</summary>
    public const double Precision = 1e-14;

    // A step is too long if the tangent turns by more than about 18 degrees, or if the mean of the two tangents misses this
    // share of some coordinate's move. The latter sees a jump to another sheet even where the variable has a large offset.
    private const double LeastCosine = 0.95, ShareOfMove = 0.1;

    // What a coordinate may miss by in any case: a share of the chord, for one that is nearly still, and some rounding.
    private const double ShareOfChord = 1e-4, Rounding = 1e-9;

    // Illinois moves both ends within three tries, so a fourth that has not halved the bracket bisects it.
    private const int Patience = 3;

    private readonly BranchSystem system;
    private readonly double[] chord, ahead, behind;

    public BranchArc(BranchSystem system, Solution from, Solution to, Metric metric)
    {
        (this.system, Start, End, Metric) = (system, new(0, from), new(1, to), metric);
        chord = Metric.Sum(to.Y, -1, from.Y);
        Length = metric.Length(chord);
        (ahead, behind) = (metric.Direction(from.Tangent), metric.Direction(to.Tangent));
    }

    public OnArc Start { get; }
    public OnArc End { get; }
    public Metric Metric { get; }
    public double Length { get; }

    /// <summary>About the angle through which the tangent turns.</summary>
    public double Turning => Metric.Distance(ahead, behind);

    /// <summary>Whether the cubic through the ends can be trusted to be the branch.</summary>
    public bool IsResolved()
    {
        for (var i = 0; i < chord.Length; i++)
        {
            var allowed = ShareOfMove * Length * Math.Max(Math.Abs(ahead[i]), Math.Abs(behind[i]))
                + (ShareOfChord * Length + Rounding) * Metric[i];
            if (!(Math.Abs(chord[i] - 0.5 * Length * (ahead[i] + behind[i])) <= allowed))
                return false;
        }

        return Metric.Dot(ahead, behind) >= LeastCosine;
    }

    public double ShareOf(double[] y) => Metric.Dot(Metric.Sum(y, -1, Start.Solution.Y), chord) / (Length * Length);

    /// <summary>Hermite's cubic, or far beyond the ends, where it would magnify rounding, a tangent.</summary>
    public double[] Predict(double share)
    {
        var y = new double[chord.Length];
        var near = Math.Abs(share - 0.5) <= 2;
        for (var i = 0; i < y.Length; i++)
        {
            var bend = (1 - share) * (Length * ahead[i] - chord[i]) - share * (Length * behind[i] - chord[i]);
            y[i] = Start.Solution.Y[i] + share * (near ? chord[i] + (1 - share) * bend : Length * ahead[i]);
        }

        return y;
    }

    /// <summary>Null where the branch is singular, or has no value.</summary>
    public OnArc? At(double share)
    {
        var guess = Predict(share);
        guess = Metric.Sum(guess, share - ShareOf(guess), chord);
        return system.Correct(guess, chord, Metric) is { } found ? new(share, found) : null;
    }

    /// <summary>
    /// Narrows a bracket about a change in the sign of <paramref name="level"/>, by the Illinois method (Dowell and Jarratt
    /// 1971). It stops at a level of 0, and where the branch is too nearly singular to be solved for.
    /// </summary>
    /// <returns>The place with the level nearest 0, and the end of the bracket at which the level is positive.</returns>
    public (OnArc Best, OnArc Positive) Root(OnArc low, OnArc high, Func<Solution, double> level, double precision = Precision)
    {
        double below = level(low.Solution), above = level(high.Solution), halvedAt = high.Share - low.Share;
        var (best, least) = Math.Abs(below) <= Math.Abs(above) ? (low, Math.Abs(below)) : (high, Math.Abs(above));
        var (rises, lastMoved, tries) = (above > below, 0, 0);
        while (least > 0 && high.Share - low.Share > precision)
        {
            var (width, secant) = (high.Share - low.Share, below / (below - above));
            var trusted = secant > 0 && secant < 1 && tries < Patience;
            var share = low.Share + Math.Clamp((trusted ? secant : 0.5) * width, 0.5 * precision, width - 0.5 * precision);

            // A secant can land on a singular point itself, and a little way off the branch is regular.
            var aside = Math.CopySign(0.25 * Math.Min(width, Math.Sqrt(precision)), low.Share + 0.5 * width - share);
            if ((At(share) ?? At(share + aside)) is not { } next)
                break;
            var value = level(next.Solution);
            var moved = value > 0 == rises ? 1 : -1;
            var weight = moved == lastMoved ? 0.5 : 1;
            (low, below, high, above) = moved > 0 ? (low, weight * below, next, value) : (next, value, high, weight * above);
            (best, least) = Math.Abs(value) <= least ? (next, Math.Abs(value)) : (best, least);
            (halvedAt, tries) = high.Share - low.Share <= 0.5 * halvedAt ? (high.Share - low.Share, 0) : (halvedAt, tries + 1);
            lastMoved = moved;
        }

        return (best, rises ? high : low);
    }
}
