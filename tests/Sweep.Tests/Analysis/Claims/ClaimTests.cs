using Sweep.Studies;
using static Sweep.Tests.Analysis.Systems;

namespace Sweep.Tests.Analysis.Claims;

public class ClaimTests
{
    // r is 0.1 to 3.4 in tenths. E1 exists above 1 and is stable below 3; both are on the grid, and undecided.
    private const string Logistic = "model: logistic\ngrid: {r: {from: 0.1, to: 3.4, step: 0.1}}\n";

    [Theory]
    [InlineData("r > 1.05 and r < 2.95", "stable(E1) and reached(E1) and n_stable == 1", 19, 0, 0)]
    [InlineData("r > 1.05", "stable(E1)", 24, 4, 1)]
    [InlineData("r > 1.05", "not stable(E1)", 24, 19, 1)]
    [InlineData("r > 1.05", "leading < 1", 24, 4, 1)]
    [InlineData("r > 1.05", "stable(E1) or r > 2", 24, 0, 0)]
    [InlineData("r < 1.05", "not exists(E1)", 10, 0, 1)]
    [InlineData("r < 0.95", "stable(E1)", 9, 9, 0)]
    [InlineData("r > 3.05", "period == 2", 4, 0, 0)]
    [InlineData("r > 2.55", "attractor == \"cycle\"", 9, 4, 1)]
    [InlineData("3*r < 0.9", "r < 0.25", 3, 0, 1)]
    [InlineData("r + 0.1 <= 0.3", "r < 0.15", 2, 0, 1)]
    [InlineData("r == 0.3", "stable(E0)", 1, 0, 0)]
    [InlineData("r > 9", "stable(E0)", 0, 0, 0)]
    [InlineData("r > 1.05", "if(r < 2.5, stable(E1), not stable(E1))", 24, 5, 1)]
    [InlineData("r > 1.05 and r < 2.95", "abs(final_x - (1 - 1/r)) < 1e-7", 19, 0, 0)]
    public void Each_point_is_upheld_violated_or_undecided(string when, string then, int tested, int violated, int undecided)
    {
        var computed = new Computed($"{Logistic}claims:\n  c:\n    when: {when}\n    then: {then}", blockPoints: 7);
        Assert.Equal(new(tested, violated, undecided), computed.Claims["c"]);
        Assert.Equal(violated, computed[TableKind.Counterexamples].Count);
        Assert.All(computed[TableKind.Counterexamples], row => Assert.Equal(computed.Points[(int)row["point"]]["r"], row["r"]));
    }

    [Theory]
    [InlineData("final_x < 10")]
    [InlineData("not final_x > 10")]
    [InlineData("stable(E0)")]
    [InlineData("n_stable == 0")]
    [InlineData("log(r - 9) < 0")]
    [InlineData("not log(r - 9) < 0")]
    public void A_result_that_is_null_decides_nothing(string then) => Assert.Equal(new(1, 0, 1), new Computed(
        Inline("map", "x: r*x*(2 + sin(t))", "x: 1", "r: 3", equilibria: "E0: {}") + $"claims: {{c: {then}}}").Claims["c"]);

    [Fact]
    public void A_global_claim_needs_every_start() => Assert.Equal(new(2, 1, 0), new Computed("""
        model: stage-harvest-scaled
        grid: {d: [1/2, 33/16]}
        initial: {x: {from: 1e-3, to: 10, scale: log}, y: {from: 1e-3, to: 10, scale: log}}
        longrun: {starts: 64}
        claims: {c: reached(E2)}
        """).Claims["c"]);

    [Fact]
    public void Columns_read_parameters_results_and_each_other() => Assert.All(
        new Computed(Logistic + "columns: {twice: 2*r, swing: max_x - min_x, both: twice*swing, half: period/2}").Points, point =>
        {
            Assert.Equal(2 * point["r"] * (point["max_x"] - point["min_x"]), point["both"]);
            Assert.Equal(point["r"] > 3 ? 1 : double.NaN, point["half"]);
        });

    [Fact]
    public void A_filter_drops_a_points_rows_from_every_table_but_not_from_the_counts()
    {
        var computed = new Computed(Logistic + """
            stability: true
            longrun: {record: {last: 3}}
            claims: {c: r < 0.25}
            output: {where: period > 1}
            """, blockPoints: 8);
        Assert.Equal([3.1, 3.2, 3.3, 3.4], computed.Points.Select(point => point["r"]));
        Assert.Equal([30, 30, 31, 31, 32, 32, 33, 33], computed.Equilibria.Select(row => row["point"]));
        Assert.Equal(12, computed[TableKind.Trajectories].Count);
        Assert.Equal(new(34, 32, 0), computed.Claims["c"]);
    }
}
