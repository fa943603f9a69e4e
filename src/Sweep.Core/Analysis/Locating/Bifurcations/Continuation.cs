namespace Sweep.Analysis.Locating.Bifurcations;

/// <summary>
/// Follows one branch between a pair of points by pseudo-arclength continuation (Keller 1977), until it comes to either point,
/// leaves the domain or the box, or ends.
/// </summary>
internal sealed class Continuation(BranchSystem system, BranchSpectrum spectrum, ArcCrossings crossings, PairEnd[] ends)
{
    // The longest step, in the metric and as a share of the grid's. It is no simple fraction, lest steps land on round values.
    private const double Longest = 0.3819660112501051;

    // Steps shrink to this at a kink, which is thereby located. The branch is then sought this far on, and must be that near.
    private const double Shortest = 1e-12, Hop = 1e-8, Near = 1e-4;

    // A branch is cut this far from a limit, where it is still regular, and its tangent goes the rest of the way.
    private const double ShortOfLimit = 1e-7;

    // A branch that arrives where none is listed is followed this much further.
    private const double Overrun = 1e-10;

    // A branch has a pole if it has grown by this factor, and its tangent puts one this near. Nearer, rounding would take over.
    private const double Grown = 100, NearPole = 1e-9;

    // The share of an arc to which a limit is placed on the cubic, before Newton's method corrects it.
    private const double Placing = 1e-9;

    // Some hundred kinks, or a hundred times what a branch to infinity takes.
    private const int MostSteps = 10_000;

    private readonly int n = system.Equations.Dynamics.Size;
    private double least = Math.Min(ends[0].At, ends[1].At), greatest = Math.Max(ends[0].At, ends[1].At);

    public List<BranchEvent> Seen { get; } = [];

    /// <summary>The listed equilibrium at which the branch arrived.</summary>
    public (int End, int Rank)? Arrival { get; private set; }

    /// <summary>Whether the two lists may differ on its account with no bifurcation, as when it leaves the box.</summary>
    public bool Unlisted { get; private set; }

    public void Follow(int end, int rank, CancellationToken cancellation)
    {
        var listing = ends[end].Equilibria;
        double[] y = [.. listing.State(rank), ends[end].At];
        system.Begin(y, listing.Name(rank));
        var metric = system.MetricAt(y);
        var here = system.Take(y, metric.Along(n, ends[1 - end].At - ends[end].At), metric);
        if (here is null || (!listing.IsHyperbolic(rank) && spectrum.IsSingular(here)))
        {
            Unlisted = !listing.IsHyperbolic(rank);
            return;
        }

        here = here with { Vouched = listing.IsHyperbolic(rank) };
        var length = Longest;
        for (var steps = 0; here is not null && !Escapes(here); steps++)
        {
            cancellation.ThrowIfCancellationRequested();
            if (steps == MostSteps)
            {
                Seen.Add(new(Witness.Lost, BoundaryType.Unidentified, here.Y));
                return;
            }

            if (length < Shortest)
                (here, length) = (Resume(here), Near);
            else if (Step(here, ref length) is { } arc && Cover(arc, out var next))
                (here, length) = (next, Math.Min(2 * length, Longest));
            else
                length /= 2;
        }
    }

    private bool IsOutside(double at) => at < least || at > greatest;
    private double EndAhead(Solution from) => from.Tangent[n] > 0 ? greatest : least;

    // A step that would pass a point of the grid lands on it, since the parameter may have no meaning beyond.
    private BranchArc? Step(Solution from, ref double length)
    {
        var metric = system.MetricAt(from.Y);
        var direction = metric.Direction(from.Tangent);
        length = Math.Min(length, Longest * (greatest - least) / Math.Abs(direction[n]));
        var lands = IsOutside(from.At + length * direction[n]);
        length = lands ? (EndAhead(from) - from.At) / direction[n] : length;
        var guess = Metric.Sum(from.Y, length, direction);
        guess[n] = lands ? EndAhead(from) : guess[n];
        var to = system.Correct(guess, lands ? metric.Along(n, direction[n]) : direction, metric);
        if (to is null || to.Piece != from.Piece)
            return null;
        to.Y[n] = lands ? EndAhead(from) : to.At;
        var arc = new BranchArc(system, from, to, metric);
        return arc.IsResolved() ? arc : null;
    }

