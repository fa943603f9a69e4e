using MathNet.Numerics.LinearAlgebra.Double;
using Sweep.Expressions;
using Sweep.Studies;
using static Sweep.Tests.Analysis.Systems;

namespace Sweep.Tests.Analysis.Stability;

public class BoundaryTests
{
    private const string Competition = "a: {from: 1e-4, to: 10, scale: log}, b: {from: 1e-4, to: 10, scale: log},";
    private const string EarlyBreeding = "fx1: {from: 1e-3, to: 1e3, scale: log},";

    [Theory]
    [InlineData("semelparous", "")]
    [InlineData("semelparous-competition", Competition)]
    [InlineData("iteroparous-semelparous", EarlyBreeding)]
    [InlineData("iteroparous-semelparous-competition", Competition + EarlyBreeding)]
    public void Leading_matches_MathNet_and_the_M_matrix_test_matches_stable(string model, string axes)
    {
        var computed = new Computed($$$"""
            model: {{{model}}}
            stability: {m_matrix: true}
            sample: {count: 8192, over: { {{{axes}}}
              fx2: {from: 0.1, to: 1e6, scale: log}, fy2: {from: 0.1, to: 1e6, scale: log},
              sx1: {from: 1e-3, to: 1, scale: log}, sy1: {from: 1e-3, to: 1, scale: log},
              hx2: {from: 0, to: 1}, hy2: {from: 0, to: 1} }}
            """);
        Assert.InRange(computed.Equilibria.Count, 2 * 8192, 4 * 8192);
        foreach (var row in computed.Equilibria)
        {
            var p = computed.Points[(int)row["point"]];
            double Or(string name, double otherwise) => p.Names.Contains(name) ? p[name] : otherwise;
            double a = Or("a", 1), b = Or("b", 1), f = Or("fx1", 0), x = row["x1"], y = row["y1"];
            double dx = Math.Pow(1 + a * x + b * y, 2), dy = Math.Pow(1 + b * x + a * y, 2);
            double gx = p["fx2"] * p["sx1"] * (1 - p["hx2"]), gy = p["fy2"] * p["sy1"] * (1 - p["hy2"]);
            // MathNet does not balance, so the Jacobian is written in units that make its couplings symmetric.
            double u = Math.Sqrt(gx * (1 + b * y) / dx), v = Math.Sqrt(gy * (1 + b * x) / dy);
            var link = b * Math.Sqrt(gx * x * gy * y / (dx * dy * u * v));
            var radius = DenseMatrix.OfArray(new[,]
            {
                { f * (1 + b * y) / dx, u, -link * f * u / gx, 0 },
                { u, 0, -link, 0 },
                { 0, 0, 0, v },
                { -link, 0, v, 0 },
            }).Evd().EigenValues.Max(value => value.Magnitude);
            Near(radius, row["leading"], 1e-8, 0, p);
            Assert.Equal((radius < 1 ? 1 : 0, row["stable"]), (row["stable"], row["m_matrix"]));
        }
    }

