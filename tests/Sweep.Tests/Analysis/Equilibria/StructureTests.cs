using Sweep.Models.Reading;
using Sweep.Studies;
using static Sweep.Tests.Analysis.Systems;

namespace Sweep.Tests.Analysis.Equilibria;

public class StructureTests
{
    // The fisheries' harvest rule ties all the ages together, which leaves too many unknowns for a proof. Pulses leave
    // no equilibria to list.
    public static TheoryData<string> CatalogueModels =>
        [.. Catalogue.Names.Except(["age-structured-fishery", "noisy-fishery", "pulse-vaccination"])];

    [Theory]
    [MemberData(nameof(CatalogueModels))]
    public void The_catalogue_is_proved_without_its_closed_forms(string name)
    {
        var model = Catalogue.Load(name);
        var ranges = model.Parameters.Where(p => p.Default > 0 && p.Name != "amplitude").Select(p =>
            $"{p.Name}: {{from: {Text(Math.Max(p.Default / 3, p.Lower?.Value ?? 0))}, "
            + $"to: {Text(Math.Min(3 * p.Default, p.Upper?.Value ?? 1e300))}}}");
        var unforced = model.Parameters.Any(p => p.Name == "amplitude") ? "set: {amplitude: 0}\n" : "";
        var points = new Computed($"model: {name}\n{unforced}stability: {{equilibria: search}}\n"
            + $"sample: {{count: 256, over: {{{string.Join(", ", ranges)}}}}}").Points;
        Assert.InRange(points.Average(point => point["all_equilibria"]), 0.99, 1);
    }

    [Fact]
    public void Declared_forms_claim_no_proof() =>
        Assert.Equal(double.NaN, Only("model: logistic\nstability: true")["all_equilibria"]);

    // Amounts v a + w b are kept, and the exchange relaxes at k (1/v + 1/w).
    [Fact]
    public void A_total_may_have_parameters_for_weights() => Assert.All(new Computed(
        Population("ode", "a: k*(b - a)/v; b: k*(a - b)/w", "a: 3, b: 1", "k: 2, v: 1, w: 4")
        + "grid: {v: [1e-9, 0.5, 7e9]}\nstability: {eigenvalues: true}").Equilibria.Zip([1e-9, 0.5, 7e9]), pair =>
    {
        var (row, v) = pair;
        Near((3 * v + 4) / (v + 4), row["a"], 1e-13);
        Near(-2 * (1 / v + 0.25), row["eig_re_1"], 1e-13);
        Assert.Equal(double.NaN, row["eig_re_2"]);
    });

    [Theory]
    [InlineData("ode", "S: w*R - b*S*I; I: I*(b*S - 0.1); R: 0.1*I - w*R")]
    [InlineData("map", "S: S + w*R - b*S*I; I: I*(0.9 + b*S); R: 0.1*I + (1 - w)*R")]
    public void An_epidemic_with_waning_immunity_has_its_threshold(string kind, string equations)
    {
        var computed = new Computed(Population(kind, equations, "S: 0.9, I: 0.1, R: 0", "b: 1, w: 0.3")
            + "grid: {b: [0.05, 0.4]}");
        Assert.Equal(["E_S_1", "E_S_I_R_1"], computed.Points.Select(point => point.Label("regime")));
        Assert.All(computed.Points, point =>
            Assert.Equal((1, point.Label("regime")), (point["all_equilibria"], point.Label("reached"))));
        Near(0.75 * 0.3 / 0.4, computed.Equilibria[^1]["I"], 1e-13);
    }

    [Fact]
    public void The_state_in_which_an_outbreak_ends_is_listed_though_it_is_one_of_a_line()
    {
        var point = Only(Population("ode", "S: -2*S*I; I: 2*S*I - I; R: I", "S: 0.99, I: 0.01, R: 0"));
        Assert.Equal(("non-isolated-equilibria", "fixed-point", "E_S_R_1"),
            (point.Label("status"), point.Label("attractor"), point.Label("reached")));
    }

    [Theory]
    [InlineData("x: exp(-x)", 0)]
    [InlineData("x: x^6 - 12*x^5 + 58*x^4 - 144*x^3 + 193*x^2 - 132*x + 36 - y; y: -y", 3)]
    public void Singular_or_fading_roots_are_no_continuum(string equations, double count)
    {
        var point = Only(Inline("ode", equations, "x: 1") + "stability: true");
        Assert.NotEqual("non-isolated-equilibria", point.Label("status"));
        Assert.Equal(count, point["n_equilibria"]);
    }

