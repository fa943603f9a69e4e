using ScottPlot.Plottables;
using Sweep.Reports.Data;
using Sweep.Reports.Html;
using Sweep.Reports.Plots;
using Sweep.Results;
using Sweep.Tests.Support;

namespace Sweep.Tests.Reports;

public sealed class LandmarkTests : IDisposable
{
    private const string Model = """
        model: {kind: ode, parameters: {a: 1, b: 1, c: 0}, equations: {x: a + b + c - x}, initial: {x: 0}}
        stability: true

        """;

    private const string Plane = "grid: {a: {from: -1, to: 1, count: 21}, b: {from: 1, to: -1, count: 11}}\n";

    private readonly TempFolder folder = new();

    public void Dispose() => folder.Dispose();

    /// <summary>The lines of a figure, less the white ones that set them off.</summary>
    private static List<List<(double X, double Y)>> Lines(Picture picture) =>
    [
        .. picture.Figure.Plot.GetPlottables<Scatter>().Where(line => line.LineColor.R < 255)
            .Select(line => line.Data.GetScatterPoints().Select(point => (point.X, point.Y)).ToList()),
    ];

    private static IEnumerable<string> Labels(Picture picture) =>
        picture.Figure.Plot.GetPlottables<Text>().Select(text => text.LabelText).Order();

    [Fact]
    public void A_ring_is_closed_and_a_line_through_the_grids_points_is_whole()
    {
        using var map = new Picture(
            folder.Run(Model + Plane + "locate: {edges: {ring: a^2 + b^2 < 0.5, diagonal: a > b + 0.2}}"));
        Assert.Equal(["diagonal", "ring"], Labels(map));
        Assert.Equal(2, Lines(map).Count);
        var ring = Assert.Single(Lines(map), line => line[0] == line[^1]);
        Assert.All(ring, at => Assert.Equal(0.5, at.X * at.X + at.Y * at.Y, 1e-9));

        // An inscribed polygon that crossed itself or cut a corner would have far less than the circle's area.
        Assert.InRange(Math.Abs(ring.Zip(ring.Skip(1), (p, q) => p.X * q.Y - p.Y * q.X).Sum()) / Math.PI, 0.98, 1);
        var diagonal = Assert.Single(Lines(map), line => line[0] != line[^1]);
        var length = diagonal.Zip(diagonal.Skip(1), (p, q) => double.Hypot(p.X - q.X, p.Y - q.Y)).Sum();
        Assert.Equal(1.8 * Math.Sqrt(2), length, 1e-6);
    }

    [Theory]
    [InlineData("a + 1e-6 > b/5")]
    [InlineData("a - 1e-6 > b/50")]
    [InlineData("a + 1e-9 > b/1e5")]
    [InlineData("a > 0")]
    public void A_curve_that_grazes_the_grid_is_whole(string condition)
    {
        using var map = new Picture(folder.Run($"{Model}{Plane}locate: {{edges: {{e: {condition}}}}}"));
        var line = Assert.Single(Lines(map));
        Assert.Equal(2, line.Zip(line.Skip(1), (p, q) => Math.Abs(p.Y - q.Y)).Sum(), 1e-4);
    }

    [Fact]
    public void Along_one_axis_curves_go_from_line_to_line_and_stay_apart()
    {
        using var map = new Picture(folder.Run(Model + Plane + """
            locate: {along: a, edges: {band: abs(a - b/3) < 0.15}, optima: {peak: {least: (a + b/2)^2}}}
            """));
        Assert.Equal([11, 11, 11], Lines(map).Select(line => line.Count));
        Assert.Contains(Lines(map), line => line.TrueForAll(at => Math.Abs(at.X - at.Y / 3 - 0.15) < 1e-9));
        Assert.Contains(Lines(map), line => line.TrueForAll(at => Math.Abs(at.X + at.Y / 2) < 1e-6));
    }

    [Fact]
    public void A_filter_chooses_the_plane_and_a_listed_axis_is_interpolated()
    {
        var run = folder.Run(Model + """
            grid: {a: [0, 1, 3, 4, 9], c: [0, 1], b: {from: 0, to: 1, count: 3}}
            locate: {along: [a, b], edges: {e: a > 1.5 + c}}
            """);
        using var map = new Picture(run, new() { X = "a", Y = "b", Where = "c == 1" });
        Assert.All(Assert.Single(Lines(map)), at => Assert.Equal(1.75, at.X, 1e-9));
        using var both = new Picture(run, new() { X = "a", Y = "b" });
        Assert.Equal(2, Lines(both).Count);
        Assert.Contains("2 planes", both.Notes);
    }

    [Fact]
    public void Over_one_axis_an_edge_is_a_rule_and_an_optimum_lies_on_its_column()
    {
        var run = folder.Run(Model + """
            grid: {a: {from: 0, to: 1, count: 6}}
            columns: {y: a*(0.9 - a)}
            locate: {edges: {late: a > 0.7}, optima: {best: {greatest: y}}}
            """);
        using var curve = new Picture(run, new() { X = "a", Y = "y" });
        Assert.Equal(0.7, Assert.Single(curve.Figure.Plot.GetPlottables<VerticalLine>()).X, 1e-9);
        Assert.True(curve.HasInk(0.45, 0.2025, reach: 12));
        using var diagram = new Picture(run);
        Assert.Equal(["late", "best"], diagram.Legend.TakeLast(2));
        Assert.Contains("<td class=\"r\">0.2025</td>", Report.Of(RunState.Open(run)));
    }

    // The roots of p + u - u³ are ranked, so the upper branch changes its name twice. Its folds are at u = ±1/√3.
    [Fact]
    public void A_diagrams_branches_run_through_its_folds_without_a_jump()
    {
        using var diagram = new Picture(folder.Run("""
            model: {kind: ode, parameters: {p: 0}, equations: {u: p + u - u^3}, initial: {u: 0}}
            grid: {p: {from: -1, to: 1, count: 14}}
            stability: true
            locate: true
            """));
        Assert.Contains("fold", diagram.Legend);
        Assert.Equal(3, Lines(diagram).Count);
        Assert.All(Lines(diagram).SelectMany(line => line), at => Assert.Equal(at.X, at.Y * at.Y * at.Y - at.Y, 1e-8));
        Assert.Equal(4, Lines(diagram).SelectMany(line => line).Count(at => Math.Abs(3 * at.Y * at.Y - 1) < 1e-6));
    }

    [Fact]
    public void Eigenvalues_that_cross_at_once_share_a_curve()
    {
        using var map = new Picture(folder.Run("""
            model: semelparous-competition
            grid: {fx2: {from: 1, to: 12, count: 5}, fy2: {from: 1, to: 2, count: 3}}
            stability: true
            locate: true
            """));
        Assert.Equal(["transcritical + flip"], Labels(map));
        Assert.All(Assert.Single(Lines(map)), at => Assert.Equal(1 / 0.15, at.X, 1e-8));
    }

    [Fact]
    public void Curves_that_cross_are_told_apart_by_their_states()
    {
        static Landmark At(double u, double v, double state) => new((long)(10 * u + v), 0, "fold", "E", [u, v], [state], false);
        Landmark[] marks = [At(0, 0.4, 1), At(0, 0.6, 2), At(1, 0.4, 2), At(1, 0.6, 1)];
        var curves = new Curves(marks, mark => (mark.Axes[0], mark.Axes[1])).ThroughCells(2, 2);
        Assert.Equal([[1, 1], [2, 2]], curves.Select(curve => curve.Select(mark => mark.Values[0]).ToArray()));
    }
}
