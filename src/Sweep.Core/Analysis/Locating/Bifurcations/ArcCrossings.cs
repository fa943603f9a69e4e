namespace Sweep.Analysis.Locating.Bifurcations;

/// <summary>
/// Locates and names every eigenvalue's crossing of the boundary on one arc. The test function is the eigenvalue's own margin,
/// so a neutral saddle is no root of it, and eigenvalues that cross together do not cancel.
/// </summary>
internal sealed class ArcCrossings(BranchSystem system, BranchSpectrum spectrum, NormalForm normalForm)
{
    // Beside a crossing, at this share of the arc or this distance if that is more, the branch is regular and
    // the signs are clear.
    private const double ShareBeside = 1e-3, Beside = 1e-5;

    // Where branches cross, Newton's method keeps half the digits, so the point is interpolated from nodes on both sides,
    // which also serves where there is no simple defining system. The nodes' spacing is a share of the arc, or
    // on a short arc a distance, unless the branch would turn by more than the angle over it.
    private const double ShareBetweenNodes = 4e-3, BetweenNodes = 1e-3, AngleBetweenNodes = 2e-3;

    // The share of the arc to which a crossing is found before it is known whether it must be interpolated.
    private const double Roughly = 1e-4;

    // Shares of a margin's change over the arc: a margin that is 0 at the same place, and an imaginary part
    // that is only rounding.
    private const double Together = 1e-9, Real = 1e-6;

    private static readonly double[] Nodes = [-3, -2, -1, 1, 2, 3], Closings = [1e-2, 1e-4];

    /// <summary><paramref name="turn"/> is where the axis turns back, if it does so on this arc.</summary>
    public void Find(BranchArc arc, Solution? turn, List<BranchEvent> seen)
    {
        var blocks = spectrum.Blocks(arc.Start.Solution, arc.End.Solution);
        if (turn is null)
        {
            foreach (var block in blocks)
                Search(arc, block, arc.Start, arc.End, seen);
            return;
        }

        var share = arc.ShareOf(turn.Y);
        var (before, after) = Sides(arc, share, arc.Start, arc.End);
        var folding = blocks.Find(block => spectrum.IsInner(block) && Parity(before, block) != Parity(after, block));

        // Near a Bogdanov-Takens point a Hopf point is beside the fold, and the sides close in until they part the two.
        for (var k = 0; folding is not null && k < Closings.Length && !IsPlainFold(folding, before, after); k++)
            (before, after) = Sides(arc, share, before, after, Closings[k]);
        seen.Add(folding is null
            ? new(Witness.Junction, BoundaryType.Pitchfork, turn.Y) : new(Witness.Crossing, BoundaryType.Fold, turn.Y));
        foreach (var block in blocks)
        {
            var changed = Changed(block, before, after);
            if (block == folding && changed.Count > 0)
                changed.RemoveAt(Math.Max(changed.FindIndex(k => IsSteady(block, k, before, after)), 0));
            Search(arc, block, arc.Start, before, seen);
            Settle(arc, block, changed, before, after, seen);
            Search(arc, block, after, arc.End, seen);
        }
    }

    private static (OnArc Before, OnArc After) Sides(BranchArc arc, double share, OnArc low, OnArc high, double closing = 1)
    {
        var offset = closing * Math.Max(ShareBeside, Beside / arc.Length);
        return ((share - offset > low.Share ? arc.At(share - offset) : null) ?? low,
            (share + offset < high.Share ? arc.At(share + offset) : null) ?? high);
    }

    // The angle of a point of the upper half of the unit circle, from correctly rounded operations alone.
    private static double Angle(double re, double im)
    {
        const int Halvings = 4, Terms = 10;
        var tangent = im / (Math.Sqrt(re * re + im * im) + Math.Abs(re));
        for (var k = 1; k < Halvings; k++)
            tangent /= 1 + Math.Sqrt(1 + tangent * tangent);
        var sum = 0.0;
        for (var k = Terms; k >= 0; k--)
            sum = 1.0 / (2 * k + 1) - tangent * tangent * sum;
        var acute = (1 << Halvings) * tangent * sum;
        return re < 0 ? Math.PI - acute : acute;
    }

