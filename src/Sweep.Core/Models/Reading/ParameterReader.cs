using Sweep.Expressions;
using Sweep.Yaml;

namespace Sweep.Models.Reading;

/// <summary>Reads a parameter's default and bounds.</summary>
internal static class ParameterReader
{
    public static readonly string[] Keys = ["default", "min", "max", "above", "below", "about"];

    public static Parameter Read(Named entry, Faults faults)
    {
        if (entry.Value is not Mapping)
            return new(entry.Name, entry.Value.Formula(faults, $"a default value for '{entry.Name}'")?.Number(faults) ?? 0);
        var section = new Section(entry.Value, $"the parameter '{entry.Name}'", Keys, faults);
        var value = section.Require("default", "1").Number(faults);
        var parameter = new Parameter(entry.Name, value ?? 0, Limit("min", "above"), Limit("max", "below"),
            section.Prose("about"));
        if (value is not null && !parameter.Allows(value.Value))
            faults.Add(section.At("default"), $"The default of '{entry.Name}' is out of bounds: it must be {parameter.Rule}.");
        return parameter;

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
