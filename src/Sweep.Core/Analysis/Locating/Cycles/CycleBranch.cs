using MathNet.Numerics.LinearAlgebra;
using Sweep.Expressions;

namespace Sweep.Analysis.Locating.Cycles;

/// <summary>A crossing on a branch of cycles. It is exact unless the branch was singular or lost there.</summary>
internal sealed record CycleCrossing(Crossing Row, bool Exact);

/// <summary>
/// Continues a stable cycle from one point of the grid towards its neighbour, by pseudo-arclength, for as long as it stays
/// stable. Where it merges into a cycle of half its period, that one is continued in its place.
/// </summary>
internal sealed class CycleBranch(Dynamics dynamics, ReachedCycle reached, double from, double to)
{
    // Steps are in the cycle's own units. A branch that needs a shorter one than the least, or more than so many, is lost.
    private const double LongestStep = 0.25, ShortestStep = 1e-10;
    private const int MostSteps = 150;

    // A step is kept if its correction is this share of it, the branch turns by less than this cosine, and the leading
    // multiplier changes by less than this. Any other may have leapt to another cycle.
    private const double MostCorrection = 0.3, LeastCosine = 0.9, MostChange = 0.5;

    // A modulus this near 1 is 1.
    private const double Neutral = 1e-9;

    // A cycle's two halves are merging if a step takes their gap below this share. The merger is near once the multiplier has
    // passed this, and either the gap is this share of what it was or the multiplier is this near 1.
    private const double Shrinking = 0.3, NearlyNeutral = 0.9, Merged = 0.03, Slack = 1e-3;

    // A gap that changes by this many times the step has jumped, as it does when an event passes the halfway point.
    private const double Sudden = 100;

    // A period that has grown so many times over is on its way to a homoclinic loop.
    private const double LongestPeriod = 10;

    private Corrector corrector = new(reached, from, to);

    public List<CycleCrossing> Found { get; } = [];

    /// <summary>The cycle at the far end, if it got there.</summary>
    public BranchCycle? Arrived { get; private set; }

    // The stable cycle that has been got to, or null when there is no more to do.
    private BranchCycle? Present { get; set; }

    public IEnumerable<Turn> Follow()
    {
        foreach (var turn in corrector.Solve(corrector.Given(0), corrector.AlongAxis, Corrector.Rough))
            yield return turn;
        Present = corrector.Solved is { Leading.Modulus: < 1 - Corrector.Rough } first ? first : null;
        while (Present is not null)
        {
            foreach (var turn in Continue(Present))
                yield return turn;
        }
    }

    private static double Gap(BranchCycle cycle) => Math.Sqrt(cycle.Turn.Halfway * cycle.Turn.Halfway);

    private static bool IsSmoothStep(BranchCycle before, BranchCycle after, Vector<double> guess, double step) =>
        (after.Unknowns - guess).InfinityNorm() <= MostCorrection * step + Corrector.Rough
        && Math.Abs(after.Direction * before.Direction) >= LeastCosine
        && (after.Leading.Modulus < 1 || after.Leading.Modulus - before.Leading.Modulus <= MostChange);

    private IEnumerable<Turn> Continue(BranchCycle first)
    {
        var (last, step) = (first, LongestStep);
        Present = null;
        bool IsLost() => step < ShortestStep || last.Turn.Taken > LongestPeriod * first.Turn.Taken;
        for (var tries = 0; tries < MostSteps && !IsLost(); tries++)
        {
            var toEnd = (1 - last.Share) / last.Direction[^1];
            var lands = toEnd <= step;
            step = Math.Min(step, toEnd);
            var guess = last.Unknowns + step * last.Direction;
            if (lands)
                guess[^1] = 1;
            foreach (var turn in corrector.Solve(guess, lands ? corrector.AlongAxis : last.Direction, Corrector.Rough))
                yield return turn;

            var next = corrector.Solved;
            var merging = next is not null && IsMerging(last, next, step);
            var merged = HasHalves && Gap(last) <= Merged * Gap(first);
            if (last.Leading is { Re: > NearlyNeutral, Im: 0 } && (merged || (merging && last.Leading.Re > 1 - Slack)))
            {
                if (merged ? IsEquilibrium(first, last) : IsEquilibrium(last, next!))
                    yield break;
                var count = Found.Count;
                foreach (var turn in Halve(last))
                    yield return turn;
                if (Found.Count > count || Present is not null || Arrived is not null)
                    yield break;
            }

            if (next is null || merging || !IsSmoothStep(last, next, guess, step))
            {
                step *= 0.5;
                continue;
            }

            if (next.Leading.Modulus >= 1 - Neutral || !next.Advances)
            {
                foreach (var turn in Locate(last, next))
                    yield return turn;
                yield break;
            }
            if (next.Share >= 1)
            {
                Arrived = next;
                yield break;
            }
            (last, step) = (next, Math.Min(2 * step, LongestStep));
        }
        Report(last, BorderOrUnknown, exact: step < ShortestStep && BorderOrUnknown == BoundaryType.BorderCollision);
    }

    private BoundaryType BorderOrUnknown => (dynamics is Map && !dynamics.IsSmooth) || dynamics.Conditions.Length > 0
        ? BoundaryType.BorderCollision : BoundaryType.Unidentified;

