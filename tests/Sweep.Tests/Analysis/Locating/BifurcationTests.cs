using Sweep.Kernels.Simd;
using Sweep.Reading;
using Sweep.Tests.Support;
using static Sweep.Tests.Analysis.Systems;

namespace Sweep.Tests.Analysis.Locating;

/// <summary>
/// Each test lists every row, so none can be spurious. The values of pp2, ab, lrz and cusp are those of AUTO-07p's demos (Doedel
/// and others), solved again at 40 digits. The rest are closed forms.
/// </summary>
public class BifurcationTests
{
    private const string Locate = "stability: true\nlocate: {bifurcations: true}\n";
    private const string PredatorAndPrey = "u: 3*u*(1 - u) - u*v - p*(1 - exp(-5*u)); v: -v + 3*u*v";

    [Theory]
    [InlineData("nonnegative", 0, 1, 21)]
    [InlineData("nonnegative", 1, 0.05, 2)]
    [InlineData("real", 0.05, 1, 20)]
    public void The_harvested_prey_has_its_four_points(string domain, double from, double to, int count)
    {
        var rows = Along("ode", PredatorAndPrey, from, to, count, domain);
        Expect(rows, "p", ("transcritical", 0.6), ("hopf supercritical", 0.6715938474788), ("transcritical", 0.821904345374),
            ("fold", 0.8329293222342));
        foreach (var (row, (u, v)) in rows.OrderBy(row =>
            row["p"]).Zip([(0, 0), (1 / 3.0, 0.3657615), (1 / 3.0, 0), (0.4111616, 0)]))
            Near(0, Math.Abs(row["u"] - u) + Math.Abs(row["v"] - v), 0, 1e-7);
    }

    [Fact]
    public void Units_do_not_matter()
    {
        const string Rescaled = "U: 1e-9*(3*U*(1 - U/1e12) - U*V/1e-8 - p*1e18*(1 - exp(-5*U/1e12))); V: 1e-9*(-V + 3*U/1e12*V)";
        Expect(Along("ode", Rescaled, 0.05e-6, 1e-6, 20, "nonnegative"), "p", ("transcritical", 0.6e-6),
            ("hopf supercritical", 0.6715938474788e-6), ("transcritical", 0.821904345374e-6), ("fold", 0.8329293222342e-6));
    }

    [Fact]
    public void The_reactor_folds_twice_and_oscillates() =>
        Expect(Along("ode", "u: -u + p*(1 - u)*exp(v); v: -3*v + 14*p*(1 - u)*exp(v)", 0, 0.2), "p",
            ("fold", 0.08893184618577), ("fold", 0.1057389782717), ("hopf supercritical", 0.13090004482));

    [Theory]
    [InlineData("auto", 31)]
    [InlineData("search", 20)]
    public void Lorenz_has_a_pitchfork_and_a_subcritical_hopf_on_each_wing(string source, int count)
    {
        var rows = new Computed($"model: lorenz\ngrid: {{rho: {{from: 0, to: 30, count: {count}}}}}\n"
            + $"stability: {{equilibria: {source}}}\nlocate: {{bifurcations: true}}").Boundaries;
        Expect(rows, "rho", ("pitchfork supercritical", 1), ("hopf subcritical", 470 / 19.0), ("hopf subcritical", 470 / 19.0));
        Near(Math.Sqrt(8 / 3.0 * (10 + 470 / 19.0)), rows[1]["frequency"], 1e-9);
        Near(-rows[1]["x"], rows[2]["x"], 1e-9);
    }

    // With two points, each has one stable equilibrium and only the tangents betray the folds.
    [Theory]
    [InlineData(20)]
    [InlineData(2)]
    public void The_cusp_has_two_folds(int count) =>
        Expect(Along("ode", "u: p + u - u^3", -1, 1, count), "p", ("fold", -0.3849001794598), ("fold", 0.3849001794598));

