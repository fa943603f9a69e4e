using System.Xml.Linq;
using Sweep.Results.Diff;
using Sweep.Studies;
using Sweep.Tests.Support;

namespace Sweep.Tests.Results.Diff;

public sealed class RunDiffTests : IDisposable
{
    private readonly TempFolder folder = new();

    public void Dispose() => folder.Dispose();

    /// <summary>
    /// E1 = r - c exists, and takes over the stability of E0, where r > c. The values of r are 0.05, 0.15, ... 9.95.
    /// </summary>
    private static string Threshold(double c, string more = "") => $$$"""
        model:
          name: threshold
          kind: ode
          parameters: {r: 1, c: {{{c}}}}
          equations: {x: x * (r - c - x)}
          initial: {x: 1}
          domain: nonnegative
          equilibria: {E1: {x: r - c}, E0: {}}
        grid: {r: {from: 0.05, to: 9.95, step: 0.1}}
        stability: true
        {{{more}}}
        """;

    private static string Chaos(double start, double r = 3.9) => $$$"""
        model: logistic
        set: {r: {{{r}}}}
        grid: {initial_x: [{{{start}}}]}
        columns: {twice: 2 * final_x}
        longrun: {observe: 20000, measure: [final, mean, range, attractor, lyapunov], record: {last: 20}}
        """;

    [Fact]
    public void Parts_shards_and_compression_make_no_difference()
    {
        var parted = Threshold(2, "output: {part_points: 7, compression: zstd}");
        var shards = folder.Run(parted, 0, 2, folder.Run(parted, 1, 2));
        var diff = new RunDiff(folder.Run(Threshold(2)), shards, null);
        Assert.True(diff.Same);
        Assert.Empty(diff.StudyChanges);
        Assert.Equal([100, 100 + 80], diff.Tables.Select(table => table.Compared));
    }

    [Fact]
    public void A_moved_threshold_is_counted_by_transition_and_equilibria_are_matched_by_name()
    {
        var diff = new RunDiff(folder.Run(Threshold(2)), folder.Run(Threshold(3, "output: {part_points: 9}")), new(1e9, 1e9));
        Assert.False(diff.Same);
        Assert.Equal(["model/threshold/parameters/c: 2 -> 3"], diff.StudyChanges);
        var (points, equilibria) = (diff.Tables[0], diff.Tables[1]);
        Assert.Equal(10, points.Differing);
        Assert.Equal(new() { [("E1", "E0")] = 10 }, points.Columns.Single(column => column.Name == "regime").Transitions);
        Assert.Equal([("r", 2.05)], points.Worst[0].Parameters);
        Assert.Equal((170, 10, 10, 0), (equilibria.Compared, equilibria.Differing, equilibria.OnlyInA, equilibria.OnlyInB));
        Assert.Equal(0, equilibria.Columns.Single(column => column.Name == "equilibrium").Rows);
    }

    [Theory]
    [InlineData(null, null, false)]
    [InlineData(0.0, 2e-9, true)]
    [InlineData(0.0, 5e-10, false)]
    [InlineData(3e-8, 0.0, true)]
    [InlineData(1e-8, 0.0, false)]
    public void A_shift_of_1e_9_in_values_of_at_least_0_05_needs_a_tolerance(double? rtol, double? atol, bool same)
    {
        var tolerance = rtol is null ? null : new Tolerance(rtol.Value, atol.Value);
        Assert.Equal(same, new RunDiff(folder.Run(Threshold(2)), folder.Run(Threshold(2 + 1e-9)), tolerance).Same);
    }

    [Fact]
    public void Null_and_infinity_match_only_themselves()
    {
        var wide = new Tolerance(1e300, 1e300);
        Assert.True(Tolerance.Agree(double.NaN, double.NaN, null));
        Assert.True(Tolerance.Agree(double.NegativeInfinity, double.NegativeInfinity, wide));
        Assert.False(Tolerance.Agree(double.NaN, 1, wide));
        Assert.False(Tolerance.Agree(double.NegativeInfinity, -30, wide));
    }

