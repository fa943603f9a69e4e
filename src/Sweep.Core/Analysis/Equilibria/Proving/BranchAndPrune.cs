using Sweep.Analysis.Structure;
using Sweep.Expressions;
using Sweep.Kernels;
using Sweep.Kernels.Intervals;
using static Sweep.Kernels.Control;
using static Sweep.Kernels.Lanes;

namespace Sweep.Analysis.Equilibria.Proving;

/// <summary>
/// Encloses all the roots of a subsystem in a box (Kearfott 1996, chapter 4). Each part is ruled out, or proved to hold one
/// root, or shrunk by Newton's method and cut in two. At a jump it is cut into the two sides, each of which is smooth.
/// </summary>
internal sealed class BranchAndPrune
{
    // The boxes that a point may take for 1, 2, 3 or more unknowns, and the further ones that each root earns.
    private static readonly int[] Budgets = [4000, 20_000, 30_000, 40_000];
    private const int BoxesForRoot = 100;

    // A system that cannot be proved gets only this share, which finds its plainer roots.
    private const double WithoutHope = 0.1;

    // Each box is widened by this share, so that a root on a cut lies within one.
    private const double Inflation = 1.0 / 32;

    // A side this narrow, beside its own size or near 0 beside its scale, is not cut. Only a multiple root keeps one so long.
    private const double Narrowest = 1e-9, NearestZero = 1e-45;

    // A box that Newton's method shrinks to this share on some side is tried again before it is cut.
    private const double Progress = 0.25;

    // An isolated root is refined while some side shrinks to this share. The method is quadratic, so few steps are needed.
    private const double Refining = 0.9;
    private const int MostRefinements = 40;

    // The most undecided boxes that are passed on to the search.
    private const int MostLeads = 4;

    private readonly Subsystem system;
    private readonly Encloser encloser;
    private readonly Candidates candidates;
    private readonly State scale;
    private readonly BoxStack stack;
    private readonly Real first;

    // The box in which the present root is the only one, and the steps since it was found, or 0 before that.
    private readonly StateVar isolatedFrom, isolatedTo;
    private readonly Var refinements = new(0), leads = new(0);

    private BranchAndPrune(Subsystem system, Encloser encloser, Candidates candidates, State scale, Interval[] box)
    {
        (this.system, this.encloser, this.candidates, this.scale) = (system, encloser, candidates, scale);
        // A switch's tag is the value that it is held at, or NaN.
        stack = new(box, State.Filled(system.Switches.Count, double.NaN));
        (isolatedFrom, isolatedTo) = (new(scale), new(scale));
        first = candidates.Count;
    }

    public static void Run(Subsystem system, Encloser encloser, Candidates candidates, State scale)
    {
        var outer = new OuterBounds(system, encloser, scale);
        var search = new BranchAndPrune(system, encloser, candidates, scale, outer.Box);
        var budget = Budgets[Math.Min(scale.Count, Budgets.Length) - 1];
        var boxes = new Var(0);
        Real Share() => Select(outer.Found & system.IsSquare & search.leads.Value.Is(0), 1, WithoutHope);
        Mask Affordable() => boxes.Value < Share() * budget + BoxesForRoot * (candidates.Count - search.first);
        search.stack.Work(() => Affordable() & !candidates.IsFull, () =>
        {
            search.Step();
            boxes.Value += 1;
        });
        candidates.Doubt(!outer.Found | search.stack.Busy | search.stack.Overflowed);
    }

    private void Step()
    {
        var refines = refinements.Value > 0;
        Interval[] box = [.. stack.Box.Select((side, i) => Interval.Choose(refines, side, Inflated(side, i)))];
        var switches = new Interval[system.Switches.Count];
        var bounds = Enclose(system.Roots, box, switches);
        var pins = stack.Tags.Value;
        var contradicted = Any(switches.Select((value, k) => !value.Empty & ((pins[k] < value.Lo) | (pins[k] > value.Hi))));
        var ruledOut = contradicted | system.RulesOut(node => bounds[node]);

        var (image, noise, isolates, empty) = Newton(box, bounds, !ruledOut);
        ruledOut |= empty | Any(box.Select((side, i) => !side.Overlaps(image[i])));
        Mask Shrinks(Interval[] next, double share) => Any(next.Select((side, i) => side.Width < share * box[i].Width));

        // Until a root is isolated, a side keeps a margin in which it can be.
        isolates |= refines;
        Interval[] next = [.. box.Select((side, i) =>
        {
            var margin = Select(isolates, 0, image[i].Width / 16 + 4 * noise[i] + 4 * Epsilon * image[i].Magnitude);
            var kept = Interval.Choose(isolates | Shrinks(image, Progress), side, stack.Box[i]);
            return kept.Meet(new(image[i].Lo - margin, image[i].Hi + margin));
        })];
        ruledOut |= Any(next.Select(side => side.Lo > side.Hi));

        isolatedFrom.SetWhere(!refines, new(box.Select(side => side.Lo)));
        isolatedTo.SetWhere(!refines, new(box.Select(side => side.Hi)));
        var refined = refines & (!Shrinks(next, Refining) | (refinements.Value >= MostRefinements));
        Mask[] splitsAt = [.. switches.Select((value, k) => !pins[k].Is(pins[k]) & !value.Empty & value.Width.Is(1))];
        Mask[] narrow = [.. next.Select((side, i) => side.Width <= Narrowest * side.Magnitude + NearestZero * scale[i])];
        var stalls = !ruledOut & !isolates & !Shrinks(next, Progress);
        var undecided = stalls & All(narrow) & !Any(splitsAt);

        Interval[] values = [.. system.Values.Select(value => bounds[value])];
        var onOneSide = All(switches.Select((value, k) => !pins[k].Is(pins[k]) | value.Lo.Is(value.Hi)));
        If(!ruledOut & refined, () => Keep(values, system.Admits(node => bounds[node]) & onOneSide));
        If(undecided, () =>
        {
            If(leads.Value < MostLeads, () => candidates.Add(values, sure: false));
            candidates.Doubt(true);
            leads.Value += 1;
        });

        var finished = ruledOut | refined | undecided;
        refinements.Value = Select(isolates & !finished, refinements.Value + 1, 0);
        stack.Box = next;
        If(stalls & !undecided, () => Split(next, narrow, bounds, switches, splitsAt));
        If(finished, stack.Pop);
    }

