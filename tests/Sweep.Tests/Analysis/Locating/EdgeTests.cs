using static Sweep.Tests.Analysis.Systems;

namespace Sweep.Tests.Analysis.Locating;

public class EdgeTests
{
    internal const string Schaefer = """
        model: {kind: ode, parameters: {r: 1, F: 0.1}, equations: {N: r*N*(1 - N/10) - F*N}, initial: {N: 5}, domain: nonnegative}

        """;

    // One step from 0 leaves x = F + a standard normal draw.
    internal const string Shifted = """
        model: {kind: map, parameters: {F: 0}, random: {z: "normal(0, 1)"}, equations: {x: F + z}, initial: {x: 0}}
        longrun: {transient: 0, observe: 1, measure: [final], replicates: 4000}

        """;

    private static List<Row> Edges(string condition, string axis = "{from: 0, to: 1.2, count: 13}") => new Computed(
        $"{Schaefer}stability: true\ngrid: {{F: {axis}}}\nlocate: {{along: F, edges: {{e: '{condition}'}}}}").Boundaries;

    private static void AssertFound(List<Row> rows, double tolerance, params (string Type, double At)[] expected)
    {
        Assert.Equal(expected.Select(each => each.Type), rows.Select(row => row.Label("type")));
        foreach (var (row, (_, at)) in rows.Zip(expected))
            Near(at, row["F"], tolerance);
    }

    [Theory]
    [InlineData("{from: 0, to: 1.2, count: 13}")]
    [InlineData("{from: 1.2, to: 0, count: 8}")]
    [InlineData("{from: 1e-9, to: 1000, count: 3, scale: log}")]
    [InlineData("[0, 0.01, 0.5, 7]")]
    public void An_edge_is_found_on_any_kind_of_axis(string axis) =>
        AssertFound(Edges("exp(F) > 2", axis), 1e-11, ("edge", Math.Log(2)));

    [Fact]
    public void A_long_run_gives_its_edge_on_each_line_and_along_each_axis()
    {
        var rows = new Computed(Schaefer + """
            grid: {r: {from: 0.7, to: 1, count: 2}, F: {from: 0, to: 0.65, count: 14}}
            longrun: {transient: 300, observe: 10, measure: []}
            locate: {edges: {low: mean(N) < 4.4}}
            """).Boundaries;
        Assert.Equal([7, 8, 9, 10, 11, 25], rows.Select(row => row["point"]));
        Assert.Equal(["F", "r", "r", "r", "r", "F"], rows.Select(row => row.Label("along")));
        Assert.All(rows, row => Near(0.56, row["F"] / row["r"], 1e-7));
    }

    // Stability is undecided on the boundary itself, which here is between points, at a midpoint and on a point.
    [Theory]
    [InlineData("[0.3, 0.9, 1.07]")]
    [InlineData("[0.5, 1.5]")]
    [InlineData("[0.5, 1, 1.5]")]
    [InlineData("[1.5, 1, 0.5]")]
    public void A_narrow_gap_makes_one_crisp_edge(string axis) => AssertFound(Edges("stable(E0)", axis), 1e-7, ("edge", 1));

    [Fact]
    public void A_null_at_one_point_is_no_change() => Assert.Empty(Edges("(F - 0.5)/(F - 0.5) > 0"));

    [Fact]
    public void The_border_of_a_null_region_is_no_crisp_edge() =>
        AssertFound(Edges("sqrt(0.55 - F) < 9"), 1e-7, ("unidentified", 0.55));

    [Fact]
    public void A_wide_gap_within_one_step_has_two_borders() =>
        AssertFound(Edges("(F - 0.45)/sqrt((F - 0.43)*(F - 0.48)) > 0"), 1e-7, ("unidentified", 0.43), ("unidentified", 0.48));

    [Fact]
    public void An_edge_is_told_from_a_null_region_in_the_same_step() =>
        AssertFound(Edges("sqrt(0.48 - F) > 0.2"), 1e-7, ("edge", 0.44), ("unidentified", 0.48));

    [Fact]
    public void A_null_does_not_matter_where_the_rest_decides() =>
        AssertFound(Edges("F < 0.25 and sqrt(0.55 - F) < 9"), 1e-12, ("edge", 0.25));

    [Fact]
    public void Runs_that_fail_make_no_crisp_edge()
    {
        var row = Assert.Single(new Computed("""
            model: {kind: ode, parameters: {a: 1}, equations: {x: a*x^2}, initial: {x: 1}}
            grid: {a: {from: 0.3, to: 1.5, count: 3}}
            longrun: {transient: 1, observe: 0, measure: [final]}
            locate: {edges: {positive: final_x > 0}}
            """).Boundaries);
        Assert.Equal("unidentified", row.Label("type"));
        Near(1, row["a"], 1e-5);
    }

    [Fact]
    public void The_luck_of_a_points_starts_is_no_edge()
    {
        var rows = new Computed("""
            model: {kind: map, parameters: {a: 1}, equations: {x: "if(x > 0, 1, -1) + 0*a"}, initial: {x: 1}}
            initial: {x: {from: -1, to: 1}}
            grid: {a: {from: 0, to: 1, count: 20}}
            longrun: {starts: 3, transient: 5, observe: 5}
            locate: {edges: {upper: final_x > 0}}
            """).Boundaries;
        Assert.NotEmpty(rows);
        Assert.All(rows, row => Assert.Equal("unidentified", row.Label("type")));
    }

    [Fact]
    public void A_risk_is_under_its_limit_at_the_edge_and_over_it_just_beyond()
    {
        const string Risk = "columns: {risk: final_x > 3}\n";
        var row = Assert.Single(new Computed(
            Shifted + Risk + "grid: {F: {from: 0, to: 3, count: 4}}\nlocate: {edges: {safe: risk < 0.05}}").Boundaries);
        Assert.Equal("edge", row.Label("type"));

        // The normal's 95% quantile, to four standard errors of a sample's.
        Near(3 - 1.6448536, row["F"], 0, 4 * Math.Sqrt(0.05 * 0.95 / 4000) / 0.1031356);
        var sides = new Computed($"{Shifted}{Risk}grid: {{F: [{Text(row["F"])}, {Text(row["F"] + 1e-3)}]}}").Points;
        Assert.True(sides[0]["risk"] < 0.05 && sides[1]["risk"] >= 0.05);
    }
}
