using Sweep.Analysis.Rows;
using Sweep.Expressions;
using Sweep.Kernels;
using Sweep.Models;
using static Sweep.Kernels.Control;
using static Sweep.Kernels.Lanes;

namespace Sweep.Analysis.Solvers.Events;

/// <summary>
/// Fires the events of one instant in the order of the file, and then any that they set off. A neighbouring orbit meets a
/// condition a little earlier or later, which a flow's tangent vectors must feel (Müller 1995, section 2).
/// </summary>
internal sealed class Cascade
{
    // Events that set each other off this often in one instant will not stop.
    private const int MostRounds = 100;

    private readonly Orbit orbit;
    private readonly Real t;
    private readonly Tangents? tangents;
    private readonly Flag[] pending, located;

    // For each event and tangent vector, how much later the neighbouring orbit fires.
    private readonly StateVar[] shifts;

    public Cascade(Orbit orbit, Real t, IReadOnlyList<Mask> due, Tangents? tangents)
    {
        (this.orbit, this.t, this.tangents) = (orbit, t, tangents);
        pending = [.. due.Select(isDue => new Flag(isDue))];
        located = [.. due.Select(_ => new Flag(true))];
        shifts = [.. due.Select(_ => new StateVar(State.Filled(tangents?.Count ?? 0, 0)))];
    }

    private Dynamics Dynamics => orbit.Dynamics;

    // Without a condition, every orbit fires at the same time.
    private bool Shifts => tangents is not null && Dynamics is Flow && Dynamics.Conditions.Length > 0;

    /// <summary><paramref name="fired"/> is told each event's index, the states before and after, and its shifts.</summary>
    public void Run(Action<int, State, State, State> fired)
    {
        var (rounds, rate) = (new Var(0), new StateVar(Shifts ? orbit.RateAt(t) : new([])));
        While(() => Any(pending.Select(flag => flag.Value)) & (rounds.Value < MostRounds), () =>
        {
            for (var k = 0; k < pending.Length; k++)
                If(pending[k].Value, () => Fire(k, rate, fired));
            rounds.Value += 1;
        });
        orbit.Fail(Any(pending.Select(flag => flag.Value)), PointStatus.EventsPileUp);
    }

    private void Fire(int index, StateVar rate, Action<int, State, State, State> fired)
    {
        var (firing, before, rateBefore) = (Dynamics.Events[index], orbit.X.Value, rate.Value);
        var after = Values(firing.Reset, before);
        (pending[index].Value, orbit.X.Value) = (false, after);
        if (Shifts)
        {
            rate.Value = orbit.RateAt(t);
            if (firing.Trigger is Trigger.Conditional(var condition))
                shifts[index].SetWhere(located[index].Value, ShiftsAt(Levels.Of(condition), before, rateBefore));
        }

        var shift = shifts[index].Value;
        tangents?.V.Value = new(Vectors().SelectMany((v, k) => !Shifts ? Change(firing.Reset, before, 0, v)
            : Change(firing.Reset, before, shift[k], v + shift[k] * rateBefore) - shift[k] * rate.Value));
        SetOff(before, after, shift);
        fired(index, before, after, shift);
    }

    // An event that this one sets off, or pushes further over its threshold, follows it in a neighbouring orbit too.
    private void SetOff(State before, State after, State shift)
    {
        foreach (var (k, other) in Dynamics.Events.Index())
        {
            if (other.Trigger is not Trigger.Conditional(var condition))
                continue;
            Expr[] terms = [condition, Levels.Of(condition)];
            State was = Values(terms, before), now = Values(terms, after);
            var follows = (!Holds(was[0]) & Holds(now[0])) | (pending[k].Value & (now[1] > was[1]));
            pending[k].Value |= follows;
            located[k].Value &= !follows;
            shifts[k].SetWhere(follows, shift);
        }
    }

    private State ShiftsAt(Expr level, State x, State rate)
    {
        var speed = Change([level], x, 1, rate)[0];
        return new State(Vectors().Select(v => -Change([level], x, 0, v)[0] / speed))
            .Map(shift => Select(IsFinite(shift), shift, 0));
    }

    private IEnumerable<State> Vectors() => tangents!.V.Value.Chunk(Dynamics.Size).Select(v => new State(v));

    private State Values(IReadOnlyList<Expr> roots, State x) =>
        orbit.Point.Exactly(roots, leaf => leaf == Expr.Time ? t : x[Dynamics.IndexOf(leaf)]);

    // What a small change in the time and the state does to some functions.
    private State Change(IReadOnlyList<Expr> functions, State x, Real byTime, State byState)
    {
        var later = Expr.Symbol("'t");
        var changes = Derivative.Along(functions,
            leaf => leaf == Expr.Time ? later : Dynamics.IsState(leaf) ? Dynamics.Perturbation(leaf) : 0);
        var z = x.Join(byState);
        return orbit.Point.Exactly(changes, leaf => leaf == Expr.Time ? t : leaf == later ? byTime : z[Dynamics.Place(leaf, 1)]);
    }
}