    // Each rate is 2 (1 - x) times a quotient that is 0/0 at x = 1, where its limit is given.
    [Theory]
    [InlineData("(x - 1)/(1 - exp(-(x - 1)/10))", 10)]
    [InlineData("(0.3*x - 0.3)*(exp(x - 1) - 1)^-1", 0.3)]
    [InlineData("sin(3*(x - 1))/(x - 1)", 3)]
    [InlineData("log(x)/(x - 1)", 1)]
    [InlineData("(x^2.5 - 1)/(x - 1)", 2.5)]
    [InlineData("tanh(2*x - 2)/(x - 1)", 2)]
    [InlineData("(x^3 - 1)/(x^2 - 1)", 1.5)]
    public void A_removable_singularity_has_its_limit(string quotient, double limit)
    {
        var point = Only(Inline("ode", $"x: 2*(1 - x)*({quotient})", "x: 1")
            + "stability: {box: {x: [0.5, 1.5]}}\nlongrun: true");
        Assert.Equal(("ok", "fixed-point", 1), (point.Label("status"), point.Label("attractor"), point["n_equilibria"]));
        Near(-2 * limit, point["leading"], 1e-13);
    }

    [Fact]
    public void A_Hill_term_written_upside_down_has_its_origin() =>
        Labelled(Only(Population("ode", "x: 3/(1 + (1/x)^2.5) - x", "x: 1") + "stability: true"), "regime", "E0+E_x_2");

    [Fact]
    public void A_flat_branch_hides_the_infinite_slope_of_a_root()
    {
        var point = Only(Inline("ode", "x: sqrt(max(x, 0)) - x - 2", "x: 0") + "stability: true");
        Assert.Equal((1, -1, 1), (point["n_stable"], point["leading"], point["all_equilibria"]));
    }

    // Thirteen competitors have 8,192 faces. The weak ones are kept out, and the state is found without any long run.
    [Fact]
    public void Invasions_lead_to_the_stable_state_of_a_large_community()
    {
        var all = Enumerable.Range(0, 13).ToArray();
        var total = string.Join(" + ", all.Select(i => $"x{i}"));
        var equations = string.Join("; ", all.Select(i => $"x{i}: x{i}*({(i % 3 == 0 ? 0.2 : 1)} - 0.9*x{i} - 0.1*({total}))"));
        var stable = new Computed(Population("ode", equations, "") + "stability: true").Equilibria
            .Single(row => row["stable"] == 1);
        Assert.All(all, i => Near(i % 3 == 0 ? 0 : 1 / 1.7, stable[$"x{i}"], 1e-12));
    }

    // Roots crowd towards 0, so no list is whole.
    [Theory]
    [InlineData("n_stable >= 1", 0, 0)]
    [InlineData("n_equilibria < 2", 1, 0)]
    [InlineData("n_equilibria < 1e6", 0, 1)]
    [InlineData("n_stable > 1e6", 0, 1)]
    [InlineData("leading < 0", 0, 0)]
    [InlineData("stable(E_x_1)", 0, 1)]
    [InlineData("exists(E_x_1)", 0, 0)]
    [InlineData("regime != \"none\" or all_equilibria", 0, 1)]
    public void Without_a_proof_a_claim_is_decided_only_if_no_more_equilibria_could_overturn_it(
        string claim, int violated, int undecided)
    {
        var computed = new Computed(Population("ode", "x: sin(1/x)", "x: 1") + $"stability: true\nclaims: {{c: '{claim}'}}");
        Assert.Equal(0, computed.Points[0]["all_equilibria"]);
        Assert.Equal(new(1, violated, undecided), computed.Claims["c"]);
    }

    [Fact]
    public void A_stock_held_on_its_threshold_has_no_proved_regime()
    {
        var point = Only(Population("ode", "x: x*(1 - x) - if(x > 0.5, 0.9*x, 0)", "x: 0.1"));
        Assert.Equal(("fixed-point", null, 0), (point.Label("attractor"), point.Label("regime"), point["all_equilibria"]));
        Assert.Equal(double.NaN, point["n_stable"]);
    }
}
