using Sweep.Expressions;
using Sweep.Models;
using Sweep.Reading;
using Sweep.Studies;
using static Sweep.Tests.Studies.StudyText;

namespace Sweep.Tests.Models;

public class ModelReaderTests
{
    [Theory]
    [InlineData("map", "equations: {x: r*§y}", "Unknown name 'y'")]
    [InlineData("map", "equations: {x: §r(1 - x)}", "r*(...)")]
    [InlineData("map", "equations: {x: r*§x(1 - x)}", "x*(...)")]
    [InlineData("map", "equations: {§x': r*x}", "name alone")]
    [InlineData("map", "equations: {x: x, §r: 1}", "already a parameter")]
    [InlineData("map", "equations: {x1: 1, §x₁: 1}", "Duplicate")]
    [InlineData("map", "§equations: {}", "no equations")]
    [InlineData("map", "equations: {x: a}\n  define: {§a: b + 1, b: 2*a}", "a -> b -> a")]
    [InlineData("map", "equations: {x: x}\n  initial: {x: §x}", "changes with the state")]
    [InlineData("map", "equations: {x: x, y: y}\n  §initial: {x: initial_y, y: initial_x}", "circular")]
    [InlineData("map", "equations: {x: x}\n  equilibria: {E: {§z: 1}}", "no variable 'z'")]
    [InlineData("map", "equations: {x: x}\n  name: §../up", "folder")]
    [InlineData("map", "equations: {x: x}\n  §density: ricker", "leslie")]
    [InlineData("§od", "equations: {x: x}", "Did you mean 'ode'?")]
    [InlineData("ode", "equations: {x: -§x(t - r)}", "kind: dde")]
    [InlineData("dde", "equations: {x: -§x(t - x)}", "depends on the state")]
    [InlineData("dde", "equations: {x: -§x(t/2)}", "changes with time")]
    [InlineData("dde", "equations: {x: -§x(t - floor(t))}", "changes with time")]
    [InlineData("dde", "equations: {x: -§x(t + 1)}", "negative")]
    [InlineData("dde", "equations: {x: -§r(t - 1)}", "only a variable")]
    [InlineData("dde", "equations: {x: -x(t - r)}\ngrid: {§r: [1, -1]}", "the delay 'r' reaches -1")]
    [InlineData("dde", "equations: {x: -x(t - (r - K))}\ngrid: {§r: [3, 0.5]}", "the delay 'r - K' is -0.5 at r = 0.5")]
    [InlineData("map", "equations: {x: r*x*(1 - x)}\n  equilibria: {§E: {x: 1 - 1/r^2}}", "'E' does not solve")]
    [InlineData("ode", "equations: {x: r*x*(1 - x/K)}\n  equilibria: {§E: {x: 1/K}}", "'E' does not solve")]
    [InlineData("ode", "equations: {x: 1e-12*(r - x)}\n  equilibria: {§E: {x: 1.00001*r}}", "'E' does not solve")]
    [InlineData("dde", "equations: {x: r - x(t - 1), y: x - y}\n  equilibria: {§E: {x: r}}", "equation of 'y'")]
    public void A_faulty_model_is_refused(string kind, string keys, string advice) => AssertRefused(Study(kind, keys), advice);

    [Theory]
    [InlineData("{default: 2, max: 1}", "at most 1")]
    [InlineData("{default: 0, above: 0}", "above 0")]
    [InlineData("{default: 1, min: 0, above: 0}", "same bound")]
    [InlineData("{default: 1, about: one, two}", "in quotes")]
    [InlineData("2*b", "Expected a number")]
    [InlineData("", "a default value")]
    public void A_faulty_parameter_is_refused(string value, string advice) =>
        AssertRefused($"model:\n  kind: map\n  equations: {{x: x}}\n  parameters:\n    a: {value}", advice);

    [Theory]
    [InlineData("map", "equations: {x: 'r*min(x, 1 - x)'}\n  equilibria: {E: {x: r/(1 + r)}}\nset: {r: 1.01}")]
    [InlineData("ode", "equations: {x: r*(1 + sin(t)) - x}\n  equilibria: {E: {x: 2*r}}")]
    [InlineData("ode", "equations: {x: x - r}\n  domain: nonnegative\n  equilibria: {E: {x: -r}}")]
    [InlineData("ode",
        "equations: {x: (r - K)*x - 1}\n  equilibria: {E: {x: (r + K)/(r^2 - K^2)}}\ngrid: {r: [1, 1 + 1e-13, 2]}")]
    [InlineData("ode",
        "equations: {x: x^2 - r*x + K}\n  equilibria: {E: {x: (r - sqrt(r^2 - 4*K))/2}}\ngrid: {r: [1, 2, 1e6, 1e9]}")]
    public void A_closed_form_passes_where_it_is_right_or_does_not_apply(string kind, string keys) =>
        Assert.Single(FirstSweep(Study(kind, keys)).Model.Equilibria);

    [Fact]
    public void Delays_are_found_however_they_are_written()
    {
        var model = FirstSweep(Study("dde",
            "define: {then: t - lag, lag: 2*r}\n  equations: {x: x(then) + x(-K + t) + x(t - 0) + x(t)}")).Model;
        var (x, r, k) = (Expr.Symbol("x"), Expr.Symbol("r"), Expr.Symbol("K"));
        Assert.Equal(Expr.Delayed("x", 2 * r) + Expr.Delayed("x", k) + x + x, model.Equations[0]);
    }

    [Fact]
    public void A_long_chain_of_definitions_that_each_double_the_last_is_read()
    {
        var chain = Enumerable.Range(1, 10_000).Reverse().Select(i => $"\n    d{i}: d{i - 1} + d{i - 1}");
        var study = StudyReader.Parse(
            Study("ode", $"equations: {{x: d10 - x}}\n  define:\n    d0: r{string.Concat(chain)}\ncolumns: [d10000]"));
        Assert.Equal(2047, study.Sweeps[0].Value(study.Sweeps[0].Model.Equations[0], ("x", 1)));
        Assert.InRange(ResolvedStudy.Yaml(study).Length, 0, 300_000);
    }

    [Fact]
    public void A_model_at_the_limits_is_read_and_one_past_them_is_refused()
    {
        Assert.Equal(ModelLimits.Variables, FirstSweep(Study("ode", Equations(1024, i => $"-x{i}"))).Model.Variables.Count);
        AssertRefused(Study("ode", Equations(1025, i => $"-x{i}")), "limit is 1024");
        AssertRefused(Study("ode", Equations(25, i => $"-x{i}") + "\nlongrun: {measure: spectrum}"), "up to 24");
        Assert.Equal(8, FirstSweep(Study("dde", Equations(8, i => $"x{i}(t - {i + 1})"))).Model.Delays.Count);
        AssertRefused(Study("dde", Equations(9, i => $"x{i}(t - {i + 1})")), "limit is 8");
        AssertRefused(Study("ode", Equations(60, i => $"x{i}" + string.Concat(Enumerable.Repeat("*r", 2000)))),
            "distinct operations");
        var everything = string.Join('+', Enumerable.Range(0, 60).Select(i => $"x{i}"));
        AssertRefused(Study("ode", Equations(60, i => $"({everything})*x{i}" + string.Concat(Enumerable.Repeat("*r", 400)))),
            "derivatives");

        static string Equations(int count, Func<int, string> rate) =>
            "equations:" + string.Concat(Enumerable.Range(0, count).Select(i => $"\n    x{i}: {rate(i)}"));
    }

    private static string Study(string kind, string keys) => $"model:\n  kind: {kind}\n  parameters: {{r: 2, K: 1}}\n  {keys}";
}
