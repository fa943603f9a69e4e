using Sweep.Studies;
using static Sweep.Tests.Analysis.Systems;

namespace Sweep.Tests.Analysis.LongRun;

public class ExponentTests
{
    // Hénon's and Lorenz's figures are Sprott's. Mackey-Glass's was computed apart, by the trapezoidal rule over 3e6 time units.
    [Theory]
    [InlineData("logistic\nset: {r: 4}", 1e5, 0.69314718, 1e-3)]
    [InlineData("henon", 1e6, 0.41922, 1e-3)]
    [InlineData("lorenz", 2e4, 0.9056, 5e-3)]
    [InlineData("mackey-glass", 2e5, 0.00513, 3e-4)]
    public void A_known_exponent_is_met_within_the_stated_error(string model, double observe, double known, double error)
    {
        var points = new Computed($"model: {model}\ngrid: {{initial_x: {{from: 0.11, to: 0.43, count: 8}}}}\n"
            + $"longrun: {{observe: {observe}, measure: [lyapunov, attractor]}}").Points;
        Assert.All(points, point => Labelled(point, "attractor", "chaotic"));
        var stated = points.Average(point => point["lyapunov_error"]);
        Assert.InRange(stated, 0, error);
        Near(known, points.Average(point => point["lyapunov"]), 0, 4 * stated / Math.Sqrt(points.Count));
    }

    [Theory]
    [InlineData("henon", "", -1.2039728043259361, -1.62319)]
    [InlineData("lorenz", "", -41.0 / 3, -14.5723)]
    [InlineData("lorenz", "solver: rk4, dt: 0.005,", -41.0 / 3, -14.5723)]
    [InlineData("lorenz", "solver: stiff, rtol: 1e-7,", -41.0 / 3, -14.5723)]
    public void A_spectrum_sums_to_the_log_determinant_or_the_trace(string model, string options, double sum, double least)
    {
        var point = Only($"model: {model}\nlongrun: {{{options} transient: 50, observe: 3000, measure: [spectrum]}}");
        var spectrum = point.Names.Where(name => name.StartsWith("lyapunov_", StringComparison.Ordinal))
            .Select(name => point[name]).ToList();
        Near(sum, spectrum.Sum(), model == "henon" ? 1e-12 : 1e-5);
        Near(least, spectrum[^1], 0, 0.03);
    }

    [Fact]
    public void The_error_is_the_scatter_between_starts()
    {
        var points = new Computed(
            "model: henon\ngrid: {initial_x: {from: 0, to: 0.2, count: 1000}}\nlongrun: {measure: [lyapunov]}").Points;
        var scatter = Math.Sqrt(points.Average(point => Math.Pow(point["lyapunov"] - 0.41922, 2)));
        Near(scatter, points.Average(point => point["lyapunov_error"]), 0.4);
    }

    [Theory]
    [InlineData("logistic\ngrid: {r: [0.5, 1.5, 2.9]}", true)]
    [InlineData("iteroparous-semelparous-competition\ngrid: {fx1: [5, 20, 30]}", true)]
    [InlineData("stage-harvest\ngrid: {alpha: [0.2, 3, 8]}", false)]
    [InlineData("rosenzweig-macarthur\ngrid: {K: [0.3, 0.8, 2]}", false)]
    [InlineData("hutchinson\ngrid: {tau: [0, 0.001, 0.2, 1, 1.4]}", false)]
    public void At_rest_the_exponent_is_the_leading_eigenvalues(string study, bool isMap) => Assert.All(
        new Computed($"model: {study}\nstability: true\nlongrun: {{observe: 4000, measure: [lyapunov]}}").Points,
        point => Near(isMap ? Math.Log(point["leading"]) : point["leading"], point["lyapunov"], 1e-3, 3e-4, point));

    [Fact]
    public void A_cycles_exponent_is_that_of_its_multiplier() => Assert.All(
        new Computed("model: logistic\ngrid: {r: [3.05, 3.2, 3.4]}\nlongrun: {measure: [lyapunov]}").Points,
        point =>
        {
            Near(Math.Log(Math.Abs(4 + 2 * point["r"] - point["r"] * point["r"])) / 2, point["lyapunov"], 1e-10);
            Near(0, point["lyapunov_error"], 0, 1e-10);
        });

    [Theory]
    [InlineData("map", "x: 1e-10*x + y; y: 0.5*y", -0.6931471805599453, -23.025850929940457)]
    [InlineData("ode", "x: -300*x + y; y: -0.5*y", -0.5, -300)]
    public void Exponents_far_apart_are_both_found(string kind, string equations, double first, double second)
    {
        var point = Only(Inline(kind, equations, "x: 1, y: 1") + "longrun: {transient: 40, observe: 200, measure: [spectrum]}");
        Near(first, point["lyapunov_1"], 1e-4, 0, point);
        Near(second, point["lyapunov_2"], 1e-4, 0, point);
    }
}
