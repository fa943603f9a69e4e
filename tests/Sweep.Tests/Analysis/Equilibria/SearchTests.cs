using MathNet.Numerics.LinearAlgebra.Double;
using Sweep.Models;
using Sweep.Models.Reading;
using Sweep.Studies;
using static System.FormattableString;

namespace Sweep.Tests.Analysis.Equilibria;

public class SearchTests
{
    [Theory]
    [InlineData(2, "ode")]
    [InlineData(3, "ode")]
    [InlineData(4, "ode")]
    [InlineData(3, "map")]
    [InlineData(4, "saturating")]
    public void Finds_every_equilibrium_of_random_Lotka_Volterra_systems(int n, string form)
    {
        var all = Enumerable.Range(0, n).ToArray();
        string Growth(int i) => $"(r{i} - {string.Join(" - ", all.Select(j => $"a{i}{j}*x{j}/k{j}"))})";
        // The saturating form has the same roots, but is not linear per capita.
        string Equation(int i) => form switch
        {
            "ode" => $"x{i}*{Growth(i)}",
            "map" => $"x{i}*exp{Growth(i)}",
            _ => $"x{i}*{Growth(i)}/(1 + x{i}/k{i})",
        };
        var ranges = all.SelectMany(i =>
            all.Select(j => (Name: $"a{i}{j}", Range: i == j ? "{from: 0.5, to: 2}" : "{from: -0.6, to: 1.4}"))
            .Append(($"r{i}", "{from: -0.5, to: 2}")).Append(($"k{i}", "{from: 1e-6, to: 1e6, scale: log}"))).ToArray();
        Check(form == "map" ? "map" : "ode", "nonnegative", [.. all.Select(i => ($"x{i}", Equation(i)))], ranges, 600, point =>
            from subset in Enumerable.Range(0, 1 << n)
            let present = all.Where(i => (subset >> i & 1) != 0).ToList()
            let solution = present.Count == 0
                ? [] : DenseMatrix.Create(present.Count, present.Count, (i, j) => point[$"a{present[i]}{present[j]}"])
                .Solve(DenseVector.OfEnumerable(present.Select(i => point[$"r{i}"]))).ToArray()
            where solution.All(x => x > 0)
            select all.Select(i => present.Contains(i) ? solution[present.IndexOf(i)] * point[$"k{i}"] : 0).ToArray());
    }

    [Theory]
    [InlineData("nonnegative", "-(x - a)*(x - b)*(x - c)")]
    [InlineData("nonnegative", "a*b*c - (a*b + a*c + b*c)*x + (a + b + c)*x^2 - x^3")]
    [InlineData("real", "a*b*c - (a*b + a*c + b*c)*x + (a + b + c)*x^2 - x^3")]
    public void Finds_a_cubics_roots_over_twelve_orders_of_magnitude(string domain, string rate) =>
        Check("ode", domain, [("x", rate)], [Wide("a"), Wide("b"), Wide("c")], 4000, p => [[p["a"]], [p["b"]], [p["c"]]]);

    [Fact]
    public void Finds_roots_of_either_sign() =>
        Check("map", "real", [("x", "x - (x + a)*(x - b)*(x + c)/(a*b + b*c + a*c)")], [Wide("a"), Wide("b"), Wide("c")], 4000,
            p => [[-p["a"]], [p["b"]], [-p["c"]]]);

    [Theory]
    [InlineData("nonnegative")]
    [InlineData("real")]
    public void Parts_a_close_pair_near_a_fold(string domain) =>
        Check("ode", domain, [("x", "y*s - x"), ("y", "((x/s)^2 - (2 + g)*a*y + a*a*(1 + g))*(c - y)")],
            [Wide("a"), Wide("c"), Wide("s"), ("g", "{from: 1e-6, to: 1e-1, scale: log}")], 4000,
            p => new[] { p["a"], p["a"] * (1 + p["g"]), p["c"] }.Select(y => new[] { y * p["s"], y }), tolerance: 1e-7);