    private bool HasHalves => corrector.Cycle.IsFree || double.IsEvenInteger(corrector.Cycle.Turns);

    private static bool Shrinks(Vector<double> before, Vector<double> after) => after * before < Shrinking * (before * before);

    private bool IsMerging(BranchCycle before, BranchCycle after, double step) =>
        HasHalves && Shrinks(before.Turn.Halfway, after.Turn.Halfway)
        && (after.Turn.Halfway - before.Turn.Halfway).InfinityNorm() < Sudden * step;

    // A merger into an equilibrium is a bifurcation of that, and not of a cycle. A flow then loses its speed too.
    private bool IsEquilibrium(BranchCycle before, BranchCycle after) => corrector.Cycle.IsFree
        ? Shrinks(before.Turn.RateAtStart, after.Turn.RateAtStart)
        : dynamics is Map && before.Turn.Taken == 2 && corrector.Cycle.Turns == 2;

    // The cycle of half the period lies between the two halves. It is unstable here, and is followed until it is not.
    private IEnumerable<Turn> Halve(BranchCycle doubled)
    {
        var (whole, trip) = (corrector, doubled.Turn);
        corrector = new(whole.Cycle with
        {
            State = [.. trip.State.Select((value, i) => value + 0.5 * trip.Halfway[i] * whole.Cycle.Units[i])],
            Period = trip.Taken / 2,
            Turns = whole.Cycle.Turns / 2,
        }, from, to);
        foreach (var turn in corrector.Solve(corrector.Given(doubled.Share), corrector.AlongAxis, Corrector.Rough))
            yield return turn;

        // The gap's square falls linearly to the merger, so that lies no further than the tangent takes the gap to 0.
        var (unstable, reach) = (corrector.Solved, Math.Max(Gap(doubled) * doubled.Direction[^1], Neutral));
        while (unstable is { Leading: { Re: < -1, Im: 0 } } && unstable.Share < 1)
        {
            var guess = unstable.Unknowns + Math.Min(reach, 1 - unstable.Share) / unstable.Direction[^1] * unstable.Direction;
            guess[^1] = Math.Min(unstable.Share + reach, 1);
            foreach (var turn in corrector.Solve(guess, corrector.AlongAxis, Corrector.Rough))
                yield return turn;
            if (corrector.Solved is { Leading.Modulus: < 1 - Neutral } stable)
            {
                foreach (var turn in Locate(stable, unstable))
                    yield return turn;
                Present = stable;
                yield break;
            }

            // A merger exactly on the far end is the next pair's to find, as a loss of stability.
            if (corrector.Solved is { Share: >= 1, Leading.Modulus: <= 1 + Neutral } neutral)
            {
                Arrived = neutral;
                yield break;
            }
            (unstable, reach) = (corrector.Solved, 2 * reach);
        }
        corrector = whole;
    }

    // Between a stable cycle and one that is not, or at which the branch has turned back.
    private IEnumerable<Turn> Locate(BranchCycle stable, BranchCycle beyond)
    {
        var crosses = beyond.Leading.Modulus >= 1 - Neutral;
        var search = new BranchRoot(corrector, stable, beyond,
            crosses ? cycle => cycle.Leading.Modulus - 1 : cycle => -cycle.Direction[^1]);
        foreach (var turn in search.Narrow())
            yield return turn;

        var (at, exact) = (search.Best, crosses && Math.Abs(search.Best.Leading.Modulus - 1) <= Neutral);
        if (!crosses)
            Report(at, BoundaryType.Pitchfork, exact: false);
        else if (search.Jumps)
            Report(at, BorderOrUnknown, exact: BorderOrUnknown == BoundaryType.BorderCollision);
        else
            Report(at, TypeOf(at, stable, beyond), exact);
    }

    // Through 1, a branch that goes on has met another: at the edge of the domain, or where only that one can tell how.
    private BoundaryType TypeOf(BranchCycle at, BranchCycle stable, BranchCycle beyond)
    {
        if (at.Leading.Im > 0)
            return BoundaryType.Torus;
        if (at.Leading.Re < 0)
            return BoundaryType.PeriodDoubling;
        if (!beyond.Advances)
            return BoundaryType.CycleFold;
        var invaded = at.Turn.Leading(ofLiving: true).Modulus < at.Leading.Modulus - Corrector.Rough;
        var diesOut = stable.Turn.State.Zip(beyond.Turn.State).Any(x => x.First > 0 && x.Second <= 0);
        return dynamics.Model.Nonnegative && (invaded || diesOut) ? BoundaryType.Transcritical : BoundaryType.Unidentified;
    }

    private void Report(BranchCycle at, BoundaryType type, bool exact)
    {
        if (at.Share > 1 + Neutral)
        {
            Arrived = at;
            return;
        }
        var angle = PortableMath.Evaluate(Expr.Apply(Op.Atan2, at.Leading.Im, at.Leading.Re));
        Found.Add(new(new(type, corrector.ValueAt(Math.Min(at.Share, 1)))
        {
            State = dynamics.Model.Nonnegative ? [.. at.Turn.State.Select(value => Math.Max(value, 0))] : at.Turn.State,
            Period = at.Turn.Taken,
            Frequency = type == BoundaryType.Torus ? angle / at.Turn.Taken : double.NaN,
        }, exact));
    }
}
