using System.Text;
using System.Xml.Linq;
using ScottPlot.Panels;
using Sweep.Results;
using Sweep.Tests.Support;

namespace Sweep.Tests.Reports;

public sealed class LabellingTests : IDisposable
{
    private const string Decay = """
        model: {name: decay, kind: map, parameters: {a: 0.5, b: 0, c: 0}, equations: {x: a*x}, initial: {x: 1}}
        grid: {a: {from: 0.05, to: 0.9, count: 10}, b: [0, 1], c: [0, 1]}
        longrun: {transient: 1, observe: 1, measure: [final]}
        columns: {both: b + c > 1}
        """;

    private readonly TempFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Fact]
    public void Each_period_of_a_map_has_a_colour_and_so_have_rest_chaos_and_divergence()
    {
        // The logistic map doubles its period at 3, 3.449 and 3.544, and has a window of period 3 from 3.828.
        var run = folder.Run("model: logistic\ngrid: {r: [2.5, 3.2, 3.5, 3.835, 3.99, 4.5]}\nlongrun: true");
        using var strip = new Picture(run, new() { Color = "period" });
        Assert.Equal(["period", "fixed-point", "2", "3", "4", "chaotic", "diverged"], strip.Legend);
        Assert.Equal(6, strip.Legend.Skip(1).Select(strip.KeyOf).Distinct().Count());
        foreach (var (r, label) in new[] { (2.5, "fixed-point"), (3.2, "2"), (3.5, "4"), (3.835, "3"), (3.99, "chaotic") })
            Assert.Equal(strip.KeyOf(label), strip[r, 0.5]);
        Assert.Equal(strip.KeyOf("diverged"), strip[4.5, 0.5]);
    }

    [Fact]
    public void A_flows_period_keeps_a_scale_beside_the_colour_of_rest()
    {
        // Where m > 0 the cycle has the period 2 pi / w.
        using var map = new Picture(folder.Run("""
            model:
              kind: ode
              parameters: {m: 1, w: 1}
              equations: {x: m*x - w*y - x*(x^2 + y^2), y: w*x + m*y - y*(x^2 + y^2)}
              initial: {x: 0.5, y: 0}
            grid: {w: {from: 1, to: 2, count: 11}, m: [-1, 1]}
            longrun: {transient: 100, observe: 100}
            """), new() { Color = "period" });
        Assert.Equal(Math.PI, map.Figure.Bar.Ruler.From, 1e-3);
        Assert.Equal(2 * Math.PI, map.Figure.Bar.Ruler.To, 1e-3);
        Assert.Equal(map.KeyOf("fixed-point"), map[1.5, -1]);
        Assert.True(map[1, 1].Green < map[1.5, 1].Green && map[1.5, 1].Green < map[2, 1].Green);
    }

    [Fact]
    public void Ticks_are_round_and_a_probability_has_some_between_its_ends()
    {
        using var map = new Picture(folder.Run(Decay), new() { X = "a", Y = "b", Color = "both" });
        Assert.Equal(["0.2", "0.4", "0.6", "0.8"], Labels(map.Figure.Plot.Axes.Bottom));
        Assert.Contains("0.4", Labels(map.Figure.Plot.Axes.GetPanels().OfType<ColorBar>().Single().Axis));

        static IEnumerable<string> Labels(ScottPlot.IAxis axis) => axis.TickGenerator.Ticks.Select(tick => tick.Label);
    }

    [Fact]
    public void The_command_labels_the_edges_and_writes_pdf_with_its_font()
    {
        var run = folder.Run(Decay);
        string[] plot = ["plot", run, "--color", "both", "--xlabel", "Survival", "--ylabel", "Bait", "--colorlabel", "Chance"];
        SweepProcess.Run(folder.Path, [.. plot, "--out", "f.svg"]).Expect(0);
        var texts = XDocument.Load(folder["f.svg"]).Descendants().Select(node => node.Value.Trim());
        Assert.Superset(new HashSet<string> { "Survival", "Bait", "Chance" }, texts.ToHashSet());

        SweepProcess.Run(folder.Path, [.. plot, "--out", "f.pdf"]).Expect(0);
        var pdf = File.ReadAllText(folder["f.pdf"], Encoding.Latin1);
        Assert.StartsWith("%PDF-", pdf);
        Assert.Contains("/MediaBox [0 0 432 324]", pdf);
        Assert.Contains("/FontFile2", pdf);
    }

    [Theory]
    [InlineData("E_N1_N2_N3_1", "E_N1_N2_N3_1")]
    [InlineData("E_N1_N2_N3_N4_N5_N6_N7_N8_N9_N10_N11_1", "E_N1..N11_1")]
    [InlineData("E_N1_N2_N3_N4_N5_N6_N9_2", "E_N1..N6_N9_2")]
    [InlineData("x1+x2+x3+x4+y1+y2+y3+y4", "x1..x4+y1..y4")]
    [InlineData("E_cod_1+E_hake_1+E_ling_1+E_pike_1", "E_cod_1 +3 more")]
    [InlineData("E_cod_hake_ling_pike_sole_1", "E_cod_ha...e_sole_1")]
    public void A_long_label_is_shortened(string label, string shown) => Assert.Equal(shown, new Abbreviations(20).Of(label));

    [Fact]
    public void Labels_that_would_be_shortened_alike_stay_apart()
    {
        var labels = new Abbreviations(20);
        string[] alike = ["E_cod_hake_ling_pike_sole_1", "E_cod_hake_dab_pike_sole_1", "E_cod_hake_ling_pike_sole_1"];
        Assert.Equal(["E_cod_ha...e_sole_1", "E_cod_ha...e_sole_1 #2", "E_cod_ha...e_sole_1"], alike.Select(labels.Of));
    }

    [Fact]
    public void A_long_regime_is_shortened_where_it_is_shown_and_stored_whole()
    {
        var name = $"E_{string.Join('_', Enumerable.Range(1, 15).Select(i => $"N{i}"))}_1";
        var run = folder.Run($$$"""
            model: {name: one, kind: ode, parameters: {r: 1}, equations: {x: -r*x}, equilibria: { {{{name}}}: {} }}
            grid: {r: [-1, 1]}
            stability: true
            """);
        using var strip = new Picture(run, new() { Color = "regime" });
        Assert.Equal(["regime", "E_N1..N15_1", "none"], strip.Legend);
        Assert.Contains("E_N1..N15_1", SweepProcess.Run(folder.Path, "status", run).Expect(0).Output);
        Assert.Contains(name, SweepProcess.Run(folder.Path, "status", run, "--json").Expect(0).Output);
    }
}
