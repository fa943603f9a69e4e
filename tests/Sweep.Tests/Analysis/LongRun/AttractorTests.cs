using Sweep.Studies;

namespace Sweep.Tests.Analysis.LongRun;

public class AttractorTests
{
    [Theory]
    [InlineData("logistic", 1.000001, 3.564, new[] { 3, 3.44948974278, 3.54409035955, 3.56440726610 })]
    [InlineData("ricker", 0.0001, 2.68, new[] { 2, 2.5264677259, 2.6563532652 })]
    public void A_cascade_of_doublings_has_no_wrong_label(string model, double from, double to, double[] doublings) =>
        Check(FormattableString.Invariant($"model: {model}\ngrid: {{r: {{from: {from}, to: {to}, count: 20000}}}}"), 0.01,
            point =>
            doublings.Count(r => r < point["r"]) is > 0 and var k ? $"cycle {1 << k}" : "fixed-point");

    [Theory]
    [InlineData(3, 1)]
    [InlineData(3.44948974278, 2)]
    [InlineData(3.54409035955, 4)]
    public void Slow_convergence_beside_a_doubling_is_never_misnamed(double doubling, int period) =>
        Check(Map("x: r*x*(1 - x)", "x: 0.3", "r: 3, gap: 0, side: 1") + FormattableString.Invariant($$$"""

            set: {r: {{{doubling}}} + side * gap}
            grid: {gap: {from: 1e-9, to: 1e-2, count: 40, scale: log}, side: [-1, 1], initial_x: {from: 0.05, to: 0.95, count: 12}}
            """), 0.75, point =>
            point["side"] > 0 ? $"cycle {2 * period}" : period == 1 ? "fixed-point" : $"cycle {period}");

    [Fact]
    public void Periods_go_to_256_and_beyond()
    {
        // Feigenbaum's scaling, from the limit 3.56994567187 and the doubling to period 16 at 3.56440726610, places each window.
        double Middle(int doublings) => 3.56994567187 - (3.56994567187 - 3.56440726610) * Math.Pow(4.6692016, 3.5 - doublings);
        var values = string.Join(", ", Enumerable.Range(4, 6).Select(k => FormattableString.Invariant($"{Middle(k)}")));
        Assert.Equal([16, 32, 64, 128, 256, 512],
            new Computed($"model: logistic\ngrid: {{r: [{values}]}}").Points.Select(point => point["period"]));
    }

    [Theory]
    [InlineData(0.1, 6, 1500, 0.01)]
    [InlineData(1.85, 1.865, 24, 0.2)]
    public void Rosenzweig_MacArthur_changes_label_at_its_Hopf_point(double from, double to, int count, double unresolved) =>
        Check(FormattableString.Invariant($$$"""
            model: rosenzweig-macarthur
            set: {r: 1, e: 1, m: 0.3}
            grid: {K: {from: {{{from}}}, to: {{{to}}}, count: {{{count}}}}}
            """), unresolved, point => point["K"] > 1 + 0.6 / 0.7 ? "cycle" : "fixed-point");

    [Fact]
    public void A_weak_focus_is_no_cycle_even_from_close_by() =>
        Check(Ode("x: m*x - y - x*(x^2 + y^2), y: x + m*y - y*(x^2 + y^2)", "x: 0.1, y: 0", "m: 0") + """

            grid: {m: [-1e-2, -1e-3, -1e-4, -1e-5, -1e-6, 0, 1e-3, 1e-2], initial_x: [1e-3, 1e-2, 1]}
            """, 0.5, point => point["m"] > 0 ? "cycle" : "fixed-point");

    // In polar form this is r' = r (1 + m - r²) with a turn of w, so the circle exists exactly for m > 0 and is never locked.
    [Fact]
    public void An_invariant_circle_is_quasiperiodic_and_a_slow_spiral_is_not() =>
        Check(Map("x: g*(x*cos(w) - y*sin(w)), y: g*(x*sin(w) + y*cos(w))", "x: 0.3, y: 0.1", "m: 0, w: 1", "g: 1 + m - x^2 - y^2") + """

            grid: {m: {from: -0.2, to: 0.2, count: 1001}, w: [1, 2.2, 0.37]}
            """, 0.01, point => point["m"] > 0 ? "quasiperiodic" : "fixed-point");

