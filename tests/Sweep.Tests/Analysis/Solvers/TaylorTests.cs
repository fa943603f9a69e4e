using Sweep.Analysis;
using Sweep.Analysis.Solvers;
using Sweep.Analysis.Solvers.Taylor;
using Sweep.Kernels;
using Sweep.Reading;
using Sweep.Tests.Studies;
using static Sweep.Tests.Analysis.Systems;

namespace Sweep.Tests.Analysis.Solvers;

public class TaylorTests
{
    // Kepler's orbit of eccentricity 0.5 has the period 2π. Runge-Kutta of order 8 needs about 1,000 steps for these ten turns.
    [Fact]
    public void A_tight_tolerance_takes_few_steps()
    {
        var point = Final(Inline("ode", "x: u; y: v; u: -x/(x^2 + y^2)^1.5; v: -y/(x^2 + y^2)^1.5", "x: 0.5, y: 0, u: 0, v: sqrt(3)"),
            "20*pi", "rtol: 1e-14, max_steps: 500,");
        Near(0.5, point["final_x"], 1e-11, 0, point);
        Near(0, point["final_y"], 0, 1e-10);
    }

    [Theory]
    [InlineData(1e-100, 1e-100)]
    [InlineData(1e100, 1e-100)]
    [InlineData(1e-100, 1e14)]
    public void Any_units_give_the_logistic_curve(double size, double time) => Near(size / (1 + 99 * Math.Exp(-5)),
        Final(Population("ode", "x: r*x*(1 - x/K)", "x: K/100", $"r: {Text(1 / time)}, K: {Text(size)}"), Text(5 * time),
            "rtol: 1e-12, max_steps: 50,")["final_x"], 1e-11);

    [Fact]
    public void A_rare_species_keeps_its_digits() => Near(Math.Exp(-500),
        Final(Population("ode", "x: -x*y; y: y*(1 - y)", "x: 1, y: 1"), "500", "early_exit: false,")["final_x"], 1e-5);

    // Its series is the parabola (1 - t/2)², which would rise again after t = 2.
    [Fact]
    public void A_tank_that_has_drained_stays_empty()
    {
        var point = Final(Population("ode", "x: -sqrt(x); y: x", "x: 1, y: 0"), "10", "max_steps: 1000,");
        Assert.Equal(0, point["final_x"]);
        Near(2.0 / 3, point["final_y"], 1e-7);
    }

    [Fact]
    public void A_root_may_start_from_its_zero() =>
        Near(2.0 / 3 * 8, Final(Population("ode", "x: 1; y: sqrt(x)", "x: 0, y: 0"), "4")["final_y"], 1e-7);

    // The first twenty coefficients of y are 0 at the start.
    [Fact]
    public void A_series_that_begins_with_zeros_is_not_taken_for_a_constant() =>
        Near(Math.Pow(3, 21) / 21, Final(Inline("ode", "y: t^10*t^10", "y: 0"), "3")["final_y"], 1e-7);

    // As x = exp(t) passes, y gathers the integral of the term over x.
    [Theory]
    [InlineData("exp(-((x - 5)/0.01)^2)", 0.017724538509055160)]
    [InlineData("tanh(1000*(x - 5)) - tanh(1000*(x - 5.1))", 0.2)]
    [InlineData("1/(1 + ((x - 5)/0.01)^16)", 0.020129090855991275)]
    [InlineData("1/(1 + exp(-1000*(x - 5)))", 15.085536923187668)]
    public void A_narrow_peak_or_a_steep_switch_in_the_state_is_not_passed_over(string term, double integral) =>
        Near(integral, Final(Inline("ode", $"x: x; y: x*({term})", "x: 1, y: 0"), "3", "atol: 1e-12,")["final_y"], 1e-6);

    // The trace of Lorenz's Jacobian is constant, and the exponents of a linear system are its eigenvalues' real parts.
    [Fact]
    public void Tangent_vectors_follow_the_variational_equations()
    {
        var lorenz = Only("model: lorenz\nlongrun: {solver: taylor, transient: 20, observe: 100, measure: [spectrum]}");
        Near(-41.0 / 3, lorenz["lyapunov_1"] + lorenz["lyapunov_2"] + lorenz["lyapunov_3"], 1e-5);
        var rest = Only(Inline("ode", "x: 2 - exp(x); y: sin(x)/(1 + x) - 3*y", "x: 0, y: 0")
            + "longrun: {solver: taylor, transient: 50, observe: 100, measure: [lyapunov], early_exit: false}");
        Near(-2, rest["lyapunov"], 1e-4);
    }

    // Each variable of a chain is a term of Poisson's distribution.
    [Fact]
    public void A_long_model_is_expanded_in_loops()
    {
        var chain = string.Join("; ", Enumerable.Range(1, 40).Select(i => $"x{i}: s*(x{i - 1} - x{i})"));
        var empty = string.Join(", ", Enumerable.Range(1, 40).Select(i => $"x{i}: 0"));
        var point = Final(Inline("ode", $"s: 0*s; x0: -s*x0; {chain}", $"s: 1, x0: 1, {empty}"), "20", "rtol: 1e-12,");
        Near(Enumerable.Range(1, 20).Aggregate(Math.Exp(-20), (term, k) => term * 20 / k), point["final_x20"], 1e-10);
    }

    [Theory]
    [InlineData("ode", "x: 1 - abs(x - 2)", "abs(x - 2) is not smooth")]
    [InlineData("ode", "x: if(t < 3, 1, -x)", "t < 3 is not smooth")]
    [InlineData("dde", "x: -x(t - 1)", "x(t - 1) is delayed")]
    public void A_model_with_no_series_is_refused_with_the_term_at_fault(string kind, string equations, string cause) =>
        StudyText.AssertRefused(Inline(kind, equations, "x: 1") + "longrun: {§solver: taylor}", cause);

    [Theory]
    [InlineData("x: y; y: -sin(x) - 0.1*y", "1e-10", true)]
    [InlineData("x: y; y: -sin(x) - 0.1*abs(y)", "1e-10", false)]
    [InlineData("x: y^13/(1 + x^15)/(2 + y^7); y: -x^11*y^3/(3 + x*y)/(1 + y^14)", "1e-6", false)]
    public void Auto_takes_series_where_they_are_smooth_and_cheaper(string equations, string rtol, bool expected)
    {
        var study = StudyReader.Parse(Inline("ode", equations, "x: 1, y: 1") + $"longrun: {{rtol: {rtol}}}");
        var options = study.LongRun;
        var (_, method) = Kernel.Record(() =>
        {
            var orbit = new Orbit(new(Dynamics.Of(study.Sweeps[0])), State.Filled(2, 1), options, perturbed: false);
            return TaylorMethod.For(orbit, options.Solver, options.Rtol, null, RungeKutta.DormandPrince8);
        });
        Assert.Equal(expected, method is not null);
    }

    private static Row Final(string model, string end, string options = "")
    {
        var point = Only(model + $"longrun: {{solver: taylor, {options} transient: {end}, observe: 0, measure: [final]}}");
        Labelled(point, "status", "ok");
        return point;
    }
}