    [Fact]
    public void The_food_chain_has_its_hopf()
    {
        var rows = Along("ode", "x: x*(1 - x) - 5*x*y/(1 + p*x); y: 5*x*y/(1 + p*x) - 0.1*y*z/(1 + 2*y) - 0.4*y; "
            + "z: 0.1*y*z/(1 + 2*y) - 0.01*z", 2, 3, domain: "nonnegative");
        Expect(rows, "p", ("hopf supercritical", 2.1137865206));
        Near(0.1137253, rows[0]["frequency"], 0, 1e-7);
    }

    [Fact]
    public void Delays_give_their_hopf_points()
    {
        var blood = Of("mackey-glass", "tau: {from: 0, to: 19, count: 20}");
        Expect(blood, "tau", ("hopf", 4.7081962894));
        Near(16.223115, Math.Tau / blood[0]["frequency"], 0, 1e-6);

        // Each further pair of roots crosses a whole turn later.
        var crowding = Of("hutchinson", "r: {from: 0, to: 30, count: 4}");
        Expect(crowding, "r", [.. Enumerable.Range(0, 5).Select(k => ("hopf", Math.PI / 2 + k * Math.Tau))]);
        Assert.All(crowding, row => Near(row["r"], row["frequency"], 1e-9));
    }

    [Fact]
    public void A_dde_folds_and_exchanges_stability() =>
        Expect(Along("dde", "x: x(t - 0.1)*(1 - x) - p*x/(0.5 + x)", 0.1, 1, domain: "nonnegative"), "p",
            ("transcritical", 0.5), ("fold", 0.5625));

    [Theory]
    [InlineData(0, 4, 21, 5, 15)]
    [InlineData(1, 3, 3, 0, 1)]
    [InlineData(3, 1, 2, 0, 0)]
    [InlineData(4, 0.5, 8, 6, 2)]
    public void A_point_on_a_curve_gives_one_row(double from, double to, int count, int first, int second)
    {
        var rows = Of("logistic", $"r: {{from: {Text(from)}, to: {Text(to)}, count: {count}}}");
        Expect(rows, "r", ("transcritical", 1), ("flip supercritical", 3));
        Assert.Equal([first, second], rows.OrderBy(row => row["r"]).Select(row => row["point"]));
    }

    [Theory]
    [InlineData(1e-16)]
    [InlineData(1e-15)]
    [InlineData(3e-15)]
    [InlineData(1e-13)]
    [InlineData(1e-11)]
    [InlineData(1e-9)]
    public void A_point_within_a_hair_of_a_curve_gives_one_row(double hair)
    {
        var model = Population("ode", "x: x*(1 - x)*(x - 0.2) - p*x; y: y*(x - 0.7 - y)", "x: 1, y: 1", "p: 0");
        foreach (var side in new[] { -hair, hair })
        {
            var fold = $"{Model("ode", "x: p - x^2", "real")}grid: {{p: [-0.1, {Text(side / 10)}, 0.1]}}\nstability: true\n";
            Expect(new Computed($"{fold}locate: {{along: [p]}}").Boundaries, "p", ("fold", 0));

            double[] values = [-0.3, -0.2 + side, 0, 0.15 + side, 0.155, 0.16 + side, 0.3];
            Expect(new Computed($"{model}grid: {{p: [{string.Join(", ", values.Select(Text))}]}}\nstability: true\n"
                + "locate: {along: [p]}").Boundaries, "p", ("transcritical", -0.2), ("transcritical", 0.15), ("fold", 0.16));
        }
    }

