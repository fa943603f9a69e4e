using System.Text.Json;
using Sweep.Reports.Data;
using Sweep.Reports.Html;
using Sweep.Reports.Sensitivity;
using Sweep.Results;
using Sweep.Tests.Support;
using static Sweep.Tests.Analysis.Systems;

namespace Sweep.Tests.Reports;

public sealed class SensitivityTests : IDisposable
{
    private const string Unit = "{from: 0, to: 1}", Cube = $"a: {Unit}, b: {Unit}, c: {Unit}";
    private const string Ishigami = "sin(pi*(2*a - 1))*(1 + 0.1*(pi*(2*c - 1))^4) + 7*sin(pi*(2*b - 1))^2";
    private const string GFunction = "abs(4*a - 2) * (abs(4*b - 2) + 1)/2 * (abs(4*c - 2) + 9)/10";

    // Each axis's variance alone and with its interactions, and the whole, by integration.
    private static readonly Dictionary<string, (double[] First, double[] Total)> Exact = new()
    {
        [Ishigami] = OfIshigami(),
        [GFunction] = OfProduct((1, 1 / 3.0), (1, 1 / 12.0), (1, 1 / 300.0)),
        ["a < 0.3 and b > 0.4"] = OfProduct((0.3, 0.21), (0.6, 0.24), (1, 0)),
    };

