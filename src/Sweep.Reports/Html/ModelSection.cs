using Sweep.Analysis.Rows;
using Sweep.Reports.Data;
using Sweep.Reports.Drawing;
using Sweep.Reports.Plots;
using Sweep.Results;
using Sweep.Studies;

namespace Sweep.Reports.Html;

/// <summary>What a report says of one model.</summary>
internal sealed class ModelSection(Markup page, RunState run, ModelState state, PointSummary summary)
{
    private const int LabelsShown = 14, RowsShown = 10, LocatedShown = 60, LongestLabel = 44, EquationsShown = 16;

    private readonly Selection? points =
        state.FinishedParts > 0 && run.Manifest.Table(TableKind.Points) is not null ? new(run, state, where: null) : null;

    private StoredModel Model => state.Model;
    private IEnumerable<string> Axes => Model.Axes.Select(axis => axis.Column);

    public void Write()
    {
        foreach (var key in (string[])["about", "source"])
        {
            if (YamlText.Scalar(Model.Text, key) is { } text)
                page.Add($"<p class=\"{key}\">{text}</p>");
        }
        if (summary.Points == 0)
            page.Raw("<p>No part is finished yet.</p>");
        else
            Results();
        Design();
        Equations();
    }

    private void Results()
    {
        Replicates();
        var sensitivity = points is null ? null : new SensitivitySection(points);
        if (points is null)
            page.Raw("<p>Figures need the table of points, which the study did not keep.</p>");
        else
            Gallery.Write(page, points, sensitivity!);
        Shares("regime", "Regimes");
        Proofs();
        Shares("attractor", "Attractors");
        sensitivity?.Write(page);
        Located();
        Claims();
        Failures();
        page.Raw("<details><summary>Numeric columns</summary>");
        page.Table("lr", ["Column", "Values", "Least", "Mean", "Greatest"], summary.Columns.Select(entry => new[]
        {
            entry.Key, $"{entry.Value.Count:N0}", Numerals.Of(entry.Value.Least), Numerals.Of(entry.Value.Mean),
            Numerals.Of(entry.Value.Greatest),
        }));
        page.Raw("</details>");
    }

    private void Equations()
    {
        var lines = ModelLines.Of(Model);
        page.Raw($"<h3>Equations</h3><details{(lines.Count <= EquationsShown ? " open" : "")}>");
        page.Add($"<summary>{Numerals.Count(lines.Count, "line")}</summary><div class=\"equations\">");
        page.Table("rl", null, lines);
        page.Raw("</div></details>");
        page.Add($"<details><summary>The model's file</summary><pre>{ModelLines.Abridged(Model.Text)}</pre></details>");
    }

    private void Design()
    {
        page.Add($"<h3>Design</h3><p>{Numerals.Count(Model.Points, "point")}.</p>");
        if (Model.Axes.Count == 0)
            return;
        page.Table("lllr", ["Axis", "Source", "Scale", "Least", "Greatest", "Values"], Model.Axes.Select(stored => new[]
        {
            stored.Column, stored.Axis.Source.Word(), stored.Axis.Distribution ?? stored.Axis.Scale.Word(),
            Numerals.Of(stored.Axis.Least), Numerals.Of(stored.Axis.Greatest), $"{stored.Axis.Count:N0}",
        }));
    }

    private void Replicates()
    {
        if (ReplicateCounts.Of(run.Manifest, state) is not var (perPoint, failed))
            return;
        page.Add($"""
            <p>With noise, each long-run column is a mean over {Numerals.Count(perPoint, "run")} at its point, and a column that
            ends in <code>_error</code> is that mean's standard error.</p>
            """);
        if (failed > 0)
            page.Add($"<p class=\"bad\">The means leave out {Numerals.Count(failed, "run")} that failed.</p>");
    }

    private void Shares(string column, string heading)
    {
        if (summary.Counts.GetValueOrDefault(column) is not { Count: > 0 } counts)
            return;
        var shown = counts.Keys.Take(LabelsShown).ToList();
        var (colors, labels) = (LabelShading.Colors(run, column, shown), new Abbreviations(LongestLabel));
        page.Add($"<h3>{heading}</h3><table class=\"shares\">");
        shown.ForEach(label => Row(label, counts[label], colors[label]));
        if (counts.Count > shown.Count)
            Row(Numerals.Count(counts.Count - shown.Count, "other"), counts.Values.Skip(shown.Count).Sum(), Hues.Others);
        if (summary.Points - counts.Values.Sum() is > 0 and var unlabelled)
            Row("no value", unlabelled, Hues.Missing);
        page.Raw("</table>");

        void Row(string label, long count, ScottPlot.Color color) => page.Add($"""
            <tr><td title="{label}">{labels.Of(label)}</td>
            <td class="r">{count:N0}</td><td class="r">{Numerals.Share(count, summary.Points)}</td>
            <td class="bar"><div style="width: {100.0 * count / summary.Points:F2}%; background: {color.ToHex()}"></div></td></tr>
            """);
    }

