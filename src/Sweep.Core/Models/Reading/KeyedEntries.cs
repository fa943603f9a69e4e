using Sweep.Expressions;
using Sweep.Yaml;

namespace Sweep.Models.Reading;

/// <summary>An entry of a model. Its key is a name, or else is parsed as <paramref name="Key"/>.</summary>
internal sealed record KeyedEntry(string Name, SourcePosition Position, YamlNode Value, Formula? Key = null);

/// <summary>Reads entries whose keys may be indexed, and whose values may be lists.</summary>
internal static class KeyedEntries
{
    public static List<KeyedEntry> Keyed(this YamlNode? node, string what, Faults faults, bool functions = false)
    {
        bool IsParsed(Entry entry) => entry.Key.Text.Contains('[') || (functions && entry.Key.Text.Contains('('));
        var entries = node.Entries(what, faults);
        var plain = new Mapping(default, [.. entries.Where(entry => !IsParsed(entry))]).Names(what, faults)
            .ToLookup(named => (named.Position, named.Value));
        var keyed = new List<KeyedEntry>();
        foreach (var entry in entries)
        {
            var (position, value) = (entry.Key.Position, entry.Value);
            keyed.AddRange(plain[(position, value)].Select(named => new KeyedEntry(named.Name, position, value)));
            if (!IsParsed(entry) || entry.Key.Formula(faults) is not { } key)
                continue;
            var name = key.Syntax switch
            {
                Syntax.Element { When: null } element => element.Array,
                Syntax.Call call when functions => call.Function,
                _ => "",
            };
            if (Names.IsValid(name))
                keyed.Add(new(key.ToString(), position, value, key));
            else
                faults.Add(position, $"{Suggestion.Quote(entry.Key.Text)} cannot be a key.", "Write N[3] or N[a = 1..n].");
        }
        return keyed;
    }

    public static List<NamedFormula> Formulas(this List<KeyedEntry> entries, Faults faults) =>
        entries.ConvertAll(entry => entry.Formulas(faults));

    public static NamedFormula Formulas(this KeyedEntry entry, Faults faults, string what = "a number or an expression")
    {
        if (entry.Value is not Sequence list)
            return new(entry.Name, entry.Position, entry.Value.Formula(faults, what)) { Key = entry.Key };
        var shape = new List<int>();
        for (YamlNode? first = list; first is Sequence row; first = row.Items.ElementAtOrDefault(0))
            shape.Add(row.Items.Count);
        if (shape.Contains(0))
            faults.Add(list.Position, $"The list of '{entry.Name}' is empty.");
        var items = new List<ListItem>();
        Gather(list, []);
        return new(entry.Name, entry.Position, null) { Key = entry.Key, Items = items };

        void Gather(YamlNode node, long[] place)
        {
            if (place.Length == shape.Count)
            {
                items.Add(new(place, node.Formula(faults, what)));
                return;
            }
            var row = node.Items();
            if (row.Count != shape[place.Length])
            {
                faults.Add(node.Position,
                    $"This row of '{entry.Name}' has {row.Count} values, and the first has {shape[place.Length]}.",
                    "Make the rows equally long.");
            }
            for (var i = 0; i < row.Count; i++)
                Gather(row[i], [.. place, i + 1]);
        }
    }
}
