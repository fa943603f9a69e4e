using Sweep.Analysis.Rows;
using Sweep.Expressions;
using Sweep.Results.Summaries;
using Sweep.Studies;

namespace Sweep.Results.Diff;

/// <summary>Compares what the tables may not hold: the claims' counts, and the points that were left out of them.</summary>
internal static class SummaryComparer
{
    public static List<string> Compare(Side a, Side b, Tolerance? tolerance)
    {
        var (x, y) = (a.State.Summary, b.State.Summary);
        List<string> changes = [];
        Count("points", x.Points, y.Points);
        foreach (var claim in x.Claims.Keys.Union(y.Claims.Keys))
        {
            if (!x.Claims.TryGetValue(claim, out var before) || !y.Claims.TryGetValue(claim, out var after))
            {
                changes.Add($"claim {claim} is only in {(before is null ? "B" : "A")}");
                continue;
            }
            Count($"claim {claim}, tested", before.Tally.Tested, after.Tally.Tested);
            Count($"claim {claim}, violated", before.Tally.Violated, after.Tally.Violated);
            Count($"claim {claim}, undecided", before.Tally.Undecided, after.Tally.Undecided);
        }
        if (KeepsEveryPoint(a) && KeepsEveryPoint(b))
            return changes;
        foreach (var column in x.Labels.Keys.Union(y.Labels.Keys).Where(name => !IsNew(name, x.Labels.Keys, y.Labels.Keys)))
        {
            var (before, after) = (x.Labels.GetValueOrDefault(column) ?? [], y.Labels.GetValueOrDefault(column) ?? []);
            foreach (var label in before.Keys.Union(after.Keys).Order(StringComparer.Ordinal))
                Count($"points with {column} {label}", before.GetValueOrDefault(label), after.GetValueOrDefault(label));
        }
        foreach (var column in x.Numbers.Keys.Union(y.Numbers.Keys).Where(name => !IsNew(name, x.Numbers.Keys, y.Numbers.Keys)))
        {
            if (x.Numbers.TryGetValue(column, out var before) && y.Numbers.TryGetValue(column, out var after))
                Numbers(column, before, after);
            else
                changes.Add($"column {column} is only in {(before is null ? "B" : "A")}");
        }
        return changes;

        bool IsNew(string column, ICollection<string> inA, ICollection<string> inB) => ResultColumns.Later.Contains(column)
            && a.Run.Manifest.NumericsVersion != b.Run.Manifest.NumericsVersion && inA.Contains(column) != inB.Contains(column);

        void Count(string what, long before, long after)
        {
            if (before != after)
                changes.Add($"{what}: {before:N0} -> {after:N0}");
        }

        void Numbers(string column, NumberTally before, NumberTally after)
        {
            Count($"values of {column}", before.Count, after.Count);
            if (before.Count == 0 || after.Count == 0 || (tolerance is not null && ChaosRule.IsEffort(a.Model, column)))
                return;
            var range = before.Greatest - before.Least;
            var allowance = tolerance is null || x.Labels.GetValueOrDefault("attractor")?.ContainsKey("chaotic") != true ? 0
                : ChaosRule.RoleOf(a.Run.Manifest, a.Model, TableKind.Points, column) switch
                {
                    ChaosRule.Role.Ordinary => 0,
                    ChaosRule.Role.State => double.PositiveInfinity,
                    _ => tolerance.Chaos * double.MaxNumber(double.IsFinite(range) ? range : 0, Math.Abs(before.Greatest)),
                };
            Number($"least of {column}", before.Least, after.Least, allowance);
            Number($"mean of {column}", before.Mean, after.Mean, allowance);
            Number($"greatest of {column}", before.Greatest, after.Greatest, allowance);
        }

        void Number(string what, double before, double after, double allowance)
        {
            if (!Tolerance.Agree(before, after, tolerance, allowance))
                changes.Add($"{what}: {before} -> {after}");
        }
    }

    private static bool KeepsEveryPoint(Side side) => side.Files(TableKind.Points).Sum(file => file.Rows) == side.Model.Points;
}
