using Sweep.Expressions;
using Sweep.Yaml;

namespace Sweep.Models;

/// <summary>An event as a file gives it. It has one of <see cref="Every"/>, <see cref="At"/> and <see cref="When"/>.</summary>
/// <param name="Head">Its name, which may be indexed, and its place.</param>
/// <param name="Set">The variables' new values.</param>
internal sealed record EventFormulas(NamedFormula Head, IReadOnlyList<NamedFormula> Set)
{
    public Formula? Every { get; init; }
    public Formula? First { get; init; }
    public IReadOnlyList<Formula>? At { get; init; }
    public Formula? When { get; init; }
}

internal sealed partial class ModelBuilder
{
    private readonly List<ModelEvent> events = [];
    private readonly Outline eventTexts = [];

    /// <summary>An event, or one for each element of an indexed name. Give the equations first.</summary>
    public void AddEvent(EventFormulas given)
    {
        eventTexts.Add(given.Head.Name, new Outline
        {
            { "every", given.Every }, { "first", given.First ?? given.Every }, { "at", given.At }, { "when", given.When },
            { "set", Texts(given.Set) },
        });
        foreach (var head in UntilFault(expansion.Declared(given.Head)))
        {
            if (events.Find(other => other.Name == head.Name) is { } twin)
                faults.Add(head.Position, $"The event '{head.Typed}' is also on line {twin.Position.Line}.", "Keep one of them.");
            if (events.Count == ModelEvent.Most)
                faults.Add(head.Position, $"The model has more than {ModelEvent.Most} events, which is the limit.");
            var trigger = TriggerOf(given, head);
            var values = State([.. given.Set.Select(entry => entry with { Locals = head.Locals })], Names.Present).Values;
            Expr[] reset = [.. values.Select((value, i) => value ?? Expr.Symbol(variables[i]))];
            if (trigger is not null)
                events.Add(new(head.Name, trigger, reset, head.Position));
        }
    }

    private Trigger? TriggerOf(EventFormulas given, NamedFormula head)
    {
        if (given.Every is not null)
        {
            var every = Time(given.Every, "the period", zeroAllowed: false);
            var first = given.First is null ? every : Time(given.First, "the first time", zeroAllowed: true);
            return new Trigger.Periodic(every, first);
        }
        if (given.At is not null)
            return new Trigger.Listed([.. given.At.Select(time => Time(time, "a time", zeroAllowed: true))]);
        if (given.When is null)
            return null;
        var condition = Bind(head with { Formula = given.When }, Names.Present);
        CheckCondition(condition, given.When.Position);
        return new Trigger.Conditional(condition);

        Expr Time(Formula formula, string what, bool zeroAllowed)
        {
            var time = Bind(head with { Formula = formula }, Names.Static("an event's time"));
            var limits = new Parameter($"{what} of '{head.Typed}'", 0, new Bound(0, !zeroAllowed));
            constraints.Add(new(time, limits with { Whole = kind == ModelKind.Map }, formula.Position));
            return time;
        }
    }

    private void CheckCondition(Expr condition, SourcePosition position)
    {
        if (condition.Contains(Binder.Unknown.Equals))
            return;
        // A variable whose rate is 0 is a switch that only events move, so it can be tested for a value.
        var moving = variables.Zip(equations).Where(pair => !pair.Second.IsZero).Select(pair => Expr.Symbol(pair.First))
            .Append(Expr.Time).ToHashSet();
        var drifts = Graph.Annotate<bool>([condition], (node, x) =>
            !node.IsCondition() && (moving.Contains(node) || x.Contains(true)));
        if (!condition.IsCondition() && !condition.IsConstant)
        {
            faults.Add(position, "'when' takes a condition, not a number.", "Write a comparison, as in v >= 30.");
        }
        else if (kind is not (ModelKind.Map or null) && drifts.Keys.Any(node =>
            node.Op is Op.Equal or Op.And or Op.Or or Op.Not && node.Operands.Any(operand => drifts[operand])))
        {
            faults.Add(position, "In a flow this equality holds only for an instant, which no step would meet.",
                "Write a crossing with >= or <=, and times with 'at' or 'every'.");
        }
    }
}
