using Sweep.Expressions;
using Sweep.Studies;
using static Sweep.Tests.Analysis.Systems;

namespace Sweep.Tests.Analysis.Equilibria;

/// <summary>Models that defeat a search from many starts. Each value is worked out by hand, or by bisection here.</summary>
public class CaseTests
{
    // y = 2πk and sin x = 0.01πk give two roots for each |k| ≤ 31, and one is stable for 5 ≤ |k| ≤ 31.
    [Fact]
    public void A_box_makes_room_for_all_its_roots() => Proved("box-still-incomplete", (126, 54));

    [Fact]
    public void A_wrapped_map_has_fixed_points_a_whole_turn_on()
    {
        var offset = Math.Asin(2 * Math.PI * (1 - 0.9725) / 1.8) / (2 * Math.PI);
        At(Proved("circle-missed-fixed-point", (2, 1)), "x", 0.5 + offset, 1 - offset);
    }

    [Fact]
    public void An_odd_field_has_mirrored_roots() =>
        AtWithin(Proved("cnn-misses-mirror-root", (3, 0)), "x", 1e-7, [0, -1.1867763, 1.1867763]);

    [Fact]
    public void Equilibria_are_those_within_the_total_of_the_start()
    {
        var found = Proved("conserved-total-no-stability", (1, 1));
        At(found, "B", Math.Sqrt(103) - 1);
        // Within A + B + C = 102 the Jacobian of (B, C) has the trace -(B + 3)/10 and the determinant (2 B + 2)/100.
        Near(-0.2, found.Points[0]["leading"], 1e-12);
    }

    [Fact]
    public void An_enzyme_rests_within_its_total()
    {
        var found = Proved("enzyme-conserved-ok-no-equilibria", (1, 1));
        At(found, "S", 0.4);
        At(found, "C", 1.0 / 3);
    }

    [Fact]
    public void A_branch_that_is_never_taken_does_no_harm()
    {
        var found = Proved("dead-branch", (2, 1), (2, 1), (1, 1));
        At(found, "B", 0, 1, 0, 2 * Math.Exp(-0.3) - 1, 0);
        Assert.Equal(new(1, 0, 0), found.Claims["collapses"]);
    }

    [Fact]
    public void A_root_follows_its_units()
    {
        var v = Bisect(v => -v * v * v / 3 + 0.5 * v + 0.11 - 0.35, -3, -1);
        At(Proved("fhn-scaled-missed", (1, 1), (1, 1)), "v", v, 1e6 * v);
    }

    [Fact]
    public void A_large_community_lists_the_state_that_it_rests_in()
    {
        var found = Case("equilibria/glv-regime-none");
        var point = Assert.Single(found.Points);
        Assert.Equal((1, 0), (point["n_stable"], point["all_equilibria"]));
        Labelled(point, "reached", point.Label("regime"));
        var stable = found.Equilibria.Single(row => row["stable"] == 1);
        Assert.Equal(0, stable["N11"]);
        Near(1 / 1.9, stable["N10"], 1e-12);
    }

    [Theory]
    [InlineData("hh-no-equilibrium", 1)]
    [InlineData("hh-false-equilibrium", 7)]
    public void The_squid_axon_has_one_resting_potential(string name, double current)
    {
        static double Gate(double opening, double closing) => opening / (opening + closing);
        double Rate(double v)
        {
            var m = Gate(0.1 * (v + 40) / (1 - Math.Exp(-(v + 40) / 10)), 4 * Math.Exp(-(v + 65) / 18));
            var h = Gate(0.07 * Math.Exp(-(v + 65) / 20), 1 / (1 + Math.Exp(-(v + 35) / 10)));
            var n = Gate(0.01 * (v + 55) / (1 - Math.Exp(-(v + 55) / 10)), 0.125 * Math.Exp(-(v + 65) / 80));
            return current - 120 * m * m * m * h * (v - 50) - 36 * n * n * n * n * (v + 77) - 0.3 * (v + 54.387);
        }

        At(Proved(name, (1, 1)), "V", Bisect(Rate, -70, -56));
    }

    [Fact]
    public void A_quadratic_system_has_both_of_its_mirrored_roots() =>
        At(Proved("hyperyan-misses-polynomial-root", (3, 0)), "x", 0, -Math.Sqrt(45), Math.Sqrt(45));

    [Fact]
    public void A_steep_lake_is_bistable()
    {
        static double Root(int p, double from, double to) => Bisect(x => 0.01 - 0.8 * x + 1 / (1 + Math.Pow(x, -p)), from, to);
        var found = Proved("lake-missed-pair", (1, 1), (3, 2));
        At(found, "x", Root(8, 0, 0.5), Root(20, 0, 1), Root(20, 1, 1.2), Root(20, 1.2, 1.5));
    }

    [Fact]
    public void A_laser_has_its_roots_in_its_own_units() =>
        At(Proved("large-equilibria-missed", (2, 1)), "n", 1.098e33 * 2.04e-9, 1.4e24 + 1 / (8.4e-13 * 1.927e-12));

    [Fact]
    public void A_reactor_has_isolated_roots()
    {
        var found = Case("equilibria/reactor-false-non-isolated");
        Assert.Equal([1, 3, 1, 1], found.Points.Select(point => point["n_equilibria"]));
        Assert.All(found.Points, point => Assert.Equal(("ok", 1), (point.Label("status"), point["all_equilibria"])));
        Assert.All(found.Equilibria, row =>
            Near(row["c"], found.Points[(int)row["point"]]["Da"] * (1 - row["c"]) * Math.Exp(7.06 * row["c"] / 1.74), 1e-12));
    }

    [Fact]
    public void A_count_on_the_circle_does_not_refute_one_on_the_line() =>
        Assert.Equal(new(1, 0, 1), Case("equilibria/status-hides-doubt").Claims["many"]);

    [Fact]
    public void The_toggle_switch_has_its_stable_state()
    {
        var found = Proved("toggle-no-equilibrium", (1, 1));
        At(found, "u", Bisect(u => 1.25 / (1 + Math.Pow(3.2 / (1 + u * u), 2)) - u, 0, 2));
        Assert.Equal(new(1, 0, 0), found.Claims["has-a-stable-state"]);
    }

    private static Computed Proved(string name, params (double All, double Stable)[] counts)
    {
        var study = File.ReadAllText(CasePath("equilibria/" + name));
        var found = new Computed(study.Replace("output: {tables: [points]}", ""));
        Assert.Equal(counts, found.Points.Select(point => (point["n_equilibria"], point["n_stable"])));
        Assert.All(found.Points, point => Assert.Equal(("ok", 1), (point.Label("status"), point["all_equilibria"])));
        Assert.All(found.Points.Where(point => point.Names.Contains("attractor") && point.Label("attractor") == "fixed-point"),
            point => Assert.NotNull(point.Label("reached")));
        return found;
    }

    private static void At(Computed found, string variable, params double[] expected) =>
        AtWithin(found, variable, 1e-12, expected);

    private static void AtWithin(Computed found, string variable, double tolerance, double[] expected)
    {
        Assert.Equal(expected.Length, found.Equilibria.Count);
        foreach (var (value, row) in expected.Zip(found.Equilibria))
            Near(value, row[variable], tolerance);
    }
}
