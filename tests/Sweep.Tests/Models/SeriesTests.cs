using Sweep.Expressions;
using Sweep.Kernels;
using Sweep.Kernels.Intervals;
using Sweep.Kernels.Simd;
using Sweep.Reading;
using Sweep.Tests.Analysis;
using Sweep.Tests.Kernels;
using Sweep.Tests.Support;
using static Sweep.Tests.Analysis.Systems;
using static Sweep.Tests.Studies.StudyText;

namespace Sweep.Tests.Models;

public class SeriesTests
{
    [Theory]
    [InlineData(2, 1)]
    [InlineData(37, 1)]
    [InlineData(37, 4)]
    [InlineData(1000, 2)]
    public void A_kernel_interpolates_and_bounds_as_a_plain_search_does(int count, int unevenness)
    {
        var random = new Random(count);
        double[] x = [.. Enumerable.Range(0, count).Select(i => 0.1 * Math.Pow(i, unevenness) - 1)];
        double[] y = [.. x.Select(_ => random.NextDouble() - 0.5)];
        double Expected(double u) => u <= x[0] ? y[0] : u >= x[^1] ? y[^1]
            : MathNet.Numerics.Interpolate.Linear(x, y).Interpolate(u);
        double[] from = [.. x, .. x.Select(Math.BitDecrement), .. x.Select(u => u + random.NextDouble()), -1e300, 1e300];
        double[] to = [.. from.Select(u => u + Math.Pow(random.NextDouble(), 4) * (x[^1] - x[0]))];

        var kernel = Series.Through("s", x, y).Kernel;
        double[] Run(Func<Interval, Real> part) => Recorded.Run(new SimdDevice(), u => part(new(u[0], u[1])), from, to);
        double[] values = Run(u => kernel.Value(u.Lo));
        double[] lo = Run(u => kernel.Enclosure(u).Lo), hi = Run(u => kernel.Enclosure(u).Hi);
        double[] up = Run(u => kernel.ToCorner(u.Lo, true)), down = Run(u => kernel.ToCorner(u.Lo, false));
        Assert.Equal(y, values[..count]);
        foreach (var (i, u) in from.Index())
        {
            double[] reached = [Expected(u), Expected(to[i]), .. y.Where((_, k) => u <= x[k] && x[k] <= to[i])];
            Near(Expected(u), values[i], 0, 1e-15);
            Near(reached.Min(), lo[i], 0, 2e-15);
            Near(reached.Max(), hi[i], 0, 2e-15);
            Assert.InRange(values[i], lo[i], hi[i]);
            Assert.Equal(x.FirstOrDefault(corner => corner > u, u) - u, up[i]);
            Assert.Equal(x.LastOrDefault(corner => corner < u, u) - u, down[i]);
        }
    }

    // The spike is a millionth of the run, and lies between the stages of any step that does not end at its corners.
    [Theory]
    [InlineData("linear", "adaptive", 700 + 0.3 + 0.1)]
    [InlineData("linear", "stiff", 700 + 0.3 + 0.1)]
    [InlineData("steps", "adaptive", 700 + 0.4)]
    [InlineData("steps", "stiff", 700 + 0.4)]
    public void Steps_end_at_corners_however_narrow_a_spike(string between, string solver, double area)
    {
        const string Points = "[[1960, 1], [2250, 1], [2250.001, 401], [2250.002, 1]]";
        var point = Only(Model("ode", "s(t + 1950)", $"points: {Points}, between: {between}")
            + $"longrun: {{solver: {solver}, transient: 0, observe: 700, measure: [final]}}\n"
            + "columns: {average: mean(s(t + 1950))}");
        Near(area, point["final_x"], 1e-8);
        Near(area / 700, point["average"], 1e-8);
    }

    [Fact]
    public void A_map_reads_each_year_and_a_period_closes_the_gap_to_the_next()
    {
        string Study(string more) => Model("map", "10*x + s(t)", $"points: [[3, 7], [1, 1], [2, 4]], {more}")
            + "longrun: {transient: 0, observe: 8, measure: [final]}";
        Assert.Equal(11477777, Only(Study("between: steps"))["final_x"]);
        Assert.Equal(71477147, Only(Study("between: steps, repeat: 4"))["final_x"]);
        Assert.Equal(41474147, Only(Study("repeat: 4"))["final_x"]);
    }

    [Fact]
    public void A_repeating_series_is_periodic_forcing()
    {
        var point = Only(Model("ode", "s(t) - x", "points: [[0, 0], [1, 1], [2, 0]], repeat: true")
            + "longrun: {transient: 60, observe: 40, measure: [final, mean, attractor, floquet]}");
        Labelled(point, "attractor", "cycle");
        Near(2, point["period"], 1e-9);
        Near(Math.Exp(-2), point["multiplier"], 1e-5);
        Near(0.5, point["mean_x"], 1e-6);

        // By symmetry x(1) = 1 - x(0), and on the way up x = t - 1 + (x(0) + 1) exp(-t).
        Near(Math.Tanh(0.5), point["final_x"], 1e-6);
    }