    // Lagrange's weights for the value at a level of 0. Null unless the levels rise or fall throughout.
    private static double[]? InverseWeights(double[] levels)
    {
        var weights = new double[levels.Length];
        for (var k = 0; k < levels.Length; k++)
        {
            if (k > 0 && !((levels[k] - levels[k - 1]) / (levels[^1] - levels[0]) > 0))
                return null;
            weights[k] = 1;
            for (var other = 0; other < levels.Length; other++)
                weights[k] *= other == k ? 1 : levels[other] / (levels[other] - levels[k]);
        }

        return weights;
    }

    private Mode ModeAt(OnArc place, int[] block, int k) => spectrum.Of(place.Solution, block)[k];

    // The places in the sorted list that are unstable at one end alone. One that is within rounding of 0 at both is neutral.
    private List<int> Changed(int[] block, OnArc low, OnArc high)
    {
        Mode[] from = spectrum.Of(low.Solution, block), to = spectrum.Of(high.Solution, block);
        List<int> changed = [];
        for (var k = 0; k < from.Length; k++)
        {
            if (BranchSpectrum.IsUnstable(low.Solution, from[k]) != BranchSpectrum.IsUnstable(high.Solution, to[k])
                && Math.Max(Math.Abs(from[k].Margin) - from[k].Doubt, Math.Abs(to[k].Margin) - to[k].Doubt) > 0)
                changed.Add(k);
        }

        return changed;
    }

    // How much a margin changes over the arc: the scale against which it, and what belongs to it, is small.
    private double Swing(BranchArc arc, int[] block, int k)
    {
        double from = Math.Abs(ModeAt(arc.Start, block, k).Margin), to = Math.Abs(ModeAt(arc.End, block, k).Margin);
        return (double.IsFinite(from) ? from : 0) + (double.IsFinite(to) ? to : 0);
    }

    // It changes with the sign of the block's determinant, since complex pairs count twice.
    private int Parity(OnArc place, int[] block)
    {
        var count = 0;
        foreach (var mode in spectrum.Of(place.Solution, block))
            count += mode.Re > 0 && BranchSpectrum.IsUnstable(place.Solution, mode) ? 1 : 0;
        return count % 2;
    }

    private bool IsPlainFold(int[] block, OnArc low, OnArc high) =>
        Changed(block, low, high) is [var k] && ModeAt(low, block, k).Im == 0 && ModeAt(high, block, k).Im == 0;

    private bool IsSteady(int[] block, int k, OnArc low, OnArc high)
    {
        Mode from = ModeAt(low, block, k), to = ModeAt(high, block, k);
        var unstable = from.Margin > to.Margin ? from : to;
        return unstable.Re > 0 && Math.Abs(unstable.Im) <= unstable.Doubt;
    }

    // Finds one crossing, settles all that happens beside it, and searches each side again: others may have cancelled there.
    private void Search(BranchArc arc, int[] block, OnArc low, OnArc high, List<BranchEvent> seen)
    {
        if (low == high || Changed(block, low, high) is not [var k, ..])
            return;
        var (before, after) = Sides(arc, Root(arc, block, k, low, high, Roughly).Share, low, high);
        if (before != low)
            Search(arc, block, low, before, seen);
        Settle(arc, block, Changed(block, before, after), before, after, seen);
        if (after != high)
            Search(arc, block, after, high, seen);
    }

