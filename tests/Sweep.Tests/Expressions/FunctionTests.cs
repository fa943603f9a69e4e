using Sweep.Expressions;
using Sweep.Tests.Analysis;
using static Sweep.Tests.Analysis.Systems;

namespace Sweep.Tests.Expressions;

/// <summary>Models that use the less common functions, through the analyses.</summary>
public class FunctionTests
{
    [Fact]
    public void The_piecewise_functions_are_right_at_their_jumps()
    {
        double[] at = [-2.5, -0.5, -0.49999999999999994, 0, 1e-320, 0.49999999999999994, 0.5, 1.5, 2, 4503599627370497];
        var points = new Computed(Inline("map", "x: x/2", "x: 1", "a: 0")
            + $"grid: {{a: [{string.Join(", ", at.Select(Text))}]}}\n"
            + "columns: {r: round(a), c: ceil(a), s: sign(a), h: heaviside(a)}\nstability: true").Points;
        Assert.Equal(at.Select(a => Math.Round(a, MidpointRounding.AwayFromZero)), points.Select(point => point["r"]));
        Assert.Equal(at.Select(Math.Ceiling), points.Select(point => point["c"]));
        Assert.Equal(at.Select(a => (double)Math.Sign(a)), points.Select(point => point["s"]));
        Assert.Equal(at.Select(a => a < 0 ? 0.0 : 1), points.Select(point => point["h"]));
    }

    // Each half swing loses 2 μ of amplitude: from 1 to -0.7, 0.4 and -0.1, where the spring is too weak to move it.
    [Fact]
    public void Dry_friction_stops_an_oscillator_where_it_should() => Near(-0.1,
        Only(Inline("ode", "x: v; v: -x - 0.15*sign(v)", "x: 1, v: 0") + "longrun: {transient: 20, observe: 0, measure: [final]}")
            ["final_x"], 1e-5);

    [Fact]
    public void A_short_pulse_is_not_stepped_over() => Near(1e-3,
        Only(Inline("ode", "x: heaviside(t - 700) - heaviside(t - 700.001)", "x: 0")
            + "longrun: {transient: 2000, observe: 0, measure: [final]}")["final_x"], 1e-6);

    [Theory]
    [InlineData("x/expm1(x)", -0.5)]
    [InlineData("log1p(x)/x", -0.5)]
    [InlineData("x/sinh(x)", 0)]
    [InlineData("2*(cosh(x) - 1)/x + 1", 1)]
    [InlineData("atan(x)/x", 0)]
    [InlineData("asin(x)/x", 0)]
    [InlineData("asinh(x)/atanh(x)", 0)]
    public void A_ratio_has_its_limit_and_slope_at_zero(string ratio, double slope)
    {
        var point = Only(Inline("map", $"x: {ratio} - 1 + x/4", "x: 0") + "longrun: {measure: [final, lyapunov]}");
        Near(0, point["final_x"], 0, 1e-15);
        Near(Math.Log(Math.Abs(slope + 0.25)), point["lyapunov"], 1e-9);
    }

    public static TheoryData<string, Func<double, double>, int, double> Flows => new()
    {
        { "2*atan(x) - x", x => 2 * Math.Atan(x) - x, 3, 9 },
        { "2*erf(x) - x", x => 2 * MathNet.Numerics.SpecialFunctions.Erf(x) - x, 3, 9 },
        { "2*asinh(x) - x", x => 2 * Math.Asinh(x) - x, 3, 9 },
        { "2*x - sinh(x)", x => 2 * x - Math.Sinh(x), 3, 9 },
        { "3 + x - cosh(x)", x => 3 + x - Math.Cosh(x), 2, 9 },
        { "2*log1p(x) - x", x => 2 * Math.Log(1 + x) - x, 2, 9 },
        { "2*x - expm1(x)", x => 2 * x + 1 - Math.Exp(x), 2, 9 },
        { "log2(x) + 2 - x", x => Math.Log2(x) + 2 - x, 2, 9 },
        { "acos(x) - x", x => Math.Acos(x) - x, 1, 1 },
        { "atan2(2, x) - x", x => Math.Atan2(2, x) - x, 1, 9 },
    };

    [Theory]
    [MemberData(nameof(Flows))]
    public void Every_equilibrium_is_found_and_proved(string rate, Func<double, double> f, int count, double above)
    {
        var found = new Computed(Inline("ode", $"x: {rate}", "x: 0.5") + "stability: true");
        Assert.Equal((count, 1.0), (found.Equilibria.Count, found.Points[0]["all_equilibria"]));
        var (greatest, exact) = (found.Equilibria.MaxBy(row => row["x"])!, Bisect(f, 0.6, above));
        Near(exact, greatest["x"], 1e-13);
        Near((f(exact + 1e-6) - f(exact - 1e-6)) / 2e-6, greatest["leading"], 1e-8);
    }

    [Fact]
    public void A_models_own_names_hide_the_functions() => Assert.Equal(-6,
        Only(Inline("map", "erf: sign*round", "erf: 1", "sign: -2, round: 3") + "longrun: {measure: [final]}")["final_erf"]);

    [Theory]
    [InlineData("atan", "tan tanh", "Choose from")]
    [InlineData("sde", "map ode dde", "Choose from")]
    [InlineData("pde", "map ode dde", "Choose from")]
    [InlineData("acoth", "acosh atanh", "Choose from")]
    [InlineData("erfi", "erf", "Choose from")]
    [InlineData("besselj", "erf", "Choose from")]
    [InlineData("rk2", "rk4 auto", "Choose from")]
    [InlineData("lorenz96", "lorenz", "Choose from")]
    [InlineData("median", "mean range", "Choose from")]
    [InlineData("zeta", "β η", "Choose from")]
    [InlineData("sis", "sir", "Choose from")]
    [InlineData("arctan", "tan atan", "Sweep calls it 'atan'")]
    [InlineData("sech", "sinh cosh", "1/cosh(x)")]
    [InlineData("cot", "cos tan", "1/tan(x)")]
    [InlineData("RK45", "rk4 adaptive", "Sweep calls it 'adaptive'")]
    [InlineData("sqtr", "sqrt", "Did you mean 'sqrt'")]
    [InlineData("expp", "exp expm1", "Did you mean 'exp'")]
    [InlineData("heaveside", "heaviside", "Did you mean 'heaviside'")]
    [InlineData("gamma", "gama", "Did you mean 'gama'")]
    [InlineData("beta", "beta1", "Did you mean 'beta1'")]
    public void A_slip_is_corrected_and_another_word_is_not(string typed, string choices, string advice) =>
        Assert.Contains(advice, Suggestion.For(typed, choices.Split(' ')));
}