    private void Proofs()
    {
        if (summary.Counts.GetValueOrDefault("all_equilibria") is not { Count: > 0 } counts)
            return;
        var (proved, searched) = (counts.GetValueOrDefault("true"), counts.Values.Sum());
        page.Add($"<p>Every equilibrium is proved to be listed at {proved:N0} of {Numerals.Count(searched, "point")}.</p>");
    }

    private void Located()
    {
        if (!run.Locates)
            return;
        page.Raw("<h3>Located</h3>");
        if (state.PartsToLocate > 0)
            page.Add($"<p class=\"open\">Still to locate: {Numerals.Count(state.PartsToLocate, "part")}.</p>");
        foreach (var (alignment, rows) in LocatedDigest.Of(run, state, LocatedShown))
            page.Table(alignment, rows[0], rows.Skip(1));
    }

    private void Claims()
    {
        if (summary.Claims.Count > 0)
            page.Raw("<h3>Claims</h3>");
        foreach (var (name, (tested, violated, undecided)) in summary.Claims)
        {
            var (tone, verdict) = violated > 0 ? ("bad", "violated") : tested == 0 ? ("open", "never tested")
                : undecided > 0 ? ("open", "not violated, but undecided in places") : ("good", "not violated");
            page.Add($"<h4>{name} <span class=\"{tone}\">{verdict}</span></h4><div class=\"equations\">");
            var parts = YamlText.Entries(run.Manifest.Study, "claims", name);
            page.Table("rl", null, parts.Select(part => new[] { part.Key, part.Value }));
            page.Add($"</div><p>{tested:N0} tested, {violated:N0} violated, {undecided:N0} undecided.</p>");
            if (violated == 0)
                continue;
            if (!state.IsFinished(PartId.Closing))
            {
                page.Raw("<p>This run has no table of counterexamples.</p>");
                continue;
            }
            var rows = Rows(TableKind.Counterexamples, "claim", label => label == name);
            page.Add($"<p>{(rows.Count < violated ? $"The first {rows.Count} counterexamples" : "The counterexamples")}:</p>");
            page.Table("r", ["point", .. Axes], rows.Select(row => row.SkipLast(1)));
        }
    }

    private void Failures()
    {
        page.Raw("<h3>Failed points</h3>");
        var statuses = summary.Counts["status"].Where(entry => entry.Key != "ok").ToList();
        if (summary.FailedPoints == 0)
            page.Raw("<p>None.</p>");
        if (statuses.Count == 0)
            return;
        page.Table("lr", ["Status", "Points", "Share"], statuses.Select(entry => new[]
        {
            PointStatuses.IsFailure(entry.Key) ? entry.Key : $"{entry.Key} (not a failure)", $"{entry.Value:N0}",
            Numerals.Share(entry.Value, summary.Points),
        }));
        var rows = summary.FailedPoints == 0 || points is null ? [] : Rows(TableKind.Points, "status", PointStatuses.IsFailure);
        if (rows.Count == 0)
            return;
        page.Add($"<p>{(rows.Count < summary.FailedPoints ? $"The first {rows.Count}" : "They are")}:</p>");
        page.Table("r", ["point", .. Axes, "status"], rows);
    }

    /// <summary>
    /// The point, the axes and the label of the first rows whose label is wanted. Values are exact, to be typed in again.
    /// </summary>
    private List<string[]> Rows(TableKind table, string column, Predicate<string> wanted)
    {
        // An axis's name can be taken in one table and free in another.
        var stored = run.Manifest.Table(table)!.Columns.Where(known => known.Type == ColumnType.Real).Select(known => known.Name);
        var axes = Model.Axes.Select(axis => stored.FirstOrDefault(name => name == axis.Column)
            ?? stored.First(name => name == axis.Axis.Name || name.StartsWith(axis.Axis.Name + "_", StringComparison.Ordinal)));
        List<string[]> rows = [];
        using var cursor = RowCursor.Open(run, table, Model.Name, [column, .. axes]);
        for (; cursor.Point != RowCursor.End && rows.Count < RowsShown; cursor.Advance())
        {
            if (cursor.Label(1) is { } label && wanted(label))
                rows.Add([$"{cursor.Point}", .. Model.Axes.Select((_, i) => $"{cursor[i + 2]}"), label]);
        }
        return rows;
    }
}
