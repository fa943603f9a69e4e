using Sweep.Reports.Drawing;
using Sweep.Results;

namespace Sweep.Reports.Html;

/// <summary>One page about a run, which needs no network, no script and no other file.</summary>
internal static class Report
{
    private const int HostsShown = 20;

    public static string Of(RunState run)
    {
        var (page, summary, manifest) = (new Markup(), new RunSummary(run), run.Manifest);
        page.Add($"""
            <!DOCTYPE html>
            <html lang="en"><head><meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1">
            <meta http-equiv="Content-Security-Policy" content="default-src 'none'; img-src data:; style-src 'unsafe-inline'">
            <title>{manifest.Name}</title><link rel="icon" href="data:,">
            """);
        using (var style = new StreamReader(typeof(Report).Assembly.GetManifestResourceStream("report.css")!))
            page.Raw($"<style>\n{style.ReadToEnd()}</style></head><body>");
        page.Add($"<h1>{manifest.Name}</h1>");
        if (YamlText.Scalar(manifest.Study, "about") is { } about)
            page.Add($"<p class=\"about\">{about}</p>");
        Headline(page, summary);
        page.Raw("<nav>");
        foreach (var (i, state) in run.Models.Index())
            page.Add($"<a href=\"#model-{i}\">{state.Model.Name}</a>");
        page.Raw("<a href=\"#study\">Study</a> <a href=\"#provenance\">Provenance</a></nav>");
        Gallery.Compare(page, run);
        foreach (var (i, state) in run.Models.Index())
        {
            page.Add($"<h2 id=\"model-{i}\">{state.Model.Name}</h2>");
            new ModelSection(page, run, state, summary.Models[state.Model.Name]).Write();
        }
        page.Add($"""
            <h2 id="study">Study</h2><p>As it was run, with every default filled in.</p>
            <pre>{ModelLines.Abridged(manifest.Study)}</pre>
            """);
        Provenance(page, run);
        page.Raw("</body></html>");
        return page.ToString();
    }

    private static void Headline(Markup page, RunSummary summary)
    {
        page.Raw("<ul class=\"headline\">");
        Item(!summary.Complete, summary.Complete
            ? $"Complete, {Numerals.Count(summary.Points, "point")}"
            : $"Incomplete: {summary.Points:N0} of {Numerals.Count(summary.PlannedPoints, "point")}");
        var failed = summary.FailedPoints;
        Item(failed > 0, failed > 0 ? Numerals.Count(failed, "failed point") : "No failed point");
        var violated = summary.Claims.Values.Count(claim => claim.Violated > 0);
        if (summary.Claims.Count > 0)
            Item(violated > 0, $"{violated} of {Numerals.Count(summary.Claims.Count, "claim")} violated");
        page.Raw("</ul>");

        void Item(bool bad, string text) => page.Add($"<li class=\"{(bad ? "bad" : "good")}\">{text}</li>");
    }

    private static void Provenance(Markup page, RunState run)
    {
        var manifest = run.Manifest;
        var parts = run.Models.SelectMany(state => state.Receipts).Select(receipt => receipt.Provenance).ToList();
        var hosts = parts.GroupBy(part => (part.Host, part.DeviceDescription)).OrderByDescending(host => host.Count()).ToList();
        page.Raw("<h2 id=\"provenance\">Provenance</h2>");
        page.Table("l", null,
        [
            ["Sweep", manifest.Commit is null ? manifest.Version : $"{manifest.Version}, commit {manifest.Commit}"],
            ["Numerical methods", $"version {manifest.NumericsVersion}"],
            ["Fingerprint of the study", manifest.Fingerprint],
            ["Begun", Time(manifest.Created)],
            ["Last part finished", parts.Count == 0 ? "none" : Time(parts.Max(part => part.Finished))],
            ["Folder", Path.GetFullPath(run.Folder.Root)],
        ]);
        page.Table("llr", ["Host", "Device", "Parts", "Thread seconds"], hosts.Take(HostsShown).Select(host => new[]
        {
            host.Key.Host, host.Key.DeviceDescription, $"{host.Count():N0}", $"{host.Sum(part => part.Seconds):N2}",
        }));
        if (hosts.Count > HostsShown)
            page.Add($"<p>And {hosts.Count - HostsShown:N0} more hosts, which run/manifest.json lists.</p>");
        if (manifest.Tables.Count == 0)
            return;
        page.Table("lr", ["Table", "Files", "Rows", "Bytes"],
            from table in manifest.Tables
            let size = run.SizeOf(table.Kind)
            select new[] { table.Kind.Word(), $"{size.Files:N0}", $"{size.Rows:N0}", $"{size.Bytes:N0}" });
        page.Raw("<p>Every file matched its checksum when this page was made.</p>");

        static string Time(DateTime time) => $"{time:yyyy-MM-dd HH:mm:ss} UTC";
    }
}
