using MathNet.Numerics.Distributions;
using MathNet.Numerics.Statistics;
using Sweep.Analysis.Rows;
using Sweep.Kernels.Simd;
using Sweep.Reading;
using Sweep.Studies;
using Sweep.Tests.Studies;
using Sweep.Tests.Support;
using static Sweep.Tests.Analysis.Systems;

namespace Sweep.Tests.Analysis.Replicating;

public class ReplicateTests
{
    // After n steps x is normal, with the mean c n and the variance n.
    private const string Walk = """
        model: {kind: map, parameters: {c: 0}, random: {e: "normal(c, 1)"}, equations: {x: x + e}, initial: {x: 0}}

        """;

    [Fact]
    public void A_branching_process_dies_out_as_its_generating_function_says()
    {
        var points = new Computed("""
            model: {kind: map, parameters: {m: 1}, random: {young: poisson(m*N)}, equations: {N: young}, initial: {N: 1}}
            grid: {m: [0.9, 1, 1.5]}
            longrun: {transient: 0, observe: 25, replicates: 40000}
            columns: {lost: ever(N == 0), at: first(N == 0), size: N}
            """).Points;
        Assert.All(points, row =>
        {
            var (lost, time) = (0.0, 0.0);
            for (var generation = 1; generation <= 25; generation++)
            {
                var next = Math.Exp(row["m"] * (lost - 1));
                (lost, time) = (next, time + generation * (next - lost));
            }

            Agrees(lost, row, "lost");
            Near(Math.Sqrt(lost * (1 - lost) / 40000), row["lost_error"], 0.05);
            Agrees(time / lost, row, "at");
            Agrees(Math.Pow(row["m"], 25), row, "size");
            Assert.Equal((row["size"], 0), (row["final_N"], row["failed_runs"]));
            Assert.DoesNotContain("attractor", row.Names);
        });
    }

    [Fact]
    public void Geometric_Brownian_motion_first_passes_a_barrier_as_the_reflection_principle_says()
    {
        var row = Only("""
            model: {kind: sde, equations: {x: 0.05*x}, diffusion: {x: 0.3*x}, initial: {x: 1}}
            longrun: {dt: 0.02, transient: 0, observe: 4, measure: [final], replicates: 100000, quantiles: [0.025, 0.5]}
            columns: {risk: ever(x < 0.5), at: first(x < 0.5), end: x}
            """);
        var (drift, barrier) = (0.05 - 0.3 * 0.3 / 2, Math.Log(0.5));
        double Passed(double t) => Normal.CDF(drift * t, 0.3 * Math.Sqrt(t), barrier)
            + Math.Exp(2 * drift * barrier / 0.09) * Normal.CDF(-drift * t, 0.3 * Math.Sqrt(t), barrier);

        Agrees(Passed(4), row, "risk");
        Agrees(4 - MathNet.Numerics.Integrate.OnClosedInterval(Passed, 1e-9, 4) / Passed(4), row, "at");

        // Four standard errors of these quantiles.
        Near(LogNormal.InvCDF(4 * drift, 0.6, 0.025), row["end_q2_5"], 0.021);
        Near(Math.Exp(4 * drift), row["end_q50"], 0.01);
    }

    [Fact]
    public void An_Ornstein_Uhlenbeck_process_has_its_variance_across_runs_and_along_each()
    {
        var row = Only("""
            model: {kind: sde, equations: {x: -0.5*x}, diffusion: {x: 2}, initial: {x: 0}}
            longrun: {dt: 0.01, transient: 0, observe: 3, measure: [final], replicates: 50000}
            columns: {across: x^2, along: mean(x^2)}
            """);
        Agrees(4 * (1 - Math.Exp(-3)), row, "across");
        Agrees(4 * (1 - (1 - Math.Exp(-3)) / 3), row, "along");
    }

    // The figures and their standard errors are from 40,000 runs of the same equations in NumPy.
    [Fact]
    public void The_fishery_has_the_risk_and_catch_of_an_independent_simulation()
    {
        var path = Path.Join(SweepProcess.Repository, "configs", "studies", "collapse-risk.yaml");
        var study = StudyReader.Read(path, [("F", "0.2"), ("trigger", "0")]);
        var row = Assert.Single(new Computed(study with { LongRun = study.LongRun! with { Replicates = 40000 } }).Points);
        var allowed = 4 * Math.Sqrt(2);
        Near(0.02443, row["risk"], 0, allowed * 0.00077);
        Near(60.080, row["catch"], 0, allowed * 0.0395);
        Near(0.0395, row["catch_error"], 0.03);
    }

