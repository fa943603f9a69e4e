using Sweep.Analysis;
using Sweep.Expressions;
using Sweep.Models;
using Sweep.Studies;

namespace Sweep.Reading;

/// <summary>Binds a call of a reduction. Inside it, names have their values along the orbit, as in the equations.</summary>
/// <param name="sweep">The model and its axes.</param>
/// <param name="outer">What names mean outside the reduction.</param>
/// <param name="isResult">Whether a leaf stands for a result of the analyses.</param>
internal sealed class OrbitScope(ModelSweep sweep, Scope outer, Predicate<Expr> isResult)
{
    private Model Model => sweep.Model;

    private Scope Inner => outer with
    {
        Value = Value,
        Names = Model.Variables.Concat(outer.Names),
        HasTime = true,
        Label = (column, label) => outer.Label!(column, label) is null ? null : throw KnownTooLate(column),
        Call = Call,
    };

    /// <summary>The reduction that a function's name stands for, in any letter case.</summary>
    public static ReductionKind? KindOf(string function) =>
        Enum.TryParse<ReductionKind>(function, ignoreCase: true, out var kind) && kind != ReductionKind.Final ? kind : null;

    /// <summary>Why the delayed values in an expression cannot be had, or null if they can.</summary>
    public static Refusal? Unkept(ModelSweep sweep, Expr expression)
    {
        if (sweep.Model.Faulty || !expression.Contains(node => node.Op == Op.Delayed))
            return null;
        var dynamics = Dynamics.Of(sweep);
        var delayed = Graph.Nodes(dynamics.Specialise([expression])).Where(node => node.Op == Op.Delayed);
        return delayed.Except(dynamics.Lagged).FirstOrDefault() is not { } unkept ? null
            : new($"The equations do not read '{unkept.Name}' at this delay, so that part of its past is not kept.",
                "Use a delayed value just as an equation writes it.");
    }

    /// <summary>Null where a fault in the argument has been reported.</summary>
    public Reduction? Bind(ReductionKind kind, Syntax.Call call, Binder binder)
    {
        if (kind == ReductionKind.Count)
            return new(kind, EventIndex(call));
        var isTest = kind is ReductionKind.Ever or ReductionKind.First;
        if (call.Arguments.Count != 1)
        {
            throw new Refusal($"'{call.Function}' takes 1 argument, not {call.Arguments.Count}.",
                $"It goes over the observation, as in {call.Function}({Model.Variables[0]}{(isTest ? " < 0.1" : "")}).");
        }

        var argument = binder.Bind(call.Arguments[0], Inner);
        if (argument.Contains(Binder.Unknown.Equals))
            return null;
        if (isTest && Model.Kind != ModelKind.Map && argument.Contains(IsInstant))
        {
            throw new Refusal("In continuous time an equality holds only for an instant, which no solver lands on.",
                "Write it with <= or >=.");
        }

        return new(kind, argument);
    }

    private static Refusal KnownTooLate(string name) =>
        new($"{Suggestion.Quote(name)} is known only after the run, so it cannot stand inside a reduction.",
            "Use it outside, or write a number in its place.");

    private Expr? Value(string name)
    {
        if (Model.Variables.Contains(name))
            return Expr.Symbol(name);
        if (Model.Definitions.TryGetValue(name, out var definition))
            return definition;
        return outer.Value(name) is not { } value ? null : value.Contains(isResult) ? throw KnownTooLate(name) : value;
    }

    private Expr? Call(Syntax.Call call, Binder binder)
    {
        if (Model.Variables.Contains(call.Function) && call.Arguments is [var time] && time.Mentions().Contains("t"))
        {
            var when = binder.Bind(time);
            var delay = -when.Substitute(leaf => leaf == Expr.Time ? Expr.Zero : null);
            return Derivative.Along([when], leaf => leaf == Expr.Time ? 1 : 0)[0].Is(1) ? Expr.Delayed(call.Function, delay)
                : throw new Refusal("This delay changes with time.", "Use a delayed value just as an equation writes it.");
        }

        if (KindOf(call.Function) is not null)
            throw KnownTooLate(call.ToString());
        return outer.Call!(call, binder) is not { } value ? null
            : value.Contains(isResult) ? throw KnownTooLate(call.ToString()) : value;
    }

    private int EventIndex(Syntax.Call call)
    {
        var events = Model.Events.Select(own => own.Name).ToList();
        var name = call.Arguments switch
        {
            [Syntax.Name bare] => bare.Text,
            [Syntax.Label quoted] => Names.Normalise(quoted.Text),
            _ => throw new Refusal("'count' takes the name of an event.",
                "For the share of the time that a condition holds, use mean(condition)."),
        };
        return events.Contains(name) ? events.IndexOf(name)
            : throw new Refusal($"The model '{Model.Name}' has no event {Suggestion.Quote(name)}.", Suggestion.For(name, events))
            { Missing = true };
    }

    // A side that moves and has no flat stretch passes through any one value at once.
    private bool IsInstant(Expr node) => node.Op == Op.Equal && Graph.Fold<bool>(node.Operands, (part, x) =>
        part.IsLeaf() ? Flows(part)
            : x.Contains(true) && !part.IsCondition() && part.Op is not (Op.Floor or Op.Min or Op.Max or Op.If or Op.Series))
        .Contains(true);

    // A variable that only events change does not.
    private bool Flows(Expr leaf) => leaf == Expr.Time || (Model.Variables.ToList().IndexOf(leaf.Name) is >= 0 and var i
        && !(Model.Equations[i].IsZero && (Model.Noise?.Diffusion.ElementAtOrDefault(i)?.IsZero ?? true)));
}