    [Fact]
    public void Finds_all_nine_roots_of_two_mixed_cubics() =>
        Check("ode", "real", [("x", "U + m*V"), ("y", "V - m*U")],
            [("a", "{from: 0.1, to: 3}"), ("b", "{from: 0.1, to: 3}"), ("m", "{from: -0.9, to: 0.9}")], 1000,
            p => from u in new[] { -p["a"], 0.3, 4 }
                 from v in new[] { -2, -1.5, p["b"] }
                 select new[] { (u + v) / 2,
                (u - v) / 2 },
            define: "U: '(x + y + a)*(x + y - 0.3)*(x + y - 4)', V: '(x - y + 2)*(x - y + 1.5)*(x - y - b)'");

    [Fact]
    public void Finds_all_27_states_of_three_species_with_Allee_effects() =>
        Check("ode", "nonnegative",
            [("x", "x*(x/a - 1)*(1 - x/(3*a))"), ("y", "y*(y/b - 1)*(1 - y/(1.2*b))"), ("z", "z*(z/c - 1)*(1 - z/(50*c))")],
            [Wide("a"), Wide("b"), Wide("c")], 500,
            p => from x in new[] { 0, 1, 3.0 }
                 from y in new[] { 0, 1, 1.2 }
                 from z in new[] { 0, 1, 50.0 }
                 select new[] { x * p["a"], y * p["b"], z * p["c"] });

    [Fact]
    public void Finds_the_equilibria_of_a_food_chain() =>
        Check("ode", "nonnegative",
            [("x", "x*(1 - x/k) - 5*x*y/(1 + b*x)"), ("y", "5*x*y/(1 + b*x) - 0.1*y*z/(1 + 2*y) - 0.4*y"),
                ("z", "0.1*y*z/(1 + 2*y) - d*z")],
            [("b", "{from: 0.5, to: 11}"), ("k", "{from: 0.2, to: 3}"), ("d", "{from: 0.001, to: 0.045}")], 3000, p =>
            {
                var (b, k, d) = (p["b"], p["k"], p["d"]);
                double prey = 0.4 / (5 - 0.4 * b), y = d / (0.1 - 2 * d);
                // (1 - x/k)(1 + b x) = 5 y
                var (half, product) = ((k - 1 / b) / 2, (5 * y - 1) * k / b);
                var full = new[] { -1, 1 }.Select(sign => half + sign * Math.Sqrt(half * half - product))
                    .Select(x => new[] { x, y, (5 * x / (1 + b * x) - 0.4) * (1 + 2 * y) / 0.1 });
                return full.Concat([[0, 0, 0], [k, 0, 0], [prey, (1 - prey / k) * (1 + b * prey) / 5, 0]])
                    .Where(x => x.All(value => value >= 0));
            });

    [Fact]
    public void Finds_the_host_and_parasitoid_of_Nicholson_and_Bailey() =>
        Check("map", "nonnegative", [("H", "R*H*exp(-a*P)"), ("P", "c*H*(1 - exp(-a*P))")],
            [("R", "{from: 0.5, to: 20}"), ("a", "{from: 1e-5, to: 1e5, scale: log}"), ("c", "{from: 0.1, to: 10}")], 2000,
            p => p["R"] < 1 ? [[0, 0]]
                : [[0, 0], [Math.Log(p["R"]) / p["a"] * p["R"] / (p["c"] * (p["R"] - 1)), Math.Log(p["R"]) / p["a"]]]);

    [Fact]
    public void Finds_the_stock_of_a_Ricker_fishery_with_two_ages() =>
        Check("map", "nonnegative", [("J", "f*A*exp(-A/k)"), ("A", "0.2*J + s*A")],
            [("f", "{from: 0.5, to: 1000, scale: log}"), Wide("k"), ("s", "{from: 0, to: 0.9}")], 3000, p =>
            {
                var adults = p["k"] * Math.Log(0.2 * p["f"] / (1 - p["s"]));
                return adults < 0 ? [[0, 0]] : [[0, 0], [adults * (1 - p["s"]) / 0.2, adults]];
            });