    private void Settle(BranchArc arc, int[] block, List<int> changed, OnArc low, OnArc high, List<BranchEvent> seen)
    {
        while (changed is [var first, ..])
        {
            var singular = IsSteady(block, first, low, high) && !IsNeutral(arc.Start, block, first)
                && !IsNeutral(arc.End, block, first) && (spectrum.IsInner(block) || system.Equations.Dynamics.Totals.Count > 0);
            var at = (singular ? Interpolated(arc, block, first, low, high) : null)
                ?? Root(arc, block, first, low, high, BranchArc.Precision).Solution;
            var solved = singular && spectrum.IsInner(block)
                ? BranchPointSystem.Solve(system, at.Y, low.Solution.Y, arc.Metric) : null;
            at = solved is null ? at : system.Take(solved, at.Tangent);

            var (modes, swing) = (spectrum.Of(at, block), Swing(arc, block, first));
            var nearness = Together * swing + 4 * Math.Abs(modes[first].Margin);
            bool IsCritical(Mode mode) => Math.Abs(mode.Margin) <= nearness + mode.Doubt;
            var critical = spectrum.Blocks(arc.Start.Solution, arc.End.Solution)
                .Sum(each => spectrum.Of(at, each).Count(IsCritical));
            foreach (var k in changed.FindAll(k => k == first || IsCritical(modes[k])))
            {
                changed.Remove(k);
                var mode = Math.Abs(modes[k].Im) <= Real * swing + modes[k].Doubt ? modes[k] with { Im = 0 } : modes[k];
                if (mode.Im < 0)
                    continue;
                var named = Named(new(at, arc.Metric, block, new(mode.Re, mode.Im), swing), critical == (mode.Im > 0 ? 2 : 1));
                seen.Add(named with { IsSimple = solved is not null && critical == 1 });
            }
        }
    }

    private bool IsNeutral(OnArc place, int[] block, int k) =>
        ModeAt(place, block, k) is var mode && Math.Abs(mode.Margin) <= mode.Doubt;

    // An eigenvalue that stays on the boundary, as in a conservative system, changes where it leaves the band of its doubt.
    private OnArc Root(BranchArc arc, int[] block, int k, OnArc low, OnArc high, double precision)
    {
        var leaves = (!low.Solution.Vouched && IsNeutral(low, block, k)) || (!high.Solution.Vouched && IsNeutral(high, block, k));
        double Level(Solution at)
        {
            var mode = spectrum.Of(at, block)[k];
            return leaves ? mode.Margin - mode.Doubt : Math.Abs(mode.Margin) * BranchSpectrum.Safety < mode.Doubt
                ? 0 : mode.Margin;
        }

        var (best, unstable) = arc.Root(low, high, Level, precision);
        return leaves ? unstable : best;
    }

    private Solution? Interpolated(BranchArc arc, int[] block, int k, OnArc low, OnArc high)
    {
        var (from, to) = (ModeAt(low, block, k).Margin, ModeAt(high, block, k).Margin);
        var centre = low.Share + (high.Share - low.Share) * from / (from - to);
        var spacing = Math.Max(ShareBetweenNodes, Math.Min(BetweenNodes / arc.Length, AngleBetweenNodes / arc.Turning));
        var nodes = Array.ConvertAll(Nodes, node => arc.At(centre + node * spacing));
        if (Array.Exists(nodes, node => node is null || node.Solution.Piece != low.Solution.Piece))
            return null;
        if (InverseWeights(Array.ConvertAll(nodes, node => ModeAt(node!, block, k).Margin)) is not { } weights)
            return null;

        // Differences from one node, so that a coordinate that does not move keeps its bits.
        var origin = nodes[0]!.Solution.Y;
        var offset = new double[origin.Length];
        for (var node = 0; node < nodes.Length; node++)
            offset = Metric.Sum(offset, weights[node], Metric.Sum(nodes[node]!.Solution.Y, -1, origin));
        return system.Take(Metric.Sum(origin, 1, offset), low.Solution.Tangent);
    }

    // The normal form of one crossing says nothing of stability where other eigenvalues are on the boundary too.
    private BranchEvent Named(CriticalMode mode, bool alone)
    {
        var (y, value, isMap) = (mode.At.Y, mode.Value, spectrum.Steady == 1);
        var judged = alone && !spectrum.HasDelays;
        if (value.Imaginary > 0)
        {
            return new(Witness.Crossing, isMap ? BoundaryType.NeimarkSacker : BoundaryType.Hopf, y)
            {
                Frequency = isMap ? Angle(value.Real, value.Imaginary) : value.Imaginary,
                Criticality = judged ? normalForm.OfOscillation(mode) : null,
            };
        }

        if (isMap && value.Real < 0)
            return new(Witness.Crossing, BoundaryType.Flip, y) { Criticality = judged ? normalForm.OfOscillation(mode) : null };
        var (type, criticality) = normalForm.OfBranchPoint(mode with { Value = spectrum.Steady }, alone);
        return new(Witness.BranchPoint, type, y) { Criticality = judged ? criticality : null };
    }
}
