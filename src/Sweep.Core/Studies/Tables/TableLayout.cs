using Sweep.Expressions;
using Sweep.Studies.Reading;

namespace Sweep.Studies.Tables;

internal enum ColumnRole { Skipped, Unnamed, Axis, Text }

/// <summary>Decides from a table's header which columns are axes, which pass through as text, and which are left out.</summary>
internal sealed class TableLayout
{
    public const int MostColumns = 12_000;

    public TableLayout(IReadOnlyList<(string Text, SourcePosition Position)> header, TableSource source, Inputs inputs, Faults faults)
    {
        var names = header.Select(cell => cell.Text).ToList();
        var meanings = Meanings(names, inputs.Names);
        var (axes, texts, ignored, seen) = (new List<(string, SourcePosition)>(), new List<string>(), source.Ignore.ToList(), new HashSet<string>());
        var unclaimed = inputs.Names.Except(meanings.OfType<string>()).ToLookup(Suggestion.Fold);
        var wanted = new List<(ColumnRole, int)>();
        foreach (var (i, (text, position)) in header.Index())
        {
            var role = ColumnRole.Text;
            if (IsIndex(text) || source.Ignore.Contains(text))
                role = text.Length == 0 && i > 0 ? ColumnRole.Unnamed : ColumnRole.Skipped;
            else if (!seen.Add(Names.Normalise(text)))
                faults.Add(position, $"Duplicate column {Suggestion.Quote(text)}.", "Rename or remove one of them.");
            else if (source.Text.Contains(text) || meanings[i] is null)
                role = ColumnRole.Text;
            else if (inputs.Names.Contains(meanings[i]!))
                role = inputs.IsOverridden(meanings[i]!) ? ColumnRole.Skipped : ColumnRole.Axis;
            else if (Resembles(text, unclaimed) is { } near)
                faults.Add(position, $"The column {Suggestion.Quote(text)} nearly matches '{near}', but would not set it.",
                    $"Rename it, or keep it as text with table: {{path: ..., text: [{text}]}}.");
            else
                Unmatched.Add(text);

            wanted.Add((role, role == ColumnRole.Axis ? axes.Count : texts.Count));
            if (role == ColumnRole.Axis)
                axes.Add((meanings[i]!, position));
            else if (role == ColumnRole.Text)
                texts.Add(text);
            else if (inputs.IsOverridden(meanings[i] ?? "") && !ignored.Contains(text))
                ignored.Add(text);
        }
        foreach (var name in source.Text.Concat(source.Ignore).Except(names))
            faults.Add(source.Mention, $"The table has no column {Suggestion.Quote(name)}.", Suggestion.For(name, names));
        if (axes.Count == 0 && ignored.Count == source.Ignore.Count && !names.Exists(name => Resembles(name, unclaimed) is not null))
            faults.Add(header is [] ? source.Mention : header[0].Position, "No column of the table is a parameter.", $"Its header must name one. {Suggestion.For("", inputs.Names)}");
        (Columns, Table, Ignored, Header) = ([.. wanted], new(axes, texts), ignored, names);
    }

    public IReadOnlyList<string> Header { get; }

    /// <summary>For each column of the file, its role and its place among the table's columns of that role.</summary>
    public (ColumnRole Role, int Index)[] Columns { get; }
    public Table Table { get; }

    /// <summary>The columns that the study leaves out, and those that <c>--set</c> replaces.</summary>
    public List<string> Ignored { get; }

    /// <summary>The text columns that the user has not listed as such.</summary>
    public List<string> Unmatched { get; } = [];

    /// <summary>The name that a header differs from by case, punctuation, a unit in brackets, or one slip of the keys.</summary>
    public static string? Resembles(string header, ILookup<string, string> namesByFold)
    {
        var folded = Suggestion.Fold(header.IndexOfAny(['(', '[']) is > 0 and var unit ? header[..unit] : header);
        return namesByFold[folded].FirstOrDefault() ?? namesByFold.FirstOrDefault(names => Math.Min(names.Key.Length, folded.Length) >= 2
            && Math.Max(names.Key.Length, folded.Length) >= 3 && Math.Abs(names.Key.Length - folded.Length) <= 1
            && Suggestion.Distance(names.Key, folded) == 1)?.First();
    }

    // What R, readr and pandas call a column of row numbers.
    private static bool IsIndex(string header) => header is "" or "...1" or "Unnamed: 0" or "__index_level_0__";

    /// <summary>The name that each header stands for, or null for a result of an earlier run.</summary>
    private static List<string?> Meanings(List<string> headers, HashSet<string> known)
    {
        var meanings = headers.ConvertAll<string?>(Names.Normalise);
        if (headers is not ["point", ..] || headers.IndexOf("status") is not (> 0 and var results))
            return meanings;
        for (var i = 0; i < headers.Count; i++)
        {
            // An axis whose name collided with another column's was written with "_2".
            var stem = headers[i].EndsWith("_2", StringComparison.Ordinal) ? headers[i][..^2] : "";
            if (i == 0 || i >= results)
                meanings[i] = i > results && known.Contains(headers[i]) && !IsResult(headers[i]) ? meanings[i] : null;
            else if (!known.Contains(headers[i]) && known.Contains(stem) && headers.Contains(stem, StringComparer.OrdinalIgnoreCase))
                meanings[i] = meanings[..i].Contains(stem) ? null : stem;
        }
        return meanings;
    }

    private static bool IsResult(string header) => header is "period" or "leading" or "regime" or "attractor" or "lyapunov" or "reached"
        || header.Split('_') is ["final" or "mean" or "min" or "max" or "n" or "lyapunov", _, ..];
}