    [Fact]
    public void The_delayed_logistic_map_leaves_its_fixed_point_for_a_circle_at_2()
    {
        var points = new Computed(Map("x: r*x*(1 - y), y: x", "x: 0.2, y: 0.1", "r: 2")
            + "\ngrid: {r: {from: 1.5, to: 2.1, count: 4000}}").Points;
        Assert.All(points, point => Assert.Contains(point.Label("attractor"),
            point["r"] < 2 ? ["fixed-point", "unresolved"] : new[] { "quasiperiodic", "cycle", "unresolved" }));
        Assert.InRange(points.Count(point => point.Label("attractor") == "unresolved"), 0, 39);
        // The circle turns by between a seventh and a sixth, so no locked cycle is shorter than 13.
        Assert.All(points.Where(point => point.Label("attractor") == "cycle"), point => Assert.True(point["period"] >= 13));
    }

    [Fact]
    public void A_slow_spiral_into_a_cycle_is_no_torus() =>
        Check(Map("x: g*(x*cos(w) - y*sin(w)), y: g*(x*sin(w) + y*cos(w)), z: 3.83*z*(1 - z)", "x: 0.1, y: 0, z: 0.5",
            "m: 0, w: 1",
            "g: 1 + m - x^2 - y^2") + "\ngrid: {m: {from: -1e-2, to: -1e-9, count: 30}, initial_x: [1e-4, 1e-2, 0.5]}", 0.1, _ =>
                "cycle 3");

    [Fact]
    public void Two_incommensurate_oscillators_are_quasiperiodic() =>
        Check(Ode("x: x - y - x*(x^2 + y^2), y: x + y - y*(x^2 + y^2), u: u - w*v - u*(u^2 + v^2), v: w*u + v - v*(u^2 + v^2)",
            "x: 1, y: 0, u: 0.5, v: 0.2", "w: 1") + "\ngrid: {w: [sqrt(2), sqrt(3), (1 + sqrt(5))/2, pi, 1.5, 2]}", 0,
            point => point["w"] is 1.5 or 2 ? "cycle" : "quasiperiodic");

    [Fact]
    public void Two_incommensurate_seasons_are_quasiperiodic() =>
        Check(Ode("x: sin(t) + sin(w*t) - x", "x: 1", "w: 1") + "\ngrid: {w: [sqrt(2), pi, 1.5]}", 0,
            point => point["w"] == 1.5 ? "cycle" : "quasiperiodic");

    // Each range spans the end of a cascade of doublings, so it holds long cycles and weak chaos but no torus.
    [Theory]
    [InlineData("map", "x: c*x*(1 - x)", "x: 0.5", "from: 3.84943, to: 3.84944, count: 10000")]
    [InlineData("ode", "x: -y - z, y: x + 0.2*y, z: 0.2 + z*(x - c)", "x: 1, y: 1, z: 0", "from: 4.2042, to: 4.2046, count: 64")]
    public void The_onset_of_chaos_is_no_torus(string kind, string equations, string start, string range) =>
        Assert.Equal(["chaotic", "cycle"], new Computed(Model(kind, equations, start, "c: 1", "")
            + $"\ngrid: {{c: {{{range}}}}}\nlongrun: {{measure: [attractor]}}").Points
            .Select(point => point.Label("attractor")).Where(label => label != "unresolved").Distinct().Order());

    // Mackey and Glass's equation reaches chaos by doublings alone.
    [Fact]
    public void A_flow_beside_its_doublings_is_no_torus() =>
        Assert.DoesNotContain(new Computed("model: mackey-glass\ngrid: {tau: [13.1, 13.2, 13.25, 13.3, 16.4, 16.47, 16.8, 16.82353]}").Points,
            point => point.Label("attractor") == "quasiperiodic");

    [Theory]
    [InlineData("ode", "x: x*(1 - x - 0.5*y), y: y*(g - 0.5*x - y)")]
    [InlineData("map", "x: x*exp(1 - x - 0.5*y), y: y*exp(g - 0.5*x - y)")]
    public void A_rare_invader_keeps_a_saddle_from_passing_for_rest(string kind, string equations)
    {
        var points = new Computed(Model(kind, equations, "x: 1, y: 1e-200", "g: 1", "") + "\ngrid: {g: [0.51, 0.55, 0.6, 1]}")
            .Points;
        Assert.All(points, point => Assert.Equal(("fixed-point", "x+y", "E_x_y_1"),
            (point.Label("attractor"), point.Label("survivors"), point.Label("reached"))));
    }

    [Fact]
    public void A_species_that_was_never_there_does_not_invade()
    {
        var point = new Computed(Ode("x: x*(1 - x - 0.5*y), y: y*(1 - 0.5*x - y)", "x: 0.1, y: 0", "g: 1")).Points[0];
        Assert.Equal(("fixed-point", "x", "E_x_1"), (point.Label("attractor"), point.Label("survivors"), point.Label("reached")));
    }

