using Sweep.Analysis.Structure;
using Sweep.Kernels;
using Sweep.Kernels.Intervals;
using static Sweep.Kernels.Control;
using static Sweep.Kernels.Lanes;

namespace Sweep.Analysis.Equilibria.Proving;

/// <summary>
/// Finds a finite box that holds all the roots of a subsystem, by showing that there is none along any ray beyond it. Each
/// unknown is first bounded alone, and those that are left go out together.
/// </summary>
internal sealed class OuterBounds
{
    // Radii are powers of two times an unknown's scale. They start here, and are given up here, short of any overflow.
    private const double FirstDoublings = 1, LastDoublings = 250;

    // Without a bound, roots are still sought this far out.
    private const double FallbackDoublings = 16;
    private const int FewCones = 16, MostCones = 6000;

    private readonly Subsystem system;
    private readonly Encloser encloser;
    private readonly State scale;
    private readonly StateVar lows, highs;

    public OuterBounds(Subsystem system, Encloser encloser, State scale)
    {
        (this.system, this.encloser, this.scale) = (system, encloser, scale);
        lows = new(new(system.Limits.Select(limit => limit.From is null ? double.NegativeInfinity : encloser[limit.From].Lo)));
        highs = new(new(system.Limits.Select(limit => limit.To is null ? double.PositiveInfinity : encloser[limit.To].Hi)));
        List<(int Unknown, int Sign)> open =
        [
            .. from limit in system.Limits.Index()
               from sign in (int[])[1, -1]
               where (sign > 0 ? limit.Item.To : limit.Item.From) is null
               select (limit.Index, sign),
        ];
        if (open.Count > 0)
            BoundAlone(open);
        if (open.Count > 0 && scale.Count > 1)
            Branch(!IsFinite, () => BoundTogether(open));
        Found = IsFinite;
        Close(FallbackDoublings);
        Box = Sides;
    }

    /// <summary>Whether it is proved that no root lies outside <see cref="Box"/>.</summary>
    public Mask Found { get; }
    public Interval[] Box { get; }

    private Interval[] Sides => [.. lows.Value.Select((lo, i) => new Interval(lo, highs[i].Value))];
    private Mask IsFinite => lows.Value.IsFinite & highs.Value.IsFinite;

    // Each try goes further than the last, since a bound that is too wide costs only a few cuts.
    private static Real Further(Real doublings) => doublings + Max(Floor(0.5 * doublings), 2);

    private Var End(int unknown, int sign) => (sign > 0 ? highs : lows)[unknown];

    private void Close(Real doublings)
    {
        for (var i = 0; i < scale.Count; i++)
        {
            var radius = ScaleB(scale[i], doublings);
            lows[i].SetWhere(!Lanes.IsFinite(lows[i].Value), -radius);
            highs[i].SetWhere(!Lanes.IsFinite(highs[i].Value), radius);
        }
    }

    private Mask NoRootAlong(Func<int, Asymptote> unknown)
    {
        var values = Asymptote.Over(encloser, system.Tests, leaf => unknown(Array.IndexOf(system.Unknowns, leaf)));
        // A function that fades to 0 without reaching it has a factor of one sign.
        return system.RulesOut(node => values[node].Range) | Any(system.Equations.Select(f => values[f].Factor.NeverZero));
    }

    // One bound may lead to another, so the ends are gone through once for each unknown.
    private void BoundAlone(List<(int Unknown, int Sign)> open)
    {
        var (turn, doublings) = (new Var(0), new Var(FirstDoublings));
        var turns = open.Count * Math.Min(scale.Count, 3);
        Repeat(() => (turn.Value < turns) & !IsFinite, () =>
        {
            var place = turn.Value - open.Count * Floor((turn.Value + 0.5) / open.Count);
            Mask[] current = [.. open.Select((_, k) => open.Count == 1 ? true : place.Is(k))];
            Real SignOf(int i) => Sum(open.Select((end, k) => end.Unknown == i ? Select(current[k], end.Sign, 0) : 0));
            var radii = State.Of(scale.Count, i => SignOf(i) * ScaleB(scale[i], doublings.Value));

            var sides = Sides;
            var clear = NoRootAlong(i =>
                Asymptote.Of(Interval.Choose(radii[i].Is(0), sides[i], Interval.Exact(radii[i])), !radii[i].Is(0)));
            var settled = Any(open.Select((end, k) => current[k] & Lanes.IsFinite(End(end.Unknown, end.Sign).Value)));
            foreach (var (k, (unknown, sign)) in open.Index())
                End(unknown, sign).SetWhere(current[k] & clear & !settled, radii[unknown]);
            var next = clear | settled | (Further(doublings.Value) > LastDoublings);
            turn.Value += Indicator(next);
            doublings.Value = Select(next, FirstDoublings, Further(doublings.Value));
        });
    }

    // The rays leave through the faces of a cube. A part whose middle ray is clear is cut, or else the cube grows.
    private void BoundTogether(List<(int Unknown, int Sign)> open)
    {
        var sides = Sides;
        Mask[] grows = [.. sides.Select(side => !side.IsBounded)];
        Interval[] cube =
            [.. sides.Select((side, i) => new Interval(-Indicator(grows[i] & (side.Lo < 0)), Indicator(grows[i])))];
        var stack = new BoxStack(cube, new([]));
        foreach (var (unknown, sign) in open)
        {
            If(grows[unknown], () =>
                stack.Push([.. cube.Select((side, i) => i == unknown ? Interval.Exact(sign) : side)], new([])));
        }
        stack.Pop();

        var (doublings, cones, thin) = (new Var(FirstDoublings), new Var(0), new Flag(false));
        stack.Work(() => (doublings.Value <= LastDoublings) & (cones.Value < MostCones), () =>
        {
            static Real Middle(Interval side) => side.Lo + BoxStack.Cut * side.Width;

            var (face, probes) = (stack.Box, thin.Value);
            var clear = NoRootAlong(i =>
            {
                var part = Interval.Choose(probes, Interval.Exact(Middle(face[i])), face[i]);
                var radius = ScaleB(scale[i], doublings.Value);
                return Asymptote.Of(Interval.Choose(grows[i], new(radius * part.Lo, radius * part.Hi), sides[i]), grows[i]);
            });
            If(clear & !probes, stack.Pop);
            If(clear & probes, () => stack.Split(FirstGreatest([.. face.Select(side => side.Width)]), Middle, new([])));
            doublings.SetWhere(!clear & probes, Further(doublings.Value));
            // Terms of lower order can keep cones from being clear long after their middle rays are.
            doublings.Value += Indicator(ScaleB(1, Exponent(cones.Value)).Is(cones.Value) & (cones.Value >= FewCones));
            thin.Value = !clear & !probes;
            cones.Value += 1;
        });
        If(!stack.Busy & !stack.Overflowed, () => Close(doublings.Value));
    }
}
