using System.Text.RegularExpressions;

namespace Sweep.Yaml;

/// <summary>Says what a YAML syntax error most likely is, in the user's terms.</summary>
internal static class YamlAdvice
{
    public static bool IsText(string text, string path, Expressions.Faults faults)
    {
        if (!text.Contains('\0'))
            return true;
        faults.Add(new(path, 1, 1), "This is not a text file.", "Save it as plain text, in UTF-8.");
        return false;
    }

    public static IEnumerable<InputError> Explain(string text, SourcePosition position, string message)
    {
        var lines = text.Split('\n');
        var tabs = new List<InputError>();
        for (var i = 0; i < lines.Length && tabs.Count < 10; i++)
        {
            var content = lines[i].AsSpan().TrimStart(" \t");
            if (content is not ([] or ['#', ..])
                && lines[i].AsSpan(0, lines[i].Length - content.Length).IndexOf('\t') is >= 0 and var tab)
            {
                tabs.Add(new(position with { Line = i + 1, Column = tab + 1 }, "A tab indents this line.",
                    "YAML indents with spaces only."));
            }
        }
        if (tabs.Count > 0)
            return tabs;

        var line = lines[Math.Clamp(position.Line - 1, 0, lines.Length - 1)];
        var value = line.IndexOf(": ", StringComparison.Ordinal) is >= 0 and var colon ? line[(colon + 2)..].Trim() : "";
        var fix = value switch
        {
            _ when HasIndexInFlow(line) =>
                "Inside { } or [ ], YAML ends a value at '['. Put whatever has an index in quotes, as in {\"N[1]\": 2}, "
                + "or give each entry its own line.",
            ['"', ..] when value.Contains('\\') =>
                "Inside double quotes a backslash is an escape: use single quotes, or '/' in a path.",
            ['-', ' ', ..] => "Remove the space after the leading minus, or put the value in quotes.",
            ['[' or '"' or '\'' or '*' or '&' or '%' or '@' or '`' or '|' or '>', ..] =>
                $"Close each bracket and quote. An expression that starts with {value[0]} must be in quotes as a whole.",
            [not '{', ..] when value.Contains(": ", StringComparison.Ordinal) =>
                "Put a value that holds ': ' in quotes, and give each key its own line.",
            _ => "Check the indentation, that each key has a ':' and a space after it, and that brackets and quotes are closed.",
        };
        return [new(position, $"This is not valid YAML: {message.TrimEnd('.')}.", fix)];
    }

    private static bool HasIndexInFlow(string line) =>
        Regex.IsMatch(line, @"(\{|(:|^ *-) +\[)(.*[^""'\w])?\w+\[", RegexOptions.NonBacktracking);
}
