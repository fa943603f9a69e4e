using Sweep.Expressions;
using Sweep.Studies.Tables;

namespace Sweep.Reading.Tables;

internal enum ColumnRole { Skipped, Unnamed, Axis, Text }

/// <summary>Decides from a table's header which columns are axes, which pass through as text, and which are left out.</summary>
internal sealed class TableLayout
{
    public const int MostColumns = 12_000;

    private readonly List<(string Name, SourcePosition Header)> axes = [];
    private readonly List<string> texts = [];
    private readonly ILookup<string, string> unclaimed;
    private readonly WantedColumns wanted;
    private readonly Faults faults;

    public TableLayout(IReadOnlyList<(string Text, SourcePosition Position)> header, TableSource source, WantedColumns wanted,
        Faults faults)
    {
        (this.wanted, this.faults) = (wanted, faults);
        (Header, Ignored) = ([.. header.Select(cell => cell.Text)], [.. source.Ignore]);
        var meanings = wanted.Exactly ? Header.ConvertAll<string?>(Names.Normalise) : Meanings(Header, wanted.Names);
        var (seen, before) = (new HashSet<string>(), faults.Count);
        unclaimed = wanted.Names.Except(meanings.OfType<string>()).ToLookup(Suggestion.Fold);
        Columns = new (ColumnRole, int)[header.Count];
        foreach (var (i, (text, position)) in header.Index())
        {
            if (wanted.Exactly && !IsIndex(text) && !wanted.Names.Contains(Names.Normalise(text)))
                Columns[i] = (ColumnRole.Skipped, 0);
            else if (IsIndex(text) || source.Ignore.Contains(text))
                Columns[i] = (text.Length == 0 && i > 0 ? ColumnRole.Unnamed : ColumnRole.Skipped, 0);
            else if (!seen.Add(Names.Normalise(text)))
                faults.Add(position, $"Duplicate column {Suggestion.Quote(text)}.", "Rename or remove one of them.");
            else
                Columns[i] = Place(text, source.Text.Contains(text) ? null : meanings[i], position);
        }
        var missing = wanted.Exactly ? wanted.Names.Except(Header.Select(Names.Normalise)) : [];
        foreach (var name in source.Text.Concat(source.Ignore).Except(Header).Concat(missing))
            faults.Add(source.Mention, $"The table has no column {Suggestion.Quote(name)}.", Suggestion.For(name, Header));
        if (axes.Count == 0 && Ignored.Count == source.Ignore.Count && faults.Count == before)
        {
            faults.Add(header is [] ? source.Mention : header[0].Position, "No column of the table is a parameter.",
                $"Its header must name one. {Suggestion.For("", wanted.Names)}");
        }
        Table = new(axes, texts);
    }

    public List<string> Header { get; }

    /// <summary>For each column of the file, its role and its place among the table's columns of that role.</summary>
    public (ColumnRole Role, int Index)[] Columns { get; }
    public TableFactor Table { get; }

    /// <summary>The columns that the study leaves out, and those that <c>--set</c> replaces.</summary>
    public List<string> Ignored { get; }

    /// <summary>The text columns that the user has not listed as such.</summary>
    public List<string> Unmatched { get; } = [];

    /// <summary>The name that a header differs from by case, punctuation, a unit in brackets, or one slip of the keys.</summary>
    public static string? Resembles(string header, ILookup<string, string> namesByFold)
    {
        var folded = Suggestion.Fold(header.IndexOfAny(['(', '[']) is > 0 and var unit ? header[..unit] : header);
        return (namesByFold.Contains(folded) ? namesByFold[folded]
            : namesByFold.FirstOrDefault(names => IsSlip(names.Key)))?.First();

        // Between names of one or two letters, one slip leads anywhere.
        bool IsSlip(string name) => name.Length + folded.Length >= 5 && Math.Abs(name.Length - folded.Length) <= 1
            && Suggestion.Distance(name, folded) == 1;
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
            if (i == 0 || i == results || (i > results && IsResult(headers[i])))
                meanings[i] = null;
            else if (!known.Contains(headers[i]) && known.Contains(stem)
                && headers.Contains(stem, StringComparer.OrdinalIgnoreCase))
                meanings[i] = meanings[..i].Contains(stem) ? null : stem;
        }
        return meanings;
    }

    private static bool IsResult(string header) =>
        header is "period" or "leading" or "regime" or "attractor" or "survivors" or "lyapunov" or "reached"
        or "followed_to" or "multiplier"
        || header.Split('_') is ["final" or "mean" or "min" or "max" or "n" or "lyapunov", _, ..];

    private (ColumnRole Role, int Index) Place(string header, string? name, SourcePosition position)
    {
        if (name is not null && !wanted.Names.Contains(name))
            name = NearMiss(header, position);
        if (name is null)
        {
            texts.Add(header);
            return (ColumnRole.Text, texts.Count - 1);
        }
        if (wanted.IsReplaced(name))
        {
            Ignored.Add(header);
            return (ColumnRole.Skipped, 0);
        }
        axes.Add((name, position));
        return (ColumnRole.Axis, axes.Count - 1);
    }

    /// <summary>The parameter that a header surely means although it is spelled otherwise, or null.</summary>
    private string? NearMiss(string header, SourcePosition position)
    {
        var near = Resembles(header, unclaimed);
        var keep = $"keep it as text with table: {{path: ..., text: [{header}]}}.";
        // Short names differ by case alone, as R and r do; longer ones are just capitalised.
        if (near is { Length: > 2 } && near.Equals(header, StringComparison.OrdinalIgnoreCase)
            && unclaimed[Suggestion.Fold(near)].Count() == 1 && !axes.Exists(axis => axis.Name == near))
        {
            faults.Warnings.Add(new(position, $"The column '{header}' is read as '{near}'.", $"If it is not that, {keep}"));
            return near;
        }
        if (near is null)
        {
            Unmatched.Add(header);
        }
        else
        {
            faults.Add(position, $"The column {Suggestion.Quote(header)} nearly matches '{near}', but would not set it.",
                $"Rename it, or {keep}");
        }
        return null;
    }
}