    [Fact]
    public void Ratio_dependence_has_its_faces_but_no_origin() =>
        Check("ode", "nonnegative", [("x", "x*(1 - x) - a*x*y/(x + y)"), ("y", "x*y/(x + y) - 0.5*y")],
            [("a", "{from: 0.1, to: 4}")], 200,
            p => p["a"] < 2 ? [[1, 0], [1 - p["a"] / 2, 1 - p["a"] / 2]] : [[1, 0]]);

    [Fact]
    public void Gompertz_growth_has_its_capacity_at_any_scale() =>
        Check("ode", "nonnegative", [("N", "0.5*N*log(K/N)")], [("K", "{from: 1e-12, to: 1e12, scale: log}")], 500, p =>
            [[0], [p["K"]]]);

    public static TheoryData<string> ModelsWithClosedForms =>
        [.. Catalogue.Names.Where(name => Catalogue.Load(name).Equilibria.Count > 0)];

    [Theory]
    [MemberData(nameof(ModelsWithClosedForms))]
    public void Finds_the_catalogues_closed_forms_without_being_told(string name)
    {
        var model = Catalogue.Load(name);
        var ranges = model.Parameters.Where(p => p.Default > 0 && !p.Name.StartsWith("tau", StringComparison.Ordinal)).Select(p =>
            Invariant($"{p.Name}: {{from: {Math.Max(p.Default / 30, p.Lower?.Value ?? 0)}, to: {Math.Min(p.Default * 30, 0.99 * p.Upper?.Value ?? 1e9)}, scale: log}}"));
        List<Row> Found(string how) => new Computed($$$"""
            model: {{{name}}}
            sample: {method: random, count: {{{(model.Kind == ModelKind.Dde ? 64 : 2000)}}}, over: { {{{string.Join(", ", ranges)}}} }}
            stability: {equilibria: {{{how}}}}
            """).Equilibria;
        var (declared, searched) = (Found("declared"), Found("search"));

        string Key(Row row) => $"{row["point"]} {row.Label("equilibrium")} {row.Label("class")}";
        Assert.Empty(declared.Select(Key).Except(searched.Select(Key)));
        Assert.Empty(searched.Select(Key).Except(declared.Select(Key)));
        foreach (var (form, root) in declared.Zip(searched))
            Assert.All(model.Variables, v => Assert.Equal(form[v], root[v], 1e-8 * Math.Abs(form[v])));
    }

    [Fact]
    public void Names_come_from_the_variables_present_and_a_rank()
    {
        var rows = new Computed("""
            model: {name: m, kind: ode, domain: nonnegative, parameters: {k: 5}, initial: {fish: 1, seal: 1},
                    equations: {fish: fish*(fish - 1)*(k - fish) - fish*seal, seal: seal*(fish - 2)}}
            stability: true
            """).Equilibria;
        Assert.Equal([("E0", 0), ("E_fish_1", 1), ("E_fish_2", 5), ("E_fish_seal_1", 2)],
            rows.Select(row => (row.Label("equilibrium"), Math.Round(row["fish"], 9))));
    }

    [Theory]
    [InlineData("{S: -b*S*I, I: b*S*I - 0.1*I, R: 0.1*I}")]
    [InlineData("{S: -S*(S^2 + I^2 - b), I: I*(b - S^2 - I^2), R: S - R}")]
    [InlineData("{S: S*(b - S - I), I: I*(b - S - I), R: -R}")]
    public void A_line_of_equilibria_is_reported_and_not_listed(string equations)
    {
        var computed = new Computed($$$"""
            model: {name: m, kind: ode, domain: nonnegative, parameters: {b: 1}, equations: {{{equations}}}, initial: {S: 1, I: 0.1, R: 0}}
            grid: {b: {from: 0.01, to: 100, count: 50, scale: log}}
            stability: true
            """);
        Assert.All(computed.Points, point => Assert.Equal("non-isolated-equilibria", point.Label("status")));
        // Only the origin and the line's ends can stand apart from it.
        Assert.All(computed.Points, point => Assert.False(point["n_equilibria"] > 3 || point["all_equilibria"] == 1));
    }

