using Sweep.Expressions;
using Sweep.Models;
using Sweep.Yaml;

namespace Sweep.Reading;

/// <summary>What <c>--set</c> gives: values and axes, each sorted to the key of the study that it belongs under.</summary>
internal sealed class Overrides
{
    private readonly List<(Named Entry, string Key)> entries = [];

    public Overrides(IReadOnlyList<(string Name, string Value)> given, Section study, IReadOnlyList<Model> models, Faults faults)
    {
        var named = given.Select(pair => (Name: Plain(pair.Name), Typed: pair));
        foreach (var (name, typed) in named.Reverse().DistinctBy(pair => pair.Name).Reverse())
        {
            Names.Add(name);
            var position = new SourcePosition($"--set {typed.Name}={typed.Value}", 0, 0);
            if (Read(typed.Value.Trim(), position, faults) is { } value)
                entries.Add((new(name, position, value), KeyFor(name, value, study, models)));
        }
    }

    public List<string> Names { get; } = [];

    /// <summary>Those that belong under <c>set</c>, <c>initial</c>, <c>grid</c> or <c>sample</c>.</summary>
    public IEnumerable<Named> Under(string key) => entries.Where(entry => entry.Key == key).Select(entry => entry.Entry);

    /// <summary>The study's entries under a key, with these in their places, so that the points keep their order.</summary>
    public List<Named> Replace(List<Named> written, string key) =>
    [
        .. written.Select(entry => Names.Contains(entry.Name) ? Under(key).FirstOrDefault(own => own.Name == entry.Name) : entry)
            .OfType<Named>().UnionBy(Under(key), entry => entry.Name),
    ];

    /// <summary>The values that a study's <c>set</c> and these give, unchecked, on which a model's size may depend.</summary>
    public static Dictionary<string, YamlNode> Preview(IReadOnlyList<(string Name, string Value)> given, Section study)
    {
        var values = study["set"].Names("'set'", new()).ToDictionary(entry => entry.Name, entry => entry.Value);
        foreach (var (name, text) in given)
        {
            if (Read(text.Trim(), new($"--set {name}={text}", 0, 0), new()) is { } value)
                values[Plain(name)] = value;
        }
        return values;
    }

    private static string Plain(string name) => Glossary.Plain(Expressions.Names.Normalise(name.Trim()));

    private static YamlNode? Read(string text, SourcePosition position, Faults faults)
    {
        if (text is ['[' or '{', ..])
            return YamlLoader.Load(text, position.File, faults) is { } node ? At(position, node) : null;
        var isRange = text.Contains(':') || text.Contains("..", StringComparison.Ordinal) || text.Count(',') > 1;
        if (!isRange || text.Contains('(') || text.Contains('['))
            return new Scalar(position, text);
        faults.Add(position, $"{Suggestion.Quote(text)} is neither a value nor an axis.",
            "Write an axis in quotes, as a study does: \"r=[1, 2, 5]\" or \"r={from: 0, to: 1, count: 11}\".");
        return null;
    }

    // An option has no lines for a message to point at.
    private static YamlNode At(SourcePosition position, YamlNode node) => node switch
    {
        Sequence list => new Sequence(position, [.. list.Items.Select(item => At(position, item))]),
        Mapping mapping => new Mapping(position,
            [.. mapping.Entries.Select(entry => new Entry(new(position, entry.Key.Text), At(position, entry.Value)))]),
        _ => new Scalar(position, ((Scalar)node).Text) { Quoted = ((Scalar)node).Quoted },
    };

    private static string KeyFor(string name, YamlNode value, Section study, IReadOnlyList<Model> models)
    {
        if (value is not Mapping range)
            return value is Scalar || WholeArrays.Elements(name, models).Count > 0 ? "set" : "grid";
        if (range.Has("count") || range.Has("step"))
            return "grid";
        if (Array.Exists(SampledAxisReader.Families, range.Has) && study["sample"] is Mapping)
            return "sample";
        var sampled = (study["sample"] as Mapping)?.Entries.Where(entry => Values.SameWord(entry.Key.Text, "over"))
            .SelectMany(over => (over.Value as Mapping)?.Entries ?? []);
        if (sampled?.Any(axis => Plain(axis.Key.Text) == name) == true)
            return "sample";
        var isStart = name.StartsWith(LinkedStarts.Prefix, StringComparison.Ordinal)
            && !models.Any(model => model.Parameters.Any(parameter => parameter.Name == name));
        return isStart ? "initial" : "grid";
    }
}
