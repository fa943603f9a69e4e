using Sweep.Studies;
using static Sweep.Tests.Analysis.Systems;

namespace Sweep.Tests.Analysis;

public class ForcingTests
{
    [Theory]
    [InlineData("sin(2*pi*t/P)", 1)]
    [InlineData("cos(2*pi*(t - 0.3)/P) + sin(4*pi*t/P)", 1)]
    [InlineData("sin(pi*t/P) + cos(2*pi*t/(3*P))", 6)]
    [InlineData("sin(pi*t/P)^2", 1)]
    [InlineData("cos(pi*t/P)^8", 1)]
    [InlineData("sin(pi*t/P)^3", 2)]
    [InlineData("abs(P*sin(pi*t/P))", 1)]
    [InlineData("3*sin(pi*t/P)*cos(pi*t/P + 1)", 1)]
    [InlineData("(1 + sin(pi*t/P))^2", 2)]
    [InlineData("sin(pi*t/P)^2 + cos(pi*t/P)", 2)]
    [InlineData("if(mod(t, P) < P/4, 1, 0)", 1)]
    [InlineData("if(mod(floor(t/P), 4) == 0, 1, 0)", 4)]
    [InlineData("t/P - floor(t/P)", 1)]
    public void A_damped_response_has_the_least_period_of_its_forcing(string forcing, int multiple) => Assert.All(new Computed(
        Inline("ode", $"x: {forcing} - x", "x: 0", "P: 1") + "grid: {P: [0.7, 1, 12]}\nlongrun: {transient: 100, observe: 100}")
            .Points,
        point => Near(multiple * point["P"], point["period"], 1e-12, 0, point));

    [Fact]
    public void A_period_comes_back_as_it_was_typed() => Assert.All(new Computed(
        Inline("ode", "x: sin(2*pi*t/P) - x", "x: 0", "P: 1") + "grid: {P: [0.7, 52, 100, 365.25, 1000]}").Points,
        point => Assert.Equal(point["P"], point["period"]));

    [Fact]
    public void An_amplitude_of_zero_is_no_forcing()
    {
        foreach (var point in new Computed(Inline("ode", "x: 2 + A*sin(t) - x", "x: 0", "A: 1") + "grid: {A: [-1, 0, 1e-3, 1]}")
            .Points)
        {
            var forced = point["A"] != 0;
            Assert.Equal(forced ? ("time-dependent", "cycle", double.NaN, double.NaN) : ("ok", "fixed-point", 1, -1),
                (point.Label("status"), point.Label("attractor"), point["n_stable"], point["leading"]));
            Near(2 + Math.Abs(point["A"]) / Math.Sqrt(2), point["max_x"], 1e-6);
        }
    }

    // Measles, with the parameters of Aron and Schwartz, turns from annual to biennial and then to chaos.
    [Fact]
    public void A_seasonal_epidemic_doubles_its_period() => Assert.Equal([("cycle", 1), ("cycle", 2), ("chaotic", double.NaN)],
        new Computed(Population("ode", """
            S: 0.02 - 1800*(1 + b*cos(2*pi*t))*S*I - 0.02*S; E: 1800*(1 + b*cos(2*pi*t))*S*I - 35.86*E; I: 35.84*E - 100.02*I
            """, "S: 0.06, E: 0.001, I: 0.001", "b: 0") + "grid: {b: [0.05, 0.2, 0.28]}\nlongrun: {transient: 200, observe: 100}")
            .Points.Select(point => (point.Label("attractor")!, point["period"])));

    [Fact]
    public void A_seasonal_map_has_its_seasons_period() => Assert.Equal([12, 5, 2],
        new Computed(Population("map", "x: x*exp(1 + 0.3*cos(2*pi*t/P) - x)", "x: 0.5", "P: 1") + "grid: {P: [12, 2.5, 2]}")
            .Points.Select(point => point["period"]));

    // Over a cycle the mean per-capita growth is 0, so the mean stock is 1 less the mean harvest rate.
    [Theory]
    [InlineData("mod(t, 1) < w")]
    [InlineData("mod(t, 1) > 0.4 and mod(t, 1) <= 0.4 + w")]
    [InlineData("t - floor(t) >= 1 - w")]
    [InlineData("sin(2*pi*t) > cos(pi*w)")]
    public void No_season_is_too_short_to_be_felt(string open) => Assert.All(new Computed(
        Population("ode", $"x: x*(1 - x) - if({open}, 2*x, 0)", "x: 0.8", "w: 0")
        + "grid: {w: [0.0003, 0.005, 0.1]}\nlongrun: {transient: 100, observe: 20}").Points, point =>
        {
            Near(1 - 2 * point["w"], point["mean_x"], 1e-6, 0, point);
            Assert.Equal(1, point["period"]);
        });

    [Theory]
    [InlineData("auto")]
    [InlineData("stiff")]
    public void A_lone_pulse_is_not_stepped_over(string solver) => Assert.All(new Computed(
        Inline("ode", "x: if(t > 512.3 and t < 512.3 + w, 1/w, 0)", "x: 1", "w: 1")
        + $"grid: {{w: [0.01, 0.5, 10]}}\nlongrun: {{solver: {solver}, measure: [final]}}").Points,
        point => Near(2, point["final_x"], 1e-8, 0, point));

    [Fact]
    public void Delayed_maturation_follows_the_seasons() => Assert.All(
        new Computed("model: stage-delay-competition\nset: {amplitude: 0.4}\ngrid: {period: [1, 3.5]}").Points,
        point => Assert.Equal(("time-dependent", point["point"] == 0 ? 1 : 3.5), (point.Label("status"), point["period"])));
}