    [Fact]
    public void The_tables_of_runs_hold_what_the_points_sum_up()
    {
        var computed = new Computed(Walk + """
            grid: {c: [0, 1]}
            longrun: {transient: 0, observe: 4, measure: [range], replicates: 150, quantiles: 0.1, record: {last: 2}}
            columns: {end: x, fixed: 2*c, high: end > 1, spread: end_error / end}
            output: {tables: [points, replicates, trajectories]}
            """);
        Assert.Equal(
            "point c end end_error end_q10 fixed high high_error high_q10 spread status min_x max_x failed_runs",
            string.Join(' ', computed.Points[0].Names));
        Assert.Equal("point replicate end high status min_x max_x", string.Join(' ', computed[TableKind.Replicates][0].Names));
        Assert.All(computed.Points, point =>
        {
            var runs = computed[TableKind.Replicates].FindAll(run => run["point"] == point["point"]);
            var ends = runs.ConvertAll(run => run["end"]);
            Assert.Equal(Enumerable.Range(0, 150), runs.Select(run => (int)run["replicate"]));
            Near(ends.Mean(), point["end"], 1e-12);
            Near(ends.StandardDeviation() / Math.Sqrt(150), point["end_error"], 1e-12);
            Near(ends.QuantileCustom(0.1, QuantileDefinition.R7), point["end_q10"], 1e-12);
            Near(runs.Average(run => run["max_x"]), point["max_x"], 1e-12);
            Assert.Equal((ends.Count(end => end > 1) / 150.0, point["end_error"] / point["end"]),
                (point["high"], point["spread"]));
            Assert.Equal(runs.Select(run => (run["replicate"], run["end"])), computed[TableKind.Trajectories]
                .Where(state => state["point"] == point["point"] && state["t"] == 4)
                .Select(state => (state["replicate"], state["x"])));
        });
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void Common_noise_pairs_the_points(bool common)
    {
        var points = new Computed(Walk + $$"""
            grid: {c: [0, 1]}
            longrun: {transient: 4, observe: 0, measure: [final], replicates: 10, common_noise: {{common}}}
            """).Points;
        Assert.Equal(common, Math.Abs(points[1]["final_x"] - points[0]["final_x"] - 4) < 1e-12);
    }

    [Fact]
    public void A_claim_within_two_standard_errors_of_its_edge_is_undecided()
    {
        const string Study = Walk + """
            longrun: {transient: 0, observe: 1, measure: [], replicates: 10000, quantiles: [0.5]}
            columns: {end: x}

            """;
        var row = Only(Study);
        string Edge(double errors) => Text(row["end"] + errors * row["end_error"]);

        var claims = new Computed(Study + $"""
            claims:
              beyond: end < end_q50 + 0.1 and ever(x > 0) > 0.45
              just-beyond: end < {Edge(2.01)}
              within: end < {Edge(1.99)}
              refuted: x < {Edge(-2.01)}
              median: end_q50 < {Text(row["end_q50"] + 0.01)}
            """).Claims;
        Assert.Equal([new(1, 0, 0), new(1, 0, 0), new(1, 0, 1), new(1, 1, 0), new ClaimTally(1, 0, 1)], claims.Values);
    }

    [Fact]
    public void Failed_runs_are_counted_and_left_out_and_no_claim_is_decided_without_them()
    {
        var computed = new Computed("""
            model: {kind: map, parameters: {c: 0}, random: {u: "uniform(c, c + 1)"}, equations: {x: sqrt(u)}, initial: {x: 0}}
            grid: {c: [0, -0.25, -2]}
            longrun: {transient: 1, observe: 0, measure: [final], replicates: 10000}
            columns: {large: x > 0.5}
            claims: {bounded: x < 2}
            """);
        var points = computed.Points;
        Assert.Equal(["ok", "undefined", "undefined"], points.Select(row => row.Label("status")));
        Assert.Equal((0, 10000, double.NaN), (points[0]["failed_runs"], points[2]["failed_runs"], points[2]["large"]));
        Near(2500, points[1]["failed_runs"], 0, 4 * Math.Sqrt(10000 * 0.25 * 0.75));
        Agrees(2.0 / 3, points[1], "large");
        Assert.Equal(new ClaimTally(3, 0, 2), computed.Claims["bounded"]);
    }

    [Fact]
    public void No_bit_depends_on_the_width_the_blocks_or_the_threads()
    {
        const string Study = Walk + """
            grid: {c: [0, 0.1, 0.2]}
            longrun: {transient: 0, observe: 5, replicates: 20001, quantiles: [0.3], common_noise: false}
            columns: {end: exp(x), at: first(x > 1)}
            """;
        Assert.Equal(new Computed(Study).Text, new Computed(Study, new SimdDevice(128), blockPoints: 2).Text);
        using var folder = new TempFolder();
        var study = SweepStudy.Load(folder.Write("walk.yaml", Study + "\noutput: {tables: [points, replicates]}"));
        Assert.Equal(
            Tables.Hashes(study.Run(new() { Output = folder["one"], Threads = 1 }).Directory),
            Tables.Hashes(study.Run(new() { Output = folder["five"], Threads = 5 }).Directory));
    }

    [Fact]
    public void The_resolved_study_keeps_its_replicates()
    {
        var study = StudyReader.Parse(Walk + "longrun: {replicates: 7, quantiles: [0.9, 0.1], common_noise: false}");
        var again = StudyReader.Parse(ResolvedStudy.Yaml(study)).LongRun!;
        Assert.Equal((7, false), (again.Replicates, again.CommonNoise));
        Assert.Equal([0.1, 0.9], again.Quantiles);
    }

    [Theory]
    [InlineData("model: logistic\nlongrun: {§replicates: 10}", "with noise")]
    [InlineData(Walk + "longrun: {§quantiles: [0.5]}", "replicates: 1000")]
    [InlineData(Walk + "longrun: {replicates: 10, quantiles: [§5]}", "0.05 for 5%")]
    [InlineData(Walk + "longrun: {§measure: [attractor]}", "has noise")]
    [InlineData(Walk + "longrun: {§replicates: 1e6, record: true}", "'trajectories' out")]
    [InlineData(Walk + "output: {tables: [§replicates]}", "'replicates' to 'longrun'")]
    public void What_replicates_cannot_do_is_refused(string study, string advice) => StudyText.AssertRefused(study, advice);

    private static void Agrees(double expected, Row row, string column) =>
        Near(expected, row[column], 0, 4 * row[column + "_error"], row);
}