    [Theory]
    [InlineData("m - x^2", new[] { 0, 1, 2 })]
    [InlineData("m - (x - 3)^2", new[] { 0, 1, 2 })]
    [InlineData("m*x - x^3", new[] { 1, 1, 3 })]
    [InlineData("m*(x - 2) - (x - 2)^3", new[] { 1, 1, 3 })]
    [InlineData("m*x - x^2", new[] { 2, 1, 2 })]
    public void A_multiple_root_counts_once_and_is_nonhyperbolic(string rate, int[] counts)
    {
        var computed = new Computed($$$"""
            model: {name: m, kind: ode, parameters: {m: 1}, equations: {x: {{{rate}}}}, initial: {x: 1}}
            grid: {m: [-0.01, 0, 0.01]}
            stability: true
            """);
        Assert.Equal(counts, computed.Points.Select(point => (int)point["n_equilibria"]));
        Assert.All(computed.Points, point => Assert.Equal("ok", point.Label("status")));
        Assert.Equal("nonhyperbolic", computed.Equilibria.Single(row => row["point"] == 1).Label("class"));
    }

    [Fact]
    public void Endless_roots_are_flagged() => Assert.Equal("search-incomplete",
        Systems.Only(Systems.Inline("ode", "x: sin(x^2)", "x: 1") + "stability: true").Label("status"));

    [Fact]
    public void A_pendulum_has_two_equilibria_on_its_circle_unless_a_box_unrolls_it()
    {
        const string Pendulum =
            "model: {name: m, kind: ode, parameters: {c: 0.1}, equations: {x: v, v: -sin(x) - c*v}, initial: {x: 1, v: 0}}\n";
        Assert.Equal([0, 1],
            new Computed(Pendulum + "stability: true").Equilibria.Select(row => Math.Round(row["x"] / Math.PI, 9)));
        var boxed = new Computed(Pendulum + "stability: {box: {x: [-4, 10]}}");
        Assert.Equal([-1, 0, 1, 2, 3], boxed.Equilibria.Select(row => Math.Round(row["x"] / Math.PI, 9)).Order());
    }

    private static (string, string) Wide(string name) => (name, "{from: 1e-6, to: 1e6, scale: log}");

    private static void Check(
        string kind, string domain, (string Name, string Rate)[] equations, (string Name, string Range)[] ranges, int count,
        Func<Row, IEnumerable<double[]>> roots, double tolerance = 1e-8, string define = "")
    {
        var computed = new Computed($$$"""
            model:
              name: unseen
              kind: {{{kind}}}
              domain: {{{domain}}}
              parameters: { {{{string.Join(", ", ranges.Select(range => $"{range.Name}: 1"))}}} }
              define: { {{{define}}} }
              equations: { {{{string.Join(", ", equations.Select(equation => $"{equation.Name}: '{equation.Rate}'"))}}} }
              initial: { {{{string.Join(", ", equations.Select(equation => $"{equation.Name}: 1"))}}} }
            sample: {method: random, count: {{{count}}}, over: { {{{string.Join(", ", ranges.Select(range => $"{range.Name}: {range.Range}"))}}} }}
            stability: true
            """);
        var found = computed.Equilibria.ToLookup(row => row["point"], row =>
            equations.Select(equation => row[equation.Name]).ToArray());
        bool Same(double[] a, double[] b) =>
            a.Zip(b).All(pair => Math.Abs(pair.First - pair.Second) <= tolerance * Math.Abs(pair.Second));
        var faults = computed.Points.Where(point =>
            point.Label("status") != "ok" || roots(point).Count() != found[point["point"]].Count()
            || !roots(point).All(root => found[point["point"]].Any(x => Same(x, root)))).ToList();
        Assert.True(faults.Count == 0,
            $"{faults.Count} of {count} points are wrong, such as:\n" + string.Join("\n", faults.Take(3).Select(point =>
            $"{point}\n  found {string.Join("; ", found[point["point"]].Select(x => string.Join(" ", x)))}")));
    }
}