    // No side is widened across 0, beyond which the equations may have no value.
    private Interval Inflated(Interval side, int i)
    {
        var margin = Inflation * side.Width + Epsilon * side.Magnitude + Select(side.IsZero, NearestZero * scale[i], 0);
        return new(side.Lo - Select(side.Lo < 0, margin, Min(margin, Inflation * side.Lo)),
            side.Hi + Select(side.Hi >= 0, margin, Min(margin, -Inflation * side.Hi)));
    }

    // Each switch is held at its tag, and what it would have been goes to the list.
    private Dictionary<Expr, Interval> Enclose(IEnumerable<Expr> roots, Interval[] box, Interval[] switches) =>
        encloser.Over(roots, leaf => box[Array.IndexOf(system.Unknowns, leaf)], (node, value) =>
        {
            if (system.Switches.IndexOf(node) is not (>= 0 and var k))
                return value;
            var pin = stack.Tags[k].Value;
            switches[k] = value;
            return Interval.Choose(pin.Is(pin), Interval.Exact(pin), value);
        });

    private IntervalNewton Newton(Interval[] box, Dictionary<Expr, Interval> bounds, Mask wanted)
    {
        var n = box.Length;
        StateVar lows = new(State.Filled(n, double.NegativeInfinity)), highs = new(State.Filled(n, double.PositiveInfinity));
        var (noise, isolates, rulesOut) = (new StateVar(State.Filled(n, 0)), new Flag(false), new Flag(false));
        // A slope may jump at a kink, where its bounds still hold.
        Interval[][] jacobian = [.. system.Jacobian.Select(row => row.Select(entry => bounds[entry]).ToArray())];
        var applies = All(system.Equations.Select(f => bounds[f].Regular & !bounds[f].Empty))
            & All(jacobian.SelectMany(row => row).Select(entry => !entry.Empty));
        If(system.IsSquare & wanted & applies, () =>
        {
            Interval[] centre = [.. IntervalNewton.Centre(box).Select(Interval.Exact)];
            var atCentre = Enclose(system.Equations, centre, new Interval[system.Switches.Count]);
            var step = IntervalNewton.Step(box, [.. system.Equations.Select(f => atCentre[f])], jacobian);
            lows.Value = new(step.Image.Select(side => side.Lo));
            highs.Value = new(step.Image.Select(side => side.Hi));
            (noise.Value, isolates.Value, rulesOut.Value) = (step.Noise, step.Isolates, step.RulesOut);
        });
        Interval[] image = [.. lows.Value.Select((lo, i) => new Interval(lo, highs[i].Value))];
        return new(image, noise.Value, isolates.Value, rulesOut.Value);
    }

    // Widened boxes overlap, so a root can be found twice. It is the same one if the earlier lies where this is the only one.
    private void Keep(Interval[] values, Mask sure)
    {
        var (index, overlaps, same) = (new Var(first), new Flag(false), new Flag(false));
        While(() => index.Value < candidates.Count, () =>
        {
            var (earlier, proved) = candidates[index.Value];
            var meets = All(system.Variables.Select(i => earlier[i].Overlaps(values[i])));
            var within = All(system.Variables.Select((i, k) =>
                new Interval(isolatedFrom[k].Value, isolatedTo[k].Value).Contains(earlier[i])));
            overlaps.Value |= meets;
            same.Value |= meets & within & proved & sure;
            index.Value += 1;
        });
        If(!same.Value, () => candidates.Add(values, sure & !overlaps.Value));
    }

    private void Split(Interval[] box, Mask[] narrow, Dictionary<Expr, Interval> bounds, Interval[] switches, Mask[] splitsAt)
    {
        var pins = stack.Tags.Value;
        var atSwitch = Any(splitsAt);
        Mask[] pinned = [.. splitsAt.Select((splits, k) => splits & !Any(splitsAt[..k]))];
        var chosen = FirstGreatest([.. Smears(box, bounds).Select((smear, i) => Select(narrow[i], -1, smear))]);
        stack.Split([.. chosen.Select(side => side & !atSwitch)], BoxStack.CutOf,
            State.Of(pins.Count, k => Select(pinned[k], switches[k].Hi, pins[k])));
        stack.Tags.Value = State.Of(pins.Count, k => Select(pinned[k], switches[k].Lo, pins[k]));
    }

    // Each side's share of the spread of each equation, summed (Trombettoni and others 2011, section 3), which no change of
    // units alters. Its own relative width decides where slopes are infinite, and keeps any side from being starved.
    private State Smears(Interval[] box, Dictionary<Expr, Interval> bounds)
    {
        var smears = State.Of(box.Length, i => 0.25 * box[i].Width / (box[i].Magnitude + scale[i]));
        foreach (var row in box.Length > 1 ? system.Jacobian : [])
        {
            var spreads = State.Of(box.Length, i => bounds[row[i]].Magnitude * box[i].Width);
            var total = Sum(spreads);
            smears += spreads.Map(spread => Select(IsFinite(total) & (total > 0), spread / total, 0));
        }
        return smears;
    }
}
