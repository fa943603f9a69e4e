using System.Globalization;
using System.Text.RegularExpressions;

namespace Sweep.Results;

/// <summary>Shortens the labels of one list to about <paramref name="most"/> characters, and keeps them distinct.</summary>
internal sealed partial class Abbreviations(int most)
{
    private readonly Dictionary<string, string> given = [];

    public string Of(string label)
    {
        if (given.TryGetValue(label, out var known))
            return known;
        var brief = Shorten(label);
        var distinct = brief;
        for (var copy = 2; given.ContainsValue(distinct); copy++)
            distinct = string.Create(CultureInfo.InvariantCulture, $"{brief} #{copy}");
        return given[label] = distinct;
    }

    /// <summary>Loses as little as it can: first nothing, then the last of several names, then the middle of a name.</summary>
    private string Shorten(string label)
    {
        if (label.Length <= most)
            return label;
        var names = NumberedNames().Replace(label, AsRanges).Split('+');
        string First(int count) => string.Join('+', names[..count]) + Rest(count);
        string Rest(int count) =>
            count == names.Length ? "" : string.Create(CultureInfo.InvariantCulture, $" +{names.Length - count} more");

        var fitting = Enumerable.Range(1, Math.Min(names.Length, most)).LastOrDefault(count => First(count).Length <= most);
        if (fitting > 0)
            return First(fitting);
        var runes = names[0].EnumerateRunes().ToList();
        var side = Math.Max((most - Rest(1).Length - 3) / 2, 1);
        return $"{string.Concat(runes.Take(side))}...{string.Concat(runes.TakeLast(side))}{Rest(1)}";
    }

    /// <summary><c>N1_N2_N3_N7</c> becomes <c>N1..N3_N7</c>.</summary>
    private static string AsRanges(Match match)
    {
        var (stem, joint) = (match.Groups["stem"].Value, match.Groups["joint"].Value);
        var numbers = match.Groups["number"].Captures.Select(number => number.Value).ToList();
        int At(int i) => int.Parse(numbers[i], CultureInfo.InvariantCulture);
        List<string> ranges = [];
        for (var first = 0; first < numbers.Count;)
        {
            var last = first;
            while (last + 1 < numbers.Count && At(last + 1) == At(last) + 1)
                last++;
            last = last - first < 2 ? first : last;
            ranges.Add(last == first ? stem + numbers[first] : $"{stem}{numbers[first]}..{stem}{numbers[last]}");
            first = last + 1;
        }
        return string.Join(joint, ranges);
    }

    // Three or more names that differ only in a number, with one sign between them all.
    [GeneratedRegex(@"(?<![^_+])(?<stem>\p{L}+)(?<number>[0-9]{1,9})(?=(?<joint>[_+]))"
        + @"(?:\k<joint>\k<stem>(?<number>[0-9]{1,9})(?![^_+])){2,}")]
    private static partial Regex NumberedNames();
}