    // Cuts an arc where the branch is no longer wanted, and finds its crossings. False asks for a shorter step.
    private bool Cover(BranchArc arc, out Solution? next)
    {
        var (from, metric) = (arc.Start.Solution, arc.Metric);
        var limit = FirstLimit(arc);
        next = null;
        if (limit is var (variable, bound, share))
        {
            if (share == 0)
                return Leave(from, variable, bound);
            if (system.Correct(arc.Predict(share), metric.Along(variable, bound - from.Y[variable]), metric) is not { } cut)
                return false;
            arc = new(system, from, cut, metric);
        }

        var (last, turn) = (arc.End, (OnArc?)null);
        if (from.Tangent[n] > 0 != last.Solution.Tangent[n] > 0)
            turn = arc.Root(arc.Start, last, at => metric.Direction(at.Tangent)[n]).Best;
        if (turn is not null && IsOutside(turn.Solution.At))
            (last, turn) = (turn, null);

        var to = last.Solution;
        var arrives = to.At <= least || to.At >= greatest;
        if (arrives)
        {
            var end = Math.Clamp(to.At, least, greatest);
            if (Arrive(arc.Root(turn ?? arc.Start, last, at => at.At - end).Best.Solution, end, metric) is not { } arrival)
                return false;
            to = arrival;
        }

        crossings.Find(to == arc.End.Solution ? arc : new(system, from, to, metric), turn?.Solution, Seen);
        if (!arrives && limit is not null)
            return Leave(to, limit.Value.Variable, limit.Value.Bound);
        next = arrives ? null : to;
        return true;
    }

    // The listed equilibrium takes the solution's place, so that the next pair begins with the same bits. If none is listed, the
    // branch may end within rounding of the point: null says that it is now allowed a little further, to see.
    private Solution? Arrive(Solution at, double value, Metric metric)
    {
        if (value != ends[0].At && value != ends[1].At)
            return at;
        var (end, nearest) = (value == ends[0].At ? 0 : 1, Near);
        var listing = ends[end].Equilibria;
        for (var k = 0; k < listing.Count; k++)
        {
            var state = listing.State(k);
            var distance = system.Distance(at.Y, [.. state, value], metric);
            for (var i = 0; i < n; i++)
                distance += state[i] == 0 == (at.Y[i] == 0) ? 0 : 0.5 * Near;
            (Arrival, nearest) = distance < nearest ? ((end, k), distance) : (Arrival, nearest);
        }

        if (Arrival is not var (_, rank))
        {
            var further = Overrun * metric[n];
            (least, greatest, Unlisted) = value == least ? (least - further, greatest, true) : (least, greatest + further, true);
            return null;
        }

        double[] y = [.. listing.State(rank), value];
        for (var i = 0; i < n; i++)
            y[i] = system.IsAngle(i) && Math.Abs(y[i] - at.Y[i]) > metric[i] ? at.Y[i] : y[i];
        return system.Take(y, at.Tangent) with { Vouched = listing.IsHyperbolic(rank) };
    }

    private (double Low, double High) Limits(int variable)
    {
        var equations = system.Equations;
        var (low, high) = (equations.Searches ? equations.Balance.Box(variable) : null)
            ?? (double.NegativeInfinity, double.PositiveInfinity);
        return (equations.Dynamics.Model.Nonnegative && !system.IsAngle(variable) ? Math.Max(low, 0) : low, high);
    }

    // The limit that the arc passes first, and the share of the arc that lies just short of it.
    private (int Variable, double Bound, double Share)? FirstLimit(BranchArc arc)
    {
        (int Variable, double Bound, double Share)? first = null;
        for (var i = 0; i < n; i++)
        {
            var ((low, high), value) = (Limits(i), arc.End.Solution.Y[i]);
            var bound = Math.Clamp(value, low, high);
            if (Math.Abs(value - bound) <= Shortest * arc.Metric[i])
                continue;
            var (inwards, inside, outside) = (Math.Sign(bound - value), 0.0, 1.0);
            while (outside - inside > Placing)
            {
                var middle = 0.5 * (inside + outside);
                var clear = inwards * (arc.Predict(middle)[i] - bound) > ShortOfLimit * arc.Metric[i];
                (inside, outside) = clear ? (middle, outside) : (inside, middle);
            }

            first = inside >= first?.Share ? first : (i, bound, inside);
        }

        return first;
    }