    [Fact]
    public void The_ghost_of_a_fold_is_not_rest()
    {
        var points = new Computed(Ode("x: x*(-g - (x - 1)^2)", "x: 1.5", "g: 1", "nonnegative")
            + "\ngrid: {g: {from: 1e-14, to: 1e-2, count: 13, scale: log}}").Points;
        Assert.All(points, point => Assert.Contains(point.Label("attractor"), new[] { "extinct", "unresolved" }));
        Assert.Equal("extinct", points[^1].Label("attractor"));
    }

    [Fact]
    public void Underflow_is_not_extinction() =>
        Assert.All(new Computed("model: ricker\ngrid: {r: [8, 9, 20]}").Points,
            point => Assert.Equal(("underflow", "unresolved"), (point.Label("status"), point.Label("attractor"))));

    [Fact]
    public void Deep_crashes_do_not_hide_chaos() =>
        Assert.InRange(new Computed("model: ricker\ngrid: {r: {from: 4.5, to: 6, count: 200}}")
            .Points.Count(point => point.Label("attractor") == "unresolved"), 0, 4);

    [Fact]
    public void A_heteroclinic_loop_is_neither_a_cycle_nor_chaos() =>
        Check(Ode("x: x*(1 - x - a*y - b*z), y: y*(1 - y - a*z - b*x), z: z*(1 - z - a*x - b*y)", "x: 0.3, y: 0.2, z: 0.1",
            "a: 0.8, b: 1.3")
            + "\ngrid: {b: {from: 1.21, to: 1.8, count: 16}}", 1, _ => "unresolved");

    [Theory]
    [InlineData("map", "x: 1.001*x + 1, y: 0.5*y")]
    [InlineData("map", "x: x + 1, y: 1 - y")]
    [InlineData("ode", "x: 0.01*x - y, y: x + 0.01*y")]
    [InlineData("ode", "x: 1, y: 0.1 + sin(x)")]
    public void Unbounded_growth_is_not_chaos(string kind, string equations) =>
        Assert.Contains(new Computed(Model(kind, equations, "x: 1, y: 0.3", "g: 1", "")).Points[0].Label("attractor"),
            new[] { "diverged", "unresolved" });

    [Fact]
    public void A_neutral_orbit_is_a_cycle_with_its_period()
    {
        var point = new Computed(Ode("x: y, y: -4*x", "x: 1, y: 0", "g: 1")).Points[0];
        Assert.Equal("cycle", point.Label("attractor"));
        Assert.Equal(Math.PI, point["period"], 1e-6);
    }

    [Theory]
    [InlineData("S: -0.3*S*I, I: 0.3*S*I - 0.1*I, R: 0.1*I", "S+R")]
    [InlineData("S: 0.05*R - 0.3*S*I, I: 0.3*S*I - 0.1*I, R: 0.1*I - 0.05*R", "S+I+R")]
    public void An_epidemic_with_a_conserved_total_comes_to_rest(string equations, string survivors)
    {
        var point = new Computed(Ode(equations, "S: 0.99, I: 0.01, R: 0", "g: 1", "nonnegative")).Points[0];
        Assert.Equal(("fixed-point", survivors), (point.Label("attractor"), point.Label("survivors")));
    }

    [Fact]
    public void A_species_dying_beside_a_cycle_or_chaos_is_no_survivor()
    {
        var points = new Computed(Map("x: r*x*(1 - x), y: s*y/(1 + x)", "x: 0.3, y: 1", "r: 3, s: 1")
            + "\ngrid: {r: [3.3, 3.9], s: [0.5, 1.5, 1.55]}").Points;
        Assert.Equal(["cycle", "cycle", "cycle", "chaotic", "chaotic", "chaotic"],
            points.Select(point => point.Label("attractor")));
        Assert.All(points, point => Assert.Equal("x", point.Label("survivors")));
    }

    [Fact]
    public void Known_strange_attractors_are_chaotic_and_a_window_between_them_is_a_cycle()
    {
        Assert.Equal("chaotic", new Computed("model: henon\nset: {a: 1.4, b: 0.3}").Points[0].Label("attractor"));
        Assert.Equal(["fixed-point", "chaotic", "cycle", "chaotic", "cycle"],
            new Computed("model: lorenz\ngrid: {rho: [15, 28, 160, 200, 350]}\nlongrun: {transient: 100, observe: 100}")
                .Points.Select(point => point.Label("attractor")));
    }

