using static Sweep.Tests.Analysis.Systems;

namespace Sweep.Tests.Analysis.Locating;

public class CycleLocationTests
{
    // The unit circle attracts, and is run through at unit speed.
    private const string Circle = "x: x - y - x*(x^2 + y^2); y: x + y - y*(x^2 + y^2)";

    private static List<Row> Located(string model, string grid) => new Computed($$"""
        {{model}}
        grid: { {{grid}} }
        longrun: {transient: 200, observe: 0, measure: [attractor]}
        locate: {cycles: true, along: {{grid.Split(':')[0]}} }
        """).Boundaries;

    private static void AssertFound(List<Row> rows, string axis, double tolerance,
        params (string Type, double At, double Period)[] known)
    {
        Assert.True(known.Select(each => each.Type).SequenceEqual(rows.Select(row => row.Label("type"))),
            string.Join('\n', rows));
        foreach (var (row, (_, at, period)) in rows.Zip(known))
        {
            Near(at, row[axis], tolerance);
            Near(period, row["period"], Math.Max(tolerance, 1e-8));
        }
    }

    // In the coarsest grids both doublings lie in one step, with no point on the cycle between them.
    [Theory]
    [InlineData("{from: 2.8, to: 3.56, count: 20}")]
    [InlineData("{from: 2.9, to: 3.56, count: 2}")]
    [InlineData("[3.3, 3.56]")]
    [InlineData("[3.3, 1 + sqrt(6), 3.5, 3.55]")]
    public void The_logistic_map_doubles_its_period(string axis) =>
        AssertFound(Located("model: logistic", $"r: {axis}"), "r", 1e-10,
        ("period-doubling", 1 + Math.Sqrt(6), 2), ("period-doubling", 3.54409035955, 4));

    [Theory]
    [InlineData("[3.81, 3.83]")]
    [InlineData("[3.84, 3.8]")]
    [InlineData("[3.82, 1 + sqrt(8), 3.835]")]
    public void Its_cycle_of_three_is_born_in_a_fold(string axis) =>
        AssertFound(Located("model: logistic", $"r: {axis}"), "r", 1e-10, ("cycle-fold", 1 + Math.Sqrt(8), 3));

    // The radius follows r' = r (mu + r² - r⁴), in any unit s.
    [Theory]
    [InlineData(1)]
    [InlineData(1e-7)]
    public void Two_limit_cycles_meet_in_a_fold(double unit) => AssertFound(
        Located(Inline("ode", "x: g*x - y; y: g*y + x", "x: 1.5*s, y: 0", $"mu: 0, s: {Text(unit)}")
            + "  define: {q: (x^2 + y^2)/s^2, g: mu + q - q^2}", "mu: {from: -0.52, to: 0.5, count: 11}"),
        "mu", 1e-9, ("cycle-fold", -0.25, Math.Tau));

    [Fact]
    public void A_cycle_that_shrinks_into_a_Hopf_point_gives_no_row() =>
        Assert.Empty(Located("model: rosenzweig-macarthur", "K: {from: 0.5, to: 4, count: 12}"));

    // In a frame that turns at half speed, (u, v) grows at the rates a + 0.3 and a - 0.3.
    [Fact]
    public void A_cycle_with_a_half_twist_doubles_its_period() => AssertFound(
        Located(Inline("ode",
            $"{Circle}; u: (a + 0.3*x)*u + (0.3*y - 0.5)*v - u*(u^2 + v^2); v: (0.3*y + 0.5)*u + (a - 0.3*x)*v - v*(u^2 + v^2)",
            "x: 1, y: 0, u: 0.2, v: 0.1", "a: 0"), "a: [-0.5, -0.36, -0.22, -0.1]"),
        "a", 1e-9, ("period-doubling", -0.3, Math.Tau));

    [Fact]
    public void A_second_oscillator_that_starts_up_makes_a_torus()
    {
        var rows = Located(Inline("ode", $"{Circle}; u: g*u - sqrt(0.1)*v; v: g*v + sqrt(0.1)*u",
            "x: 1, y: 0, u: 0.2, v: 0.1", "a: 0")
            + "  define: {g: a - 0.7 + x - u^2 - v^2}", "a: [0.4, 0.6, 0.8]");
        AssertFound(rows, "a", 1e-9, ("torus", 0.7, Math.Tau));
        Near(Math.Sqrt(0.1), rows[0]["frequency"], 1e-8);
    }

    [Fact]
    public void A_broken_symmetry_is_a_pitchfork() => AssertFound(
        Located(Inline("ode", $"{Circle}; u: (a - 0.7 + x)*u - u^3", "x: 1, y: 0, u: 0.2", "a: 0"), "a: [0.4, 0.6, 0.83, 1]"),
        "a", 1e-9, ("pitchfork", 0.7, Math.Tau));

    // The infection invades where its mean growth over the cycle without it is 0. The axis is the forcing's own period.
    [Fact]
    public void An_invasion_of_a_cycle_is_transcritical()
    {
        var threshold = Bisect(period =>
            1 - 0.5 * double.ExpM1(0.02 * period) / (0.02 * period * (0.5 + double.ExpM1(0.02 * period)))
            - 100.02 / 1800, 1, 4);
        var rows = Located("model: pulse-vaccination", "T: [1.5, 1.8, 2.1]");
        AssertFound(rows[..1], "T", 1e-9, ("transcritical", threshold, threshold));
    }

    // The cycle of two has its lower point at (12 + 28 mu) / 31, which reaches the jump at 1. That of three leaves the jump
    // where 97 / 256 + 29 mu / 32 is 1.
    [Fact]
    public void A_cycle_that_ends_on_a_jump_is_a_border_collision() => AssertFound(
        Located(Inline("map", "x: if(x < 1, 3 + x/4 - mu, x/8 + mu)", "x: 0.2", "mu: 0"), "mu: [0.3, 0.5, 0.7]"),
        "mu", 1e-8, ("border-collision", 19.0 / 28, 2), ("border-collision", 159.0 / 232, 3));

    [Fact]
    public void A_dde_is_refused() => Studies.StudyText.AssertRefused(
        "model: hutchinson\ngrid: {r: {from: 1, to: 2, count: 3}}\nlocate: {§cycles: true}", "no multipliers");

    // The logistic map again, as one of two variables that keep their sum.
    [Fact]
    public void A_conserved_total_hides_nothing() => AssertFound(
        Located(Inline("map", "x: r*x*y; y: x + y - r*x*y", "x: 0.3, y: 0.7", "r: 3"), "r: [3.3, 3.5]"),
        "r", 1e-10, ("period-doubling", 1 + Math.Sqrt(6), 2));
}
