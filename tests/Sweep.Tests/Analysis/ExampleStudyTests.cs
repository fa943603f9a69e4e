using System.Text.RegularExpressions;
using Sweep.Expressions;
using Sweep.Reading;
using Sweep.Studies;
using Sweep.Tests.Support;
using static Sweep.Tests.Analysis.Systems;

namespace Sweep.Tests.Analysis;

/// <summary>The files of configs/studies. The worked cases' figures were computed with NumPy.</summary>
public class ExampleStudyTests
{
    [Theory]
    [InlineData("a", "1 E0 0.948683298 0 0 0 0", "3 Ex 0.136999156 5993 0.29965 0 0", "3 Ey 0.182482876 0 0 4499 0.22495")]
    [InlineData("b", "1 E0 0.948683298 0 0 0 0", "3 Ex 0.432724315 59980 2.999 0 0", "3 Ey 0.288546920 0 0 89980 4.499",
        "4 Exy 0.592429715 53108.3333 2.65541667 34358.3333 3.43583333")]
    [InlineData("1", "1 E0 0.976498204 0 0 0 0", "2 Ex 0.579655070 1.5 0.18 0 0", "2 Ey 0.597614305 0 0 1.8 0.18")]
    [InlineData("2", "1 E0 0.916515139 0 0 0 0", "3 Ex 0.952947065 175 1.45833333 0 0", "3 Ey 0.838386480 0 0 135 1.35",
        "4 Exy 0.902183788 114 1.31538462 22 0.366666667")]
    public void The_age_structured_cases_have_their_equilibria(string model, string i, string ii, string iii, string? iv = null)
    {
        var (computed, cases) = (new Computed(Read($"cases-model-{model}")), new[] { i, ii, iii, iv }.OfType<string>().ToList());
        Assert.Equal(cases.Count, computed.Points.Count);
        foreach (var (point, expected) in computed.Points.Zip(cases.Select(line => line.Split(' '))))
        {
            var stable = Assert.Single(computed.Equilibria, row => row["point"] == point["point"] && row["stable"] == 1);
            Assert.Equal((double.Parse(expected[0]), expected[1], expected[1], "ok", 1.0),
                (point["n_equilibria"], point.Label("regime"), point.Label("reached"), point.Label("status"),
                    stable["m_matrix"]));
            Near(double.Parse(expected[2]), point["leading"], 0, 1e-9);
            foreach (var (k, name) in "x1 x2 y1 y2".Split(' ').Index())
            {
                Near(double.Parse(expected[3 + k]), stable[name], 5e-9);
                Near(double.Parse(expected[3 + k]), point[$"final_{name}"], 2e-8, 1e-9);
            }
        }
    }

    [Fact]
    public void The_stage_structured_cases_have_their_equilibria()
    {
        (double Point, string Name, double Y, string Class, double Leading)[] expected =
        [
            (0, "E0", 0, "stable-node", -0.01544332), (0, "E1", 0.0669872981, "saddle", 0.01373215),
            (0, "E2", 0.9330127019, "stable-node", -0.09673232), (1, "E0", 0, "saddle", 0.11963298),
            (1, "E2", 0.6403882032, "stable-node", -0.14247200),
        ];
        var computed = new Computed(Read("cases-stage-harvest"));
        Assert.Equal(["E0+E2", "E2"], computed.Points.Select(point => point.Label("regime")));
        Assert.Equal(expected.Select(row => (row.Point, row.Name, row.Class)),
            computed.Equilibria.Select(row => (row["point"], row.Label("equilibrium")!, row.Label("class")!)));
        foreach (var (row, known) in computed.Equilibria.Zip(expected))
        {
            Near(known.Y, row["y"], 0, 1e-10);
            Near(known.Leading, row["leading"], 0, 1e-8);
        }
    }

    [Theory]
    [InlineData("model-a")]
    [InlineData("model-b")]
    [InlineData("model-1")]
    [InlineData("model-2")]
    [InlineData("stage-local")]
    [InlineData("stage-global")]
    public void The_theorems_hold(string name) => Assert.All(new Computed(Read($"theorems-{name}", count: 8192)).Claims, claim =>
        Assert.True(claim.Value is { Tested: > 500, Violated: 0, Undecided: 0 }, claim.ToString()));

    [Fact]
    public void The_misprinted_theorem_is_refuted_and_the_corrected_one_is_not()
    {
        var computed = new Computed(Read("misprinted-theorem", null, ("delta2", "0.25")));
        Assert.Contains(computed[TableKind.Counterexamples], row => row["alpha"] == 1 && row.Label("claim") == "as-printed");
        Labelled(computed.Points.Single(point => point["alpha"] == 1), "attractor", "extinct");
        // The threshold is 2.5, which is itself on the grid, with 275 values above it.
        Assert.Equal(new(276, 0, 1), computed.Claims["corrected"]);
    }

