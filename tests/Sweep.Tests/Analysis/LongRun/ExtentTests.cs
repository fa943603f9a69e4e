using Sweep.Studies;
using static Sweep.Tests.Analysis.Systems;

namespace Sweep.Tests.Analysis.LongRun;

public class ExtentTests
{
    // The limit cycle is the circle of radius 2 about (3, 0), turning at the rate w.
    [Theory]
    [InlineData("solver: auto", 1e-6)]
    [InlineData("solver: stiff", 1e-6)]
    [InlineData("solver: rk4, dt: 0.01", 1e-6)]
    public void A_flows_mean_range_period_and_record_are_those_of_its_exact_solution(string options, double tolerance)
    {
        var computed = new Computed(
            Inline("ode", "x: (x - 3)*(4 - (x - 3)^2 - y^2) - w*y; y: y*(4 - (x - 3)^2 - y^2) + w*(x - 3)", "x: 5, y: 0", "w: 1")
            + "grid: {w: [0.7, 1, 2.9]}\n"
            + $"longrun: {{{options}, transient: 7.003, observe: 11, record: {{last: 60, every: 0.3}}}}");
        foreach (var point in computed.Points)
        {
            var w = point["w"];
            Near(3 + 2 * (Math.Sin(18.003 * w) - Math.Sin(7.003 * w)) / (11 * w), point["mean_x"], 0, tolerance);
            Near(1, point["min_x"], 0, tolerance);
            Near(2, point["max_y"], 0, tolerance);
            Near(2 * Math.PI / w, point["period"], tolerance);
            var states = computed[TableKind.Trajectories].FindAll(row => row["point"] == point["point"]);
            Assert.Equal(Enumerable.Range(1, 60).Select(k => (double)(0.003m + 0.3m * k)), states.Select(row => row["t"]));
            Assert.All(states, row => Near(2 * Math.Sin(w * row["t"]), row["y"], 0, 2 * tolerance));
            Assert.Equal(point["final_y"], states[^1]["y"]);
        }
    }

    [Theory]
    [InlineData(0, 1, 2, 1)]
    [InlineData(0, 7, 8, 1)]
    [InlineData(5, 0, 3, 2)]
    [InlineData(239, 241, 100, 3)]
    [InlineData(1001, 17, 40, 7)]
    public void A_map_is_observed_after_its_transient(int transient, int observe, int last, int every)
    {
        var computed = new Computed(Inline("map", "x: x + 2*t + 1", "x: 0") + $"longrun: {{transient: {transient}, "
            + $"observe: {observe}, measure: [final, mean, range], record: {{last: {last}, every: {every}}}}}");
        var (point, end) = (computed.Points[0], transient + observe);
        var seen = Enumerable.Range(Math.Min(transient + 1, end), Math.Max(observe, 1)).Select(t => (double)t * t).ToList();
        Assert.Equal((seen[^1], seen[0], seen[^1]), (point["final_x"], point["min_x"], point["max_x"]));
        Near(seen.Average(), point["mean_x"], 1e-15);
        Assert.Equal(Enumerable.Range(0, last).Reverse().Select(k => (double)end - k * every).Select(t => (t, t * t)),
            computed[TableKind.Trajectories].Select(row => (row["t"], row["x"])));
    }

    // The integral of the logistic curve is log(1 + x0 (exp(r t) - 1)) / r.
    [Fact]
    public void An_orbit_that_rests_early_keeps_what_came_before()
    {
        var computed = new Computed(Population("ode", "x: r*x*(1 - x)", "x: 0.01", "r: 1")
            + "grid: {r: [0.5, 3, 40]}\nlongrun: {transient: 0, observe: 200, record: {last: 201, every: 1}}");
        Assert.All(computed.Points, point => Near(1 + Math.Log(0.01) / (200 * point["r"]), point["mean_x"], 3e-8));
        Assert.All(computed.Points, point => Assert.Equal(0.01, point["min_x"]));
        Assert.Equal(603, computed[TableKind.Trajectories].Count);
        Assert.All(computed[TableKind.Trajectories], row =>
            Near(1 / (1 + 99 * Math.Exp(-computed.Points[(int)row["point"]]["r"] * row["t"])), row["x"], 2e-7));
    }

    // Volterra's principle: over whole cycles each mean is the equilibrium's value, here with N in thousands of millions.
    [Fact]
    public void Hutchinsons_cycle_has_the_mean_K_and_at_its_birth_the_period_four_delays()
    {
        var point = Only("model: hutchinson\nset: {K: 1e9, r: 1, tau: 1.59}\nlongrun: {transient: 4000, observe: 4000}");
        Near(1e9, point["mean_N"], 2e-4);
        Near(4 * 1.59, point["period"], 5e-3);
    }

    [Fact]
    public void A_failed_run_records_only_the_states_before_it_failed()
    {
        var states = new Computed(Inline("ode", "x: x^2", "x: 1/5.5")
            + "longrun: {transient: 0, observe: 10, record: {last: 11, every: 1}}")[TableKind.Trajectories];
        Assert.Equal(6, states.Count);
        Assert.All(states, row => Near(1 / (5.5 - row["t"]), row["x"], 1e-6));
    }
}
