using Sweep.Expressions;
using Sweep.Studies;
using static Sweep.Tests.Analysis.Systems;

namespace Sweep.Tests.Analysis.LongRun;

public class RareSpeciesTests
{
    // The host rests at 1, where each form gives the parasitoid the growth factor a.
    [Theory]
    [InlineData("x*(1 - exp(-a*y))")]
    [InlineData("x - x*exp(-a*y)")]
    [InlineData("x*(1 - (1 + a*y/0.7)^(-0.7))")]
    [InlineData("x*(1 - exp(-2*log(1 + a*y/2)))")]
    [InlineData("x*(1 - exp(-a)^y)")]
    public void A_saturating_term_keeps_its_digits_for_a_rare_species(string attacked)
    {
        var points = new Computed(Population("map", $"x: x*exp(1 - x); y: {attacked}", "x: 1, y: 1e-12", "a: 1")
            + "grid: {a: [0.6, 0.8, 0.95]}\nlongrun: {transient: 500, observe: 0, early_exit: false}").Points;
        Assert.All(points, point => Near(1e-12 * Math.Pow(point["a"], 500), point["final_y"], 1e-9));
        Assert.All(points, point => Labelled(point, "survivors", "x"));
    }

    [Theory]
    [InlineData("map", "x: a*(1 - 1/(1 + x))")]
    [InlineData("map", "x: 1 - (1 - a*x)*(1 - 0.005*x)")]
    [InlineData("ode", "x: a*x*(1 - x) - (1 - (1 - x))")]
    public void A_species_that_rounding_stalls_is_extinct(string kind, string equation) => Assert.All(
        new Computed(Population(kind, equation, "x: 0.5", "a: 1") + "grid: {a: [0.3, 0.6, 0.9, 0.99]}").Points,
        point => Labelled(point, "attractor", "extinct"));

    // SciPy's DOP853 on the logarithms gives the period.
    [Fact]
    public void Ivlevs_prey_returns_from_a_deep_crash()
    {
        var point = Only(Population("ode", "x: x*(1 - x/40) - y*(1 - exp(-x)); y: y*(0.5*(1 - exp(-x)) - 0.1)", "x: 1, y: 1"));
        Near(403.366, point["period"], 1e-4);
    }

    // The stages are linear, with the eigenvalues -1 and -3.
    [Fact]
    public void Stages_that_are_rare_together_keep_their_digits() => Near(0.5 * Math.Exp(-100),
        Only(Population("ode", "j: a - 2*j; a: j - 2*a", "j: 1, a: 0")
            + "longrun: {transient: 0, observe: 100, early_exit: false}")["final_a"], 0.02);

    [Theory]
    [InlineData("")]
    [InlineData("early_exit: false")]
    [InlineData("solver: stiff")]
    [InlineData("solver: rk4, dt: 0.01")]
    [InlineData("measure: [attractor, lyapunov]")]
    public void A_herd_is_eaten_in_finite_time(string options)
    {
        var points = new Computed(Population("ode", "x: x*(1 - x) - sqrt(x)*y; y: sqrt(x)*y - s*y", "x: 0.5, y: 0.3", "s: 1")
            + $"grid: {{s: [0.1, 0.3, 0.5]}}\nlongrun: {{{options}}}").Points;
        Assert.All(points, point => Assert.Equal(("ok", "extinct"), (point.Label("status"), point.Label("attractor"))));
        Assert.All(points, point => Assert.True(!point.Names.Contains("lyapunov") || double.IsNaN(point["lyapunov"])));
    }

    [Fact]
    public void A_quota_takes_a_stock_with_a_fractional_power_out_of_its_domain() => Assert.All(
        new Computed(Population("ode", "x: x*(1 - (x/1000)^p) - 2000", "x: 1e6", "p: 1")
            + "grid: {p: [0.2, 0.5, 2.5]}\nlongrun: {max_steps: 200000}").Points,
        point => Labelled(point, "status", "left-domain"));
}
