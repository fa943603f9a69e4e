using Sweep.Studies;
using static Sweep.Tests.Analysis.Systems;

namespace Sweep.Tests.Analysis.Equilibria;

public class EdgeTests
{
    [Fact]
    public void The_origin_is_found_where_a_swept_inflow_is_zero() => Assert.All(
        new Computed(Population("ode", "x: 3*x^n/(1 + x^n) - x + m", "x: 1", "n: 2, m: 0")
            + "grid: {m: [0], n: [1.1, 1.5, 2.5]}\nstability: true").Points,
        point => Labelled(point, "regime", "E0+E_x_2"));

    // The interior equilibrium's trace is 0.262 - s.
    [Fact]
    public void The_Holling_Tanner_model_has_a_regime_but_no_origin()
    {
        var points = new Computed(Population("ode", "x: x*(1 - x) - x*y/(0.1 + x); y: s*y*(1 - y/x)", "x: 0.3, y: 0.1", "s: 1")
            + "grid: {s: [0.1, 0.3]}\nstability: true").Points;
        Assert.Equal(["none", "E_x_y_1"], points.Select(point => point.Label("regime")));
        Assert.All(points, point => Assert.Equal(("ok", 2), (point.Label("status"), point["n_equilibria"])));
    }

    [Theory]
    [InlineData("x: sin(x) - x; y: -y")]
    [InlineData("x: tanh(y) - x; y: sin(x) - y")]
    public void A_pitchfork_at_the_origin_is_no_line_of_equilibria(string equations)
    {
        var point = Only(Inline("ode", equations, "x: 1, y: 1") + "stability: true");
        Assert.Equal(("ok", 1), (point.Label("status"), point["n_equilibria"]));
    }
}
