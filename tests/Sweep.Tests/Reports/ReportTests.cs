using System.Net;
using System.Text.RegularExpressions;
using Sweep.Reports.Html;
using Sweep.Results;
using Sweep.Studies;
using Sweep.Tests.Support;

namespace Sweep.Tests.Reports;

public sealed class ReportTests : IDisposable
{
    /// <summary>The fixed point 1 - 1/r is unstable past r = 3, and the square root is undefined past r = 3.6.</summary>
    private const string Study = """
        about: </p><script>document.title = "ran"</script> & <b>bold</b>
        model:
          name: capped
          kind: map
          about: <img src=x onerror=alert(1)>
          parameters: {r: 2, k: 1}
          equations: {x: r * x * (1 - x) * (1 + 1e-300 * sqrt(3.6 - r))}
          initial: {x: 0.3}
          equilibria: {E0: {}, E1: {x: 1 - 1 / r}}
        grid: {r: [1.5, 2.5, 3.25, 3.75], k: [1, 2]}
        claims: {always: {when: r < 3.5, then: stable(E1)}}

        """;

    private readonly TempFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Fact]
    public void The_page_has_equations_shares_counterexamples_failures_and_provenance()
    {
        var text = TextOf(Report.Of(RunState.Open(folder.Run(Study))));
        Assert.Contains("x(t + 1) = r*x*(1 - x)", text);
        Assert.Contains("fixed-point 4 50.0%", text);
        Assert.Contains("6 tested, 2 violated, 0 undecided. The counterexamples: point r k 4 3.25 1 5 3.25 2", text);
        Assert.Contains("point r k status 6 3.75 1 undefined 7 3.75 2 undefined", text);
        Assert.Contains(Environment.MachineName, text);
    }

    [Fact]
    public void Results_come_before_the_equations()
    {
        var page = Report.Of(RunState.Open(folder.Run(Study)));
        string[] parts = ["<img width", "<h3>Attractors", "<h3>Claims", "<h3>Design", "<h3>Equations"];
        Assert.All(parts, part => Assert.Contains(part, page));
        Assert.Equal(parts, parts.OrderBy(part => page.IndexOf(part, StringComparison.Ordinal)));
    }

    [Theory]
    [InlineData("output: {tables: []}", 1, "Figures need the table of points")]
    [InlineData("output: {where: r > 9}", 1, "kept no point")]
    [InlineData("output: {part_points: 4}", 2, "Incomplete: 4 of 8 points")]
    public void A_run_with_little_to_draw_still_has_a_report(string more, int shards, string expected) =>
        Assert.Contains(expected, TextOf(Report.Of(RunState.Open(folder.Run(Study + more, 0, shards)))));

    [SkippableFact]
    public void Chromium_shows_every_figure_and_the_users_text_as_text()
    {
        Skip.IfNot(SweepProcess.IsOnPath("chromium"), "Needs Chromium.");
        var run = folder.Run(Study);
        SweepProcess.Run(folder.Path, "report", run, "--out", "report.html").Expect(0);

        // The report allows no script of its own, so a page around it asks what the browser made of it.
        var probe = folder.Write("probe.html", """
            <iframe src="report.html" onload="const page = this.contentDocument; document.body.textContent = [
              'title ' + page.title, 'widths ' + [...page.images].map(image => image.naturalWidth),
              'markup ' + page.querySelectorAll('script, b, [onerror]').length,
              'links ' + page.querySelectorAll('[src]:not([src^=data]), [href]:not([href^=data], [href^=\'#\'])').length,
              'about ' + page.querySelector('.about').textContent].join('|')"></iframe>
            """);
        var outcome = SweepProcess.RunTool(folder.Path,
        [
            "chromium", "--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-background-networking",
            "--disable-component-update", "--disable-sync", "--allow-file-access-from-files",
            .. Environment.IsPrivilegedProcess ? ["--no-sandbox"] : Array.Empty<string>(),
            $"--user-data-dir={folder["profile"]}", "--dump-dom", new Uri(probe).AbsoluteUri,
        ]);
        Assert.Equal(
            """title study|widths 1200,1200,1200,1200|markup 0|links 0|"""
                + """about </p><script>document.title = "ran"</script> & <b>bold</b>""",
            TextOf(outcome.Output));
    }

    private static string TextOf(string html) => WebUtility.HtmlDecode(Regex.Replace(html, @"(<[^>]*>|\s)+", " ")).Trim();
}
