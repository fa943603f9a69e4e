using System.Globalization;
using Sweep.Studies;
using static Sweep.Tests.Studies.StudyText;

namespace Sweep.Tests.Studies;

public class GridTests
{
    private const string Model = "model: {kind: map, parameters: {a: 1, b: 1, c: 1, d: 1}, equations: {x: a*x}}\n";

    [Theory]
    [InlineData("{from: 0, to: 0.9, step: 0.1}", new double[] { 0, 0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9 })]
    [InlineData("{from: 0.1, to: 0.75, step: 0.2}", new double[] { 0.1, 0.3, 0.5, 0.7 })]
    [InlineData("{from: 0.3, to: -0.05, step: -0.1}", new double[] { 0.3, 0.2, 0.1, 0 })]
    [InlineData("{from: 0, to: 1, step: 1/3}", new double[] { 0, 1.0 / 3, 2.0 / 3, 1 })]
    [InlineData("{from: -0.3, to: 0.6, count: 4}", new double[] { -0.3, 0, 0.3, 0.6 })]
    [InlineData("{from: 2, to: 1, count: 3}", new double[] { 2, 1.5, 1 })]
    [InlineData("{from: 2, to: 2, count: 1}", new double[] { 2.0 })]
    [InlineData("{from: 1, to: 1000, count: 4, scale: log}", new double[] { 1.0, 10, 100, 1000 })]
    [InlineData("{from: 3e-3, to: 30, count: 5, scale: log}", new double[] { 0.003, 0.03, 0.3, 3, 30 })]
    [InlineData("{from: 1e200, to: 1e-200, count: 5, scale: log}", new double[] { 1e200, 1e100, 1, 1e-100, 1e-200 })]
    [InlineData("[.5, 1_000, 1/4, '2', 010, −1, 2×10⁻³]", new double[] { 0.5, 1000, 0.25, 2, 10, -1, 0.002 })]
    [InlineData("[1,2,3]", new double[] { 1.0, 2, 3 })]
    [InlineData("[100,200,300]", new double[] { 100.0, 200, 300 })]
    [InlineData("7", new double[] { 7.0 })]
    public void An_axis_has_the_values_that_were_meant(string axis, double[] expected) =>
        Assert.Equal(expected, Axis(axis).Points()[0]);

    [Fact]
    public void Every_value_of_a_long_axis_is_the_double_nearest_its_decimal()
    {
        var expected = Enumerable.Range(0, 50_001)
            .Select(i => double.Parse((-1.7m + i * 0.0001m).ToString(CultureInfo.InvariantCulture), CultureInfo.InvariantCulture))
            .ToList();
        Assert.Equal(expected, Axis("{from: -1.7, to: 3.3, count: 50001}").Points()[0]);
        Assert.Equal(expected, Axis("{from: -1.7, to: 3.3, step: 1e-4}").Points()[0]);
    }

    [Fact]
    public void A_huge_log_axis_meets_its_decades_wherever_a_block_starts()
    {
        var design = Axis("{from: 1e-5, to: 1e5, count: 1e9 + 1, scale: log}");
        Assert.Equal([1e-5, 1e-4, 1e-3, 0.01, 0.1, 1, 10, 100, 1e3, 1e4, 1e5],
            Enumerable.Range(0, 11).Select(decade => design.Points(decade * 100_000_000L, 1)[0][0]));
        var block = design.Points(123_456_789, 1000)[0];
        Assert.Equal(Enumerable.Range(0, 1000).Select(i => design.Points(123_456_789 + i, 1)[0][0]), block);
        Assert.Equal(1, block[999] / Math.Pow(10, -5 + 1.23457788), 1e-14);
    }

    [Fact]
    public void Any_range_of_a_grid_is_that_of_nested_loops()
    {
        var design = FirstSweep(Model + "grid: {c: [1, 2, 3], a: [4], d: [5, 6, 7, 8, 9], b: [10, 11]}").Design;
        var rows = (from c in new double[] { 1, 2, 3 }
                    from d in new double[] { 5, 6, 7, 8, 9 }
                    from b in new double[] { 10, 11 }
                    select new[] { c, 4, d, b }).ToArray();
        Assert.Equal(["c", "a", "d", "b"], design.Axes.Select(axis => axis.Name));
        for (var first = 0; first < rows.Length; first++)
        {
            for (var count = 0; first + count <= rows.Length; count++)
            {
                var axes = design.Points(first, count);
                Assert.Equal(rows[first..(first + count)],
                    Enumerable.Range(0, count).Select(i => axes.Select(axis => axis[i]).ToArray()));
            }
        }
    }

    [Fact]
    public void The_last_point_of_a_vast_design_is_its_far_corner()
    {
        var design = FirstSweep(Model + "grid: {a: {from: 0, to: 1, count: 1e9}, b: {from: 0, to: 2, count: 1e6}}").Design;
        Assert.Equal(1_000_000_000_000_000, design.Count);
        Assert.Equal([[1.0], [2.0]], design.Points(design.Count - 1, 1));
    }

    [Fact]
    public void Filling_allocates_nothing()
    {
        var design = FirstSweep(Model + "grid: {a: {from: 1, to: 2, count: 1e6, scale: log}, b: [1, 2]}\n"
            + "sample: {count: 5, over: {c: {from: 0, to: 1}}}").Design;
        var axes = design.Points(0, 4096);
        var before = GC.GetAllocatedBytesForCurrentThread();
        design.Fill(12345, 4096, axes, []);
        Assert.Equal(before, GC.GetAllocatedBytesForCurrentThread());
    }

    private static Design Axis(string axis) => FirstSweep($"{Model}grid:\n  a: {axis}").Design;
}
