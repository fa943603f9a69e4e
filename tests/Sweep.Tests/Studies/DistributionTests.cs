using MathNet.Numerics;
using MathNet.Numerics.Distributions;
using Sweep.Reading;
using Sweep.Studies;
using Sweep.Studies.Designs;
using static Sweep.Tests.Analysis.Systems;

namespace Sweep.Tests.Studies;

public class DistributionTests
{
    private const int Count = 2048;

    // Each is a distribution function but for a shift and a factor, with the ends of its cut. They are MathNet's.
    private static readonly Dictionary<string, (Func<double, double> Share, double From, double To)> Axes = new()
    {
        ["{normal: [0.2, 0.02]}"] = (x => Normal.CDF(0.2, 0.02, x), -9, 9),
        ["{normal: [1, 2], from: 0}"] = (x => Normal.CDF(1, 2, x), 0, 99),
        ["{normal: [0, 1], from: 20, to: 20.1}"] = (x => -SpecialFunctions.Erfc(x / Math.Sqrt(2)), 20, 20.1),
        ["{normal: [0, 1], to: -9}"] = (x => SpecialFunctions.Erfc(-x / Math.Sqrt(2)), -99, -9),
        ["{lognormal: [7, 0.3]}"] = (x => LogNormal.CDF(7, 0.3, x), 0, 1e9),
        ["{lognormal: [log(2), 1], from: 0, to: 5}"] = (x => LogNormal.CDF(Math.Log(2), 1, x), 0, 5),
        ["{triangular: [0, 0.2, 1]}"] = (x => Triangular.CDF(0, 1, 0.2, x), 0, 1),
        ["{triangular: [-1, 3, 3], from: -5, to: 2}"] = (x => Triangular.CDF(-1, 3, 3, x), -1, 2),
        ["{triangular: [1, 1, 4], from: 2}"] = (x => Triangular.CDF(1, 4, 1, x), 2, 4),
    };

    [Theory]
    [InlineData("sobol")]
    [InlineData("lhs")]
    [InlineData("random")]
    [InlineData("saltelli")]
    public void Each_value_is_the_quantile_of_the_uniform_sample(string method)
    {
        var uniform = Design(method, "a: {from: 0, to: 1}").Points()[0];
        foreach (var (axis, (share, from, to)) in Axes)
        {
            var design = Design(method, $"a: {axis}");
            foreach (var (x, u) in design.Points()[0].Zip(uniform))
            {
                Near(u, (share(x) - share(from)) / (share(to) - share(from)), 0, 1e-10, axis);
                Assert.InRange(x, Math.Max(from, design.Axes[0].Least), Math.Min(to, design.Axes[0].Greatest));
            }
        }
    }

    [Fact]
    public void The_normal_quantile_keeps_its_digits_to_the_last_double()
    {
        for (var p = 0.4999; p > 1e-300; p *= p > 1e-15 ? 0.7 : 1e-7)
            Near(Normal.InvCDF(0, 1, p), StandardNormal.LowerQuantile(p), 4e-15, 1e-15);
    }

    [Fact]
    public void A_saltelli_block_is_a_then_each_axis_from_b_then_b()
    {
        const string Unit = "{from: 0, to: 1}";
        var design = Design("saltelli", $"a: {Unit}, b: {Unit}");
        var (blocks, plain) = (design.Points(), Design("sobol", $"a: {Unit}, b: {Unit}, c: {Unit}, d: {Unit}").Points());
        Assert.Equal(4 * Count, design.Count);
        Assert.Equal(plain[0].Zip(plain[2], (a, b) => new[] { a, b, a, b }), blocks[0].Chunk(4));
        Assert.Equal(plain[1].Zip(plain[3], (a, b) => new[] { a, a, b, b }), blocks[1].Chunk(4));
        foreach (var (first, count) in new[] { (1, 1), (3, 2), (1021, 2050), (4 * Count - 5, 5) })
            Assert.Equal(blocks[1][first..(first + count)], design.Points(first, count)[1]);
    }

    [Fact]
    public void The_resolved_study_has_the_same_points()
    {
        var study = StudyReader.Parse(Study("saltelli", "a: {lognormal: [log(3), 1/3], to: 9}, b: {triangular: [0, 1/7, 1]}"));
        var again = StudyReader.Parse(ResolvedStudy.Yaml(study));
        Assert.Equal(study.Sweeps[0].Design.Points(), again.Sweeps[0].Design.Points());
        Assert.Equal(ResolvedStudy.Identity(study), ResolvedStudy.Identity(again));
    }

    [Theory]
    [InlineData("a: {§normal: [1, 0]}", "deviation above 0")]
    [InlineData("a: {§normal: 1}", "is not a distribution")]
    [InlineData("a: {§triangular: [0, 1, 0.2]}", "in that order")]
    [InlineData("a: {§lognormal: [1000, 200]}", "of the logarithm")]
    [InlineData("a: {§lognormal: [0, 1], to: 0}", "leaves nothing")]
    [InlineData("a: {§triangular: [0, 1, 2], from: 3}", "leaves nothing")]
    [InlineData("a: {normal: [0, 1], from: 1, §to: 1}", "'from' below 'to'")]
    [InlineData("a: {normal: [0, 1], §scale: log}", "lognormal")]
    [InlineData("a: {normal: [0, 1], §lognormal: [0, 1]}", "two distributions")]
    [InlineData("a: {§beta: [2, 3]}", "Choose from: from, to, scale, normal")]
    [InlineData("§share: {normal: [0.2, 0.05]}", "Cut a distribution's tails")]
    public void A_faulty_distribution_is_refused(string axis, string advice) =>
        StudyText.AssertRefused(Study("lhs", axis), advice);

    [Fact]
    public void A_cut_that_keeps_little_is_announced() =>
        Assert.Contains("keeps only",
            Assert.Single(StudyReader.Parse(Study("lhs", "a: {normal: [0, 1], from: 3}")).Warnings).Cause);

    private static string Study(string method, string over) =>
        Inline("map", "x: x/2", "x: 1", "a: 0, b: 0, c: 0, d: 0, share: {default: 0, min: 0}")
        + $"sample: {{method: {method}, count: {Count}, over: {{{over}}}}}";

    private static Design Design(string method, string over) => StudyText.FirstSweep(Study(method, over)).Design;
}