    // Each coefficient is the sum of a cubic term and of what the quadratic ones add, and is taken just either side of 0.
    [Theory]
    [InlineData("ode", "x: p*x - y + x^2 + x*y - 0.334*x^3; y: x + p*y", "hopf supercritical")]
    [InlineData("ode", "x: p*x - y + x^2 + x*y - 0.333*x^3; y: x + p*y", "hopf subcritical")]
    [InlineData("ode", "x: p*x - y + x^2 + x*y - x^3/3; y: x + p*y", "hopf")]
    [InlineData("ode", "x: p*x + x*y - 1.001*x^3; y: x^2 - y", "pitchfork supercritical")]
    [InlineData("ode", "x: p*x + x*y - 0.999*x^3; y: x^2 - y", "pitchfork subcritical")]
    [InlineData("ode", "x: p*x - x^5", "pitchfork")]
    [InlineData("map", "x: (1 + p)*x + x*y - 2.001*x^3; y: x^2 + y/2", "pitchfork supercritical")]
    [InlineData("map", "x: (1 + p)*x + x*y - 1.999*x^3; y: x^2 + y/2", "pitchfork subcritical")]
    [InlineData("map", "x: -(1 + p)*x + x^2 - 0.999*x^3", "flip supercritical")]
    [InlineData("map", "x: -(1 + p)*x + x^2 - 1.001*x^3", "flip subcritical")]
    [InlineData("map", "x: (1 + p + x^2 + y^2)*(0.6*x - 0.8*y); y: (1 + p + x^2 + y^2)*(0.8*x + 0.6*y)",
        "neimark-sacker subcritical")]
    [InlineData("map", "x: -(1 + p - x^2 - y^2)*y; y: (1 + p - x^2 - y^2)*x", "neimark-sacker")]
    public void The_normal_form_gives_the_criticality(string kind, string equations, string expected)
    {
        var rows = Along(kind, equations, -0.01, 0.02, 3).FindAll(row => Math.Abs(row["x"]) < 1e-9);
        Expect(rows, "p", (expected, 0));
    }

    [Fact]
    public void The_delayed_logistic_map_turns_a_sixth_at_each_step()
    {
        var rows = Along("map", "x: p*x*(1 - y); y: x", 0.5, 2.5, domain: "nonnegative");
        Expect(rows, "p", ("transcritical", 1), ("neimark-sacker supercritical", 2));
        Near(Math.PI / 3, rows[1]["frequency"], 1e-12);
    }

    [Fact]
    public void Branches_that_cross_off_any_face_are_told_from_their_ranks()
    {
        // At both points the equilibria are 0.9 and 1.1, and the upper is stable.
        Expect(Along("ode", "x: -(x - 1 - p)*(x - 1 + p)", -0.1, 0.1, 2), "p", ("transcritical", 0));
        Expect(Along("ode", "x: x^2 - (exp(p) + 2)*x + 2*exp(p)", 0, 2), "p", ("transcritical", Math.Log(2)));
        Expect(Along("ode", "u: p/(1 + v^2) - u; v: p/(1 + u^2) - v", 0.5, 4, domain: "nonnegative"), "p",
            ("pitchfork supercritical", 2));
    }

    [Theory]
    [InlineData(7)]
    [InlineData(301)]
    public void Branches_that_run_side_by_side_are_kept_apart(int count)
    {
        Expect(Along("ode", "x: (x - sin(p) - 1.5)*(x - sin(p) - 1.5 - 0.009*(p - 0.213))", -1, 2, count), "p",
            ("transcritical", 0.213));
        Expect(Along("ode", "x: x^2 - x*(2*sin(p) + 3 + 0.2*(p - 0.69)) + (sin(p) + 1.5)*(sin(p) + 1.5 + 0.2*(p - 0.69))", -1,
            2.1, count),
            "p", ("transcritical", 0.69));
    }

    // The species coexist only between the two invasions, and flip there where the determinant of J + I is 0.
    [Fact]
    public void A_branch_that_lives_within_one_step_is_followed()
    {
        const string Competitors = "x: x*exp(p - x - 1.2*y); y: y*exp(2.1 - y - 1.1*x)";
        static double Flip(double p)
        {
            double x = (1.2 * 2.1 - p) / 0.32, y = (1.1 * p - 2.1) / 0.32;
            return (2 - x) * (2 - y) - 1.32 * x * y;
        }

        var rows = Along("map", Competitors, 1.5, 2.6, 2, "nonnegative").FindAll(row => row["x"] > 0 && row["y"] > 0);
        Assert.Equal("flip", Assert.Single(rows).Label("type"));
        Near(Bisect(Flip, 2.1 / 1.1, 1.2 * 2.1), rows[0]["p"], 1e-9);
    }

