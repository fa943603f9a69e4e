using Sweep.Analysis;
using Sweep.Analysis.Solvers;
using Sweep.Kernels;
using Sweep.Kernels.Simd;
using Sweep.Reading;
using Sweep.Studies;
using Sweep.Tests.Kernels;
using static Sweep.Tests.Analysis.Systems;

namespace Sweep.Tests.Analysis.Solvers;

public class OrderTests
{
    // Both are nonlinear and coupled, and from (1, 1) both have the solution below.
    private const string Autonomous = "x: x*(1 + log(y) - log(x)/3); y: -y*(log(x) + (1 + log(y))/3)";
    private const string Driven = "x: x*(1 + log(y) - exp(-t/3)*sin(t)/3); y: -y*(log(x) + exp(-t/3)*cos(t)/3)";

    // One step of a method of order p errs by the power p + 1 of its length.
    [Theory]
    [InlineData("rk4", 1, 4, 0.02)]
    [InlineData("dopri5", 1, 5, 0.04)]
    [InlineData("dopri8", 1, 8, 0.2)]
    [InlineData("rosenbrock", 1, 4, 0.01)]
    [InlineData("rk4", 0.37, 3, 0.01)]
    [InlineData("dopri5", 0.37, 4, 0.01)]
    [InlineData("dopri8", 0.63, 7, 0.2)]
    [InlineData("rosenbrock", 0.37, 3, 0.01)]
    public void A_step_and_its_dense_output_have_their_order(string method, double theta, int order, double h) =>
        Assert.All([Autonomous, Driven], equations =>
        {
            var errors = OneStep(equations, method, h, (trial, step) => ((theta == 1 ? trial.Dense.End : trial.Dense.At(theta))
                - State.Select(step.Is(h), Exact(theta * h), Exact(theta * h / 2))).MaxNorm);
            Assert.InRange(Math.Log2(errors[0] / errors[1]) - 1, order - 0.5, order + 1.2);
        });

    [Theory]
    [InlineData("dopri5", 5, 0.01)]
    [InlineData("dopri8", 8, 0.05)]
    [InlineData("rosenbrock", 4, 0.01)]
    public void An_error_estimate_has_the_order_that_step_control_assumes(string method, int order, double h)
    {
        var squares = OneStep(Driven, method, h, (trial, _) => trial.Error(State.Filled(2, 1)));
        Near(order, Math.Log2(squares[0] / squares[1]) / 2, 0, 0.5);
    }

    [Theory]
    [InlineData("ode", Driven, "x: 1, y: 1", 3)]
    [InlineData("dde", "x: -x(t - 1)", "x: 1", 8)]
    public void A_whole_run_of_rk4_has_order_four(string kind, string equations, string initial, int end)
    {
        double Error(string dt) => (kind == "dde" ? Stepwise(1, end) : ExactX(end)) - Only(Inline(kind, equations, initial)
            + $"longrun: {{solver: rk4, dt: {dt}, transient: {end}, observe: 0, measure: [final]}}")["final_x"];
        Near(4, Math.Log2(Error("1/32") / Error("1/64")), 0, 0.3);
    }

    [Theory]
    [InlineData("adaptive", "final")]
    [InlineData("adaptive", "final, range")]
    [InlineData("stiff", "final")]
    [InlineData("taylor", "final")]
    public void The_error_follows_the_tolerance(string solver, string measures) => Assert.All([1e-4, 1e-8, 1e-12], rtol =>
        Near(ExactX(10),
            Only(Inline("ode", Driven, "x: 1, y: 1") + $"longrun: {{solver: {solver}, rtol: {Text(rtol)}, atol: 1e-16, "
            + $"transient: 0, observe: 10, measure: [{measures}]}}")["final_x"], 20 * rtol));

    [Theory]
    [InlineData("rtol: 1e-8", 2e-7)]
    [InlineData("rtol: 1e-11, atol: 1e-13", 1e-9)]
    [InlineData("solver: rk4, dt: 0.01", 2e-5)]
    public void A_delay_of_any_length_meets_the_method_of_steps(string options, double tolerance) => Assert.All(new Computed(
        Inline("dde", "x: -x(t - tau)", "x: 1", "tau: 1")
            + "grid: {tau: [0, 1e-12, 1e-7, 1e-4, 0.003, 0.02, 0.137, 0.7, 1.3, 9]}\n"
        + $"longrun: {{{options}, transient: 4, observe: 0, measure: [final]}}").Points,
        point => Near(Stepwise(point["tau"], 4), point["final_x"], 0, tolerance, point));

    [Fact]
    public void A_fixed_step_may_be_very_short_beside_the_delay() => Assert.All(new Computed(
        Inline("dde", "x: -x(t - tau)", "x: 1", "tau: 1, half: 1") + "set: {tau: 2*half}\ngrid: {half: [0.1, 1]}\n"
        + "longrun: {solver: rk4, dt: 1e-4, transient: 5, observe: 0, measure: [final]}").Points,
        point => Near(Stepwise(2 * point["half"], 5), point["final_x"], 0, 1e-10, point));

    // Sums of the delays are kinks too. The series is the inverse Laplace transform, term by term.
    [Fact]
    public void Two_delays_meet_the_method_of_steps()
    {
        static double Factorial(int k) => k == 0 ? 1 : k * Factorial(k - 1);
        var exact = 1 - 1.5 * (from i in Enumerable.Range(0, 12)
                               from j in Enumerable.Range(0, 12)
                               select Math.Pow(-1, i) * Math.Pow(-0.5, j)
                                   * Math.Pow(Math.Max(5 - 0.7 * i - 1.1 * j, 0), i + j + 1)
                                   / (Factorial(i) * Factorial(j) * (i + j + 1))).Sum();
        Near(exact, Only(Inline("dde", "x: -x(t - 0.7) - 0.5*x(t - 1.1)", "x: 1")
            + "longrun: {transient: 5, observe: 0, measure: [final]}")["final_x"], 0, 2e-7);
    }

    private static double ExactX(double t) => Math.Exp(Math.Exp(-t / 3) * Math.Sin(t));

    private static State Exact(double t) => new([ExactX(t), Math.Exp(Math.Exp(-t / 3) * Math.Cos(t) - 1)]);

    // The solution of x' = -x(t - tau) from a history of 1.
    private static double Stepwise(double tau, double t) => Enumerable.Range(0, 60).Sum(k =>
        Enumerable.Range(1, k).Aggregate(1.0, (term, i) => -term * Math.Max(t - (k - 1) * tau, 0) / i));

    private static double[] OneStep(string equations, string method, double h, Func<Trial, Real, Real> measure)
    {
        var study = StudyReader.Parse(Inline("ode", equations, "x: 1, y: 1"));
        return Recorded.Run(new SimdDevice(), step =>
        {
            var orbit = new Orbit(new(Dynamics.Of(study.Sweeps[0])), State.Filled(2, 1), study.LongRun!, perturbed: false);
            var tableau = method == "rk4" ? RungeKutta.Classical : method == "dopri5"
                ? RungeKutta.DormandPrince5 : RungeKutta.DenseDormandPrince8;
            return measure(method == "rosenbrock"
                ? new Rosenbrock(orbit).Step(orbit.Field(), 0, orbit.X.Value, orbit.Rate(), step[0])
                : tableau.Step(orbit.Field(), 0, orbit.X.Value, orbit.Rate(), step[0]), step[0]);
        }, [h, h / 2]);
    }
}
