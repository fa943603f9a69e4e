using Sweep.Reports.Plots;
using Sweep.Results;
using Sweep.Tests.Support;

namespace Sweep.Tests.Reports;

public sealed class CurveTests : IDisposable
{
    /// <summary>Schaefer's and Fox's stocks, whose catches at rest are F K (1 - F) and F K exp(-F).</summary>
    private const string Stocks = """
        models:
          - name: schaefer
            kind: ode
            parameters: {F: {default: 0, about: fishing mortality; a year}, K: {default: 1, about: unfished stock}}
            equations: {N: N*(1 - N/K) - F*N}
            initial: {N: 1}
          - name: fox
            kind: ode
            parameters: {F: {default: 0, about: fishing mortality}, K: 1}
            equations: {N: N*log(K/N) - F*N}
            initial: {N: 1}
        grid: {F: {from: 0, to: 0.8, count: 9}, K: [1, 2, 5]}
        longrun: {transient: 200, observe: 1, measure: [final]}
        columns: {catch: F*N}
        """;

    /// <summary>Each run's value is normal about m, with a standard deviation of 1.</summary>
    private const string Noisy = """
        model: {name: draw, kind: map, parameters: {m: 0}, random: {z: "normal(0, 1)"}, equations: {x: m + z}, initial: {x: 0}}
        grid: {m: {from: -1, to: 1, count: 5}}
        longrun: {transient: 1, observe: 1, measure: [final], replicates: 400, quantiles: [0.05, 0.95]}
        columns: {value: x, high: x > 0}
        """;

    private readonly TempFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Fact]
    public void Each_value_of_a_second_axis_has_a_line_which_breaks_where_points_are_left_out()
    {
        var run = folder.Run(Stocks);
        using var curves = new Picture(run, new() { Y = "catch" });
        Assert.Equal(("curve", "fishing mortality, F"), (curves.Figure.Kind, curves.Figure.XLabel));
        Assert.Equal(["K", "1", "2", "5"], curves.Legend);
        Assert.Equal([9, 9, 9], curves.Lines.Select(line => line.Count));
        foreach (var (line, k) in curves.Lines.Zip([1, 2, 5]))
            Assert.All(line, at => Assert.Equal(at.X * k * (1 - at.X), at.Y, 1e-5));
        Assert.True(curves.HasInk(0.45, 5 * (0.24 + 0.25) / 2));

        using var cut = new Picture(run, new() { Y = "catch", Where = "K == 5 and catch < 1.22" });
        Assert.Equal([5, 3], cut.Lines.Select(line => line.Count));
        Assert.False(cut.HasInk(0.5, 1.2));
    }

    [Fact]
    public void Models_share_a_frame_as_curves()
    {
        using var curves = new Picture(folder.Run(Stocks), new() { Y = "catch", Where = "K == 2", Models = ["all"] });
        Assert.Equal(["model", "schaefer", "fox"], curves.Legend);
        Assert.All(curves.Lines[0], at => Assert.Equal(2 * at.X * (1 - at.X), at.Y, 1e-5));
        Assert.All(curves.Lines[1], at => Assert.Equal(2 * at.X * Math.Exp(-at.X), at.Y, 1e-5));
        Assert.Equal("Where K == 2.", curves.Notes);
    }

    [Fact]
    public void Maps_of_several_models_are_panels_on_one_scale()
    {
        using var maps = new Picture(folder.Run(Stocks), new() { Color = "catch", Models = ["schaefer", "fox"] });
        Assert.Equal(["schaefer", "fox"], maps.Figure.Panels.Select(panel => panel.Model));
        Assert.All(maps.Figure.Panels, panel => Assert.Equal(5 * 0.8 * Math.Exp(-0.8), panel.Bar.Ruler.To, 1e-5));
    }

    [Fact]
    public void Panels_of_curves_have_one_vertical_scale()
    {
        using var curves = new Picture(folder.Run(Stocks), new() { Y = "catch", Color = "K", Models = ["all"] });
        Assert.Equal(["K", "1", "2", "5"], curves.Legend);
        Assert.Equal([true, true], curves.Figure.Panels.Select(panel => panel.Y.To > 5 * 0.8 * Math.Exp(-0.8)));
    }

    [Fact]
    public void A_model_without_the_column_is_left_out_unless_it_was_named()
    {
        var run = folder.Run("models: [logistic, henon]\ngrid: {initial_x: [0.1, 0.2]}\nlongrun: {measure: [final]}");
        using var one = new Picture(run, new() { Y = "final_y", Models = ["all"] });
        Assert.Contains("Left out: logistic.", one.Notes);
        Assert.Contains("no column 'final_y'", Assert.Throws<InputException>(() =>
            Plotter.Draw(RunState.Open(run), new() { Y = "final_y", Models = ["henon", "logistic"] })).Message);
    }

    [Fact]
    public void A_band_spans_the_quantiles_or_two_standard_errors()
    {
        var run = folder.Run(Noisy);

        // The quantiles are 1.645 from the mean, and known to about 0.1. The standard error is 0.05.
        using var quantiles = new Picture(run, new() { Y = "value" });
        Assert.Contains("5–95%", quantiles.Notes);
        Assert.All([-1.2, 1.2], y => Assert.True(IsShaded(quantiles, y)));
        Assert.All([-2.1, 2.1], y => Assert.False(IsShaded(quantiles, y)));

        using var errors = new Picture(run, new() { Y = "value", Band = "errors" });
        var mean = errors.Lines[0][2].Y + 0.1;
        Assert.All([-0.07, 0.07], offset => Assert.True(IsShaded(errors, mean + offset)));
        Assert.All([-0.13, 0.13], offset => Assert.False(IsShaded(errors, mean + offset)));

        using var probability = new Picture(run, new() { Y = "high" });
        Assert.Contains("two standard errors", probability.Notes);

        static bool IsShaded(Picture picture, double y) => picture[0.1, y].Red < 245;
    }

    [Theory]
    [InlineData("catch", "no errors of 'catch'")]
    [InlineData("K", "Only a curve has a band")]
    public void A_band_that_cannot_be_drawn_is_refused(string y, string message) => Assert.Contains(
        message, Assert.Throws<InputException>(() => new Picture(folder.Run(Stocks), new() { Y = y, Band = "errors" })).Message);

    [Fact]
    public void A_curve_of_more_points_than_pixels_keeps_its_peak()
    {
        using var curve = new Picture(folder.Run("""
            model: {name: spike, kind: map, parameters: {k: 0}, equations: {x: "if(k == 7001, 1, 0)"}, initial: {x: 0}}
            grid: {k: {from: 0, to: 20000, step: 1}}
            longrun: {transient: 1, observe: 1, measure: [final]}
            """), new() { Y = "final_x" });
        Assert.InRange(Assert.Single(curve.Lines).Count, 1000, 2400);
        Assert.True(curve.HasInk(7001, 0.95));
    }
}
