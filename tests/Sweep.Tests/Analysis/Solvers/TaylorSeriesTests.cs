using Sweep.Analysis;
using Sweep.Analysis.Solvers.Taylor;
using Sweep.Expressions;
using Sweep.Kernels;
using Sweep.Kernels.Simd;
using Sweep.Reading;
using Sweep.Tests.Kernels;
using static Sweep.Tests.Analysis.Systems;

namespace Sweep.Tests.Analysis.Solvers;

// A wrong series would fail its step's check and hand over to Runge-Kutta, so these look at the coefficients themselves.
public class TaylorSeriesTests
{
    private const int Order = 18;
    private const double Start = 0.5, X = 0.4, Y = 0.7, Step = 0.06;

    public static TheoryData<string> Terms =>
    [
        "x*y - x^2 + 3*y^5", "x/y + 2/(1 + x^2) + y^-3", "exp(x*y) + 2^x", "log(x + y) + log10(y) + log2(x)", "sqrt(x + y)",
        "x^0.75 + y^x + y^20", "sin(x*y) - cos(x + t)", "x*cos(3*t) + t^2*y + exp(-t)", "tan(x) + tanh(y)",
        "expm1(x) + log1p(y)", "sinh(x) + cosh(y)", "asinh(x) + acosh(1 + y) + atanh(x)", "asin(x) + acos(x*y) + atan(y)",
        "atan2(x, y) + atan2(1, x)", "erf(y)", "1 - exp(-x) + log(1 + y) + (1 - (1 + x/2)^-2.5)", "x/(1 - exp(-x)) + sin(y)/y",
        "if(p > 0, x*y, x/y) + abs(p)*x",
    ];

    [Theory]
    [MemberData(nameof(Terms))]
    public void The_series_of_a_term_sums_to_its_value_a_step_later(string term)
    {
        // x and y are known functions of time, and z gathers the term.
        var study = StudyReader.Parse(Inline("ode", $"x: x; y: -y^2; z: {term}", "x: 1, y: 1, z: 0", "p: 1"));
        var later = new Dictionary<string, double> { ["x"] = X * Math.Exp(Step), ["y"] = Y / (1 + Y * Step), ["p"] = 1 };
        var expected = study.Sweeps[0].Model.Equations[2].Evaluate(leaf => leaf == Expr.Time ? Start + Step : later[leaf.Name]);
        var dynamics = Dynamics.Of(study.Sweeps[0]);
        Assert.All([false, true], rolled => Near(expected, SlopeOfSeries(dynamics, rolled), 2e-13));
    }

    [Fact]
    public void Every_smooth_function_is_among_those_terms() => Assert.All(
        Operators.All.Where(row => row is { Smoothness: Smoothness.Smooth, Names.Length: > 0, Expansion: null, Op: not Op.Pow }),
        row => Assert.Contains(Terms.Cast<object[]>(), term => ((string)term[0]).Contains(row.Names[0] + "(")));

    private static double SlopeOfSeries(Dynamics dynamics, bool rolled) => Recorded.Run(new SimdDevice(), input =>
    {
        var (point, system) = (new Point(dynamics), new TaylorSystem(dynamics, 0));
        var (t, z, unit) = (new Var(Start).Value, new State([X, Y, 0]), input[0]);
        var opening = system.OpeningAt(point, t, z);
        var values = system.TermsAt(point, t, z, opening);
        Coefficients series = rolled ? new RolledCoefficients(system, values, unit, z, opening, Order)
            : new UnrolledCoefficients(system, values, unit, z, opening, [Order, Order, Order]);
        return Lanes.Sum(series.Of(2, Order).Select((coefficient, k) => k * coefficient)) / unit;
    }, [Step])[0];
}
