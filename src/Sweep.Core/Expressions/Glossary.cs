using System.Globalization;

namespace Sweep.Expressions;

/// <summary>A function that a model defines. Its body is null where it is at fault, and that has been reported.</summary>
internal sealed record UserFunction(string[] Parameters, Syntax? Body);

/// <summary>What a model adds to the language of expressions, beyond named values.</summary>
internal sealed class Glossary
{
    private static readonly Comparer<long[]> LastFastest = Comparer<long[]>.Create((a, b) => a.AsSpan().SequenceCompareTo(b));

    /// <summary>The plain names of each array's elements, with their indices.</summary>
    public Dictionary<string, Dictionary<string, long[]>> Arrays { get; } = [];

    /// <summary>The arrays of parameters that are written as lists, which a study may replace with lists of any length.</summary>
    public HashSet<string> Lists { get; } = [];

    /// <summary>The arrays with a key at fault, whose elements are not known.</summary>
    public HashSet<string> Faulty { get; } = [];
    public Dictionary<string, UserFunction> Functions { get; } = [];

    /// <summary>The functions that are given by data.</summary>
    public Dictionary<string, Func<Expr, Expr>> Series { get; } = [];
    public IEnumerable<string> Callable => Functions.Keys.Concat(Series.Keys);

    /// <summary>The parameters that an index or a range is made of, which so have one value for a whole study.</summary>
    public Dictionary<string, double> Sizes { get; } = [];

    /// <summary>The plain name of an element, as columns and axes have it: <c>N3</c>, or <c>A2_3</c>.</summary>
    public static string ElementName(string array, IEnumerable<long> indices) => array + string.Join('_', Digits(indices));

    public static string Spelling(string array, IEnumerable<long> indices) => $"{array}[{string.Join(", ", Digits(indices))}]";

    /// <summary>The plain name of a key such as <c>weight[3]</c>. Any other text is left as it is.</summary>
    public static string Plain(string key)
    {
        if (key.IndexOf('[') is not (> 0 and var open) || !key.EndsWith(']'))
            return key;
        var indices = key[(open + 1)..^1].Split(',', StringSplitOptions.TrimEntries);
        var whole = Array.TrueForAll(indices, index => index.Length > 0 && index.All(char.IsAsciiDigit));
        return whole ? key[..open] + string.Join('_', indices) : key;
    }

    public void AddElement(string array, long[] indices)
    {
        Arrays.TryAdd(array, []);
        Arrays[array].TryAdd(ElementName(array, indices), indices);
    }

    /// <summary>The plain names of an array's elements, in the order of their indices. Empty for any other name.</summary>
    public List<string> Elements(string array) =>
        [.. (Arrays.GetValueOrDefault(array) ?? []).OrderBy(pair => pair.Value, LastFastest).Select(pair => pair.Key)];

    /// <summary>An array's first and last elements, as they are typed.</summary>
    public (string First, string Last) Ends(string array) =>
        (Spelling(array, Arrays[array].Values.Min(LastFastest)!), Spelling(array, Arrays[array].Values.Max(LastFastest)!));

    /// <summary>Some of a model's variables, with an array's name in place of its variables where all are present.</summary>
    public List<string> Shortened(IReadOnlyList<string> present, IReadOnlyList<string> variables)
    {
        var absent = variables.Except(present).ToList();
        var wholes = Arrays.Where(array => !variables.Contains(array.Key) && !absent.Exists(array.Value.ContainsKey)).ToList();
        return [.. present.Select(name => wholes.Find(array => array.Value.ContainsKey(name)).Key ?? name).Distinct()];
    }

    private static IEnumerable<string> Digits(IEnumerable<long> indices) =>
        indices.Select(index => index.ToString(CultureInfo.InvariantCulture));
}
