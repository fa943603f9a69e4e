using System.Text.RegularExpressions;

namespace Sweep.Benchmarks;

/// <summary>The counts of a study's grid, as its text gives them.</summary>
internal static partial class GridCounts
{
    public static string[] Of(string study) => [.. Count().Matches(study).Select(count => count.Groups[1].Value)];

    /// <summary>The study with the counts of its first axes replaced.</summary>
    public static string Replace(string study, params long[] counts)
    {
        var next = 0;
        return Count().Replace(study, count => next < counts.Length ? $"count: {counts[next++]}" : count.Value);
    }

    /// <summary>The study with a share of its first axis's points, over the same range.</summary>
    public static string Scale(string study, double share) =>
        Replace(study, Math.Max(2, (long)Math.Round(long.Parse(Of(study)[0]) * share)));

    [GeneratedRegex(@"count: (\d+)")]
    private static partial Regex Count();
}
