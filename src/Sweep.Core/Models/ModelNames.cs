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
    private readonly Dictionary<string, double> numbers = [];

    // Which elements a definition uses is known only as it is bound, so one that is needed early is built then.
    private readonly Dictionary<string, Definition> unbuilt = [];
    private readonly OrderedDictionary<string, Definition> building = [];
    private readonly HashSet<SourcePosition> circled = [];

    public Dictionary<string, Expr> Definitions { get; } = [];
    public Glossary Glossary { get; } = new();

    /// <summary>For equations and definitions.</summary>
    public Scope Dynamic => Within(Value, declared.Keys) with { HasTime = true, Call = Delayed };

    /// <summary>For an event: all but delayed values and draws.</summary>
    public Scope Present => Dynamic with
    {
        Value = name => OfPresent(Value(name), name),
        Call = (call, binder) => OfPresent(Delayed(call, binder), call.ToString()),
    };

    /// <summary>For a dde's past: time, parameters, and definitions made of them.</summary>
    public Scope Past => Within(name => Value(name) is { } value && value.Contains(IsState)
        ? throw new Refusal($"'{name}' changes with the state, so a history cannot use it.", "Use t and parameters only.")
        : Value(name), declared.Keys.Except(variables)) with
    { HasTime = true };

    /// <summary>For the indices of a key, which are needed before anything but the parameters is known.</summary>
    public Scope Keys => Within(name => numbers.ContainsKey(name) ? values[name]
        : throw new Refusal($"'{name}' is not a parameter, so a key's index cannot use it.",
            Suggestion.Nearest(name, numbers.Keys) is { } near ? $"Did you mean '{near}'?"
                : "Write an element as N[3], and a range as N[a = 1..n]."), numbers.Keys);

    /// <summary>For the defaults of an array of parameters: numbers, and the parameters that set sizes.</summary>
    public Scope Defaults => new(name => Glossary.Sizes.TryGetValue(name, out var size) ? Expr.Constant(size)
        : numbers.ContainsKey(name)
            ? throw new Refusal($"A default cannot use the parameter '{name}'.", "Put the array under 'define'.")
        : null, []);

    /// <summary>For what is fixed before the run: parameters, and definitions made of them.</summary>
    public Scope Static(string what) => Within(name => Value(name) is { } value && Moves(value)
        ? throw new Refusal($"'{name}' changes with the state or with time, so {what} cannot use it.", "Use parameters only.")
        : Value(name), declared.Keys.Except(variables));

    /// <summary>Whether a value changes along an orbit.</summary>
    public bool Moves(Expr value) => value.Contains(node => node == Expr.Time || IsState(node) || Draw.IsDrawn(node));

    public bool IsVariable(string name) => variables.Contains(name);

    public bool Declare(string name, string role, SourcePosition position)
    {
        if (!declared.TryAdd(name, new(role, position)))
        {
            faults.Add(position, $"'{name}' is already a {declared[name].Role}, on line {declared[name].Position.Line}.",
                "Rename one of them.");
            return false;
        }
        if (role is "parameter" or "variable" or "definition")
            values[name] = role == "definition" ? Binder.Unknown : Expr.Symbol(name);
        if (role == "variable")
            variables.Add(name);
        return true;
    }

    /// <summary>Those of one key's elements that could be declared. Only the first that could not is reported.</summary>
    public List<NamedFormula> Declare(IEnumerable<NamedFormula> elements, string role)
    {
        var (accepted, before) = (new List<NamedFormula>(), faults.Count);
        foreach (var entry in elements)
        {
            if (entry.Element is var (array, indices))
            {
                var again = Glossary.Arrays.GetValueOrDefault(array)?.ContainsKey(entry.Name) == true;
                if (declared.TryGetValue(entry.Name, out var other) && faults.Count == before)
                {
                    var cause = again ? "is defined twice: it is also"
                        : $"is called '{entry.Name}', which is already a {other.Role},";
                    faults.Add(entry.Position, $"{entry.Typed} {cause} on line {other.Position.Line}.",
                        again ? "Make the ranges meet without overlapping." : "Rename one of them.");
                }
                Glossary.AddElement(array, indices);
                if (other is not null)
                    continue;
            }
            if (Declare(entry.Name, role, entry.Position))
                accepted.Add(entry);
        }
        return accepted;
    }

    /// <summary>Gives a parameter the value that it has if an index uses it.</summary>
    public void SetNumber(string parameter, double value) => numbers[parameter] = value;

    /// <summary>Builds definitions that have been declared.</summary>
    public void Define(IReadOnlyList<Definition> definitions)
    {
        var byName = definitions.ToDictionary(definition => definition.Name);
        var circular = new HashSet<string>();
        var order = Dependencies.Order(byName.Keys, name => byName[name].Uses, (name, circle) =>
        {
            circular.Add(name);
            ReportCircle(byName[name], circle);
        });
        foreach (var name in order.Except(circular))
            unbuilt[name] = byName[name];
        foreach (var name in order.Where(name => circular.Contains(name) || unbuilt.ContainsKey(name)))
            Build(byName[name]);
        foreach (var name in byName.Keys)
            Definitions[name] = values[name];
    }

    private static Expr? OfPresent(Expr? value, string text) => value?.Contains(node => node.Op == Op.Delayed) == true
        ? throw new Refusal($"An event cannot use a delayed value, as {Suggestion.Quote(text)} does.", "Use the present state.")
        : value?.Contains(Draw.IsDrawn) == true
            ? throw new Refusal($"An event cannot use a random draw, as {Suggestion.Quote(text)} does.",
                "Write it in the equations with if(...), or keep the draw in a variable.")
        : value;

    private Scope Within(Func<string, Expr?> value, IEnumerable<string> names) => new(value, names)
    {
        Glossary = Glossary,
        Fixed = leaf => leaf.Op == Op.Symbol && numbers.TryGetValue(leaf.Name, out var size)
            ? Glossary.Sizes[leaf.Name] = size : null,
    };

    // Once for a key, however many of its elements are circular.
    private void ReportCircle(Definition first, string circle)
    {
        if (circled.Add(first.Position))
        {
            faults.Add(first.Position, $"The definition of '{first.Name}' is circular: {circle}.",
                "Write one of them without the others.");
        }
    }

    private void Build(Definition definition)
    {
        unbuilt.Remove(definition.Name);
        building.Add(definition.Name, definition);
        values[definition.Name] = definition.Build() ?? Binder.Unknown;
        building.RemoveAt(building.Count - 1);
    }

    private Expr? Value(string name)
    {
        if (unbuilt.TryGetValue(name, out var needed))
            Build(needed);
        else if (building.TryGetValue(name, out var open))
            ReportCircle(open, Dependencies.Circle([.. building.Keys.SkipWhile(step => step != name)]));
        return values.GetValueOrDefault(name);
    }

    private bool IsState(Expr node) => node.Op == Op.Delayed || (node.Op == Op.Symbol && variables.Contains(node.Name));

    private Expr? Delayed(Syntax.Call call, Binder binder)
    {
        if (call.Arguments.Count != 1 || !declared.TryGetValue(call.Function, out var callee))
            return null;
        var (name, when) = (call.Function, binder.Bind(call.Arguments[0]));
        if (variables.Contains(name) && when.Contains(Binder.Unknown.Equals))
            return Binder.Unknown;
        if (!when.Contains(node => node == Expr.Time))
        {
            return kind == ModelKind.Dde && declared.TryGetValue("t", out var hider) && call.Arguments[0].Mentions().Contains("t")
                ? throw new Refusal($"A delayed value needs time, but 't' is a {hider.Role} here.", "Rename it.")
                : null;
        }
        if (when == Expr.Time && callee.Role != "parameter" && Value(name) is { } now && (now == Binder.Unknown || Moves(now)))
            return now;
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