    private readonly TempFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Fact]
    public void A_saltelli_sample_gives_the_exact_indices()
    {
        var points = Run($"sample: {{method: saltelli, count: 16384, over: {{{Cube}}}}}\noutput: {{part_points: 9999}}");
        foreach (var (quantity, (first, total)) in Exact)
        {
            var indices = SensitivityAnalysis.Of(points, quantity);
            Assert.Equal((5 * 16384, 0), (indices.Points, indices.Notes.Count));
            Assert.Equal(first, indices.Axes.Select(index => index.First), (x, y) => Math.Abs(x - y) < 0.003);
            Assert.Equal(total, indices.Axes.Select(index => index.Total), (x, y) => Math.Abs(x - y) < 0.003);
        }
        Near(3.5, SensitivityAnalysis.Of(points, Ishigami).Mean, 1e-4);
        Near(SensitivityAnalysis.Of(points, Ishigami).Axes[0].First,
            SensitivityAnalysis.Of(points, $"1e9 + {Ishigami}").Axes[0].First, 1e-6);
    }

    [Theory]
    [InlineData("saltelli", 512)]
    [InlineData("sobol", 1024)]
    [InlineData("random", 1000)]
    public void Two_errors_cover_the_truth_and_are_not_far_too_wide(string method, int count)
    {
        List<(double Miss, double Error)> trials = [];
        for (var seed = 0; seed < 12; seed++)
        {
            var points = Run($"seed: {seed}\nsample: {{method: {method}, count: {count}, over: {{{Cube}}}}}");
            foreach (var (quantity, (first, total)) in Exact)
            {
                var axes = SensitivityAnalysis.Of(points, quantity).Axes;
                trials.AddRange(axes.Zip(first, (index, exact) => (Math.Abs(index.First - exact), index.FirstError)));
                if (method == "saltelli")
                    trials.AddRange(axes.Zip(total, (index, exact) => (Math.Abs(index.Total - exact), index.TotalError)));
            }
        }
        Assert.InRange(trials.Average(trial => trial.Miss <= 2 * trial.Error ? 1.0 : 0), 0.9, 1);
        Assert.InRange(trials.Sum(trial => trial.Error) / trials.Sum(trial => trial.Miss), 1, method == "random" ? 2 : 8);
    }

    // The variances of a sum's terms are 4, (e^s² - 1) e^s² and 1/18 of 36.
    [Theory]
    [InlineData("saltelli")]
    [InlineData("lhs")]
    public void Distributions_weigh_as_their_variances(string method)
    {
        var points = Run($"sample: {{method: {method}, count: 32768, over: "
            + "{a: {normal: [5, 2]}, b: {lognormal: [0, 0.7]}, c: {triangular: [0, 0, 6]}}}");
        double[] variances = [4, (Math.Exp(0.49) - 1) * Math.Exp(0.49), 2];
        Assert.Equal(variances.Select(variance => variance / variances.Sum()),
            SensitivityAnalysis.Of(points, "a + b + c").Axes.Select(index => index.First), (x, y) => Math.Abs(x - y) < 0.01);
    }

    // a b has variance 5/2 · 14/3 - 9 = 8/3, of which a explains 1/4 · 4 and b explains 2/3 · 9/4.
    [Fact]
    public void A_grid_gives_the_exact_shares_of_its_own_values()
    {
        var indices = SensitivityAnalysis.Of(Run("grid: {a: [1, 2], b: [1, 2, 3], c: [0, 1]}"), "a*b");
        Assert.Equal([3 / 8.0, 9 / 16.0, 0], indices.Axes.Select(index => index.First), (x, y) => Math.Abs(x - y) < 1e-14);
        Assert.All(indices.Axes, index => Assert.Equal((0, double.NaN), (index.FirstError, index.Total)));
    }

    [Fact]
    public void A_sorted_table_is_read_as_a_sample()
    {
        var random = new Random(4);
        folder.Write("t.csv", "a,b\n" + string.Concat(Enumerable.Range(0, 4000).Select(i => $"{i / 4000.0},{random.Next(2)}\n")));
        var indices = SensitivityAnalysis.Of(Run("table: t.csv"), "a + b");
        Near(0.25, indices.Axes[0].First, 0, 3 * indices.Axes[0].FirstError);
        Near(0.75, indices.Axes[1].First, 0, 3 * indices.Axes[1].FirstError);
        Assert.All(indices.Axes, index => Assert.InRange(index.FirstError, 0.002, 0.02));
    }

    [Fact]
    public void A_grid_across_the_sample_is_averaged_over_or_chosen_from()
    {
        var run = RunState.Open(folder.Run(
            Model + $"grid: {{c: [1, 3]}}\nsample: {{method: saltelli, count: 1024, over: {{a: {Unit}, b: {Unit}}}}}"));
        double ShareOfA(string where) => SensitivityAnalysis.Of(new(run, run.Models[0], where), "a + c*b + 100*c").Axes[0].First;
        Near(1 / 6.0, ShareOfA(null), 0.01);
        Near(1 / 10.0, ShareOfA("c == 3"), 0.01);
        Assert.Contains("break up", Assert.Throws<InputException>(() => ShareOfA("a < 0.5")).Message);
    }

    [Fact]
    public void A_model_that_lacks_an_axis_keeps_its_places_in_the_design()
    {
        var run = RunState.Open(folder.Run("models: [ricker, henon]\nstability: true\n"
            + "sample: {method: saltelli, count: 512, over: {a: {from: 0, to: 1}, r: {from: 1, to: 2}, b: {from: 0, to: 0.5}}}"));
        Assert.Equal([0.8, 0.2], SensitivityAnalysis.Of(new(run, run.Models[1], null), "a + b").Axes.Select(index => index.Total),
            (x, y) => Math.Abs(x - y) < 0.01);
    }

    [Fact]
    public void Nulls_are_counted_and_never_taken_for_false()
    {
        var points = Run(
            $"sample: {{method: saltelli, count: 4096, over: {{{Cube}}}}}\ncolumns: {{y: 'if(a < 0.5, a + b, log(-1))'}}");
        var rest = SensitivityAnalysis.Of(points, "y");
        Assert.Equal(points.Count / 2, rest.Undefined);
        Assert.Contains("75.0% of the points are left out", Assert.Single(rest.Notes));
        Near(0.2, rest.Axes[0].Total, 0.03);
        Assert.Equal(points.Count / 2, SensitivityAnalysis.Of(points, "y > 1").Undefined);
        Assert.Equal(0, SensitivityAnalysis.Of(points, "a < 0.5 and y > 1").Undefined);
        Assert.Equal(SensitivityAnalysis.Of(points, "if(a < 0.5, y, 7)").Axes,
            SensitivityAnalysis.Of(points, "y", missing: 7).Axes);
    }

    [Fact]
    public void Heavy_tails_and_missing_parts_are_noted()
    {
        var study = Model + $"sample: {{method: saltelli, count: 1024, over: {{{Cube}}}}}\noutput: {{part_points: 256}}";
        var run = RunState.Open(folder.Run(study, shard: 1, shards: 2));
        var indices = SensitivityAnalysis.Of(new(run, run.Models[0], null), "1/(a*b)");
        Assert.Contains(indices.Notes, note => note.Contains("2,560 of 5,120"));
        Assert.Contains(indices.Notes, note => note.Contains("A few points"));
    }

    [Theory]
    [InlineData(64, "a - a + 2", "does not vary")]
    [InlineData(64, "log(-1 - a)", "at every point")]
    [InlineData(64, "1e200*a", "too large")]
    [InlineData(64, "status", "is text")]
    [InlineData(64, "mean(a)", "study's 'columns'")]
    [InlineData(8, "a", "indices need 32")]
    public void What_has_no_indices_is_refused(int count, string quantity, string advice) => Assert.Contains(advice,
        Assert.Throws<InputException>(() =>
            SensitivityAnalysis.Of(Run($"sample: {{method: saltelli, count: {count}, over: {{{Cube}}}}}"), quantity)).Message);

    [Fact]
    public void The_command_gives_json_and_a_figure_and_the_report_leads_with_what_matters()
    {
        var run = folder.Run(Model + $"sample: {{method: saltelli, count: 256, over: {{{Cube}}}}}\ncolumns: {{y: b + 2*c}}");
        var json = SweepProcess.Run(folder.Path, "sensitivity", run, "--of", "y", "--out", "y.svg", "--json").Expect(0).Json;
        var c = json.GetProperty("indices").GetProperty("c");
        Assert.Equal(["first", "first_error", "total", "total_error"], c.EnumerateObject().Select(member => member.Name));
        Near(0.8, c.GetProperty("total").GetDouble(), 0.02);
        Assert.Equal(JsonValueKind.Number, c.GetProperty("first_error").ValueKind);
        Assert.Contains("share of the variance of y", File.ReadAllText(folder["y.svg"]));

        var page = Report.Of(RunState.Open(run));
        Assert.Contains("Sobol indices of y", page);
        Assert.Contains("Scatter plot of b against c, coloured by y", page);
    }

    private static string Model => Inline("map", "x: x/2", "x: 1", "a: 0, b: 0, c: 0", equilibria: "E: {}") + "stability: true\n";

    private static (double[], double[]) OfIshigami()
    {
        var (fourth, eighth) = (Math.Pow(Math.PI, 4), Math.Pow(Math.PI, 8));
        var (a, b, ac) = (Math.Pow(1 + 0.1 * fourth / 5, 2) / 2, 49 / 8.0, 0.01 * eighth * 8 / 225);
        return ([a / (a + b + ac), b / (a + b + ac), 0], [(a + ac) / (a + b + ac), b / (a + b + ac), ac / (a + b + ac)]);
    }

    private static (double[], double[]) OfProduct(params (double Mean, double Variance)[] factors)
    {
        double[] relative = [.. factors.Select(factor => factor.Variance / (factor.Mean * factor.Mean))];
        var product = relative.Aggregate(1.0, (all, share) => all * (1 + share));
        return ([.. relative.Select(share => share / (product - 1))],
            [.. relative.Select(share => share * product / (1 + share) / (product - 1))]);
    }

    private Selection Run(string keys)
    {
        var run = RunState.Open(folder.Run(Model + keys));
        return new(run, run.Models[0], where: null);
    }
}