    // On an invariant face the branch meets another. Elsewhere the domain's edge is a border, and the box's is nothing.
    private bool Leave(Solution at, int variable, double bound)
    {
        var y = Metric.Sum(at.Y, at.Y[variable] == bound ? 0 : (bound - at.Y[variable]) / at.Tangent[variable], at.Tangent);
        Unlisted = true;
        if (bound != 0 || !system.Equations.Dynamics.Model.Nonnegative || !(y[n] >= least && y[n] <= greatest))
            return true;

        var (metric, vanishing) = (system.MetricAt(at.Y), 0UL);
        for (var i = 0; i < n; i++)
        {
            y[i] = i == variable || Math.Abs(y[i]) < Hop * metric[i] ? 0 : y[i];
            vanishing |= y[i] == 0 ? 1UL << i : 0;
        }

        var upright = Math.Abs(metric.Direction(at.Tangent)[n]) < Near;
        Seen.Add(system.CanBeAbsent(variable, vanishing)
            ? new(Witness.Junction, upright ? BoundaryType.Pitchfork : BoundaryType.Transcritical, y)
            : new(Witness.Crossing, BoundaryType.BorderCollision, y));
        return true;
    }

    private bool Escapes(Solution at)
    {
        for (var i = 0; i < n; i++)
        {
            var remaining = at.Tangent[n] * at.Y[i] / at.Tangent[i];
            if (Math.Abs(at.Y[i]) <= Grown * system.Floors[i] || !(Math.Abs(remaining) <= NearPole * system.MetricAt(at.Y)[n]))
                continue;
            var pole = Math.Clamp(at.At + remaining, least, greatest);
            Seen.Add(new(Witness.Escape, BoundaryType.Unidentified, [.. new double[n], pole]));
            return true;
        }

        return false;
    }

    // No step can be taken: there is a kink or a jump just ahead, or the equations end. Null ends the branch.
    private Solution? Resume(Solution from)
    {
        var metric = system.MetricAt(from.Y);
        for (var i = 0; i < n; i++)
        {
            if (Limits(i).Low == 0 && from.Tangent[i] < 0 && from.Y[i] < Near * metric[i] && from.Y[i] < Near * system.Floors[i]
                && from.Y[i] < -Near * metric.Direction(from.Tangent)[i] && Leave(from, i, 0))
                return null;
        }

        var guess = Metric.Sum(from.Y, Hop, metric.Direction(from.Tangent));
        var arrives = IsOutside(guess[n]);
        guess[n] = Math.Clamp(guess[n], least, greatest);
        var ahead = system.PieceAt(guess);
        var type = ahead.Equals(from.Piece) ? BoundaryType.Unidentified : BoundaryType.BorderCollision;

        // A jump in the parameters alone carries the equilibrium with it.
        var carried = ahead.OfParameters != from.Piece.OfParameters;
        var to = system.Correct(guess, metric.Along(n, from.Tangent[n]), metric, fromAfar: true);
        if (to is null || !(carried ? IsWithinLimits(to) : metric.Distance(to.Y, from.Y) < Near && to.Piece == ahead))
        {
            Seen.Add(new(type == BoundaryType.Unidentified ? Witness.Lost : Witness.Crossing, type, from.Y));
            return null;
        }

        to = arrives ? Arrive(to, EndAhead(from), metric) ?? to : to;
        if (spectrum.UnstableCount(from) != spectrum.UnstableCount(to))
            Seen.Add(new(Witness.Crossing, type, from.Y));
        return arrives ? null : to;
    }

    private bool IsWithinLimits(Solution at) =>
        Enumerable.Range(0, n).All(i => Limits(i) is var (low, high) && at.Y[i] >= low && at.Y[i] <= high);
}
