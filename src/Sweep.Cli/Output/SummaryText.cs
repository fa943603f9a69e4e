using Sweep.Results;

namespace Sweep.Cli.Output;

/// <summary>A run's summary for people. The JSON has everything; this has what fits on a screen.</summary>
internal static class SummaryText
{
    private const int LabelsShown = 10, RangesShown = 12, DamageShown = 20, LocatedShown = 12;

    // With the other cells of its row, a label this long fits in 80 columns.
    private const int LongestLabel = 44;

    /// <summary><paramref name="note"/> follows the headline. <paramref name="numbers"/> adds the numeric columns.</summary>
    public static string Of(RunSummary run, string? note, bool numbers)
    {
        var page = new Page();
        page.Line(run.Complete
            ? $"{run.Name}: complete, {Figures.Count(run.Points, "point")}"
            : $"{run.Name}: incomplete, {run.Points:N0} of {Figures.Count(run.PlannedPoints, "point")} "
                + $"({Figures.Share(run.Points, run.PlannedPoints)})");
        if (note is not null)
            page.Line(note);
        foreach (var damage in run.State.Damaged.Take(DamageShown))
            page.Line($"Damaged: {damage.Path} {damage.Cause}.");
        if (run.State.Damaged.Count > DamageShown)
            page.Line($"Damaged: {run.State.Damaged.Count - DamageShown:N0} more.");
        if (run.State.HasAllParts && !run.Complete)
            page.Line("The counterexamples are still to be written. Run the study again.");
        foreach (var state in run.State.Models)
        {
            var summary = run.Models[state.Model.Name];
            if (run.Models.Count > 1)
                page.Line($"\n== {state.Model.Name}: {Figures.Count(summary.Points, "point")}");
            if (state.FinishedParts < state.Model.Parts)
                WriteMissing(page, state);
            if (state.PartsToLocate > 0)
                page.Line($"Still to locate: {state.PartsToLocate:N0} of {Figures.Count(state.Model.Parts, "part")}.");
            if (ReplicateCounts.Of(run.State.Manifest, state) is { Failed: > 0 and var failed })
                page.Line($"The means leave out {Figures.Count(failed, "run")} that failed.");
            WriteLabels(page, summary);
            if (numbers)
                WriteNumbers(page, summary);
            WriteClaims(page, summary);
            if (run.State.Locates)
                WriteLocated(page, run.State, state);
        }
        WriteTables(page, run.State);
        return page.ToString();
    }

    private static void WriteMissing(Page page, ModelState state)
    {
        var missing = state.Missing();
        var ranges = missing.Take(RangesShown)
            .Select(range => range.First == range.Last ? $"{range.First}" : $"{range.First}-{range.Last}");
        page.Line($"Missing {state.Model.Parts - state.FinishedParts:N0} of {Figures.Count(state.Model.Parts, "part")}: "
            + string.Join(", ", ranges) + (missing.Count > RangesShown ? ", ..." : ""));
    }

    private static void WriteLabels(Page page, PointSummary summary)
    {
        List<string[]> rows = [];
        foreach (var column in (string[])["regime", "attractor", "status"])
        {
            if (summary.Counts.GetValueOrDefault(column) is not { Count: > 0 } counts
                || column == "status" && counts.GetValueOrDefault("ok") == summary.Points && summary.Counts.Count > 1)
                continue;
            var (shown, labels) = (0, new Abbreviations(LongestLabel));
            rows.Add([]);
            foreach (var (label, count) in counts)
            {
                if (shown == LabelsShown && counts.Count > shown + 1)
                {
                    rows.Add(Row("", $"({counts.Count - shown} others)", counts.Values.Skip(shown).Sum()));
                    break;
                }
                rows.Add(Row(shown++ == 0 ? column : "", labels.Of(label), count));
            }
        }
        if (summary.Counts.GetValueOrDefault("all_equilibria") is { Count: > 0 } proofs)
            rows.AddRange([[], Row("equilibria", "all found, with proof", proofs.GetValueOrDefault("true"))]);
        page.Table("llr", rows);

        string[] Row(string column, string label, long count) =>
            [column, label, $"{count:N0}", Figures.Share(count, summary.Points)];
    }

    private static void WriteNumbers(Page page, PointSummary summary)
    {
        List<string[]> rows = [[], ["column", "values", "least", "mean", "greatest"]];
        var names = new Abbreviations(LongestLabel);
        foreach (var (name, (count, least, mean, greatest)) in summary.Columns)
            rows.Add([names.Of(name), $"{count:N0}", Figures.Real(least), Figures.Real(mean), Figures.Real(greatest)]);
        if (summary.Columns.Count > 0)
            page.Table("lr", rows);
    }

    private static void WriteClaims(Page page, PointSummary summary)
    {
        List<string[]> rows = [[], ["claim", "tested", "violated", "undecided"]];
        foreach (var (name, (tested, violated, undecided)) in summary.Claims)
            rows.Add([name, $"{tested:N0}", $"{violated:N0}", $"{undecided:N0}"]);
        if (summary.Claims.Count > 0)
            page.Table("lr", rows);
    }

    private static void WriteLocated(Page page, RunState run, ModelState state)
    {
        var names = new Abbreviations(LongestLabel);
        foreach (var (alignment, rows) in LocatedDigest.Of(run, state, LocatedShown))
            page.Table(alignment, [[], .. rows.Select(row => Array.ConvertAll(row, names.Of))]);
    }

    private static void WriteTables(Page page, RunState run)
    {
        List<string[]> rows = [[]];
        foreach (var table in run.Manifest.Tables)
        {
            if (run.SizeOf(table.Kind) is { Files: > 0 } size)
                rows.Add([run.Folder.TablePath(table.Kind), Figures.Count(size.Rows, "row"), Figures.Bytes(size.Bytes)]);
        }
        if (run.Manifest.Tables.Count == 0)
            rows.Add([$"No tables were asked for. The summary is kept in {run.Folder.Root}."]);
        if (rows.Count > 1)
            page.Table("lr", rows);
    }
}
