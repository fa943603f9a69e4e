using Sweep.Studies;
using static Sweep.Tests.Analysis.Systems;

namespace Sweep.Tests.Analysis.Solvers;

public class StiffTests
{
    // The reference is from the Bari test set for initial value problems.
    [Theory]
    [InlineData("auto")]
    [InlineData("stiff")]
    [InlineData("taylor")]
    public void Robertsons_values_are_met(string solver)
    {
        var point =
            Only($"model: robertson\nlongrun: {{solver: {solver}, transient: 1e11, observe: 0, atol: 1e-20, measure: [final]}}");
        Near(2.083340149701255e-8, point["final_y1"], 1e-5, 0, point);
        Near(8.333360770334713e-14, point["final_y2"], 1e-5);
        Near(0.9999999791665050, point["final_y3"], 1e-10);
    }

    // The periods and amplitudes were computed with SciPy's LSODA at a tolerance of 1e-12.
    [Fact]
    public void Van_der_Pol_cycles_from_gentle_to_stiff_under_the_default_solver()
    {
        var points = new Computed(Inline("ode", "x: y; y: mu*(1 - x^2)*y - x", "x: 2, y: 0", "mu: 1")
            + "grid: {mu: {from: 0.1, to: 1000, count: 17, scale: log}}").Points;
        Assert.All(points, point => Assert.Equal(("ok", "cycle"), (point.Label("status"), point.Label("attractor"))));
        (double Period, double Amplitude)[] known =
        [
            (6.28711127, 2.000104), (6.66328686, 2.0086199), (19.0783696, 2.0142854), (162.837071, 2.0013187),
            (1614.40113, 2.000073),
        ];
        foreach (var (k, (period, amplitude)) in known.Index())
        {
            Near(period, points[4 * k]["period"], 1e-6);
            Near(amplitude, points[4 * k]["max_x"], 1e-6);
        }
    }

    // Prothero and Robinson's problem, whose solution is cos t however fast the pull towards it.
    [Theory]
    [InlineData("auto")]
    [InlineData("stiff")]
    public void Stiffness_costs_few_steps_when_time_drives_it(string solver) => Assert.All(new Computed(
        Inline("ode", "x: -k*(x - cos(t)) - sin(t)", "x: 1", "k: 1") + "grid: {k: [1, 1e3, 1e6, 1e9]}\n"
        + $"longrun: {{solver: {solver}, transient: 10, observe: 0, max_steps: 20000, measure: [final]}}").Points,
        point => Near(Math.Cos(10), point["final_x"], 1e-6, 0, point));

    // x is cos t again, and y is a slow variable that would not keep the steps short. A step's end is exact however long it is.
    [Theory]
    [InlineData("auto")]
    [InlineData("stiff")]
    public void A_fast_variable_is_accurate_within_steps_too(string solver)
    {
        var computed = new Computed(Inline("ode", "x: -k*(x - cos(t)) - sin(t); y: -0.1*y + 0.1", "x: 1, y: 1", "k: 1")
            + "grid: {k: [1e3, 1e6, 1e9]}\n"
            + $"longrun: {{solver: {solver}, transient: 10, observe: 40, record: {{last: 100, every: 0.37}}}}");
        Assert.All(computed.Points, point =>
        {
            Near(-1, point["min_x"], 1e-7, 0, point);
            Near(1, point["max_x"], 1e-7, 0, point);
            Near((Math.Sin(50) - Math.Sin(10)) / 40, point["mean_x"], 0, 1e-7, point);
            Labelled(point, "attractor", "cycle");
            Near(2 * Math.PI, point["period"], 1e-12);
        });
        Assert.Equal(300, computed[TableKind.Trajectories].Count);
        Assert.All(computed[TableKind.Trajectories], row => Near(Math.Cos(row["t"]), row["x"], 0, 1e-7, row));
    }

    [Theory]
    [InlineData("solver: auto, rtol: 1e-3, atol: 1e-4")]
    [InlineData("solver: adaptive, rtol: 1e-3, atol: 1e-4")]
    [InlineData("solver: stiff, rtol: 1e-3, atol: 1e-4")]
    [InlineData("solver: rk4, dt: 0.02")]
    public void A_solvers_error_never_makes_a_population_negative(string options)
    {
        var computed =
            new Computed(Population("ode", "x: -k*x + 0.1*y; y: x - k*y; z: y - 20*z/(0.5 + z)", "x: 1, y: 0, z: 1", "k: 1")
            + "grid: {k: {from: 1, to: 50, count: 24}}\n"
            + $"longrun: {{{options}, transient: 0, observe: 100, early_exit: false, record: {{last: 200, every: 0.5}}}}");
        Assert.All(computed.Points, point => Labelled(point, "attractor", "extinct"));
        Assert.All(computed.Points.Concat(computed[TableKind.Trajectories]), row =>
            Assert.DoesNotContain(row.Names, name => row[name] < 0));
    }
}
