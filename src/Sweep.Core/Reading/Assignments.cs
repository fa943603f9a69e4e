using Sweep.Expressions;
using Sweep.Models;
using Sweep.Studies;
using Sweep.Yaml;

namespace Sweep.Reading;

/// <summary>The value of a parameter or of <c>initial_x</c>. Only a start can be a range.</summary>
internal sealed record Assignment(Formula From, Formula? To = null, Scale Scale = Scale.Linear);

/// <summary>Reads a study's <c>set</c> and <c>initial</c>, and the overrides that replace their entries.</summary>
internal sealed class Assignments
{
    private readonly Faults faults;

    public Assignments(Section study, Overrides overrides, IReadOnlyList<Model> models, Inputs inputs, Faults faults)
    {
        this.faults = faults;
        var parameters = models.SelectMany(model => model.Parameters).Select(parameter => parameter.Name).ToHashSet();
        var arrays = new WholeArrays(models, inputs, faults);
        foreach (var entry in arrays.Spread(overrides.Replace(study["set"].Names("'set'", faults), "set")))
        {
            var claimed = inputs.Claim(entry.Name, "set", entry.Position);
            // A list may be for an array of a model that could not be read.
            if (entry.Value is Sequence && !inputs.AreKnown)
                continue;
            if (entry.Value is not Scalar)
            {
                faults.Add(entry.Value.Position, $"'set' takes one value for '{entry.Name}'.",
                    "Put a list or a range under 'grid'.");
            }
            else if (entry.Value.Formula(faults) is { } value && claimed)
            {
                Values[entry.Name] = new(value);
            }
        }
        var written = study["initial"].Names("'initial'", faults)
            .FindAll(entry => !inputs.IsOverridden(LinkedStarts.Prefix + entry.Name));
        foreach (var entry in arrays.Spread(written, LinkedStarts.Prefix))
        {
            var name = LinkedStarts.Prefix + entry.Name;
            if (inputs.AreKnown && !models.Any(model => model.Variables.Contains(entry.Name)))
            {
                faults.Add(inputs.NoSuchVariable(entry.Name, entry.Position));
            }
            else if (parameters.Contains(name))
            {
                faults.Add(entry.Position, $"The model has a parameter '{name}', which hides this start.",
                    "Set or rename that parameter.");
            }
            else if (inputs.Claim(name, "initial", entry.Position) && ReadStart(entry) is { } start)
            {
                Values[name] = start;
            }
        }
        foreach (var entry in arrays.Spread(overrides.Under("initial"))
            .Where(entry => inputs.Claim(entry.Name, "initial", entry.Position)))
        {
            if (ReadStart(entry) is { } start)
                Values[entry.Name] = start;
        }

        var sorted = Values.Keys.Order(StringComparer.Ordinal).ToList();
        var starts = sorted.FindAll(name => inputs.AreKnown && !parameters.Contains(name));
        Outline.Add("set", Outline.Of(sorted.Except(starts), name => name, Written).OrNull());
        Outline.Add("initial", Outline.Of(starts, name => name[LinkedStarts.Prefix.Length..], Written).OrNull());
    }

    public Dictionary<string, Assignment> Values { get; } = [];
    public Outline Outline { get; } = [];

    /// <summary>Where each range was given, even one that is at fault.</summary>
    public List<SourcePosition> Ranges { get; } = [];

    private object Written(string name) => Values[name] is (var from, { } to, var scale)
        ? new Outline { { "from", from }, { "to", to }, { "scale", DesignReader.Scales[(int)scale] } } : Values[name].From;

    private Assignment? ReadStart(Named entry)
    {
        if (entry.Value is Sequence)
        {
            faults.Add(entry.Value.Position, $"The start of '{entry.Name}' cannot be a list.",
                $"Write a range as {{from: 0, to: 1}}, or list values under 'grid' as {LinkedStarts.Prefix}{entry.Name}.");
            return null;
        }
        if (entry.Value is not Mapping)
            return entry.Value.Formula(faults) is { } value ? new(value) : null;
        Ranges.Add(entry.Position);
        var range = new Section(entry.Value, $"the range of '{entry.Name}'", DesignReader.RangeKeys, faults);
        var (from, to) = (range.Require("from", "0").Formula(faults), range.Require("to", "1").Formula(faults));
        var scale = (Scale)(range.Choice("scale", DesignReader.Scales) ?? 0);
        return from is null || to is null ? null : new(from, to, scale);
    }
}
