using ScottPlot;
using Sweep.Analysis.Rows;
using Sweep.Expressions;

namespace Sweep.Reports.Drawing;

/// <summary>The colours of labels, which do not depend on what else a figure happens to show.</summary>
internal static class Hues
{
    public static readonly Color
        Ink = Color.FromHex("#222222"), Plain = Color.FromHex("#0077BB"), Missing = Color.FromHex("#8C8C8C"),
        Nothing = Color.FromHex("#C8C8C8"), Others = Color.FromHex("#4D4D4D"), Tie = Color.FromHex("#FFEEDD");

    /// <summary>The first nine are Paul Tol's muted scheme, which colour-blind readers can tell apart.</summary>
    public static readonly Color[] All =
    [
        .. "332288 88CCEE DDCC77 117733 CC6677 44AA99 882255 999933 AA4499 EE7733 0077BB FFCCCC 663300 BBEEAA"
            .Split(' ').Select(hex => Color.FromHex("#" + hex)),
    ];

    private const int Safe = 9;

    // In the order of ResultLabels.Attractors, less the last.
    private static readonly int[] AttractorSlots = [0, 1, 2, 3, 4, 6];

    /// <summary>Whether a dot of this colour would be lost on white without an outline. The weights are those of luma.</summary>
    public static bool IsPale(Color color) => 0.299 * color.R + 0.587 * color.G + 0.114 * color.B >= 199;

    public static Color Nth(int index) => All[new[] { 0, 4, 3, 1, 2, 6, 5, 7, 8 }[index % Safe]];

    /// <summary>
    /// A colour for each of <paramref name="shown"/>. The model's own <paramref name="names"/> take the colours in order.
    /// Any other label starts from a hash of its text, and gives way only to others of <paramref name="all"/> the run's labels.
    /// </summary>
    public static Dictionary<string, Color> For(
        string column, IReadOnlyCollection<string> shown, IEnumerable<string> names, IEnumerable<string> all)
    {
        var colors = new Dictionary<string, Color> { [""] = Missing, ["none"] = Nothing };
        if (column == "attractor")
        {
            foreach (var (label, slot) in ResultLabels.Attractors.Zip(AttractorSlots))
                colors[label] = All[slot];
            colors["unresolved"] = Nothing;
            return colors;
        }
        if (column == "status")
        {
            (names, all) = (ResultLabels.Statuses.Skip(1), []);
            colors["ok"] = Nothing;
        }
        var (named, others) = (names.Where(name => !colors.ContainsKey(name)).ToList(), all.Union(shown).ToList());
        if (named.Union(others).Except(colors.Keys).Count() > All.Length)
            others = [.. shown];
        if (named.Union(others).Except(colors.Keys).Count() > All.Length)
            named.RemoveAll(name => !shown.Contains(name));
        var free = Enumerable.Range(named.Count, All.Length - named.Count).ToList();
        foreach (var (name, color) in named.Zip(All))
            colors[name] = color;
        var choices = Math.Max(Safe - named.Count, 1);
        foreach (var label in others.Where(label => !colors.ContainsKey(label)).Order(StringComparer.Ordinal).ToList())
        {
            var wanted = named.Count + (int)(label.Aggregate(2166136261u, (hash, c) => (hash ^ c) * 16777619) % choices);
            var slot = free.MinBy(slot => (slot >= Safe, slot < wanted, slot));
            free.Remove(slot);
            colors[label] = All[slot];
        }
        return colors;
    }
}
