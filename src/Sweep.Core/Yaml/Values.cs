using System.Globalization;
using Sweep.Expressions;

namespace Sweep.Yaml;

/// <summary>An entry whose key is a name of the user's, normalised.</summary>
internal sealed record Named(string Name, SourcePosition Position, YamlNode Value);

/// <summary>
/// Reads nodes as the values they stand for. Each gives null for an absent node, and for a fault that it reported.
/// </summary>
internal static class Values
{
    public static string? Text(this YamlNode? node, Faults faults, string what = "text")
    {
        if (node is Scalar { IsNull: false } scalar)
            return scalar.Text.Trim();
        if (node is not null)
            faults.Add(node.Position, $"Expected {what} but found {Describe(node)}.");
        return null;
    }

    public static Formula? Formula(this YamlNode? node, Faults faults, string what = "a number or an expression") =>
        node.Text(faults, what) is not null && node is Scalar scalar
            ? Expressions.Formula.Parse(scalar.Text, scalar.Locate, faults) : null;

    public static double? Number(this YamlNode? node, Faults faults) => node.Formula(faults, "a number")?.Number(faults);

    public static long? Integer(this YamlNode? node, string key, long least, long most, Faults faults)
    {
        // A seed may have more digits than a double.
        if (node is Scalar scalar && long.TryParse(scalar.Text, CultureInfo.InvariantCulture, out var exact) && exact >= least
            && exact <= most)
            return exact;
        if (node.Number(faults) is not { } value)
            return null;
        if (double.IsInteger(value) && value >= least && value <= most && Math.Abs(value) < 1L << 53)
            return (long)value;
        faults.Add(node!.Position, $"'{key}' must be a whole number from {least} to {most}, not {Syntax.Format(value)}.");
        return null;
    }

    /// <summary>Null for anything but a spelling of true or false. It reports nothing.</summary>
    public static bool? AsFlag(this YamlNode? node) => (node as Scalar)?.Text.Trim().ToLowerInvariant() switch
    {
        "true" or "yes" or "on" or "y" or "1" => true,
        "false" or "no" or "off" or "n" or "0" => false,
        _ => null,
    };

    /// <summary>The index of a keyword among <paramref name="choices"/>.</summary>
    public static int? Choice(this YamlNode? node, string key, string[] choices, Faults faults)
    {
        if (node.Text(faults, $"one of {string.Join(", ", choices)}") is not { } word)
            return null;
        if (Array.FindIndex(choices, choice => SameWord(choice, word)) is >= 0 and var index)
            return index;
        faults.Add(node!.Position, $"Unknown {key} {Suggestion.Quote(word)}.", Suggestion.For(word, choices));
        return null;
    }

    /// <summary>A list's items. A lone value is a list of one.</summary>
    public static IReadOnlyList<YamlNode> Items(this YamlNode? node) =>
        node is null or { IsNull: true } ? [] : (node as Sequence)?.Items ?? [node];

    public static IReadOnlyList<Entry> Entries(this YamlNode? node, string what, Faults faults)
    {
        if (node is Mapping mapping)
            return mapping.Entries;
        if (node is { IsNull: false })
        {
            faults.Add(node.Position, $"Expected 'name: value' entries for {what} but found {Describe(node)}.",
                node is Sequence ? "Remove the '-' or the [ ] round the entries." : "Put a ':' and a space after each name.");
        }
        return [];
    }

    /// <summary>Entries whose keys are names that expressions can use.</summary>
    public static List<Named> Names(this YamlNode? node, string what, Faults faults)
    {
        var (named, seen) = (new List<Named>(), new HashSet<string>());
        foreach (var (key, value) in node.Entries(what, faults))
        {
            var name = Glossary.Plain(Expressions.Names.Normalise(key.Text.Trim()));
            if (!Expressions.Names.IsValid(name))
            {
                faults.Add(key.Position, $"{Suggestion.Quote(key.Text)} cannot be a name.",
                    name is [>= '0' and <= '9', ..] ? "Start it with a letter."
                    : name.Contains(':') || name.Contains('=') ? "Write 'name: value', with a space after the colon."
                    : name.EndsWith('\'') || name.EndsWith("/dt", StringComparison.Ordinal) ? "Write the variable's name alone."
                    : $"Use up to {Expressions.Names.MostLetters} letters, digits and '_', and not 'and', 'or' or 'not'.");
            }
            else if (!seen.Add(name))
            {
                faults.Add(key.Position, $"Duplicate key '{name}': a subscript or an index is the same as its plain character.",
                    "Keep one of them.");
            }
            else
            {
                named.Add(new(name, key.Position, value));
            }
        }
        return named;
    }

    /// <summary>Keys and keywords match in any letter case, and with '-', '_' or a space between their words.</summary>
    public static bool SameWord(string a, string b) => Joined(a).Equals(Joined(b), StringComparison.OrdinalIgnoreCase);

    public static string Describe(YamlNode node) => node switch
    {
        { IsNull: true } => "nothing",
        Scalar scalar => Suggestion.Quote(scalar.Text),
        Sequence => "a list",
        _ => "'name: value' entries",
    };

    private static string Joined(string word) => word.Trim().Replace('-', '_').Replace(' ', '_');
}