    [Fact]
    public void Eigenvalues_that_cross_at_once_each_have_a_row()
    {
        Expect(Along("map", "x: p*z; y: x/(1 + x); z: y", 0.5, 1.4, domain: "nonnegative"), "p",
            ("neimark-sacker", 1), ("transcritical", 1));

        // One species gains just as the other loses, so the origin has one unstable eigenvalue throughout.
        Expect(Along("ode", "x: x*(p - x); y: y*(-p - y)", -1, 1, 2, "nonnegative"), "p", ("transcritical", 0),
            ("transcritical", 0));
    }

    [Theory]
    [InlineData("ode", "x: p*x + y; y: x - x^3/1e6", "stability: {box: {x: [-1, 1], y: [-9, 9]}}")]
    [InlineData("map", "x: (2 + p)*x; y: y/2", "stability: true")]
    [InlineData("ode", "x: x*(2 + p - y); y: y*(x - 1)", "stability: true")]
    [InlineData("ode", "x: p - x", "stability: {box: {x: [-0.3, 0.3]}}")]
    [InlineData("ode", "x: p - x - abs(x)/2", "stability: true")]
    [InlineData("ode", "x: floor(3*p) - x", "stability: true")]
    public void Neutral_saddles_centres_the_box_and_harmless_kinks_give_no_row(string kind, string equations, string stability) =>
        Assert.Empty(new Computed($"{Model(kind, equations, "real")}grid: {{p: {{from: -0.7, to: 0.8, count: 6}}}}\n"
            + $"{stability}\nlocate: {{bifurcations: true}}").Boundaries);

    [Fact]
    public void A_line_that_lies_on_a_curve_has_only_its_own_crossings()
    {
        var model = Model("ode", "x: x*(3*a - 0.3 - x); y: y*(p - y)", "nonnegative", "p: 1, a: 0.1");
        Expect(new Computed($"{model}grid: {{p: {{from: -1, to: 1, count: 20}}}}\n{Locate}").Boundaries, "p",
            ("transcritical", 0));
    }

    [Fact]
    public void A_conserved_total_is_kept()
    {
        const string Epidemic = "S: -p*S*I + 0.1*R; I: p*S*I - 0.5*I; R: 0.5*I - 0.1*R";
        Expect(Along("ode", Epidemic, 0.1, 2, domain: "nonnegative"), "p", ("transcritical", 0.5 / 0.9));

        var model = Population("ode", Epidemic, "S: 1, I: 0.25, R: 0", "p: 0.2");
        Expect(new Computed($"{model}grid: {{initial_S: {{from: 1, to: 5, count: 20}}}}\n{Locate}").Boundaries, "initial_S",
            ("transcritical", 2.25));

        // A declared form keeps its own total, whatever the start's.
        model = Inline("ode", Epidemic, "S: 1, I: 0.25, R: 0", "p: 0.2", "nonnegative", "healthy: {S: 2}");
        Expect(new Computed($"{model}grid: {{p: {{from: 0.1, to: 2, count: 9}}}}\n{Locate}").Boundaries, "p",
            ("transcritical", 0.25));
    }

    [Fact]
    public void Angles_are_taken_on_their_circles()
    {
        Expect(Along("ode", "a: w; w: p - sin(a) - 0.1*w", -2, 2, 21), "p", ("fold", -1), ("fold", 1));
        Expect(Along("map", "x: mod(x + p - 0.8/(2*pi)*sin(2*pi*x), 1)", -0.5, 1.5), "p",
            ("fold", -0.4 / Math.PI), ("fold", 0.4 / Math.PI), ("fold", 1 - 0.4 / Math.PI), ("fold", 1 + 0.4 / Math.PI));
    }

