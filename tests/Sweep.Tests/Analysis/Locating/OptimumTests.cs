using static Sweep.Tests.Analysis.Systems;

namespace Sweep.Tests.Analysis.Locating;

public class OptimumTests
{
    [Theory]
    [InlineData("greatest: F*exp(-3*F)", 1.0 / 3, 0.12262648039048077, 1e-7, false)]
    [InlineData("least: abs(F - 0.437) + 1", 0.437, 1, 1e-13, false)]
    [InlineData("greatest: 'if(F < 0.777, F, 0)'", 0.777, 0.777, 1e-13, false)]
    [InlineData("greatest: 1 - (F - 0.01)^2", 0.01, 1, 1e-7, false)]
    [InlineData("greatest: 1 - (F - 0.45)^2", 0.45, 1, 1e-7, false)]
    [InlineData("greatest: F", 1.2, 1.2, 0, true)]
    [InlineData("least: F^2 + 1", 0, 1, 0, true)]
    [InlineData("greatest: F - 1e-30*sqrt(0.55 - F)", 0.55, 0.55, 1e-13, true)]
    public void An_optimum_is_found_at_a_peak_a_corner_a_brink_or_an_end(
        string goal, double at, double value, double tolerance, bool atEnd)
    {
        var row = Assert.Single(new Computed(EdgeTests.Schaefer
            + $"stability: true\ngrid: {{F: {{from: 0, to: 1.2, count: 13}}}}\nlocate: {{optima: {{o: {{{goal}}}}}}}").Optima);
        Near(at, row["F"], 0, tolerance);
        Near(value, row["value"], 1e-12);
        Assert.Equal(atEnd ? 1 : 0, row["at_end"]);
    }

    // Schaefer's yield is greatest at F = r / 2, where it is r K / 4.
    [Theory]
    [InlineData("r: [0.7, 0.83, 1], F: {from: 0, to: 0.65, count: 6}", new[] { 3.0, 9, 16 })]
    [InlineData("F: {from: 0, to: 0.65, count: 6}, r: [0.7, 0.83, 1]", new[] { 9.0, 10, 14 })]
    public void Each_line_has_its_optimum(string grid, double[] best)
    {
        var rows = new Computed(
            EdgeTests.Schaefer + $"grid: {{{grid}}}\n" + """
            longrun: {transient: 300, observe: 10, measure: [], rtol: 1e-11}
            columns: {yield: mean(F*N)}
            locate: {optima: {msy: {greatest: yield}}}
            """, blockPoints: 4).Optima;
        Assert.Equal([0.7, 0.83, 1], rows.Select(row => row["r"]));
        Assert.Equal(best, rows.Select(row => row["point"]));
        Assert.All(rows, row => Near(row["r"] / 2, row["F"], 1e-5));
        Assert.All(rows, row => Near(2.5 * row["r"], row["value"], 1e-9));
    }

    [Fact]
    public void A_line_with_no_value_has_a_row_of_nulls()
    {
        var row = Assert.Single(new Computed(EdgeTests.Schaefer
            + "stability: true\ngrid: {F: {from: 0, to: 1, count: 3}}\nlocate: {optima: {o: {least: sqrt(-1 - F)}}}").Optima);
        Assert.All(["F", "value", "at_end"], column => Assert.True(double.IsNaN(row[column])));
    }

    // With the same draws everywhere, the mean square is least exactly where the sample's mean is 0.
    [Fact]
    public void With_common_noise_the_optimum_is_that_of_the_sample()
    {
        var found = new Computed(EdgeTests.Shifted + """
            grid: {F: {from: -1, to: 2, count: 4}}
            columns: {loss: (final_x - 0.3)^2}
            locate: {optima: {o: {least: loss}}}
            """);
        Near(0.3 - found.Points[1]["final_x"], Assert.Single(found.Optima)["F"], 0, 0.005);
    }
}
