using Sweep.Expressions;
using Sweep.Models;
using Sweep.Yaml;

namespace Sweep.Reading;

/// <summary>A study may give a whole array one value, or a list. This writes that out as an entry for each element.</summary>
internal sealed class WholeArrays(IReadOnlyList<Model> models, Inputs inputs, Faults faults)
{
    /// <summary>The parameters or starts that an array's name, such as <c>weight</c> or <c>initial_N</c>, stands for.</summary>
    public static List<string> Elements(string name, IReadOnlyList<Model> models)
    {
        var prefix = name.StartsWith(LinkedStarts.Prefix, StringComparison.Ordinal) ? LinkedStarts.Prefix : "";
        var elements = models.SelectMany(model => model.Glossary.Elements(name)
            .Concat(model.Glossary.Elements(name[prefix.Length..]).Select(element => prefix + element))).ToList();
        HashSet<string> known = elements.Count == 0 ? [] : [.. models.SelectMany(Inputs.Of)];
        return known.Contains(name) ? [] : [.. elements.Intersect(known)];
    }

    /// <summary>
    /// The entries, whose names lack <paramref name="prefix"/>. An element that is named itself keeps its own value.
    /// </summary>
    public List<Named> Spread(IEnumerable<Named> entries, string prefix = "")
    {
        var (spread, named) = (new List<Named>(), entries.Select(entry => entry.Name).ToHashSet());
        foreach (var entry in entries)
        {
            var elements = Elements(prefix + entry.Name, models);
            if (elements.Count == 0)
            {
                spread.Add(entry);
                continue;
            }
            // The model has taken such a list as its own.
            if (entry.Value is Sequence && prefix == "" && models.Any(model => model.Glossary.Lists.Contains(entry.Name)))
                continue;
            var values = entry.Value is Sequence ? Flattened(entry.Value) : elements.ConvertAll(_ => entry.Value);
            if (values.Count != elements.Count)
            {
                faults.Add(entry.Position, $"'{entry.Name}' has {elements.Count} elements, but its list has {values.Count}.",
                    "Give a value for each, or one for all.");
            }
            spread.AddRange(elements.Zip(values).Where(pair => !inputs.IsOverridden(pair.First))
                .Select(pair => new Named(pair.First[prefix.Length..], entry.Position, pair.Second))
                .Where(element => !named.Contains(element.Name)));
        }
        return spread;
    }

    private static List<YamlNode> Flattened(YamlNode node) =>
        node is Sequence list ? [.. list.Items.SelectMany(Flattened)] : [node];
}