    [Theory]
    [InlineData("ode", "x: p - abs(x)", "real")]
    [InlineData("map", "x: p + if(x < 0, 0.5*x, -1.5*x)", "real")]
    [InlineData("ode", "x: if(x < 1, 1 + p - x, -1)", "real")]
    [InlineData("ode", "x: p - x", "nonnegative")]
    public void A_change_at_a_kink_a_jump_or_the_domain_s_edge_is_a_border_collision(string kind, string equations, string domain)
    {
        Expect(Along(kind, equations, -0.5, 0.6, 4, domain), "p", ("border-collision", 0));
        Expect(Along(kind, equations, -0.5, 0.5, 3, domain), "p", ("border-collision", 0));
    }

    [Theory]
    [InlineData("x: 1 - p*x")]
    [InlineData("x: p*x")]
    public void A_pole_and_a_line_of_equilibria_are_unidentified(string equations) =>
        Expect(Along("ode", equations, -1, 1), "p", ("unidentified", 0));

    [Fact]
    public void The_study_of_thresholds_finds_the_papers_closed_forms()
    {
        var study = StudyReader.Read(Path.Join(SweepProcess.Repository, "configs", "studies", "thresholds.yaml"));
        double[] Invasions(double rx, double ry, double a, double b) =>
            [rx - 1, ry - 1, rx > 1 ? a * (ry - 1) - b * (rx - 1) : 1, ry > 1 ? a * (rx - 1) - b * (ry - 1) : 1];

        // A semelparous species' eigenvalues come as a pair of opposite signs, so it flips wherever it invades.
        Thresholds(new(study, 0), "fx2", "fy2", (fx2, fy2) => Invasions(0.15 * fx2, 0.225 * fy2, 0.05, 0.01),
            "E0 flip,E0 transcritical", "E0 flip,E0 transcritical", "Ex flip,Ex transcritical", "Ey flip,Ey transcritical");

        // The iteroparous species flips later, where its births at the two ages differ by the crowding that it meets.
        double[] Flips(double gap, double ry) => [gap - 1, ry > 1 ? gap - 1 - 0.1 * (ry - 1) / 0.2 : 1];
        Thresholds(new(study, 1), "fx2", "fy2",
            (fx2, fy2) => [.. Invasions(0.5 + 0.3 * fx2, 0.28 * fy2, 0.2, 0.1), .. Flips(0.3 * fx2 - 0.5, 0.28 * fy2)],
            "E0 transcritical", "E0 flip,E0 transcritical", "Ex flip,Ex transcritical", "Ey transcritical", "E0 flip", "Ey flip");
        Thresholds(new(study, 2), "d", "e", (d, e) => [d - (e - 1), e > 2 ? d - e * e / 4 : 1], "E0 transcritical", "fold");
    }

    [Fact]
    public void Rows_depend_on_neither_the_block_nor_the_vector()
    {
        var study = Model("ode", PredatorAndPrey.Replace("-v", "-m*v"), "nonnegative", "p: 1, m: 1")
            + $"grid: {{p: {{from: 0, to: 1, count: 11}}, m: {{from: 0.5, to: 2, count: 7}}}}\n{Locate}";
        var whole = new Computed(study);
        Assert.Equal(["fold", "hopf", "transcritical"], whole.Boundaries.Select(row => row.Label("type")).Distinct().Order());
        Assert.Equal(whole.Text, new Computed(study, new SimdDevice(128), blockPoints: 5).Text);

        // With a long run the sweep's lists are not kept, and each point is searched again.
        Assert.Equal(whole.Boundaries.Select(row => row.ToString()),
            new Computed($"{study}longrun: {{transient: 1, observe: 1, max_steps: 300}}", blockPoints: 13).Boundaries
                .Select(row => row.ToString()));
    }

