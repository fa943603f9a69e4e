using Sweep.Studies;
using static Sweep.Tests.Analysis.Systems;

namespace Sweep.Tests.Analysis.LongRun;

public class BasinTests
{
    [Theory]
    [InlineData("ode", "x: x*(x/A - 1)*(1 - x)", "from: 0, to: 1", 0.3)]
    [InlineData("map", "x: x*exp((x - A)*(1 - x))", "from: 0, to: 1", 0.3)]
    [InlineData("ode", "x: x*(x/A - 1)*(1 - x)", "from: 0.03, to: 30, scale: log", 1.0 / 3)]
    public void An_Allee_threshold_parts_the_basins(string kind, string equation, string range, double share)
    {
        var computed = new Computed(Population(kind, equation, "x: 1", "A: 0.3")
            + $"initial: {{x: {{{range}}}}}\nlongrun: {{starts: 4096}}");
        var rows = computed[TableKind.Attractors];
        Assert.Equal(["fixed-point", "extinct"], rows.Select(row => row.Label("attractor")));
        Near(share, rows[1]["basin_share"], 0, 0.025);
        Assert.Equal((1, 2), (rows.Sum(row => row["basin_share"]), computed.Points[0]["n_attractors"]));
        Near(1, computed.Points[0]["final_x"], 1e-8);
    }

    [Theory]
    [InlineData("logistic\ngrid: {r: [2.5, 3.2, 3.5, 3.56, 3.6, 3.7, 3.835, 3.9]}", "x: {from: 0.01, to: 0.99}")]
    [InlineData("ricker\ngrid: {r: [1, 2.2, 2.6, 2.8, 3.13, 3.3]}", "x: {from: 0.01, to: 3}")]
    [InlineData("rosenzweig-macarthur\ngrid: {K: [0.3, 2, 2.5, 4, 10]}", "R: {from: 0.1, to: 3}, C: {from: 0.1, to: 3}")]
    [InlineData("hutchinson\ngrid: {tau: [1, 1.8, 2.5]}", "N: {from: 0.1, to: 0.9}")]
    [InlineData("lorenz", "x: {from: -10, to: 10}")]
    public void The_phases_of_one_attractor_are_one_attractor(string study, string ranges) => Assert.All(
        new Computed($"model: {study}\ninitial: {{{ranges}}}\nlongrun: {{starts: 24}}")[TableKind.Attractors],
        row => Assert.True(row["basin_share"] == 1 && row.Label("attractor") != "unresolved", $"{row}"));

    [Theory]
    [InlineData("ode", "x: x*(1 - x^2); y: -y", "fixed-point")]
    [InlineData("ode", "x: x*(1 - x^2) + 0.1*sin(t); y: -y", "cycle")]
    [InlineData("map", "x: 2.1*x - x^3; y: 0", "cycle")]
    [InlineData("map", "x: 2.5*x - x^3; y: 0", "chaotic")]
    public void Mirror_images_are_two_attractors(string kind, string equations, string attractor)
    {
        var rows = new Computed(Inline(kind, equations, "x: 1, y: 0")
            + "initial: {x: {from: -1.4, to: 1.4}}\nlongrun: {starts: 32}")[TableKind.Attractors];
        Assert.Equal([attractor, attractor], rows.Select(row => row.Label("attractor")));
        Assert.True(rows[0]["mean_x"] * rows[1]["mean_x"] < 0);
    }

    [Fact]
    public void Starts_that_escape_have_a_share_but_are_no_attractor()
    {
        var computed =
            new Computed(Inline("map", "x: x^2", "x: 0") + "initial: {x: {from: 0, to: 1.25}}\nlongrun: {starts: 2000}");
        Assert.Equal(["fixed-point", "diverged"], computed[TableKind.Attractors].Select(row => row.Label("attractor")));
        Near(0.2, computed[TableKind.Attractors][1]["basin_share"], 0, 0.03);
        Assert.Equal(1, computed.Points[0]["n_attractors"]);
    }

    [Fact]
    public void Leading_and_following_are_two_attractors() => Assert.Equal(4,
        Only(Inline("map", "x: 3.5*x*(1 - x); y: 3.5*y*(1 - y)", "x: 0.1, y: 0.3")
            + "initial: {x: {from: 0, to: 1}, y: {from: 0, to: 1}}\nlongrun: {starts: 100}")["n_attractors"]);
}
