using static Sweep.Tests.Analysis.Systems;

namespace Sweep.Tests.Analysis.LongRun;

public class RestTests
{
    // The Brusselator's Hopf point is at b = 2, whatever its speed.
    [Theory]
    [InlineData(1, "transient: 0, observe: 0")]
    [InlineData(1, "transient: 0, observe: 1")]
    [InlineData(1e-7, "")]
    public void A_run_that_is_short_for_its_model_still_gets_a_label(double speed, string options) => Assert.Equal(
        ["fixed-point", "cycle"],
        new Computed(Population("ode", "x: k*(1 - (b + 1)*x + x^2*y); y: k*(b*x - x^2*y)", "x: 1, y: 1",
            $"b: 1, k: {Text(speed)}") + $"grid: {{b: [1.5, 3]}}\nlongrun: {{{options}}}")
                .Points.Select(point => point.Label("attractor")));

    [Theory]
    [InlineData("map", "x: x - a*x + 0.1*y; y: y + a*x - 0.1*y")]
    [InlineData("ode", "x: 0.1*y - a*x; y: a*x - 0.1*y")]
    public void An_exchange_rests_within_its_total(string kind, string equations) => Assert.All(
        new Computed(Population(kind, equations, "x: 1, y: 0", "a: 1") + "grid: {a: {from: 0, to: 1, count: 501}}").Points,
        point =>
        {
            Assert.Equal(("ok", "fixed-point"), (point.Label("status"), point.Label("attractor")));
            Labelled(point, "reached", point.Label("regime"));
            Near(0.1 / (0.1 + point["a"]), point["final_x"], 1e-7);
        });

    [Theory]
    [InlineData("map", "x: x + 0.1*x*(1 - x - y); y: y + a*y*(1 - x - y)")]
    [InlineData("ode", "x: 0.1*x*(1 - x - y); y: a*y*(1 - x - y)")]
    public void A_line_of_equilibria_is_always_seen_and_reached(string kind, string equations) => Assert.All(
        new Computed(Population(kind, equations, "x: 0.2, y: 0.1", "a: 1") + "grid: {a: {from: 0.01, to: 1, count: 501}}").Points,
        point => Assert.Equal(("non-isolated-equilibria", "fixed-point", "E_x_y_1"),
            (point.Label("status"), point.Label("attractor"), point.Label("reached"))));
}
