using static Sweep.Tests.Analysis.Systems;

namespace Sweep.Tests.Analysis.Solvers;

public class StatusTests
{
    // Each model is harmless at p = 0.1 and fails at p = 3.
    [Theory]
    [InlineData("map", "x: p*x + 1", "", "overflow")]
    [InlineData("map", "x: p*x^2 + 1", "", "overflow")]
    [InlineData("map", "x: sqrt(2 - p*x)", "", "undefined")]
    [InlineData("ode", "x: p*x^2 - x + 1", "", "overflow")]
    [InlineData("ode", "x: (p - 1)*x + 1", "", "overflow")]
    [InlineData("ode", "x: p*x^2 - x + 1", "solver: stiff", "overflow")]
    [InlineData("ode", "x: p*x^2 - x + 1", "solver: rk4, dt: 0.01", "overflow")]
    [InlineData("ode", "x: sqrt(2 - p) - x", "", "undefined")]
    [InlineData("ode", "x: p - x + 0.1*sqrt(2 - x)", "", "undefined")]
    [InlineData("ode", "x: p - x + 0.1*sqrt(2 - x)", "solver: rk4, dt: 0.01", "undefined")]
    [InlineData("ode", "x: p^12*(cos(t) - x) + 1 - x", "solver: adaptive, max_steps: 200000", "step-limit")]
    [InlineData("ode", "x: 1 - p - x", "", "left-domain", "nonnegative")]
    [InlineData("ode", "x: 1 - p - x", "solver: rk4, dt: 0.01", "left-domain", "nonnegative")]
    [InlineData("map", "x: 1 - p + x/2", "", "left-domain", "nonnegative")]
    [InlineData("dde", "x: p*x(t - 0.1) - x + 1", "", "overflow")]
    [InlineData("dde", "x: p*x(t - 0.1) - x + 1", "solver: rk4, dt: 0.05", "overflow")]
    public void A_failed_point_gets_its_cause_and_leaves_its_neighbours_alone(
        string kind, string equation, string options, string status, string domain = "real")
    {
        var points = new Computed(Inline(kind, equation, "x: 1", "p: 1", domain)
            + $"grid: {{p: [0.1, 3, 0.1, 3, 3, {string.Join(", ", Enumerable.Repeat("0.1", 80))}]}}\nlongrun: {{{options}}}")
                .Points;
        foreach (var point in points.Where(point => point["p"] == 3))
        {
            Labelled(point, "status", status);
            Labelled(point, "attractor", status == "overflow" ? "diverged" : "unresolved");
            Assert.All(["final_x", "mean_x", "min_x", "max_x"], name => Assert.Equal(double.NaN, point[name]));
        }
        Labelled(points[^1], "status", "ok");
        Assert.Single(points.Where(point => point["p"] != 3).Select(point => point.ToString().Split(',', 2)[1]).Distinct());
    }

    [Theory]
    [InlineData("map", "x: r*x; y: r*y + x", "")]
    [InlineData("ode", "x: log(r)*x; y: log(r)*y + x", "solver: rk4, dt: 0.25,")]
    [InlineData("ode", "x: log(r)*x; y: log(r)*y + x", "")]
    public void A_dying_population_passes_from_normal_numbers_to_zero(string kind, string equations, string options)
    {
        var points =
            new Computed(Population(kind, equations, "x: 1, y: 1", "r: 0.5") + "grid: {r: {from: 0.4, to: 0.6, count: 400}}\n"
            + $"longrun: {{{options} transient: 990, observe: 10, early_exit: false, measure: [final, mean, range]}}").Points;
        Assert.All(points, point => Assert.DoesNotContain(point.Names, name => double.IsSubnormal(point[name])));
        Assert.Equal(0, points[0]["final_x"]);
        Near(1000 * Math.Log(0.6), Math.Log(points[^1]["final_x"]), 1e-4);
    }
}
