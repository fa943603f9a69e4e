using System.Text.RegularExpressions;
using static Sweep.Tests.Analysis.Systems;

namespace Sweep.Tests.Analysis.LongRun;

/// <summary>Each model in random units of its variables and of time. The labels are those of its literature.</summary>
public partial class InvarianceTests
{
    [Theory]
    [InlineData("map", "x: p*x*(1 - x)", "0.3", "2.8 fixed-point, 3.5 cycle, 3.9 chaotic")]
    [InlineData("map", "x: 1 - p*x^2 + y; y: 0.3*x", "0.1, 0", "0.2 fixed-point, 1 cycle, 1.4 chaotic")]
    [InlineData("map", "x: p*x*(1 - y); y: x", "0.2, 0.1", "1.8 fixed-point, 2.1 quasiperiodic")]
    [InlineData("map", "x: mod(x + p - 0.5/(2*pi)*sin(2*pi*x), 1)", "0.2", "0.05 fixed-point, 0.5 cycle, 0.618 quasiperiodic")]
    [InlineData("ode", "x: 10*(y - x); y: x*(p - z) - y; z: x*y - 8*z/3", "1, 1, 0", "10 fixed-point, 28 chaotic, 160 cycle")]
    [InlineData("ode", "x: -y - z; y: x + 0.2*y; z: 0.2 + z*(x - p)", "1, 1, 0", "2.5 cycle, 3.5 cycle, 5.7 chaotic")]
    [InlineData("ode", "x: y; y: p*(1 - x^2)*y - x", "0.5, 0", "-1 fixed-point, 1 cycle, 30 cycle")]
    [InlineData("ode", "x: 1 - (p + 1)*x + x^2*y; y: p*x - x^2*y", "0, 0", "1.5 fixed-point, 3 cycle")]
    [InlineData("ode", "x: x*(1 - x/p) - x*y/(1 + x); y: x*y/(1 + x) - 0.3*y", "0.5, 0.2", "0.3 fixed-point, 1.5 fixed-point, 9 cycle")]
    [InlineData("ode", "x: -p*x*y; y: p*x*y - y; z: y", "0.99, 0.01, 0", "0.5 fixed-point, 3 fixed-point")]
    [InlineData("ode", "x: y; y: p*cos(2*t/3) - y/2 - sin(x)", "0.1, 0", "0.9 cycle, 1.35 cycle, 1.5 chaotic")]
    [InlineData("ode", "x: 0.02*(1 - x) - 480*(1 + p*cos(2*pi*t))*x*y; y: 480*(1 + p*cos(2*pi*t))*x*y - 28*y", "0.06, 0.001",
        "0 fixed-point, 0.03 cycle, 0.15 cycle")]
    [InlineData("ode", "x: x*(1 - x) - if(x > p, 0.8*x, 0)", "0.9", "0.1 fixed-point, 0.5 fixed-point")]
    [InlineData("dde", "x: 0.2*lagged/(1 + lagged^10) - 0.1*x", "0.5", "3 fixed-point, 10 cycle, 23 chaotic")]
    public void No_label_depends_on_the_units(string kind, string equations, string start, string labels)
    {
        var expected = labels.Split(", ").Select(entry => entry.Split(' ')).ToDictionary(entry => entry[0], entry => entry[1]);
        var random = new Random(equations.Length);
        string Unit() => Text(Math.Pow(10, 24 * random.NextDouble() - 12));
        string[] variables = [.. equations.Split("; ").Select(equation => equation[..1])];
        var pace = kind == "map" ? "" : "*k";
        var scaled = equations.Split("; ").Select(equation => $"{equation[0]}: \"u{equation[0]}{pace}*({Rescaled(equation[3..])})\"");
        var starts = variables.Zip(start.Split(", "), (name, value) => $"{name}: {value}*u{name}");
        var units = variables.Select((name, i) => $"u{name}: [{(i == 0 ? "1, 1e-12, 1e12" : $"1, {Unit()}")}, {Unit()}]");
        var points = new Computed(Inline(kind, string.Join("; ", scaled), string.Join(", ", starts), "p: 1, k: 1, ux: 1, uy: 1, uz: 1")
            + $"grid: {{p: [{string.Join(", ", expected.Keys)}], {string.Join(", ", units)}, "
            + $"k: [{(kind == "map" ? "1" : "1, 1e-3, 1e3")}]}}\nlongrun: {{transient: 2, observe: 0, measure: [attractor]}}").Points;

        Assert.All(points, point => Labelled(point, "attractor", expected[Text(point["p"])]));
        foreach (var same in points.GroupBy(point => point["p"]))
        {
            var own = same.First();
            Assert.All(same, point => Labelled(point, "survivors", own.Label("survivors")));
            if (own.Label("attractor") == "cycle")
                Assert.All(same, point => Near(own["period"], point["period"] * point["k"], 1e-5, context: point));
        }
    }

    private static string Rescaled(string rate) =>
        Name().Replace(rate, name => name.Value == "t" ? "(k*t)" : $"({name}/u{name})").Replace("lagged", "(x(t - p/k)/ux)");

    [GeneratedRegex(@"\b[xyzt]\b")]
    private static partial Regex Name();
}
