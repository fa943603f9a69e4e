using static Sweep.Tests.Analysis.Systems;

namespace Sweep.Tests.Analysis;

public class CatalogueResultTests
{
    // Each is the one stable equilibrium at the model's defaults, worked by hand from the paper's equations.
    public static TheoryData<string, string, double> Rests => new()
    {
        { "stage-commensalism", "x2", 3 / 1.5 - 0.25 + 0.5 },
        { "stage-linear-harvest", "y", 3 / 1.6 - 0.25 - 0.25 },
        { "stage-adult-harvest", "y", Root(1, -0.75, -0.75) },
        { "stage-harvest", "y", Root(1, -0.25, -0.25) },
        // With y = 1: 1.65 - x = 0.7 / (1 + 0.7 x).
        { "amensalism-harvest", "x", Root(0.7, 1 - 0.7 * 1.65, 0.7 - 1.65) },
        // With x = y (y + 1/4): 3 = (y + 1/4) (3/2 + 1 / (1 + x)).
        { "stage-juvenile-harvest", "y", MathNet.Numerics.FindRoots.OfFunction(
            y => (y + 0.25) * (1.5 + 1 / (1 + y * (y + 0.25))) - 3, 0, 5, 1e-14) },
        // The adults compete as Lotka and Volterra's do, with births thinned by the juveniles' survival.
        { "stage-delay-competition", "x2", (2 * Math.Exp(-0.2) - 0.3 - 0.4 * (1.8 * Math.Exp(-0.225) - 0.25)) / (1 - 0.4 * 0.3) },
        { "rosenzweig-macarthur", "C", 10.0 / 9 },
        { "hutchinson", "N", 1 },
    };

    [Theory]
    [MemberData(nameof(Rests))]
    public void A_model_rests_where_its_equations_say(string model, string variable, double expected)
    {
        var computed = new Computed($"model: {model}");
        var stable = Assert.Single(computed.Equilibria, row => row["stable"] == 1);
        Near(expected, stable[variable], 1e-12);
        Near(expected, computed.Points[0][$"final_{variable}"], 1e-7);
        Labelled(computed.Points[0], "reached", stable.Label("equilibrium"));
    }

    [Theory]
    [InlineData("semelparous-competition", "0", "sx1: 0.3, sy1: 0.3, hx2: 0.5, hy2: 0.25, a: 0.05")]
    [InlineData("iteroparous-semelparous-competition", "20", "sx1: 0.6, sy1: 0.4, hx2: 0.5, hy2: 0.3, a: 0.2")]
    public void A_leslie_form_gives_the_catalogues_results(string model, string young, string parameters)
    {
        const string Design = """
            sample:
              count: 256
              over: {fx2: {from: 1, to: 2e4, scale: log}, fy2: {from: 1, to: 2e4, scale: log}, b: {from: 0, to: 0.3}}
            initial: {x1: 1, x2: 2, y1: 3, y2: 0.5}
            """;
        var (known, leslie) = (new Computed($"model: {model}\n{Design}"), new Computed($$"""
            model:
              name: leslie
              kind: leslie
              parameters: {fx2: 1, fy2: 1, b: 0, {{parameters}} }
              species:
                x: {fecundity: [{{young}}, fx2], survival: [sx1], harvest: [hx2]}
                y: {fecundity: [0, fy2], survival: [sy1], harvest: [hy2]}
              competition: [[a, b], [b, a]]
            {{Design}}
            """));
        Assert.Equal(known.Equilibria.Count, leslie.Equilibria.Count);
        foreach (var (expected, actual) in known.Points.Concat(known.Equilibria).Zip(leslie.Points.Concat(leslie.Equilibria)))
        {
            foreach (var name in expected.Names.Except(["regime", "reached", "equilibrium", "all_equilibria"]))
            {
                Labelled(actual, name, expected.Label(name));
                if (!expected[name].Equals(actual[name]))
                    Near(expected[name], actual[name], 1e-8, 1e-10, $"{name} of {expected}");
            }
        }
    }

    private static double Root(double a, double b, double c) => (Math.Sqrt(b * b - 4 * a * c) - b) / (2 * a);
}