    [Fact]
    public void A_reduction_of_chaos_is_a_statistic_and_a_definition_is_a_state()
    {
        string Study(string start, string r = "3.9") => $$$"""
            model: {kind: map, parameters: {r: {{{r}}} }, define: {gap: 1 - x}, equations: {x: r*x*gap},
              initial: {x: {{{start}}} }}
            longrun: {observe: 20000, measure: [attractor]}
            columns: {now: gap, top: max_gap, spread: sd(x), since: first(x < 0.1)}
            """;
        var (a, b) = (folder.Run(Study("0.3")), folder.Run(Study("0.300001")));
        Assert.False(new RunDiff(a, b, null).Same);
        Assert.True(new RunDiff(a, b, new(1e-9, 0)).Same);
        Assert.Equal(["top", "spread"], new RunDiff(a, folder.Run(Study("0.3", "3.7")), new(1e-9, 0)).Tables[0].Columns
            .Where(column => column.GreatestAbsolute > 0).Select(column => column.Name));
    }

    [Fact]
    public void Chaos_is_compared_by_its_statistics()
    {
        var (a, b) = (folder.Run(Chaos(0.3)), folder.Run(Chaos(0.3 + 1e-12)));
        var exact = new RunDiff(a, b, null).Tables[0];
        Assert.Contains(exact.Columns, column => column is { Name: "final_x", GreatestAbsolute: > 1e-4 });
        var diff = new RunDiff(a, b, new(1e-9, 0));
        Assert.True(diff.Same);
        Assert.Equal([1, 20], diff.Tables.Select(table => table.Chaotic));
        Assert.False(new RunDiff(a, b, new(1e-9, 0, Chaos: 0)).Same);

        // The least value, r^2 (4 - r) / 16, is 0.095 at r = 3.9 and 0.257 at r = 3.7.
        var other = new RunDiff(a, folder.Run(Chaos(0.3, r: 3.7)), new(1e-9, 0)).Tables[0];
        Assert.Equal(1, other.Chaotic);
        Assert.Equal(0.162, other.Columns.Single(column => column.Name == "min_x").GreatestAbsolute, 0.002);
    }

    [Theory]
    [InlineData("output: {tables: []}", "threshold: points with regime E0: 20 -> 30")]
    [InlineData("output: {where: r > 20}", "threshold: points with regime E1: 80 -> 70")]
    [InlineData("claims: {alive: {then: stable(E1)}}", "threshold: claim alive, violated: 20 -> 30")]
    public void What_the_tables_leave_out_is_compared_by_the_summary(string more, string problem) =>
        Assert.Contains(problem, new RunDiff(folder.Run(Threshold(2, more)), folder.Run(Threshold(3, more)), null).Problems);

    [Fact]
    public void A_missing_table_or_column_is_a_difference()
    {
        var diff =
            new RunDiff(folder.Run(Threshold(2)), folder.Run(Threshold(2, "columns: {s: r}\noutput: {tables: [points]}")), null);
        Assert.Equal(["table equilibria is only in A", "points: column s is only in B"], diff.Problems);
        Assert.Equal(TableKind.Points, Assert.Single(diff.Tables).Table);
        Assert.False(diff.Same);
    }

    [Fact]
    public void An_incomplete_or_damaged_run_does_not_even_match_itself()
    {
        var (half, spoilt) = (folder.Run(Threshold(2, "output: {part_points: 50}"), 0, 2), folder.Run(Threshold(2)));
        Runs.Damage(spoilt);
        Assert.Contains("incomplete: it has 50 of 100 points", Diff(half, half).Expect(1).Output);
        Assert.Contains("fails its checksum", Diff(spoilt, spoilt).Expect(1).Output);
    }

    [Fact]
    public void The_command_gives_text_json_and_junit()
    {
        var (a, b) = (folder.Run(Threshold(2)), folder.Run(Threshold(3)));
        Assert.Contains("E1 -> E0: 10 points", Diff(a, b, "--junit", "out/d.xml").Expect(1).Output);
        var cases = XDocument.Load(folder["out/d.xml"]).Descendants("testcase");
        Assert.Equal([("run", false), ("points", true), ("equilibria", true)],
            cases.Select(c => (c.Attribute("name").Value, c.HasElements)));
        Assert.True(Diff(a, a, "--json").Expect(0).Json.GetProperty("same").GetBoolean());
        Assert.Contains("no such folder", Diff(a, "absent").Expect(2).Error);
        Assert.Contains("--rtol takes", Diff(a, b, "--rtol", "NaN").Expect(2).Error);
    }

    private Outcome Diff(params string[] arguments) => SweepProcess.Run(folder.Path, ["diff", .. arguments]);
}
