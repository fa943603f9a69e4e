using Sweep.Expressions;
using Sweep.Models;

namespace Sweep.Reading;

/// <summary>
/// The names that a study can give values to, which are its models' parameters and starts, and where each was given one.
/// </summary>
/// <param name="models">Empty where one could not be read, so that no name is known to be wrong.</param>
/// <param name="overridden">The names that <c>--set</c> gives.</param>
/// <param name="faults">Where to report.</param>
internal sealed class Inputs(IReadOnlyList<Model> models, IEnumerable<string> overridden, Faults faults)
{
    private readonly Dictionary<string, Origin> claimed = [];
    private readonly HashSet<string> overridden = [.. overridden];

    public HashSet<string> Names { get; } = [.. models.SelectMany(Of)];
    public bool AreKnown => models.Count > 0;

    public static IEnumerable<string> Of(Model model) =>
        model.Parameters.Select(parameter => parameter.Name)
            .Concat(model.Variables.Select(variable => LinkedStarts.Prefix + variable));

    public bool IsOverridden(string name) => overridden.Contains(name);

    public SourcePosition? Position(string name) => claimed.TryGetValue(name, out var claim) ? claim.Position : null;

    /// <summary>Records that <paramref name="key"/> gives this name its value. False, with a fault, where it cannot.</summary>
    public bool Claim(string name, string key, SourcePosition position)
    {
        if (AreKnown && !Names.Contains(name))
        {
            faults.Add(Unknown(name, position));
            return false;
        }
        if (claimed.TryAdd(name, new(key, position)))
            return true;
        faults.Add(position, $"'{name}' gets a value from both '{key}' and '{claimed[name].Key}' ({claimed[name].Position}).",
            "Keep one of them.");
        return false;
    }

    public InputError NoSuchVariable(string name, SourcePosition position) =>
        new(position, $"{Owner} variable '{name}'.", Suggestion.For(name, models.SelectMany(model => model.Variables)));

    private string Owner => models.Count == 1 ? $"The model '{models[0].Name}' has no" : "No model of the study has a";

    private InputError Unknown(string name, SourcePosition position)
    {
        var cause = $"{Owner} parameter {Suggestion.Quote(name)}.";
        if (models.Any(model => model.Variables.Contains(name)))
            return new(position, cause, $"It is a variable: its start is called {LinkedStarts.Prefix}{name}.");
        if (WholeArrays.Elements(name, models) is [var first, ..])
            return new(position, cause, $"It is an array: name an element, as in {first}, or define it from a single parameter.");
        if (models.Any(model => model.Definitions.ContainsKey(name)))
            return new(position, cause, "It is a definition: give values to the parameters that it is made of.");
        return new(position, cause, Suggestion.For(name, Names));
    }

    private sealed record Origin(string Key, SourcePosition Position);
}
