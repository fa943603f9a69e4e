using static Sweep.Tests.Analysis.Events.Hybrid;
using static Sweep.Tests.Analysis.Systems;

namespace Sweep.Tests.Analysis.Events;

public class TimedEventTests
{
    private static readonly string PulseHarvest =
        Population("ode", "N: r*N*(1 - N/K)", "N: K/2", "r: 0.8, K: 1000, p: 0.3, T: 0.7")
        + With("harvest: {every: T, set: {N: (1 - p)*N}}");

    // 1 / N is linear between harvests, so the stroboscopic map is a Beverton-Holt one.
    [Theory]
    [InlineData("solver: auto")]
    [InlineData("solver: stiff")]
    [InlineData("solver: rk4, dt: 0.013")]
    public void Pulse_harvest_meets_its_closed_form(string solver)
    {
        var rows = new Computed(PulseHarvest + $$"""
            grid: {p: [0.1, 0.3], K: [1e-6, 1e9]}
            longrun: {{{solver}}, transient: 210, observe: 112, measure: [final, mean, range, attractor, floquet, lyapunov]}
            """).Points;
        Assert.All(rows, row =>
        {
            var (kept, growth, capacity) = (1 - row["p"], Math.Exp(0.8 * 0.7), row["K"]);
            var after = capacity * (kept * growth - 1) / (growth - 1);
            Labelled(row, "attractor", "cycle");
            Near(0.7, row["period"], 1e-15);
            Near(after, row["final_N"], 1e-6);
            Near(after, row["min_N"], 1e-6);
            Near(after / kept, row["max_N"], 1e-6);
            Near(capacity * (1 + Math.Log(kept) / (0.8 * 0.7)), row["mean_N"], 1e-6);
            Near(1 / (kept * growth), row["multiplier"], 1e-6);
            Near(-Math.Log(kept * growth) / 0.7, row["lyapunov"], 1e-5);
        });
    }

    [Fact]
    public void A_harvest_that_outruns_growth_ends_in_extinction_and_one_of_nothing_is_no_forcing()
    {
        var rows = new Computed(PulseHarvest + "grid: {p: [0, 0.2, 0.45]}").Points;
        Assert.Equal(["fixed-point", "cycle", "extinct"], rows.Select(row => row.Label("attractor")));
        Assert.Equal(["ok", "time-dependent", "time-dependent"], rows.Select(row => row.Label("status")));
    }

    [Fact]
    public void Skipped_turns_of_a_cycle_keep_its_phase_and_mean()
    {
        var row = Only(PulseHarvest + "longrun: {transient: 7e4, observe: 7e6, measure: [final, mean]}");
        Labelled(row, "status", "ok");
        Near(1000 * (0.7 * Math.Exp(0.56) - 1) / (Math.Exp(0.56) - 1), row["final_N"], 1e-6);
        Near(1000 * (1 + Math.Log(0.7) / 0.56), row["mean_N"], 1e-6);
    }

    // The logistic map at 4 has the exponent log 2, and at 3.2 a cycle of two with the multiplier 4 + 2 r - r².
    [Fact]
    public void Kicks_alone_double_the_period_and_bring_chaos()
    {
        var rows = new Computed(Inline("ode", "x: 0", "x: 0.3", "r: 4") + With("kick: {every: 0.5, set: {x: r*x*(1 - x)}}") + """
            grid: {r: [3.2, 4]}
            longrun: {transient: 100, observe: 2000, measure: [attractor, floquet, lyapunov]}
            """).Points;
        Near(1, rows[0]["period"], 1e-15);
        Near(4 + 2 * 3.2 - 3.2 * 3.2, rows[0]["multiplier"], 1e-7);
        Labelled(rows[1], "attractor", "chaotic");
        Near(2 * Math.Log(2), rows[1]["lyapunov"], 0.01);
    }

    [Theory]
    [InlineData("solver: auto")]
    [InlineData("solver: rk4, dt: 0.07")]
    [InlineData("solver: rk4, dt: 0.1")]
    public void Each_time_fires_once_whatever_the_legs_and_steps(string solver)
    {
        var row = Only(Inline("ode", "n: 0; m: 0", "n: 0, m: 0")
            + With("tick: {every: 0.1, first: 0, set: {n: n + 1}}", "some: {at: [300.3, 0, 0.3, 7, 301], set: {m: m + 1}}")
            + $"longrun: {{{solver}, transient: 0.3, observe: 300, measure: [final, lyapunov]}}");
        Assert.Equal((3004, 4), (row["final_n"], row["final_m"]));
    }

