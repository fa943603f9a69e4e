using Sweep.Studies;
using static Sweep.Tests.Analysis.Systems;

namespace Sweep.Tests.Analysis.LongRun;

public class CycleTests
{
    private const string Floquet = "longrun: {measure: [attractor, floquet]}";

    // In polar form r' = r (m - r²), turning once in 2 pi.
    private const string Hopf = "x: m*x - y - x*(x^2 + y^2); y: x + m*y - y*(x^2 + y^2)";

    [Fact]
    public void The_logistic_two_cycle_has_its_multiplier() =>
        Assert.All(new Computed("model: logistic\ngrid: {r: [3.00001, 3.1, 3.3, 3.4494]}\n" + Floquet).Points, point =>
            Near(Math.Abs(4 + 2 * point["r"] - point["r"] * point["r"]), point["multiplier"], 1e-8, context: point));

    [Fact]
    public void A_free_flow_leaves_out_its_trivial_multiplier() =>
        Assert.All(new Computed(Inline("ode", Hopf, "x: 0.3, y: 0", "m: 1") + "grid: {m: [1e-4, 0.01, 0.5]}\n" + Floquet).Points,
            point =>
            {
                Near(Math.Exp(-4 * Math.PI * point["m"]), point["multiplier"], 1e-5, context: point);
                Near(Math.Tau, point["period"], 1e-7);
            });

    [Theory]
    [InlineData("x: cos(t) - 0.1*x", "x: 3")]
    [InlineData("x: cos(clock) - 0.1*x; clock: 1", "x: 3, clock: 0")]
    [InlineData("x: 0.05*(y - x) + 0.01*cos(t)*y; y: 0.05*(x - y) - 0.01*cos(t)*y", "x: 1, y: 0")]
    public void A_forced_flow_decays_at_its_mean_rate_within_its_totals(string equations, string start)
    {
        var point = Only(Inline("ode", equations, start) + Floquet);
        Near(Math.Tau, point["period"], 1e-8, context: point);
        Near(Math.Exp(-0.1 * Math.Tau), point["multiplier"], 1e-6, context: point);
    }

    // A relay, x'' + c x' + x = sign(x'), shrinks its distance from the cycle by the linear oscillator's decrement.
    [Fact]
    public void A_multiplier_and_an_exponent_cross_a_jump()
    {
        var point = Only(Inline("ode", "x: y; y: 'if(y > 0, 1, -1) - 0.2*y - x'", "x: 3, y: 0")
            + "longrun: {observe: 4000, measure: [attractor, floquet, spectrum]}");
        var period = Math.Tau / Math.Sqrt(1 - 0.01);
        Near(period, point["period"], 1e-7, context: point);
        Near(Math.Exp(-0.1 * period), point["multiplier"], 1e-5);
        Near(0, point["lyapunov_1"], 0, 1e-3);
        Near(-0.1, point["lyapunov_2"], 0, 1e-3);
    }

    // The prey falls far below atol in each turn. The label's own steps follow it, so a few turns decide.
    [Theory]
    [InlineData("atol: 1e-10")]
    [InlineData("rtol: 1e-3, atol: 1e-3")]
    public void A_loose_tolerance_does_not_hide_a_cycle(string tolerances)
    {
        var point = Only($"model: rosenzweig-macarthur\nset: {{K: 4, m: 0.1}}\nlongrun: {{{tolerances}, measure: [attractor]}}");
        Labelled(point, "attractor", "cycle");
        Assert.InRange(point["followed_to"], 2000, 5000);
    }

    [Fact]
    public void Only_a_cycle_has_a_multiplier() =>
        Assert.All(new Computed("model: logistic\ngrid: {r: [2.5, 3.9]}\nlongrun: {measure: [floquet]}").Points,
            point => Assert.Equal(double.NaN, point["multiplier"]));

    // Thirty thousand turns would take far more steps than are allowed.
    [Fact]
    public void Early_exit_takes_a_cycle_from_one_turn()
    {
        var point = Only(Inline("ode", Hopf + "; z: x^2 - z", "x: 2, y: 0, z: 0", "m: 4")
            + "longrun: {transient: 1e5, observe: 1e5, max_steps: 20000, measure: [final, mean, range]}");
        Near(2 * Math.Cos(2e5), point["final_x"], 0, 1e-4, point);
        Near(2, point["mean_z"], 1e-5);
        Near(2, point["max_x"], 1e-7);
        Near(2 - 2 / Math.Sqrt(5), point["min_z"], 1e-7);
    }

    [Fact]
    public void Early_exit_keeps_the_mean_of_a_map_that_repeats()
    {
        var point = Only("model: logistic\nset: {r: 3.2}\nlongrun: {observe: 1e12, measure: [mean]}");
        Near((3.2 + 1) / (2 * 3.2), point["mean_x"], 1e-12);
    }

    // Below the crisis at 24.06 the chaos is transient (Yorke and Yorke 1979), and above it lasts beside two stable equilibria.
    [Fact]
    public void Chaos_beside_a_stable_equilibrium_is_followed_much_further()
    {
        var points = new Computed("model: lorenz\ngrid: {rho: [22.5, 23, 24.5, 28], initial_x: [3, 4, 5, 6]}\n"
            + "initial: {y: 1, z: 0}\nstability: true\nlongrun: {transient: 10, observe: 0, measure: [attractor]}").Points;
        Assert.All(points, point => Labelled(point, "attractor", point["rho"] < 24 ? "fixed-point" : "chaotic"));
        Assert.All(points.Where(point => point["rho"] == 24.5), point => Assert.InRange(point["followed_to"], 1.5e5, 1e6));
        Assert.All(points.Where(point => point["rho"] == 28), point => Assert.InRange(point["followed_to"], 3000, 1e4));
    }

    [Fact]
    public void A_declared_angle_lies_on_its_circle()
    {
        const string Model = "model: {kind: ode, equations: {phase: 2*r, r: 1.5 - r}, initial: {phase: 0, r: 1}";
        Labelled(Only(Model + "}\n" + Floquet), "attractor", "unresolved");
        var point = Only(Model + ", angles: {phase: 6}}\n" + Floquet);
        Near(2, point["period"], 1e-8, context: point);
        Near(Math.Exp(-2), point["multiplier"], 1e-6);
    }
}
