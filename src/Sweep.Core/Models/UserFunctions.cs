using System.Collections.Immutable;
using Sweep.Expressions;

namespace Sweep.Models;

/// <summary>Declares a model's own functions, and checks each once, so that a fault is shown where it was typed.</summary>
internal static class UserFunctions
{
    /// <summary>The entries that were declared, by their functions' names.</summary>
    public static Dictionary<string, NamedFormula> Declare(IEnumerable<NamedFormula> entries, ModelNames names, Faults faults)
    {
        var declared = new Dictionary<string, NamedFormula>();
        foreach (var entry in entries)
        {
            var key = (Syntax.Call)entry.Key!.Syntax;
            string[] arguments = [.. key.Arguments.Select(argument => argument.ToString())];
            var valid = key.Arguments.OfType<Syntax.Name>().DistinctBy(name => name.Text).Count() == arguments.Length;
            if (!valid)
                faults.Add(entry.Position, $"The arguments of '{key.Function}' must be different names.", "Write f(u, v).");
            if (entry.Items is not null)
                faults.Add(entry.Position, $"The function '{key.Function}' takes one expression, not a list.");
            if (!names.Declare(key.Function, "function", entry.Position))
                continue;
            names.Glossary.Functions[key.Function] = new(arguments, null);
            if (valid)
                declared[key.Function] = entry;
        }
        return declared;
    }

    /// <summary>Gives each function its body, if that binds while its arguments and the definitions are unknown.</summary>
    public static void Check(Dictionary<string, NamedFormula> entries, ModelNames names, Faults faults)
    {
        var (functions, recursive) = (names.Glossary.Functions, new HashSet<string>());
        var order = Dependencies.Order(entries.Keys, name => entries[name].Formula?.Syntax.Calls() ?? [], (name, circle) =>
        {
            recursive.Add(name);
            faults.Add(entries[name].Position, $"The function '{name}' calls itself: {circle}.",
                "Write a recurrence as an array, as in s[a = 2..n]: s[a - 1]*p.");
        });
        foreach (var name in order)
        {
            var unknowns = functions[name].Parameters.ToImmutableDictionary(argument => argument, _ => Binder.Unknown);
            if (entries[name].Formula is { } body && body.Bind(names.Dynamic, faults, unknowns) is not null
                && !recursive.Contains(name))
                functions[name] = functions[name] with { Body = body.Syntax };
        }
    }
}
