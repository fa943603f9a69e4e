using Sweep.Expressions;

namespace Sweep.Models;

/// <summary>A named expression that can be built once those it <paramref name="Uses"/> have been.</summary>
internal sealed record Definition(string Name, SourcePosition Position, IEnumerable<string> Uses, Func<Expr?> Build);

/// <summary>The parameters, variables and definitions of a model that is being read, and the scopes that they make.</summary>
internal sealed class ModelNames(ModelKind? kind, Faults faults)
{
    private readonly Dictionary<string, Declaration> declared = [];
    private readonly Dictionary<string, Expr> values = [];
    private readonly HashSet<string> variables = [];

    public Dictionary<string, Expr> Definitions { get; } = [];

    /// <summary>For equations and definitions.</summary>
    public Scope Dynamic => new(Value, declared.Keys) { HasTime = true, Call = Delayed };

    /// <summary>For what is fixed before the run: parameters, and definitions made of them.</summary>
    public Scope Static(string what) => new(name => Value(name) is { } value && Moves(value)
        ? throw new Refusal($"'{name}' changes with the state or with time, so {what} cannot use it.", "Use parameters only.")
        : Value(name), declared.Keys.Except(variables));

    /// <summary>For a dde's past: time, parameters, and definitions made of them.</summary>
    public Scope Past => new(name => Value(name) is { } value && value.Contains(IsState)
        ? throw new Refusal($"'{name}' changes with the state, so a history cannot use it.", "Use t and parameters only.")
        : Value(name), declared.Keys.Except(variables))
    { HasTime = true };

    public bool Declare(string name, string role, SourcePosition position)
    {
        if (!declared.TryAdd(name, new(role, position)))
        {
            faults.Add(position, $"'{name}' is already a {declared[name].Role}, on line {declared[name].Position.Line}.",
                "Rename one of them.");
            return false;
        }
        values[name] = role == "definition" ? Binder.Unknown : Expr.Symbol(name);
        if (role == "variable")
            variables.Add(name);
        return true;
    }

    public void Define(IEnumerable<Definition> definitions)
    {
        var byName = definitions.Where(d => Declare(d.Name, "definition", d.Position)).ToDictionary(d => d.Name);
        var order = Dependencies.Order(byName.Keys, name => byName[name].Uses, (name, circle) =>
            faults.Add(byName[name].Position, $"The definition of '{name}' is circular: {circle}.",
                "Write one of them without the others."));
        foreach (var name in order)
            values[name] = byName[name].Build() ?? Binder.Unknown;
        foreach (var name in byName.Keys)
            Definitions[name] = values[name];
    }

    private Expr? Value(string name) => values.GetValueOrDefault(name);

    private bool IsState(Expr node) => node.Op == Op.Delayed || (node.Op == Op.Symbol && variables.Contains(node.Name));

    private bool Moves(Expr value) => value.Contains(node => node == Expr.Time || IsState(node));

    private Expr? Delayed(Syntax.Call call, Binder binder)
    {
        if (call.Arguments.Count != 1 || !declared.TryGetValue(call.Function, out var callee))
            return null;
        var (name, when) = (call.Function, binder.Bind(call.Arguments[0]));
        if (!when.Contains(node => node == Expr.Time))
        {
            return kind == ModelKind.Dde && declared.TryGetValue("t", out var hider) && call.Arguments[0].Mentions().Contains("t")
                ? throw new Refusal($"A delayed value needs time, but 't' is a {hider.Role} here.", "Rename it.")
                : null;
        }
        if (when == Expr.Time && callee.Role != "parameter" && (variables.Contains(name) || Moves(values[name])))
            return values[name];
        if (!variables.Contains(name))
        {
            throw new Refusal($"'{name}' is a {callee.Role}, and only a variable can be delayed.",
                $"For a product, write {name}*(...).");
        }
        if (kind is not (ModelKind.Dde or null))
        {
            throw new Refusal($"{Suggestion.Quote(call.ToString())} is a delayed value, which only a dde can have.",
                kind == ModelKind.Map
                    ? "Add a variable that holds the earlier value." : $"Set kind: dde, or write {name}*(...) for a product.");
        }
        if (when.Contains(IsState))
        {
            throw new Refusal("This delay depends on the state, and only constant delays can be solved.",
                "Write x(t - tau), with tau made of parameters.");
        }
        var slope = Graph.Fold<double>([when], (node, d) => node.Op switch
        {
            Op.Time => 1,
            Op.Add => d[0] + d[1],
            Op.Subtract => d[0] - d[1],
            _ => Array.TrueForAll(d, operand => operand == 0) ? 0 : double.NaN,
        })[0];
        if (slope != 1)
        {
            throw new Refusal("This delay changes with time, and only constant delays can be solved.",
                "Write x(t - tau), with tau made of parameters.");
        }
        var delay = -when.Substitute(leaf => leaf == Expr.Time ? Expr.Zero : null);
        return delay.IsConstant && !(delay.Value >= 0)
            ? throw new Refusal($"The delay of {Suggestion.Quote(call.ToString())} is negative.",
                "Write x(t - tau), with tau at least 0.")
            : Expr.Delayed(name, delay);
    }

    private sealed record Declaration(string Role, SourcePosition Position);
}
