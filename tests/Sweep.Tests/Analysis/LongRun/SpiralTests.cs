using static Sweep.Tests.Analysis.Systems;

namespace Sweep.Tests.Analysis.LongRun;

/// <summary>Orbits beside a Hopf point. In the normal forms r' = r g(r²) about (5, 5), and the period tells the radius.</summary>
public class SpiralTests
{
    [Theory]
    [InlineData(-1e-6, "fixed-point")]
    [InlineData(1e-5, "cycle")]
    public void A_slow_spiral_is_named_long_before_it_arrives(double growth, string label)
    {
        var point = Spiral($"{Text(growth)} - s", 0.3);
        Labelled(point, "attractor", label);
        Assert.InRange(point["followed_to"], 0, 0.5 / Math.Abs(growth));
    }

    // Rest is stable too, inside an unstable cycle at s = 0.04 - gap. The stable one is at 0.04 + gap.
    [Theory]
    [InlineData(0.01)]
    [InlineData(0.003)]
    [InlineData(0.001)]
    public void No_leap_passes_a_close_pair_of_cycles(double gap)
    {
        var point = Spiral($"0.5*({Text(gap * gap)} - (s - 0.04)^2)", 0.5);
        Labelled(point, "attractor", "cycle");
        Near(2 * Math.PI / (1 + 0.04 + gap), point["period"], 1e-5);
    }

    // The rate is nearly flat far out, and is 0 where 4 s / (1 + s)² = 1 / √1.05, with s in hundredths.
    [Theory]
    [InlineData(0.3)]
    [InlineData(0.38)]
    [InlineData(0.42)]
    [InlineData(0.6)]
    public void No_leap_passes_cycles_that_the_rate_far_out_does_not_foretell(double radius)
    {
        var point = Spiral("1e-4*(1.05*(400*s/(1 + 100*s)^2)^2 - 1)", radius);
        var squared = Bisect(s => 400 * s / Math.Pow(1 + 100 * s, 2) - 1 / Math.Sqrt(1.05), 0.01, 1);
        Near(2 * Math.PI / (1 + squared), point["period"], 1e-5);
    }

    // Exactly at the bifurcation the spiral slows for ever.
    [Theory]
    [InlineData("-s")]
    [InlineData("-s^2")]
    public void A_weak_focus_is_not_shrunk_until_it_seems_neutral(string growth) =>
        Assert.NotEqual("cycle", Spiral(growth, 0.3).Label("attractor"));

    // The Brusselator has a supercritical Hopf point at e = 0.
    [Fact]
    public void A_focus_too_weak_to_see_in_a_short_window_is_no_cycle() => Assert.All(new Computed(
        Population("ode", "x: 3 + x^2*y - (11 + e)*x; y: (10 + e)*x - x^2*y", "x: 1.3, y: 2", "e: 0")
        + "grid: {e: [-1e-6, -1e-7, 0]}\nlongrun: {max_steps: 1e6}").Points,
        point => Assert.NotEqual("cycle", point.Label("attractor")));

    [Fact]
    public void The_solvers_damping_does_not_bring_an_unstable_focus_to_rest() => Assert.NotEqual("fixed-point", Only(
        Population("dde", "x: (pi/2 + 1e-6)*x*(1 - x(t - 1))", "x: 0.8") + "longrun: {max_steps: 2e6}").Label("attractor"));

    [Fact]
    public void The_ghost_of_such_a_pair_is_passed() =>
        Labelled(Spiral("-0.5*(1e-6 + (s - 0.04)^2)", 0.5), "attractor", "fixed-point");

    // Hutchinson's equation rests below r tau = pi / 2, and just above it cycles with a period of 4 tau.
    [Fact]
    public void A_delay_equation_leaps_with_its_past()
    {
        var points = new Computed("model: hutchinson\nset: {tau: 1}\ngrid: {r: [1.5707, 1.5709]}\nlongrun: true").Points;
        Assert.Equal(["fixed-point", "cycle"], points.Select(point => point.Label("attractor")));
        Near(4, points[1]["period"], 1e-4);
        Assert.All(points, point => Assert.InRange(point["followed_to"], 0, 5e4));
    }

    // A slowly oscillating solution has a period between two delays and 4.6 here, and the first doubling is beyond tau = 13.
    [Fact]
    public void A_delay_equation_has_no_period_from_a_missed_return() => Assert.All(new Computed(
        "model: mackey-glass\ngrid: {tau: {from: 8, to: 10, count: 64}, beta: {from: 0.165, to: 0.2, count: 64}}\n"
        + "longrun: {measure: [attractor]}").Points, point => Assert.InRange(point["period"] / point["tau"], 2, 4.6));

    private static Row Spiral(string growth, double radius)
    {
        const string Squared = "((x - 5)^2 + (y - 5)^2)";
        var (rate, speed) = ($"({growth.Replace("s", Squared, StringComparison.Ordinal)})", $"(1 + {Squared})");
        return Only(Population("ode", $"x: {rate}*(x - 5) - {speed}*(y - 5); y: {rate}*(y - 5) + {speed}*(x - 5)",
            $"x: {Text(5 + radius)}, y: 5") + "longrun: {transient: 100, observe: 0, measure: [attractor]}");
    }
}
