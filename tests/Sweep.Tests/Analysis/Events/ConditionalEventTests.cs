using static Sweep.Tests.Analysis.Events.Hybrid;
using static Sweep.Tests.Analysis.Systems;

namespace Sweep.Tests.Analysis.Events;

public class ConditionalEventTests
{
    private static readonly string Ball = Inline("ode", "h: v; v: -2", "h: 1, v: 0", "e: 0.5")
        + With("bounce: {when: h <= 0, set: {v: -e*v}}");

    [Theory]
    [InlineData("solver: auto")]
    [InlineData("solver: stiff")]
    [InlineData("solver: rk4, dt: 0.01")]
    public void Leaky_integrate_and_fire_meets_its_closed_form(string solver)
    {
        var rows = new Computed(Inline("ode", "v: I*top - v", "v: 0", "I: 2, top: 1")
            + With("spike: {when: v >= top, set: {v: 0}}")
            + $$"""
            grid: {I: [0.9, 1.01, 3], top: [1e-9, 50]}
            longrun: {{{solver}}, transient: 40, observe: 200, measure: [final, range, attractor, lyapunov]}
            """).Points;
        Assert.All(rows, row =>
        {
            var (current, top) = (row["I"], row["top"]);
            Labelled(row, "attractor", current < 1 ? "fixed-point" : "cycle");
            if (current < 1)
                return;
            var period = Math.Log(current / (current - 1));
            Near(period, row["period"], 1e-7);
            Near(top * current * (1 - Math.Exp(-(240 % period))), row["final_v"], 0, 1e-4 * top);
            Near(top, row["max_v"], 1e-12);
            // The tangent vector is the flow itself, whose speed stays between I - 1 and I.
            Assert.InRange(Math.Abs(row["lyapunov"]), 0, period / 200);
        });
    }

    // From one spike to the next, w becomes w a + d with a = exp(-T / tau), where I T - w tau (1 - a) = 1.
    [Fact]
    public void An_adapting_neuron_has_the_period_multiplier_and_exponents_of_its_return_map()
    {
        var row = Only(Inline("ode", "v: I - w; w: -w/tau", "v: 0, w: 0", "I: 2, tau: 3, d: 0.4")
            + With("spike: {when: v >= 1, set: {v: 0, w: w + d}}")
            + "longrun: {transient: 100, observe: 1100, measure: [attractor, floquet, spectrum]}");
        var period = (1 + 0.4 * 3) / 2;
        var decay = Math.Exp(-period / 3);
        var after = 0.4 / (1 - decay);
        var multiplier = decay * (2 - after) / (2 - after * decay);
        Near(period, row["period"], 1e-8);
        Near(multiplier, row["multiplier"], 1e-6);
        Near(0, row["lyapunov_1"], 0, 1e-6);
        Near(Math.Log(multiplier) / period, row["lyapunov_2"], 1e-5);
    }

    // A free cycle's leading exponent is 0 only if a neighbour's late spike is felt again a delay later.
    [Fact]
    public void A_dde_that_spikes_has_a_neutral_direction()
    {
        var row = Only(Inline("dde", "v: 2 - v(t - 0.3)", "v: 0") + With("spike: {when: v >= 1, set: {v: 0}}")
            + "longrun: {transient: 50, observe: 500, measure: [attractor, lyapunov]}");
        Labelled(row, "attractor", "cycle");
        Near(0, row["lyapunov"], 0, 3e-3);
    }

    // The flights last 1, 2 e, 2 e² and so on.
    [Theory]
    [InlineData("solver: auto")]
    [InlineData("solver: rk4, dt: 0.4")]
    public void A_ball_bounces_until_its_bounces_pile_up(string solver)
    {
        var flying = Only(Ball + Until(2.99, solver));
        var (since, speed) = (2.99 - (3 - 1.0 / 64), 1.0 / 128);
        Near(speed * since - since * since, flying["final_h"], 0, 1e-12);
        var rows = new Computed(Ball + "grid: {e: [0.001, 0.5, 0.95]}\n" + Until(100, solver)).Points;
        Assert.All(rows, row => Labelled(row, "status", "events-pile-up"));
    }

