using Sweep.Tests.Studies;
using static Sweep.Tests.Analysis.Systems;

namespace Sweep.Tests.Analysis.Stochastic;

public class SdeTests
{
    // Each solution is a function of its Wiener process, which a second model with the same seed gives.
    [Theory]
    [InlineData("0.5*x[i]", "0.8*x[i]", 1)]
    [InlineData("x[i]/2 + sqrt(1 + x[i]^2)", "sqrt(1 + x[i]^2)", 0)]
    public void The_strong_order_is_one(string drift, string diffusion, double start)
    {
        const int Paths = 32;
        double[] Ends(string f, string g, double x, double dt)
        {
            var row = Only($$"""
                model:
                  kind: sde
                  equations: {"x[i = 1..{{Paths}}]": "{{f}}"}
                  diffusion: {"x[i = 1..{{Paths}}]": "{{g}}"}
                  initial: {"x[i = 1..{{Paths}}]": {{x}}}
                longrun: {dt: {{Text(dt)}}, transient: 1, observe: 0, measure: [final]}
                """);
            return [.. Enumerable.Range(1, Paths).Select(i => row[$"final_x{i}"])];
        }

        double Exact(double w) => start == 1 ? Math.Exp(0.5 - 0.32 + 0.8 * w) : Math.Sinh(1 + w);
        double LogError(double dt) => Ends(drift, diffusion, start, dt).Zip(Ends("0", "1", 0, dt))
            .Average(path => Math.Log(Math.Abs(path.First - Exact(path.Second))));

        Assert.InRange((LogError(1e-2) - LogError(1e-5)) / Math.Log(1000), 0.88, 1.12);
    }

    // The stationary law of the stochastic logistic is a gamma distribution, and that of the square-root process another.
    [Theory]
    [InlineData("N*(1 - N)", "0.5*N", 0.875, 0.33071891388307384)]
    [InlineData("0.3 - N", "sqrt(N)", 0.3, 0.3872983346207417)]
    public void A_population_has_its_stationary_moments_and_stays_nonnegative(
        string drift, string diffusion, double mean, double sd)
    {
        var row = Only(Population("sde", $"N: {drift}", "N: 1") + $$"""
              diffusion: {N: {{diffusion}}}
            longrun: {dt: 0.01, transient: 10, observe: 1e5, measure: [mean, range]}
            columns: {s: sd(N)}
            """);
        Labelled(row, "status", "ok");
        Near(mean, row["mean_N"], 0.02);
        Near(sd, row["s"], 0.02);
        Assert.InRange(row["min_N"], 0, mean);
    }

    // Euler's drift would add dt / 2 to a damping of 0.05, and so a quarter to the variance.
    [Fact]
    public void A_lightly_damped_oscillator_keeps_its_variance()
    {
        var row = Only(Inline("sde", "x: v; v: -x - 0.1*v", "x: 0, v: 0") + """
              diffusion: {v: 1}
            longrun: {dt: 0.02, transient: 100, observe: 2e5, measure: [final]}
            columns: {s: sd(x)}
            """);
        Near(Math.Sqrt(5), row["s"], 0.02);
    }

    [Fact]
    public void The_exponent_of_geometric_Brownian_motion_has_Itos_correction()
    {
        var row = Only(Inline("sde", "x: 0.1*x", "x: 0") + """
              diffusion: {x: x}
            longrun: {dt: 0.005, transient: 0, observe: 4e4, measure: [lyapunov]}
            """);
        Near(0.1 - 0.5, row["lyapunov"], 0, 0.02);
    }

    // By reflection, the greatest of a Wiener process up to time 1 is distributed as its magnitude then.
    [Fact]
    public void Extremes_between_steps_are_not_missed()
    {
        var row = Only(Inline("sde", "x: 0", "x: 0") + """
              diffusion: {x: 1}
            longrun: {dt: 0.25, transient: 0, observe: 1, replicates: 100000, measure: [range]}
            columns: {low: least(2*x), risk: ever(x < -1)}
            """);
        Near(Math.Sqrt(2 / Math.PI), row["max_x"], 0.01);
        Near(-2 * Math.Sqrt(2 / Math.PI), row["low"], 0.01);
        Near(0.3173105078629141, row["risk"], 0, 0.006);
    }

    // A drift of 2 takes half a unit of time, on average, to carry the state up by 1, whatever the noise.
    [Fact]
    public void Events_fire_along_a_path()
    {
        var row = Only(Inline("sde", "v: 2; n: 0", "v: 0, n: 0") + """
              diffusion: {v: 0.5}
              events:
                spike: {when: v >= 1, set: {v: v - 1}}
                tick: {every: 0.337, set: {n: n + 1}}
            longrun: {dt: 0.01, transient: 0, observe: 1e4, measure: [final]}
            columns: {spikes: count(spike)}
            """);
        Assert.Equal(Math.Floor(1e4 / 0.337), row["final_n"]);
        Near(2e4, row["spikes"], 0.01);
    }

    [Theory]
    [InlineData("longrun: §{measure: [final]}", "needs a step")]
    [InlineData("longrun: {measure: [final], dt: 0.1, §solver: stiff}", "one method")]
    public void A_study_gives_an_sde_its_step_and_no_solver(string keys, string advice) =>
        StudyText.AssertRefused("model: {kind: sde, equations: {x: -x}, diffusion: {x: 1}}\n" + keys, advice);
}