    [Fact]
    public void A_model_too_large_to_search_is_refused()
    {
        var study = "model: {kind: map, parameters: {p: 1}, equations: {'x[i = 1..65]': 'p*x[i]'}, initial: {x: 1}}\n"
            + $"grid: {{p: {{from: 0, to: 2, count: 3}}}}\n{Locate}";
        Assert.Contains("up to 64 variables", Assert.Throws<InputException>(() => StudyReader.Parse(study)).Message);
    }

    // Every row must lie on a curve, and each step over which a curve's formula changes sign must have that curve's rows.
    private static void Thresholds(Computed found, string x, string y, Func<double, double, double[]> curves,
        params string[] labels)
    {
        var (side, expected) = ((int)Math.Sqrt(found.Points.Count), 0);
        foreach (var (index, point) in found.Points.Index())
        {
            foreach (var next in new[] { index + 1, index + side }.Where(next => next < found.Points.Count))
            {
                var to = found.Points[next];
                if (to[x] != point[x] && to[y] != point[y])
                    continue;
                var along = to[x] != point[x] ? x : y;
                for (var k = 0; k < labels.Length; k++)
                {
                    double Level(double at) => (along == x ? curves(at, point[y]) : curves(point[x], at))[k];

                    // A crossing on a point belongs to the step that begins there.
                    var (from, until) = (point[along] - 1e-9, to[along] + (next % side == side - 1 && next == index + 1
                        || next / side == side - 1 && next != index + 1 ? 1e-9 : -1e-9));
                    var cuts = Enumerable.Range(0, 65).Select(cut => from + (until - from) * cut / 64).ToList();
                    var roots = cuts.Zip(cuts.Skip(1)).Where(cut => Level(cut.First) > 0 != Level(cut.Second) > 0)
                        .Select(cut => Bisect(Level, cut.First, cut.Second)).Where(root => Math.Abs(Level(root)) < 1e-9);
                    foreach (var root in roots)
                    {
                        var rows = found.Boundaries.Where(row => row["point"] == index && row.Label("along") == along
                            && Math.Abs(row[along] - root) <= 1e-9 * root).Select(Title);
                        Assert.Equal((root, labels[k]), (root, string.Join(',', rows.Order())));
                        expected += rows.Count();
                    }
                }
            }
        }

        Assert.InRange(expected, side, int.MaxValue);
        Assert.Equal(expected, found.Boundaries.Count);
    }

    // A fold may have the name of either of its equilibria.
    private static string Title(Row row) => row.Label("type") == "fold" ? "fold" : $"{row.Label("name")} {row.Label("type")}";

    private static string Model(string kind, string equations, string domain, string parameters = "p: 1")
    {
        var starts = equations.Split(';').Select(equation => $"{equation.Split(':')[0].Trim()}: 0.3");
        return Inline(kind, equations, string.Join(", ", starts), parameters, domain);
    }

    private static List<Row> Along(string kind, string equations, double from, double to, int count = 20,
        string domain = "real") =>
        new Computed(Model(kind, equations, domain)
            + $"grid: {{p: {{from: {Text(from)}, to: {Text(to)}, count: {count}}}}}\n{Locate}")
            .Boundaries;

    private static List<Row> Of(string model, string axis) =>
        new Computed($"model: {model}\ngrid: {{{axis}}}\n{Locate}").Boundaries;

    // The rows' types and criticalities, in order of the axis and then of the alphabet.
    private static void Expect(List<Row> rows, string axis, params (string Kind, double At)[] expected)
    {
        var found = rows.Select(row => (Kind: $"{row.Label("type")} {row.Label("criticality")}".Trim(), At: row[axis]))
            .OrderBy(row => (float)row.At).ThenBy(row => row.Kind, StringComparer.Ordinal).ToList();
        Assert.True(expected.Select(row => row.Kind).SequenceEqual(found.Select(row => row.Kind)), string.Join(", ", found));
        foreach (var (want, have) in expected.Zip(found))
            Near(want.At, have.At, 1e-9, want.At == 0 ? 1e-11 : 0, want.Kind);
    }
}