    [Theory]
    [InlineData("x: u; u: 0", "when: x > 1, set: {u: -1}", "when: x < 1, set: {u: 1}")]
    [InlineData("x: 1; u: 0", "when: x > 1, set: {x: -1}", "when: x < 0, set: {x: 2}")]
    public void Events_that_set_each_other_off_without_end_get_a_status(string equations, string one, string other) =>
        Labelled(Only(Inline("ode", equations, "x: 0, u: 1") + With($"a: {{{one}}}", $"b: {{{other}}}") + Until(10)),
            "status", "events-pile-up");

    [Theory]
    [InlineData("x > 0.999999", 16)]
    [InlineData("x < 0.999999", 16)]
    [InlineData("x > 1.000001", 0)]
    [InlineData("x > -2", 0)]
    [InlineData("x > 0.5 and y < -0.866", 16)]
    [InlineData("t > 30", 1)]
    [InlineData("sin(40*t) > 0.9999", 637)]
    [InlineData("mod(t + 0.5, 1) < 1e-6", 100)]
    public void A_condition_fires_each_time_that_it_turns_true_however_briefly(string condition, int times)
    {
        var row = Only(Inline("ode", "x: y; y: -x; n: 0", "x: 0, y: 1, n: 0")
            + With($"note: {{when: \"{condition}\", set: {{n: n + 1}}}}") + Until(100, "rtol: 1e-9"));
        Assert.Equal(times, row["final_n"]);
    }

    [Fact]
    public void An_event_sets_off_an_earlier_one_at_the_same_instant()
    {
        var row = Only(Inline("ode", "x: 1; y: 0; z: 0", "x: 0, y: 0, z: 0")
            + With("second: {when: y > 0, set: {z: t}}", "first: {when: x^2 >= 2, set: {y: 1}}") + Until(3));
        Near(Math.Sqrt(2), row["final_z"], 1e-13);
    }

    // v' = exp(v) - 1 takes -log(1 - exp(-v)) to blow up, and its last stretch takes less time than a double can add.
    [Fact]
    public void An_exponential_spike_is_followed_to_its_peak()
    {
        var row = Only(Inline("ode", "v: exp(v) - 1", "v: 1") + With("spike: {when: v >= 40, set: {v: 1}}")
            + "longrun: {transient: 20, observe: 0, measure: [attractor]}");
        Near(-Math.Log(1 - Math.Exp(-1)), row["period"], 1e-7);
    }

    // The stock goes 1.5, 2.25 and 3.375, which is culled to 1.
    [Fact]
    public void A_map_fires_when_a_step_turns_its_condition_true()
    {
        var row = Only(Population("map", "N: 1.5*N", "N: 1") + With("cull: {when: N > 3, set: {N: 1}}")
            + "stability: true\nlongrun: {transient: 30, observe: 30}");
        Assert.Equal((3, 1, 2.25), (row["period"], row["min_N"], row["max_N"]));
        Assert.Equal(0, row["all_equilibria"]);
    }

    // Logistic growth is linear in 1 / N. The step is fixed by dt or dt_max, and the errors of many thresholds are pooled,
    // since each depends on where in a step its events fall.
    [Theory]
    [InlineData("solver: rk4, dt", 4)]
    [InlineData("solver: adaptive, rtol: 0.01, dt_max", 5)]
    [InlineData("solver: stiff, rtol: 0.01, dt_max", 4)]
    public void Each_solver_keeps_its_order_across_events(string solver, int order)
    {
        static double Exact(double top)
        {
            var (n, t, stockings) = (0.2, 0.0, new Queue<double>([1.23, 4.56, 8]));
            while (true)
            {
                var toTop = Math.Log((1 / n - 1) / (1 / top - 1));
                var wait = Math.Min(toTop, stockings.Peek() - t);
                (n, t) = (1 / (1 + (1 / n - 1) * Math.Exp(-wait)), t + wait);
                if (wait < toTop && stockings.Dequeue() == 8)
                    return n;
                n *= wait < toTop ? 0.9 : 0.3;
            }
        }

        double Error(double step) => new Computed(Population("ode", "N: N*(1 - N)", "N: 0.2", "top: 0.7")
            + With("full: {when: N >= top, set: {N: 0.3*N}}", "thin: {at: [1.23, 4.56], set: {N: 0.9*N}}")
            + "grid: {top: {from: 0.6, to: 0.8, count: 64}}\n" + Until(8, $"{solver}: {Text(step)}"))
            .Points.Average(row => Math.Abs(row["final_N"] - Exact(row["top"])));

        Assert.InRange(Math.Log2(Error(0.16) / Error(0.04)) / 2, order - 0.35, order + 0.6);
    }
}
