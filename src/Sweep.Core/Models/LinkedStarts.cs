using Sweep.Expressions;

namespace Sweep.Models;

/// <summary>One variable's start may follow another's, which it calls <c>initial_x</c>.</summary>
internal static class LinkedStarts
{
    public const string Prefix = "initial_";

    /// <summary>The variable that a name such as <c>initial_x</c> starts, or null.</summary>
    public static string? Variable(string name, IReadOnlyList<string> variables) =>
        name.StartsWith(Prefix, StringComparison.Ordinal) && variables.Contains(name[Prefix.Length..]) ? name[Prefix.Length..]
            : null;

    /// <summary>
    /// The symbol for a variable's start until <see cref="Resolve"/> replaces it. No parameter can have its name.
    /// </summary>
    public static Expr Link(string variable) => Expr.Symbol($"initial({variable})");

    public static Scope Within(Scope scope, IReadOnlyList<string> variables) => scope with
    {
        Value = name => scope.Value(name) ?? (Variable(name, variables) is { } variable ? Link(variable) : null),
    };

    /// <summary>The starts with their links written out.</summary>
    public static Expr[] Resolve(IReadOnlyList<string> variables, IReadOnlyList<Expr> starts,
        Func<string, SourcePosition> position, Faults faults)
    {
        var resolved = variables.Zip(starts).ToDictionary(pair => pair.First, pair => pair.Second);
        var linked = variables.ToDictionary(Link);
        var order = Dependencies.Order(variables, variable =>
            Graph.Nodes(resolved[variable]).Select(linked.GetValueOrDefault).OfType<string>(),
            (variable, circle) =>
                faults.Add(position(variable), $"The start of '{variable}' is circular: {circle}.", "Give one of them a value."));
        foreach (var variable in order)
        {
            resolved[variable] = resolved[variable]
                .Substitute(leaf => linked.TryGetValue(leaf, out var other) ? resolved[other] : null);
        }
        return [.. variables.Select(variable => resolved[variable])];
    }
}
