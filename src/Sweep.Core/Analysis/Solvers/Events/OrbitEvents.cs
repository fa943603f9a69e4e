using Sweep.Analysis.Rows;
using Sweep.Expressions;
using Sweep.Kernels;
using Sweep.Models;
using static Sweep.Kernels.Control;
using static Sweep.Kernels.Lanes;

namespace Sweep.Analysis.Solvers.Events;

/// <summary>The events along one orbit: where steps must end for them, which are due, and what their firing leaves.</summary>
internal sealed class OrbitEvents(Orbit orbit)
{
    private readonly Calendar calendar = new(orbit.Point, orbit.Options);
    private readonly Echoes? echoes = orbit.History is null ? null : new(orbit.Point);
    private readonly Flag[] cleared = [.. orbit.Start.Select(_ => new Flag(false))];
    private readonly PileUp?[] pileUps =
        [.. orbit.Dynamics.Events.Select(each => each.Trigger is Trigger.Conditional ? new PileUp() : null)];

    /// <inheritdoc cref="Calendar.IsSteady"/>
    public Mask IsSteady => calendar.IsSteady(orbit.T.Value);

    private Dynamics Dynamics => orbit.Dynamics;

    /// <summary>Whether an event took a variable to 0, and none has brought it back.</summary>
    public Mask Cleared(int variable) => cleared[variable].Value;

    /// <summary>The time at which the next step must end, if it is to go no further than <paramref name="end"/>.</summary>
    public Real Stop(Real t, Real end)
    {
        var next = echoes is null ? calendar.Next(t) : Min(calendar.Next(t), echoes.Next);
        return Select(Calendar.JustAfter(next) < end, next, end);
    }

    /// <summary>Whether every condition is the same in two states.</summary>
    public Mask Agree(State a, State b) =>
        All(Conditions(orbit.T.Value, a).Zip(Conditions(orbit.T.Value, b), (p, q) => Select(p, q, !q)));

    /// <summary>A step from the present as far as its first event, with those that are due at its end.</summary>
    public Step Cut(Step step)
    {
        var from = step.Dense?.Start ?? step.Time - 1;
        if (Dynamics.Conditions.Length == 0)
            return step with { Due = calendar.Due(from, step.Time) };
        return step.Dense is { } dense && !Dynamics.IsStochastic ? CutFlow(step, dense) : TestAtEnds(step, from);
    }

    public void FireAtStart() => Fire(0, calendar.DueAtStart(), null, null);

    /// <summary>Fires what is due at the end of an accepted step, and says whether the rate may have jumped.</summary>
    public Mask Fire(Real t, IReadOnlyList<Mask> due, Tangents? tangents, IObserver? observer)
    {
        var echoed = echoes?.IsMet(t) ?? false;
        If(echoed, () => PassEcho(t, tangents));
        If(Any(due), () =>
        {
            new Cascade(orbit, t, due, tangents).Run((index, before, after, shift) =>
            {
                observer?.Fired(index, t, before, after);
                echoes?.Add(t, tangents is null ? 0 : shift[0], tangents?.Power.Value ?? 0);
                if (Dynamics is Flow { IsStochastic: false } && pileUps[index] is { } pileUp)
                    orbit.Fail(pileUp.Note(t), PointStatus.EventsPileUp);
                NoteCleared(Dynamics.Events[index], before, after);
            });
            Check();
        });
        return echoed | Any(due);
    }

    /// <summary>Forgets when events last fired, as after the orbit has been moved in time.</summary>
    public void Forget() => Array.ForEach(pileUps, pileUp => pileUp?.Forget());

    // A map has nothing within a step, and an sde crosses any level that it meets infinitely often.
    private Step TestAtEnds(Step step, Real from)
    {
        var due = calendar.Due(from, step.Time);
        var turned = new Queue<Mask>(
            Conditions(from, orbit.X.Value).Zip(Conditions(step.Time, step.End), (was, now) => !was & now));
        return step with { Due = [.. Dynamics.Events.Select((each, k) => IsTimed(each) ? due[k] : turned.Dequeue())] };
    }

    private Step CutFlow(Step step, DenseOutput dense)
    {
        Tripwire?[] wires = [.. Dynamics.Events.Select(each =>
            each.Trigger is Trigger.Conditional(var condition) ? new Tripwire(orbit.Point, condition, dense, step.Time) : null)];
        var theta = wires.OfType<Tripwire>().Select(wire => wire.Trips).Aggregate((Real)1, Min);
        var (time, state) = dense.Reached(theta, step.Time);
        var timed = calendar.Due(dense.Start, time);
        return new(time, state, dense.Until(theta, state), step.Lookups)
        {
            Due = [.. wires.Select((wire, k) => wire?.HasTripped(theta) ?? timed[k])],
        };
    }

    private static bool IsTimed(ModelEvent each) => each.Trigger is not Trigger.Conditional;

    private Mask[] Conditions(Real t, State x) =>
        [.. orbit.Point.Exactly(Dynamics.Conditions, leaf => leaf == Expr.Time ? t : x[Dynamics.IndexOf(leaf)]).Select(Holds)];

    // A neighbouring orbit keeps the old rate for as long as its own event was late.
    private void PassEcho(Real t, Tangents? tangents)
    {
        var shift = echoes!.Pass(t, tangents?.Power.Value ?? 0);
        if (tangents is not null && Dynamics.Conditions.Length > 0)
            tangents.V.Value += shift * (orbit.RateAt(t, justBefore: true) - orbit.RateAt(t));
    }

    private void NoteCleared(ModelEvent firing, State before, State after)
    {
        foreach (var i in Enumerable.Range(0, cleared.Length).Where(i => firing.Reset[i] != Dynamics.Variables[i]))
            cleared[i].Value = after[i].Is(0) & (cleared[i].Value | !before[i].Is(0));
    }

    private void Check()
    {
        var x = orbit.X.Value;
        orbit.Fail(Any(x.Select(value => Abs(value) > double.MaxValue)), PointStatus.Overflow);
        orbit.Fail(!x.IsFinite, PointStatus.Undefined);
        orbit.Fail(echoes?.IsFull ?? false, PointStatus.HistoryFull);
        orbit.Domain.CheckEnd();
        orbit.Arrive(State.Select(orbit.Alive, orbit.Domain.Project(x), x));
    }
}