    [Theory]
    [InlineData("x: 'x*(1 - x) - if(x > 0, 0.8, 0)', y: -y")]
    [InlineData("x: x*(1 - x) - sqrt(x)*y, y: sqrt(x)*y - 0.6*y")]
    [InlineData("x: x*(1 - x) - 3*x*y/(x + y), y: x*y/(x + y) - 0.5*y")]
    public void Quotas_herds_and_ratio_dependence_can_drive_a_stock_extinct(string equations)
    {
        var point = new Computed(Ode(equations, "x: 0.5, y: 3", "g: 1", "nonnegative")).Points[0];
        Assert.Equal(("ok", "extinct"), (point.Label("status"), point.Label("attractor")));
        Assert.Equal(0, point["max_x"], 1e-9);
    }

    [Fact]
    public void A_threshold_harvest_holds_the_stock_at_its_threshold()
    {
        var points = new Computed(Ode("x: 'x*(1 - x) - if(x > g, 0.8*x, 0)'", "x: 0.9", "g: 1")
            + "\ngrid: {g: [0.1, 0.3, 0.5, 0.7]}").Points;
        Assert.All(points, point => Assert.Equal("fixed-point", point.Label("attractor")));
        Assert.All(points, point => Assert.Equal(Math.Max(point["g"], 0.2), point["mean_x"], 1e-7));
    }

    [Fact]
    public void A_cycle_through_a_threshold_has_an_exponent_of_zero()
    {
        var study = Ode("x: x*(1 - x/4) - x*y/(1 + x), y: 'x*y/(1 + x) - 0.3*y - if(y > 1, g*y, 0)'", "x: 0.8, y: 0.2", "g: 1",
            "nonnegative")
            + "\ngrid: {g: [0.05, 0.1, 0.2]}\nlongrun: {transient: 500, observe: 4000, measure: [attractor, lyapunov]";
        Assert.All(new Computed(study + "}").Points, point =>
            Assert.Equal(("cycle", true), (point.Label("attractor"), Math.Abs(point["lyapunov"]) < 1e-3)));
        Assert.All(new Computed(study + ", solver: rk4, dt: 0.05}").Points, point => Assert.Equal(double.NaN, point["lyapunov"]));
    }

    [Theory]
    [InlineData("N: 'if(N > 0, N*(1 - N/g), 0) - 0.5*N'", 0.5)]
    [InlineData("N: 'N*(1 - N/g) - if(N > 0.4*g, 0.8*N, 0)'", 0.4)]
    public void A_guard_or_threshold_does_not_swallow_a_rare_population(string equation, double share) =>
        Assert.All(new Computed(Ode(equation, "N: 1e-11", "g: 1", "nonnegative") + "\ngrid: {g: [1e-3, 1, 1e9]}").Points,
            point => Assert.Equal(("fixed-point", share),
                (point.Label("attractor"), Math.Round(point["final_N"] / point["g"], 5))));

    [Fact]
    public void A_nonnegative_map_that_dips_below_zero_and_returns_is_flagged() =>
        Assert.Equal(["ok", "left-domain"],
            new Computed(Model("map", "x: g - x", "x: 2", "g: 1", "", "nonnegative") + "\ngrid: {g: [3, 1]}")
            .Points.Select(point => point.Label("status")));

    private static string Model(string kind, string equations, string initial, string parameters, string define,
        string domain = "real") =>
        $"model: {{name: unseen, kind: {kind}, domain: {domain}, parameters: {{{parameters}}}, define: {{{define}}}, "
        + $"equations: {{{equations}}}, initial: {{{initial}}}}}";

    private static string Map(string equations, string initial, string parameters, string define = "") =>
        Model("map", equations, initial, parameters, define);

    private static string Ode(string equations, string initial, string parameters, string domain = "real") =>
        Model("ode", equations, initial, parameters, "", domain);

    private static void Check(string study, double unresolved, Func<Row, string> expected)
    {
        var points = new Computed(study).Points;
        var named = points.FindAll(point => point.Label("attractor") != "unresolved");
        var wrong = named.FindAll(point =>
            expected(point) != point.Label("attractor") && expected(point) != $"{point.Label("attractor")} {point["period"]}");
        Assert.True(wrong.Count == 0,
            $"{wrong.Count} wrong labels, such as:\n{string.Join("\n", wrong.Take(3).Select(point => $"{point.Label("attractor")} {point}"))}");
        Assert.InRange(points.Count - named.Count, 0, unresolved * points.Count);
    }
}