    [Theory]
    [InlineData("ode", "s(t) - x", "linear")]
    [InlineData("map", "(s(t) + x)/2", "steps")]
    public void An_orbit_is_not_at_rest_while_its_series_has_yet_to_change(string kind, string equation, string between)
    {
        Row At(int end) => Only(Model(kind, equation, $"points: [[0, 1], [1e6, 1], [1e6 + 1, 2]], between: {between}")
            + $"longrun: {{transient: {end}, observe: 100, measure: [final, attractor]}}");
        Labelled(At(500), "attractor", "unresolved");
        var later = At(1_000_500);
        Labelled(later, "attractor", "fixed-point");
        Near(2, later["final_x"], 1e-6);
    }

    [Fact]
    public void A_series_of_the_state_has_its_equilibria_and_slopes()
    {
        var computed = new Computed(Model("ode", "s(x)", "points: [[0, 1], [2, -1], [3, 2], [7, -2]]") + "stability: true");
        var found = computed.Equilibria.OrderBy(row => row["x"]).ToList();
        Assert.Equal([1, 7.0 / 3, 5], found.Select(row => row["x"]), (a, b) => Math.Abs(a - b) < 1e-12);
        Assert.Equal([-1, 3, -1], found.Select(row => row["leading"]), (a, b) => Math.Abs(a - b) < 1e-12);
    }

    // The orbit leaves to the left, though the slope to the right is that of a stable point.
    [Fact]
    public void No_slope_decides_an_equilibrium_on_a_corner() => Labelled(
        Assert.Single(new Computed(Model("ode", "s(x)", "points: [[0, -1], [0.3, 0], [2, -1]]") + "stability: true").Equilibria),
        "class", "nonhyperbolic");

    [Fact]
    public void A_flow_slides_along_a_step_that_pushes_it_back()
    {
        var point = Only(Model("ode", "1 - s(x)", "points: [[0, 0], [0.5, 0.5], [3, 4], [9, 0]], between: steps")
            + "longrun: {transient: 10, observe: 1000, measure: [final]}\ncolumns: {taken: mean(s(x))}");
        Labelled(point, "status", "ok");
        Near(3, point["final_x"], 1e-6);
        Near(1, point["taken"], 1e-4);
    }

    [Fact]
    public void A_tent_given_by_points_has_the_exponent_of_its_slopes()
    {
        var point = Only(Model("map", "s(x)", "points: [[0, 0], [0.3, 1], [1, 0]]", start: 0.123)
            + "longrun: {transient: 100, observe: 200000, measure: [lyapunov]}");
        Near(-0.3 * Math.Log(0.3) - 0.7 * Math.Log(0.7), point["lyapunov"], 0.01);
    }

    [Fact]
    public void A_file_is_an_input_whose_points_the_resolved_study_holds()
    {
        using var folder = new TempFolder();
        var data = folder.Write("models/sst.csv", "year;note;anomaly\n1951;warm;0,5\n1950;cold;-0,25\n");
        folder.Write("models/sea.yaml",
            "kind: map\nseries: {s: {file: sst.csv, x: year, y: anomaly}}\nequations: {x: s(t)}\ninitial: {x: 0}");
        var path = folder.Write("study.yaml",
            "model: models/sea.yaml\nlongrun: {transient: 0, observe: 9}\ncolumns: {y: s(1950.5)}");
        var study = StudyReader.Read(path);
        Assert.Contains(data, study.InputFiles);
        Assert.Contains("s(1950 + t)", Assert.Single(study.Warnings).ToString());

        File.WriteAllText(data, "year,anomaly\n1950,1\n1951,1\n");
        var frozen = StudyReader.Parse(ResolvedStudy.Yaml(study));
        Assert.Equal(0.125, Assert.Single(new Computed(frozen).Points)["y"]);
        Assert.Equal(ResolvedStudy.Identity(study), ResolvedStudy.Identity(frozen));
        Assert.NotEqual(ResolvedStudy.Identity(study), ResolvedStudy.Identity(StudyReader.Read(path)));
    }

    [Theory]
    [InlineData("s(t)", "points: [[0, 1]]", "at least two")]
    [InlineData("s(t)", "points: [[0, 1], [0, 2]]", "two points at 0")]
    [InlineData("s(t)", "points: [§0, 1]", "a pair")]
    [InlineData("s(t)", "points: [[0, 1], [1e305, 2]]", "within")]
    [InlineData("s(t)", "points: [[0, 1], [5, 2]], repeat: §3", "at least 5")]
    [InlineData("s(t)", "points: [[0, 1], [5, 2]], between: §spline", "linear")]
    [InlineData("s(t)", "points: [[0, 1], [5, 2]], §file: a.csv", "takes no 'file'")]
    [InlineData("s(t)", "file: a.csv, x: year", "'y' is missing")]
    [InlineData("s(t)", "file: §absent.csv, x: a, y: b", "absent.csv")]
    [InlineData("§s", "points: [[0, 1], [5, 2]]", "s(...)")]
    [InlineData("§s(t, 1)", "points: [[0, 1], [5, 2]]", "takes 1 argument")]
    public void A_faulty_series_is_refused(string equation, string series, string advice) =>
        AssertRefused(Model("map", equation, series), advice);

    private static string Model(string kind, string equation, string series, double start = 0) =>
        Inline(kind, $"x: {equation}", $"x: {Text(start)}") + $"  series:\n    s: {{{series}}}\n";
}