    [Theory]
    [InlineData("semelparous-competition", "fy2: 1, fx2: 1/(sx1*(1 - hx2))", "hx2", "E0")]
    [InlineData("iteroparous-semelparous", "fy2: 1, fx2: 1, fx1: 1 - sx1*(1 - hx2)", "hx2", "E0")]
    [InlineData("semelparous", "fx2: 500, fy2: fx2*(1 - hx2)/(1 - hy2)", "hx2", "Ex Ey", "E0")]
    [InlineData("semelparous-competition", "b: a, hy2: hx2, fy2: fx2", "hx2", "Ex Ey", "E0")]
    [InlineData("semelparous-competition", "fy2: (1 + b*(Rx - 1)/a)/(sy1*(1 - hy2))", "hx2", "Ex", "E0 Ey")]
    [InlineData("stage-harvest-scaled", "e: 3, d: (k - 1 + f)^2/4", "f", "E1", "E0")]
    [InlineData("stage-harvest-scaled", "d: 2*f, e: 3", "f", "E0", "E2")]
    [InlineData("rosenzweig-macarthur", "K: 1 + 2*m/(e - m)", "m", "ERC", "E0 ER")]
    [InlineData("rosenzweig-macarthur", "K: m/(e - m)", "m", "ER", "E0")]
    [InlineData("lorenz", "rho: sigma*(sigma + beta + 3)/(sigma - beta - 1)", "beta", "E1 E2", "E0")]
    [InlineData("lorenz", "rho: 1", "beta", "E0")]
    [InlineData("henon", "a: 3*(1 - b)^2/4", "b", "E1", "E2")]
    [InlineData("henon", "a: -(1 - b)^2/4", "b", "E1")]
    [InlineData("hutchinson", "tau: pi/(2*r)", "r", "E1", "E0")]
    public void A_point_on_a_bifurcation_is_nonhyperbolic_and_coinciding_equilibria_count_once(
        string model, string set, string axis, string neutral, string others = "")
    {
        var computed = new Computed(
            $"model: {model}\nset: {{{set}}}\ngrid: {{{axis}: {{from: 0.01, to: 0.97, step: 0.01}}}}\n"
            + "stability: {m_matrix: true}");
        Assert.All(computed.Points, point =>
        {
            var rows = computed.Equilibria.FindAll(row => row["point"] == point["point"]);
            string Names(bool onEdge) =>
                string.Join(' ',
                    rows.Where(row => row.Label("class") == "nonhyperbolic" == onEdge).Select(row => row.Label("equilibrium")));
            Assert.Equal((neutral, others, "ok"), (Names(true), Names(false), point.Label("status")));
            Assert.DoesNotContain(rows, row =>
                row.Label("class") == "nonhyperbolic" && (row["stable"] != 0 || row["m_matrix"] == 1));
        });
    }

    [Theory]
    [InlineData("semelparous-competition", "fy2: 1, fx2: (1 + gap)/0.15", "E0", "Ex")]
    [InlineData("rosenzweig-macarthur", "m: 0.5, K: 3 + gap", "ERC", "none")]
    [InlineData("lorenz", "rho: 470/19 + 10*gap", "E1+E2", "none")]
    [InlineData("logistic", "r: 3 + gap", "E1", "none")]
    public void A_point_just_off_a_bifurcation_is_decided(string model, string set, string below, string above) => Assert.Equal(
        [below, above], new[] { "(-1e-10)", "1e-10" }.Select(gap =>
            Only($"model: {model}\nset: {{{set.Replace("gap", gap)}}}\nstability: true").Label("regime")));

    [Theory]
    [InlineData("ode", "x: 2*max(x, 0) - x", "nonnegative", "0", "unstable-node")]
    [InlineData("ode", "x: if(x > 0, x*(1 - x), 0) - x/2", "nonnegative", "0", "unstable-node")]
    [InlineData("map", "x: if(x == 0, 0, 2*x/(1 + x))", "nonnegative", "0", "unstable-node")]
    [InlineData("map", "x: max(0, x/2)", "nonnegative", "0", "stable-node")]
    [InlineData("dde", "x: 2*max(x(t - 1), 0) - x", "nonnegative", "0", "unstable-node")]
    [InlineData("ode", "x: -x*abs(x) - x", "real", "0", "stable-node")]
    [InlineData("ode", "x: -abs(x)", "real", "0", "nonhyperbolic")]
    [InlineData("ode", "x: max(x - 0.3, 0.1*(3 - 10*x))", "nonnegative", "0.3", "nonhyperbolic")]
    [InlineData("ode", "x: x*(1 - x) - if(x > 0, 0.1, 0)", "nonnegative", "0", "nonhyperbolic")]
    [InlineData("ode", "x: x*(1 - x) - if(x > 0.5, 0.2*x, 0)", "nonnegative", "0.8", "stable-node")]
    public void An_equilibrium_on_a_threshold_is_judged_from_every_side_within_the_domain(
        string kind, string equation, string domain, string at, string expected) => Labelled(
        new Computed(Inline(kind, equation, "x: 1", "", domain, $"E: {{x: {at}}}") + "stability: true").Equilibria[0], "class",
            expected);

    [Fact]
    public void Equal_competition_leaves_no_coexistence() => Assert.Equal(["Ey", "Ex"],
        new Computed("model: semelparous-competition\nset: {b: a}\ngrid: {fx2: [100, 1e5]}\nstability: true").Points
            .Select(point => point["n_equilibria"] == 3 ? point.Label("regime") : null));

    [Fact]
    public void The_M_matrix_test_is_null_for_a_predator_and_its_prey() => Assert.Equal(double.NaN,
        new Computed("model: rosenzweig-macarthur\nstability: {m_matrix: true}").Equilibria[^1]["m_matrix"]);
}
