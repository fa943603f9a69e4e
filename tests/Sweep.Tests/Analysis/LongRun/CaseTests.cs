using Sweep.Studies;
using static Sweep.Tests.Analysis.Systems;

namespace Sweep.Tests.Analysis.LongRun;

/// <summary>The studies of <c>Cases/long-run</c>. Values without a formula are from SciPy, or RK4 in logarithms.</summary>
public class CaseTests
{
    [Theory]
    [InlineData("circle-false-period", "fixed-point, cycle 2")]
    [InlineData("circle-never-quasiperiodic", "quasiperiodic")]
    [InlineData("hastings-powell-small-units", "cycle 122.774")]
    [InlineData("hh-start-on-removable-singularity", "fixed-point")]
    [InlineData("lorenz-transient-chaos", "fixed-point")]
    [InlineData("measles-days-false-chaos", "cycle 2, cycle 730")]
    [InlineData("rotating-cycle-unresolved", "cycle 9.425, cycle 18.85, cycle 37.699")]
    [InlineData("seasonal-sir-unresolved", "cycle 1")]
    [InlineData("seasonal-sir-wrong-basin", "cycle 4, cycle 1")]
    [InlineData("seir-days-unresolved", "fixed-point")]
    [InlineData("sprott-sign-step-underflow", "chaotic")]
    public void The_labels_are_right(string name, string labels) =>
        Assert.Equal(labels.Split(", "), Rows(name).Select(point => double.IsNaN(point["period"]) ? point.Label("attractor")
            : $"{point.Label("attractor")} {Text(Math.Round(point["period"], 3))}").Distinct());

    // This chaos is a long transient. By RK4, 37 of 100 nearby starts have run away by t = 15,000, so rounding decides the fate
    // of any one. With those odds, fewer than 14 of 32 would last once in a hundred tries.
    [Fact]
    public void Chaos_with_rare_excursions_is_named_where_it_lasts()
    {
        var labels = new Computed(File.ReadAllText(CasePath("long-run/sakarya-chaos-unresolved"))
            + "  max_steps: 1e6\ngrid: {c: {from: 1, to: 1.000001, count: 32}}")
            .Points.ConvertAll(point => point.Label("attractor"));
        Assert.All(labels, label => Assert.True(label is "chaotic" or "unresolved", label));
        Assert.InRange(labels.Count(label => label == "chaotic"), 14, 32);
    }

    [Fact]
    public void An_attractor_is_counted_once_whatever_its_turns() =>
        Assert.Equal([1, 2, 1], Rows("angle-attractor-count").Select(point => point["n_attractors"]));

    [Fact]
    public void Dying_species_do_not_stop_a_nonnegative_model()
    {
        var point = Rows("biomodels-759-nonnegative-step-underflow")[0];
        Near(2.03533175e9, point["final_s_Tn"], 1e-7);
        Near(99812.186, point["final_s_M2"], 1e-7);
        Near(9.4434932e7, point["final_s_Th2"], 1e-7);
    }

    // The mean is 2 sqrt(pi s) exp(-s/2) I0(s/2) - 1, here by the Bessel function's asymptotic series.
    [Fact]
    public void A_short_breeding_season_is_not_stepped_over() => Assert.All(Rows("birth-pulse-extinct"), point =>
    {
        Assert.Equal(("cycle", 1), (point.Label("attractor"), point["period"]));
        Near(1 + 0.5 / point["s"] + 9 / (16 * point["s"] * point["s"]), point["mean_N"], 1e-6);
    });

    [Fact]
    public void Every_bell_of_a_pulse_train_is_delivered() =>
        Assert.All(Rows("pulse-train-skipped"), point => Near(100, point["final_x"], 1e-6));

    // The rightmost roots of l + 1 + 0.5 exp(-l tau), by Lambert's function.
    [Fact]
    public void A_long_delay_has_its_exponent() =>
        Assert.All(Rows("dde-lyapunov-step-underflow").Zip([-0.04455, -0.03354, -0.01698]), pair =>
        {
            Labelled(pair.First, "attractor", "fixed-point");
            Near(2.0 / 3, pair.First["final_x"], 1e-7);
            Near(pair.Second, pair.First["lyapunov"], 0.02);
        });

    [Fact]
    public void A_row_does_not_depend_on_the_delays_of_the_others()
    {
        var study = File.ReadAllText(CasePath("long-run/history-depends-on-neighbours"));
        var among = Rows("history-depends-on-neighbours")[1];
        Assert.Equal(Only(study.Replace("[0.01, 0.5, 0.99]", "[0.5]"))["final_x"], among["final_x"]);
        // By the method of steps, with a delay of 50.
        Near(1 - 1 + 0.5 * 0.5 / 2, among["final_x"], 1e-9);
    }

    [Fact]
    public void A_condition_of_an_instant_is_refused() =>
        Assert.Contains("only for an instant", Assert.Throws<InputException>(() => Rows("instant-pulse-ignored")).Message);

    // The cone |z| > |y| is never left.
    [Fact]
    public void Variables_that_fall_together_keep_their_signs()
    {
        var point = Rows("liuchen-false-chaos")[0];
        Assert.Equal(("cycle", true), (point.Label("attractor"), point["max_z"] < 0));
    }

    // No equation has the phase, so the exponent is 0. The others are -3.33e8.
    [Fact]
    public void An_exponent_does_not_depend_on_the_units() => Assert.All(Rows("lyapunov-depends-on-units"), point =>
        Assert.InRange(Math.Abs(point["lyapunov"]), 0, Math.Min(2 * point["lyapunov_error"], 1e6)));

    [Fact]
    public void A_stiff_dde_is_solved() => Assert.All(Rows("stiff-dde-step-limit"), point =>
    {
        Near(0.0178659, point["final_a"], 1e-5);
        Near(0.982134, point["final_c"], 1e-5);
    });

    [Fact]
    public void An_orbit_that_rounding_puts_on_a_repeller_says_so() =>
        Assert.Equal([("ok", "chaotic"), ("on-repeller", "unresolved")],
            Rows("tent-collapses").Select(point => (point.Label("status"), point.Label("attractor"))));

    [Fact]
    public void A_gene_that_is_always_transcribed_survives() =>
        Assert.All(Rows("toggle-molar-false-loss"), point => Labelled(point, "survivors", "u+v"));

    private static List<Row> Rows(string name) => Case("long-run/" + name).Points;
}