    [Fact]
    public void Model_B_has_an_alternating_cycle_beside_its_two_stable_equilibria()
    {
        var computed = new Computed(Read("alternating-cycle", null, ("b", "0.05"), ("fx2", "40")));
        Labelled(computed.Points[0], "regime", "Ex+Ey");
        Assert.Equal(3, computed.Points[0]["n_attractors"]);
        var cycle = Assert.Single(computed[TableKind.Attractors], row => row.Label("attractor") == "cycle");
        Assert.Equal(2, cycle["period"]);
        foreach (var (name, peak) in new[] { ("x1", 500), ("x2", 12.5), ("y1", 575), ("y2", 575 / 30.0) })
        {
            Near(peak, cycle[$"max_{name}"], 1e-8);
            Near(peak / 2, cycle[$"mean_{name}"], 1e-8);
        }
    }

    // Alone, salmon have R = 54 (1 - h) and yield 0.06 h (R - 1) / (a R), which is greatest at 1 - h = 1 / sqrt(54).
    [Fact]
    public void The_greatest_sustainable_yield_is_where_calculus_puts_it()
    {
        var best = new Computed(Read("sustainable-yield", null, ("b", "0"))).Optima.Single();
        Near(1 - 1 / Math.Sqrt(54), best["h"], 1e-6);
        Near(1.2 * Math.Pow(1 - 1 / Math.Sqrt(54), 2), best["value"], 1e-10);
    }

    [Fact]
    public void All_twelve_systems_come_to_a_stable_equilibrium()
    {
        var study = Read("twelve-systems");
        Assert.Equal(12, study.Sweeps.Count);
        Assert.All(Enumerable.Range(0, 12), model =>
        {
            var points = new Computed(study, model).Points;
            var hyperbolic = points.FindAll(point => point["leading"] != (model < 4 ? 1 : 0) && point["n_stable"] > 0);
            Assert.InRange(hyperbolic.Count, 99, 101);
            Assert.All(hyperbolic, point => Assert.True(
                point.Label("status") == "ok" && point.Label("regime")!.Split('+').Contains(point.Label("reached")), $"{point}"));
        });
    }

    [Fact]
    public void The_bifurcation_diagram_shows_the_two_cycle()
    {
        var states = new Computed(Read("bifurcation-diagram", null, ("r", "3.2")))[TableKind.Trajectories];
        Assert.Equal(200, states.Count);
        Assert.All(states, row => Near(Math.Sqrt(4.2 * 0.2) / 6.4, Math.Abs(row["x"] - 4.2 / 6.4), 1e-12));
    }

    [Fact]
    public void The_Lyapunov_map_meets_Sprotts_exponent() =>
        Near(0.41922, new Computed(Read("lyapunov-map", null, ("a", "1.4"), ("b", "0.3"))).Points[0]["lyapunov"], 0, 0.04);

    // With c < 1 the predator starves, which leaves Ricker's map.
    [Fact]
    public void The_attractor_map_has_Rickers_cascade_where_the_predator_starves() =>
        Assert.All(new Computed(Read("attractor-map", null, ("c", "0.5"))).Points.Where(point => point["r"] < 2.52), point =>
            Assert.Equal((point["r"] < 2 ? "fixed-point" : "cycle", "prey"),
                (point.Label("attractor"), point.Label("survivors"))));

    [Fact]
    public void Hutchinsons_cycle_begins_at_its_Hopf_point() =>
        Assert.All(new Computed(Read("delay-hopf", null, ("r", "1"))).Claims, claim =>
            Assert.True(claim.Value is { Tested: > 5, Violated: 0, Undecided: 0 }, claim.ToString()));

    // Without infection S is linear between campaigns. With it, log I returns each cycle, which fixes the mean of S.
    [Fact]
    public void Pulse_vaccination_ends_an_epidemic_exactly_where_the_susceptibles_stay_few()
    {
        var computed = new Computed(Read("pulse-vaccination", null, ("p", "[0.1, 0.74, 0.9]"), ("T", "[0.5, 1.2, 3.3, 4]")));
        foreach (var row in computed.Points)
        {
            var (p, period, threshold) = (row["p"], row["T"], 100.02 / 1800);
            var decay = Math.Exp(-0.02 * period);
            var after = (1 - p) * (1 - decay) / (1 - (1 - p) * decay);
            var mean = 1 - (1 - after) * (1 - decay) / (0.02 * period);
            Near(mean / threshold, row["R"], 1e-10);
            Labelled(row, "survivors", mean < threshold ? "S" : "S+I");
            Near(Math.Min(mean, threshold), row["mean_S"], 0.02, context: row);
        }
        Assert.Equal(new(7, 0, 0), computed.Claims["eradicated-below-threshold"]);
    }

    private static Study Read(string name, int? count = null, params (string, string)[] overrides)
    {
        var path = Path.Join(SweepProcess.Repository, "configs", "studies", $"{name}.yaml");
        var text = File.ReadAllText(path);
        return StudyReader.Parse(count is null ? text : Regex.Replace(text, @"count: \d+", $"count: {count}"), path, overrides);
    }
}
