using Sweep.Tests.Studies;
using static Sweep.Tests.Analysis.Systems;

namespace Sweep.Tests.Analysis.Stochastic;

public class DrawTests
{
    private const string Long = "longrun: {transient: 0, observe: 1e6, measure: [final]}\n";

    [Theory]
    [InlineData("normal(3, 2)", 3, 2)]
    [InlineData("uniform(1, 4)", 2.5, 0.8660254037844386)]
    [InlineData("lognormal(0, 0.5)", 1.1331484530668263, 0.6039005332108811)]
    [InlineData("poisson(16)", 16, 4)]
    [InlineData("binomial(25, 0.2)", 5, 2)]
    public void A_draw_has_its_moments_and_is_independent_of_its_twin_and_of_the_last(string draw, double mean, double sd)
    {
        var row = Only(Inline("map", "x: a", "x: 0") + $"  random:\n    a: {draw}\n    b: {draw}\n    c: {draw}\n" + Long + $$"""
            columns:
              m: mean(x)
              s: sd(x)
              twin: sd(a - b)
              odd: sd(a - c)
              next: sd(a - x)
            """);
        Near(mean, row["m"], 0, 4 * sd / 1000);
        Near(sd, row["s"], 0.006);
        Assert.All(["twin", "odd", "next"], column => Near(Math.Sqrt(2) * sd, row[column], 0.006));
    }

    [Fact]
    public void Equilibria_are_those_of_the_draws_at_their_means()
    {
        var rows = new Computed(Population("map", "N: born + kept", "N: 5") + """
              random:
                luck: lognormal(1, 0.4)
                born: poisson(luck)
                kept: binomial(N, 0.75)
            stability: true
            """).Equilibria;
        Near(4 * Math.Exp(1.08), Assert.Single(rows)["N"], 1e-12);
        Near(0.75, rows[0]["leading"], 1e-12);
    }

    // Survivors of a Poisson number of births are Poisson too.
    [Fact]
    public void Arguments_follow_the_state()
    {
        var row = Only(Population("map", "N: born + kept", "N: 40") + """
              random:
                born: poisson(10)
                kept: binomial(N, 0.75)

            """ + Long + "columns: {m: mean(N), s: sd(N)}");
        Near(40, row["m"], 0.002);
        Near(Math.Sqrt(40), row["s"], 0.01);
    }

    [Fact]
    public void A_recorded_draw_is_the_one_that_the_next_step_uses()
    {
        var rows = new Computed(Inline("map", "x: e + k", "x: 0") + """
              random: {e: "normal(0, 1)", k: poisson(20)}
            longrun: {transient: 5, observe: 20, measure: [final], record: {last: 20, also: [e, k]}}
            """)[Sweep.Studies.TableKind.Trajectories];
        Assert.Equal(rows.SkipLast(1).Select(row => row["e"] + row["k"]), rows.Skip(1).Select(row => row["x"]));
    }

    // Lewontin and Cohen (1969): the growth rate in a random environment is the mean of the logarithm.
    [Fact]
    public void The_exponent_of_a_rare_species_is_its_stochastic_growth_rate()
    {
        var row = Only(Population("map", "N: R*N/(1 + N)", "N: 0") + """
              random: {R: "lognormal(-0.1, 0.5)"}
            longrun: {transient: 0, observe: 1e6, measure: [lyapunov]}
            """);
        Near(-0.1, row["lyapunov"], 0, 0.002);
    }

    [Fact]
    public void Noise_that_takes_a_population_below_zero_is_reported() => Labelled(
        Only(Population("map", "N: 1 + e", "N: 1") + "  random: {e: \"normal(0, 1)\"}\nlongrun: {measure: [final]}"),
        "status", "left-domain");

    [Theory]
    [InlineData("map", "random: {e: §2*poisson(1)}", "must be a distribution")]
    [InlineData("map", "random: {e: §gamma(2)}", "normal(mean, sd)")]
    [InlineData("map", "random: {e: §normal(1)}", "normal(mean, sd)")]
    [InlineData("map", "random: {e: §poisson(-1)}", "at least 0")]
    [InlineData("map", "random: {§e: poisson(f), f: poisson(e)}", "circular")]
    [InlineData("map", "random: {e: poisson(1)}, initial: {x: §e}", "cannot use it")]
    [InlineData("map", "random: {e: poisson(1)}, events: {k: {every: 2, set: {x: §e}}}", "random draw")]
    [InlineData("ode", "§random: {e: poisson(1)}", "kind: sde")]
    [InlineData("ode", "§diffusion: {x: 1}", "kind: sde")]
    [InlineData("sde", "diffusion: {§y: 1}", "no variable")]
    public void Faulty_noise_is_refused(string kind, string keys, string advice) => StudyText.AssertRefused(
        $"model: {{kind: {kind}, equations: {{x: -x/2}}, {keys}}}\nstability: true", advice);
}
