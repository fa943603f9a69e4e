using System.Xml.Linq;
using Sweep.Reports.Drawing;
using Sweep.Reports.Plots;
using Sweep.Studies;
using Sweep.Tests.Support;

namespace Sweep.Tests.Reports;

public sealed class PlotTests : IDisposable
{
    /// <summary>Alive is stable where α > c b, and Dead elsewhere. The origin's eigenvalue is α - c b.</summary>
    private const string Threshold = """
        model:
          name: threshold
          kind: ode
          parameters: {α: 1, b: 1, c: 1}
          equations: {x: x * (α - c * b - x)}
          initial: {x: 1}
          domain: nonnegative
          equilibria: {Dead: {}, Alive: {x: α - c * b}}
        stability: true

        """;

    private const string Plane =
        "grid: {α: {from: 0.01, to: 100, count: 41, scale: log}, b: {from: 0.15, to: 4.15, count: 41}}\n";

    private readonly TempFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Fact]
    public void A_map_has_each_regime_where_theory_puts_it_on_a_log_axis()
    {
        using var map = new Picture(folder.Run(Threshold + Plane));
        Assert.True(map.Figure is { Kind: "map", X: { Name: "α", Log: true }, Y: { Name: "b", Log: false } });
        Assert.Equal(["regime", "Dead", "Alive"], map.Legend);
        Assert.NotEqual(map.KeyOf("Dead"), map.KeyOf("Alive"));
        foreach (var (a, b) in new[] { (0.1, 0.25), (1, 0.85), (1, 1.15), (0.3, 4), (50, 4), (4, 3) })
            Assert.Equal(map.KeyOf(a > b ? "Alive" : "Dead"), map[a, b]);
        Assert.Empty(map.Notes);
    }

    [Fact]
    public void A_label_keeps_its_colour_when_others_come_and_go()
    {
        using var both = new Picture(folder.Run(Threshold + Plane));
        using var one = new Picture(folder.Run(Threshold + "grid: {α: [5, 6, 20], b: [1, 2]}"));
        Assert.Equal(["regime", "Alive"], one.Legend);
        Assert.Equal(both.KeyOf("Alive"), one[6, 2]);
        Assert.Contains("not to scale", one.Notes);
    }

    [Fact]
    public void An_extra_column_is_drawn_where_no_label_varies()
    {
        using var map = new Picture(folder.Run(Threshold + "grid: {α: [5, 6], b: [1, 2]}\ncolumns: {stock: α - b}"));
        Assert.Equal("stock", map.Figure.Color);
        Assert.Equal(map[5, 1], map[6, 2]);
        Assert.NotEqual(map[5, 2], map[6, 1]);
    }

    [Fact]
    public void A_third_axis_is_sliced_or_merged_and_the_figure_says_which()
    {
        var run = folder.Run(Threshold + "grid: {c: [0.1, 0.2, 10], α: [1, 2, 3, 4, 5], b: [1, 2, 3, 4]}");
        using Picture merged = new(run), sliced = new(run, new() { Where = "c == 10" });
        Assert.Equal(merged.KeyOf("Alive"), merged[3, 2]);
        Assert.Contains("most common regime over all values of c", merged.Notes);
        Assert.Equal((merged.KeyOf("Dead"), "Where c == 10."), (sliced[3, 2], sliced.Notes));
        using var tied = new Picture(run, new() { Where = "c > 0.1" });
        Assert.Equal(tied.KeyOf("a tie"), tied[3, 2]);
    }

    [Theory]
    [InlineData(300, "")]
    [InlineData(30_000, "most common regime of its points")]
    public void A_sample_is_drawn_as_dots_or_as_bins(int count, string note)
    {
        using var scatter = new Picture(folder.Run(
            Threshold + $$$"""sample: {method: sobol, count: {{{count}}}, over: {α: {from: 0, to: 1}, b: {from: 0, to: 1} }}"""));
        Assert.Equal("scatter", scatter.Figure.Kind);
        Assert.Contains(note, scatter.Notes);
        Assert.Contains(scatter.KeyOf("Alive"), scatter.Around(0.75, 0.25, 80));
        Assert.DoesNotContain(scatter.KeyOf("Dead"), scatter.Around(0.75, 0.25, 80));
    }

    [Fact]
    public void An_exponent_diverges_about_zero_and_keeps_its_infinities_and_nulls()
    {
        // The exponent is ln|2 - r| at rest, minus infinity at r = 2, and ln 2 at r = 4. Past 4 the orbit escapes.
        var run = folder.Run("""
            model: logistic
            grid: {r: [2, 2.5, 2.999, 4, 5], initial_x: [0.3, 0.5]}
            longrun: {measure: [lyapunov]}
            """);
        using var map = new Picture(run, new() { Color = "lyapunov" });
        Assert.True(map[2, 0.5].Blue > map[2, 0.5].Red + 50 && map[2.5, 0.3].Blue > map[2.5, 0.3].Red);
        Assert.True(map[2.999, 0.3] is { Red: > 240, Blue: > 240 });
        Assert.True(map[4, 0.3].Red > map[4, 0.3].Blue + 50);
        Assert.Equal(Hues.Missing.ToSKColor(), map[5, 0.3]);
        Assert.Contains("infinite", map.Notes);
    }

    [Fact]
    public void A_bifurcation_diagram_has_the_branches_and_the_recorded_cycle()
    {
        using var diagram = new Picture(folder.Run(
            "model: logistic\ngrid: {r: {from: 2, to: 3.4, step: 0.002}}\nstability: true\nlongrun: {record: {last: 8}}"));
        const double r = 3.2;
        var half = Math.Sqrt((r - 3) * (r + 1)) / (2 * r);
        Assert.True(diagram.HasInk(r, (r + 1) / (2 * r) + half) && diagram.HasInk(r, (r + 1) / (2 * r) - half));
        Assert.False(diagram.HasInk(r, 0.6) || diagram.HasInk(2.5, 0.7));
        Assert.Equal(1, InkedShare(2.1, 2.9));
        Assert.InRange(InkedShare(3.1, 3.35), 0.4, 0.85);

        double InkedShare(double from, double to) => Enumerable.Range(0, 200).Select(i => from + (to - from) * i / 200)
            .Average(x => diagram.Around(x, 1 - 1 / x, 0).Single().Red < 215 ? 1 : 0);
    }

    [Fact]
    public void Orbits_that_diverge_do_not_set_the_scale()
    {
        // The equilibrium 1/a lies within 10 of the origin. Where a < 0 the orbit grows like exp(-a t).
        using var diagram = new Picture(folder.Run("""
            model: {name: drain, kind: ode, parameters: {a: 1}, equations: {x: 1 - a * x}, initial: {x: 1}}
            grid: {a: [-0.3, -0.2, -0.1, 0.1, 0.2, 0.3]}
            """));
        Assert.InRange(diagram.Figure.Y.To, 10, 11);
        Assert.Contains("States that diverged are not drawn (3 points).", diagram.Notes);
    }

    [Fact]
    public void A_branch_is_broken_at_its_pole()
    {
        using var diagram = new Picture(folder.Run("""
            model: {name: drain, kind: ode, parameters: {a: 1}, equations: {x: 1 - a * x}, equilibria: {E: {x: 1 / a}}}
            grid: {a: {from: -0.975, to: 0.975, step: 0.05}}
            stability: true
            """));
        Assert.True(diagram.HasInk(0.075, 1 / 0.075));
        Assert.False(diagram.HasInk(0, 0, reach: 8));
    }

    [Fact]
    public void A_long_time_series_keeps_its_peaks()
    {
        using var series = new Picture(folder.Run("""
            model: {name: pulse, kind: map, equations: {x: "if(t == 30011, 1, 0)"}, initial: {x: 0}}
            longrun: {transient: 0, observe: 60000, measure: [final], record: {last: 60000}}
            """));
        Assert.Equal("series", series.Figure.Kind);
        Assert.True(series.HasInk(30012, 0.9));
        Assert.False(series.HasInk(20000, 0.9));
    }

    [Fact]
    public void Rare_labels_share_a_colour_and_the_rest_have_their_own()
    {
        folder.Write("stocks.csv", "stock,α,b\n" + string.Concat(Enumerable.Range(1, 20).Select(i => $"s{i},{i},{i % 3}.5\n")));
        using var scatter = new Picture(folder.Run(Threshold + "table: stocks.csv"), new() { Color = "stock" });
        Assert.Equal("6 others", scatter.Legend.Last());
        Assert.Equal(15, scatter.Legend.Skip(1).Select(scatter.KeyOf).Distinct().Count());
    }

    [Fact]
    public void The_model_that_has_the_column_is_chosen_and_a_colliding_variable_is_found()
    {
        var run = folder.Run("""
            models:
              - logistic
              - {name: two, kind: map, parameters: {k: 1}, equations: {X: k, stable: 2 * k}, initial: {X: 0, stable: 0}}
            grid: {r: [2, 2.5], k: {from: 1, to: 2, count: 50}}
            """);
        using Picture upper = new(run, new() { X = "k" }), reserved = new(run, new() { Y = "stable" });
        Assert.Equal(("two", "X"), (upper.Figure.Model, upper.Figure.Y.Name));
        Assert.True(upper.HasInk(1.5, 1.5) && reserved.HasInk(1.5, 3));
    }

    [Theory]
    [InlineData("color", "regme", "Did you mean 'regime'?")]
    [InlineData("x", "regime", "Use --color regime.")]
    [InlineData("x", "t", "recorded no trajectory")]
    [InlineData("where", "regime == 1", "'regime' is text")]
    [InlineData("where", "b == 9", "b runs from 0.15 to 4.15")]
    [InlineData("where", "regime == \"Alve\"", "regime is one of: Dead, Alive")]
    [InlineData("where", "b >", "--where:1:")]
    public void A_bad_request_is_explained(string flag, string value, string message)
    {
        var run = folder.Run(Threshold + Plane);
        PlotRequest request =
            flag switch { "color" => new() { Color = value }, "x" => new() { X = value }, _ => new() { Where = value } };
        Assert.Contains(message, Assert.Throws<InputException>(() => new Picture(run, request)).Message);
    }

    [Theory]
    [InlineData(0.30000000000000004, "0.3")]
    [InlineData(-1500, "−1500")]
    [InlineData(2.5e-7, "2.5×10⁻⁷")]
    [InlineData(999999.9, "10⁶")]
    public void Numbers_are_set_as_in_print(double value, string text) => Assert.Equal(text, Numerals.Of(value));

    [Fact]
    public void The_font_has_greek_letters_and_mathematical_signs()
    {
        using var font = Typeface.Font(12);
        Assert.True(font.ContainsGlyphs("αβγδεθλμρστφωΔΩ−×∞⁻⁰¹²³⁹…"));
    }

    [Fact]
    public void The_command_writes_svg_with_text_and_nothing_when_it_refuses()
    {
        var run = folder.Run(Threshold + Plane + "output: {part_points: 1000}", 0, 2);
        var json = SweepProcess.Run(folder.Path, "plot", run, "--out", "f.svg", "--title", "<a&b>", "--json").Expect(0).Json;
        Assert.Contains("incomplete", json.GetProperty("notes")[0].GetString());
        var texts = XDocument.Load(folder["f.svg"]).Descendants().Where(node => node.Name.LocalName == "text")
            .Select(node => node.Value.Trim());
        Assert.Superset(new HashSet<string> { "α", "Alive", "<a&b>" }, texts.ToHashSet());

        Assert.Contains("no such folder", SweepProcess.Run(folder.Path, "plot", "absent", "--out", "g.png").Expect(2).Error);
        Assert.Contains(".svg or .pdf", SweepProcess.Run(folder.Path, "plot", run, "--out", "g.eps").Expect(2).Error);
        Runs.Damage(run);
        Assert.Contains("is damaged", SweepProcess.Run(folder.Path, "plot", run, "--out", "g.png").Expect(1).Error);
        Assert.Empty(Directory.GetFiles(folder.Path, "g.*"));
    }

    [Fact]
    public void A_run_needs_none_of_the_drawing_libraries()
    {
        var copy = Directory.CreateDirectory(folder["bin"]).FullName;
        string[] drawing = ["Sweep.Reports", "ScottPlot", "SkiaSharp", "HarfBuzzSharp"];
        var files = new DirectoryInfo(AppContext.BaseDirectory).GetFiles();
        foreach (var file in files.Where(file => !drawing.Any(file.Name.StartsWith)))
            file.CopyTo(Path.Join(copy, file.Name));
        folder.Write("study.yaml", Threshold + Plane);
        var program = Path.Join(copy, Path.GetFileName(SweepProcess.Program));
        var outcome = SweepProcess.RunTool(folder.Path, [program, "run", "study.yaml"]);
        Assert.Contains("complete, 1,681 points", outcome.Expect(0).Output);
    }
}