    [Theory]
    [InlineData("ode", "x: 0; y: 0")]
    [InlineData("map", "x: x; y: y")]
    public void Events_at_one_time_fire_in_file_order_and_each_reads_the_values_before_it(string kind, string equations)
    {
        var row = Only(Inline(kind, equations, "x: 1, y: 2")
            + With("swap: {at: [3], set: {x: y, y: x}}", "grow: {every: 3, set: {x: 10*x + t}}")
            + "longrun: {transient: 3, observe: 0, measure: [final]}");
        Assert.Equal((23, 1), (row["final_x"], row["final_y"]));
    }

    [Theory]
    [InlineData("ode", "N: N*(1 - N)")]
    [InlineData("map", "N: 2*N/(1 + N)")]
    public void An_orbit_at_rest_still_meets_a_late_event_and_one_that_is_wiped_out_is_extinct(string kind, string equation)
    {
        var row = Only(Population(kind, equation, "N: 0.5") + With("cull: {at: [5000], set: {N: 0}}")
            + "longrun: {transient: 4000, observe: 2000}");
        Labelled(row, "attractor", "extinct");
        Labelled(row, "status", "ok");
        Near(0.5, row["mean_N"], 2e-3);
    }

    [Fact]
    public void A_run_that_ends_before_its_periodic_events_begin_has_no_label()
    {
        var row = Only(Population("ode", "N: N*(1 - N)", "N: 0.5") + With("cull: {every: 1, first: 1e6, set: {N: N/2}}"));
        Labelled(row, "attractor", "unresolved");
    }

    [Fact]
    public void A_total_that_an_event_breaks_is_not_conserved()
    {
        var row = Only(Population("ode", "a: b - a; b: a - b", "a: 1, b: 0")
            + With("dilute: {every: 1, set: {a: 0.9*a + 1, b: 0.9*b}}") + "longrun: {measure: [final, attractor, floquet]}");
        Near(10, row["final_a"] + row["final_b"], 1e-7);
        Near(0.9, row["multiplier"], 1e-6);
    }

    // A linear map with a top-up every third step: x comes back as a³ x + 1.
    [Fact]
    public void A_map_is_forced_by_its_periodic_events()
    {
        var row = Only(Inline("map", "x: 0.8*x", "x: 1") + With("add: {every: 3, set: {x: x + 1}}")
            + "longrun: {transient: 300, observe: 300, measure: [final, attractor, floquet, lyapunov]}");
        Assert.Equal(3, row["period"]);
        Near(1 / (1 - 0.512), row["final_x"], 1e-14);
        Near(0.512, row["multiplier"], 1e-12);
        Near(Math.Log(0.8), row["lyapunov"], 1e-12);
    }

    // x' = -x(t - 1) with no past has the solution Σ (-1)^k (s - k)^k / k! at a time s after a unit jump.
    [Theory]
    [InlineData("solver: auto")]
    [InlineData("solver: stiff")]
    [InlineData("solver: rk4, dt: 0.03")]
    public void A_dde_feels_a_jump_again_after_each_delay(string solver)
    {
        static double After(double s) => Enumerable.Range(0, (int)s + 1)
            .Sum(k => Enumerable.Range(1, k).Aggregate(1.0, (term, j) => term * (k - s) / j));
        var row = Only(Inline("dde", "x: -x(t - 1)", "x: 0") + With("push: {at: [0.37, 2.9], set: {x: x + 1}}")
            + Until(6, solver));
        Near(After(6 - 0.37) + After(6 - 2.9), row["final_x"], 0, 1e-7);
    }

    [Theory]
    [InlineData("N - 2", "left-domain")]
    [InlineData("log(-N)", "undefined")]
    [InlineData("exp(1000*N)", "overflow")]
    public void An_event_that_leaves_the_domain_gets_a_status(string value, string status) =>
        Labelled(Only(Population("ode", "N: 1 - N", "N: 1") + With($"take: {{at: [1], set: {{N: {value}}}}}") + Until(50)),
            "status", status);
}
