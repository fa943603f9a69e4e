using Sweep.Expressions;
using Sweep.Yaml;

namespace Sweep.Models.Reading;

/// <summary>Reads a model's parameters, with their defaults and bounds.</summary>
internal sealed class ParameterReader(ModelBuilder builder, ModelContext context, Faults faults)
{
    public static readonly string[] Keys = ["default", "min", "max", "above", "below", "about"];

    public void Read(List<KeyedEntry> entries)
    {
        // Single values go first, since an array's range may use any of them.
        foreach (var (entry, bounds, value) in entries.Select(Split).OrderBy(parts => IsArray(parts.Entry, parts.Value)))
        {
            if (IsArray(entry, value))
            {
                var replacement = entry.Key is null ? context.Set.GetValueOrDefault(entry.Name) as Sequence : null;
                var defaults = entry with { Value = replacement ?? value ?? new Scalar(entry.Position, "0") };
                builder.AddParameters(defaults.Formulas(faults, "a number"), bounds, SetValue);
                continue;
            }
            var number = value.Formula(faults, $"a default value for '{entry.Name}'")?.Number(faults);
            if (number is not null && !bounds.Allows(number.Value))
                faults.Add(value!.Position, $"The default of '{entry.Name}' is out of bounds: it must be {bounds.Rule}.");
            builder.AddParameter(bounds with { Default = number ?? 0 }, entry.Position, SetValue(entry.Name));
        }
    }

    private static bool IsArray(KeyedEntry entry, YamlNode? value) => entry.Key is not null || value is Sequence;

    // The study's reader reports what is wrong with it.
    private double? SetValue(string name) => (context.Set.GetValueOrDefault(name) as Scalar).Formula(new())?.Number(new());

    private (KeyedEntry Entry, Parameter Bounds, YamlNode? Value) Split(KeyedEntry entry)
    {
        if (entry.Value is not Mapping)
            return (entry, new(entry.Name, 0), entry.Value);
        var section = new Section(entry.Value, $"the parameter '{entry.Name}'", Keys, faults);
        var bounds = new Parameter(entry.Name, 0, Limit("min", "above"), Limit("max", "below"), section.Prose("about"));
        return (entry, bounds, section.Require("default", "1"));

        Bound? Limit(string closed, string open)
        {
            if (section[closed] is not null)
                section.Forbid(open, $"'{closed}' and '{open}' are the same bound.", "Keep one of them.");
            var node = section[closed] ?? section[open];
            var text = (node as Scalar)?.Text.ToLowerInvariant();
            var infinite = closed == "min" ? text is "-inf" or "-.inf" : text is "inf" or ".inf";
            return !infinite && node.Number(faults) is { } limit ? new Bound(limit, Open: section[closed] is null) : null;
        }
    }
}
