using System.Globalization;

namespace Sweep.Expressions;

/// <summary>A function that a model defines. Its body is null where it is at fault, and that has been reported.</summary>
internal sealed record UserFunction(string[] Parameters, Syntax? Body);

/// <summary>What a model adds to the language of expressions, beyond named values.</summary>
internal sealed class Glossary
{
    /// <summary>The names of each array's elements, with their spellings as indexed.</summary>
    public Dictionary<string, OrderedDictionary<string, string>> Arrays { get; } = [];
    public Dictionary<string, UserFunction> Functions { get; } = [];

    /// <summary>The parameters that set the size of an array or of a sum, and so have one value for a whole study.</summary>
    public Dictionary<string, double> Sizes { get; } = [];

    /// <summary>The plain name of an element, as columns and axes have it: <c>N3</c>, or <c>A2_3</c>.</summary>
    public static string ElementName(string array, IEnumerable<long> indices) => array + string.Join('_', indices);

    public static string Spelling(string array, IEnumerable<long> indices) =>
        $"{array}[{string.Join(", ", indices.Select(index => index.ToString(CultureInfo.InvariantCulture)))}]";

    /// <summary>The plain name of a key such as <c>weight[3]</c>. Any other text is left as it is.</summary>
    public static string Plain(string key)
    {
        if (key.IndexOf('[') is not (> 0 and var open) || !key.EndsWith(']'))
            return key;
        var indices = key[(open + 1)..^1].Split(',', StringSplitOptions.TrimEntries);
        var whole = Array.TrueForAll(indices, index => index.Length > 0 && index.All(char.IsAsciiDigit));
        return whole ? key[..open] + string.Join('_', indices) : key;
    }

    public void AddElement(string array, IReadOnlyList<long> indices)
    {
        Arrays.TryAdd(array, []);
        Arrays[array].TryAdd(ElementName(array, indices), Spelling(array, indices));
    }

    /// <summary>A name as it is typed in a model: with its indices, if it is an element.</summary>
    public string Typed(string name) =>
        Arrays.Values.Select(elements => elements.GetValueOrDefault(name)).FirstOrDefault(typed => typed is not null) ?? name;

    /// <summary>The names in their order, with an array's own name in place of its elements where all are present.</summary>
    public List<string> Shortened(IReadOnlyList<string> names)
    {
        var present = names.ToHashSet();
        var wholes = Arrays.Where(array => !present.Contains(array.Key) && array.Value.Keys.All(present.Contains))
            .SelectMany(array => array.Value.Keys.Select(element => (element, array.Key))).ToDictionary();
        return [.. names.Select(name => wholes.GetValueOrDefault(name, name)).Distinct()];
    }
}
