using Sweep.Studies;
using static Sweep.Tests.Analysis.Systems;

namespace Sweep.Tests.Analysis.Solvers;

/// <summary>What no step may pass over, and what a hard tangent vector may not cost.</summary>
public class StepLimitTests
{
    [Theory]
    [InlineData("x: exp(-((t - 700)/0.001)^2)/(0.001*sqrt(pi)); c: 0")]
    [InlineData("x: exp(-((c - 1400)/0.002)^2)/(0.001*sqrt(pi)); c: 2")]
    [InlineData("x: 1000*max(0, 1 - 1000*abs(t - 700)); c: 0")]
    [InlineData("x: 'if(c > 700 and c < 700.001, 1000, 0)'; c: 1")]
    public void A_lone_pulse_in_time_or_on_a_clock_is_delivered(string equations) =>
        Near(1, Only(Inline("ode", equations, "x: 0, c: 0") + "longrun: {measure: [final]}")["final_x"], 1e-4);

    // The pulse is in a variable that is no clock, so only the study can know how short it is.
    [Fact]
    public void The_longest_step_can_be_set() =>
        Near(1, Only(Inline("ode", "x: exp(-((c - 700)/0.05)^2)/(0.05*sqrt(pi)); c: v; v: 1 - v", "x: 0, c: 0, v: 1")
            + "longrun: {dt_max: 0.05, measure: [final]}")["final_x"], 1e-5);

    // With x = exp(-t + 92 (cos t - 1)) and y = 2 x, both fall below 1e-80 and return.
    [Theory]
    [InlineData(1e-6)]
    [InlineData(1e-10)]
    public void Variables_that_fall_together_follow_rtol(double rtol) =>
        Near(Math.Exp(-Math.Tau), Only(Inline("ode", "x: y/2 - (2 + 92*sin(t))*x; y: 2*x - (2 + 92*sin(t))*y", "x: 1, y: 2")
            + $"longrun: {{transient: 2*pi, observe: 0, rtol: {Text(rtol)}, measure: [final]}}")["final_x"], 1000 * rtol);

    [Fact]
    public void A_tangent_vector_that_uses_up_the_steps_costs_only_its_exponent()
    {
        var point = Only(Inline("ode", "x: -1e5*(x - sin(t))", "x: 0")
            + "longrun: {transient: 10, observe: 100, max_steps: 100000, measure: [final, lyapunov]}");
        Assert.Equal(("ok", double.NaN), (point.Label("status"), point["lyapunov"]));
        Near(Math.Sin(110) - 1e-5 * Math.Cos(110), point["final_x"], 1e-6);
    }

    [Fact]
    public void A_strongly_damped_forced_flow_gets_its_label() =>
        Labelled(Only(Inline("ode", "x: -1e5*(x - sin(t))", "x: 0") + "longrun: true"), "attractor", "cycle");
}
