using System.Text.RegularExpressions;
using Sweep.Expressions;
using Sweep.Models;
using Sweep.Models.Reading;
using Sweep.Results;

namespace Sweep.Reports.Html;

/// <summary>A stored model's equations, definitions, series and events, as rows of two sides and a sign.</summary>
internal static partial class ModelLines
{
    // A series may list many thousands of points on one line.
    private const int LongestLine = 2000, LongestSeries = 200;

    public static List<string[]> Of(StoredModel model)
    {
        string Change(string name) =>
            model.Kind == ModelKind.Map ? $"{name}(t + 1)" : model.Kind == ModelKind.Sde ? $"drift of {name}" : $"d{name}/dt";
        List<string[]> rows = [.. YamlText.Entries(model.Text, "equations").Select(entry => Row(entry, Change))];
        if (rows.Count == 0 && ModelReader.Parse(model.Text, "model.yaml", new()) is { } expanded)
            rows.AddRange(expanded.Variables.Zip(expanded.Equations, (name, next) => new[] { Change(name), "=", next.Print() }));
        rows.AddRange(YamlText.Entries(model.Text, "diffusion").Select(entry => Row(entry, name => $"diffusion of {name}")));
        rows.AddRange(YamlText.Entries(model.Text, "random").Select(entry => Row(entry, name => name, "~")));
        rows.AddRange(YamlText.Entries(model.Text, "define").Select(entry => Row(entry, name => name)));
        rows.AddRange(YamlText.Lines(model.Text, "series")
            .Select(entry => new[] { $"series {entry.Key}", ":", Cut(entry.Value, LongestSeries) }));
        rows.AddRange(YamlText.Lines(model.Text, "events").Select(entry => new[] { $"event {entry.Key}", ":", entry.Value }));
        return rows;
    }

    public static string Abridged(string text) => string.Join('\n', text.Split('\n')
        .Select(line => line.TrimStart().StartsWith("points:", StringComparison.Ordinal) ? Cut(line, LongestLine) : line));

    private static string Cut(string text, int most) =>
        text.Length <= most ? text : string.Concat(text.EnumerateRunes().Take(most)) + " ...";

    // N[a = 2..n] is shown as N[a], with its range after the right side.
    private static string[] Row((string Key, string Value) entry, Func<string, string> left, string sign = "=")
    {
        var ranges = IndexRange().Matches(entry.Key).Select(range => range.Value.Trim()).ToList();
        var right = ranges.Count == 0 ? entry.Value : $"{entry.Value},  for {string.Join(", ", ranges)}";
        return [left(IndexRange().Replace(entry.Key, "${index}")), sign, right];
    }

    // A range ends at the first comma or bracket that is not within brackets of its own.
    [GeneratedRegex(@"(?<index>\w+)\s*=(?:[^,()\[\]]|(?<open>[(\[])|(?<-open>[)\]])|(?(open),|(?!)))+")]
    private static partial Regex IndexRange();
}
