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

    // Each round makes a guess sixteen times better.
    private const int Refinements = 3;

    private readonly BranchSystem system;
    private readonly List<OnArc> known;
    private readonly double[] chord, ahead, behind;

    public BranchArc(BranchSystem system, Solution from, Solution to, Metric metric)
    {
        (this.system, Start, End, Metric) = (system, new(0, from), new(1, to), metric);
        chord = Metric.Sum(to.Y, -1, from.Y);
        (Length, known) = (metric.Length(chord), [Start, End]);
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

        // If the ends are on two branches that run side by side, the cubic's middle is between them, where
        // Newton's method stalls.
        return Metric.Dot(ahead, behind) >= LeastCosine && (Length <= Rounding || Solve(0.5) is not null);
    }

    public double ShareOf(double[] y) => Metric.Dot(Metric.Sum(y, -1, Start.Solution.Y), chord) / (Length * Length);

    /// <summary>The cubic through the nearest solutions on either side. Beyond the ends it is that of the whole arc.</summary>
    public double[] Predict(double share) =>
        Neighbours(share) is var (low, high) ? Hermite(low, high, share) : Hermite(Start, End, share);

    /// <summary>Null where the branch is singular, or has no value.</summary>
    public OnArc? At(double share)
    {
        // Beside another branch Newton's method needs a close guess, which solutions halfway to the neighbours improve.
        var found = Solve(share);
        for (var round = 0; found is null && round < Refinements && Neighbours(share) is var (low, high); round++)
        {
            if (Solve(0.5 * (low.Share + share)) is null & Solve(0.5 * (share + high.Share)) is null)
                break;
            found = Solve(share);
        }

        return found;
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

    private (OnArc Low, OnArc High)? Neighbours(double share)
    {
        for (var k = 1; share >= 0 && k < known.Count; k++)
        {
            if (share < known[k].Share)
                return (known[k - 1], known[k]);
        }

        return null;
    }

    // Far beyond its ends the cubic would magnify rounding, and the first tangent serves.
    private double[] Hermite(OnArc low, OnArc high, double share)
    {
        var (first, last, width) = (low.Solution, high.Solution, high.Share - low.Share);
        double Stretch(Solution at) => width * Length * Length / Metric.Dot(at.Tangent, chord);
        var (t, atFirst, atLast, y) = ((share - low.Share) / width, Stretch(first), Stretch(last), new double[chord.Length]);
        for (var i = 0; i < y.Length; i++)
        {
            double move = last.Y[i] - first.Y[i], slope = atFirst * first.Tangent[i];
            var bend = (1 - t) * (slope - move) - t * (atLast * last.Tangent[i] - move);
            y[i] = first.Y[i] + t * (Math.Abs(t - 0.5) <= 2 ? move + (1 - t) * bend : slope);
        }

        return y;
    }

    // A solution whose tangent is astray is on another branch, or so near one that the tangent is rounding.
    private OnArc? Solve(double share)
    {
        var guess = Predict(share);
        if (system.Correct(Metric.Sum(guess, share - ShareOf(guess), chord), chord, Metric) is not { } solution
            || !(Metric.Dot(solution.Tangent, chord) >= LeastCosine * Length * Metric.Length(solution.Tangent)))
            return null;
        var found = new OnArc(share, solution);
        if (Neighbours(share) is var (low, _) && low.Share < share)
            known.Insert(known.IndexOf(low) + 1, found);
        return found;
    }
}
