using Sweep.Results;
using Sweep.Studies;
using Sweep.Tests.Support;

namespace Sweep.Tests.Results;

/// <summary>
/// The folder Format1 is a run of the logistic map at r = 0.5, 2, 2.5 and 3.2, written in format version 1. Every release
/// must open it, so it is never written again: a new format gets a new folder.
/// </summary>
public class StoredRunTests
{
    private readonly RunSummary run =
        RunSummary.Read(Path.Join(SweepProcess.Repository, "tests/Sweep.Tests/Results/Format1"), true);

    [Fact]
    public void Its_summary_is_read()
    {
        Assert.Equal((true, 4), (run.Complete, run.Points));
        Assert.Equal(new Dictionary<string, long> { ["E1"] = 2, ["E0"] = 1, ["none"] = 1 }, run.Counts["regime"]);
        Assert.Equal(new ColumnSummary(4, 0.5, 2.05, 3.2), run.Columns["r"]);
        Assert.Equal(new ClaimSummary(3, 1, 0), run.Claims["settles"]);
    }

    [Fact]
    public void Its_tables_are_read()
    {
        // The multiplier is r at the origin and 2 - r at the other equilibrium.
        Assert.Equal([0.5, 0, 0.5, 1.2], Values(TableKind.Points, "leading").Select(value => Math.Round(value, 12)));
        Assert.Equal([0, 1, 1, 2, 2, 3, 3], Values(TableKind.Equilibria, "point"));
        Assert.Equal([double.NaN, double.NaN, double.NaN, 2], Values(TableKind.Attractors, "period"));
        Assert.Equal(
            [0, 0, 0.5, 0.5, 0.6, 0.6], Values(TableKind.Trajectories, "x").Take(6).Select(value => Math.Round(value, 6)));
        Assert.Equal([3.2], Values(TableKind.Counterexamples, "r"));
    }

    [Fact]
    public void Its_study_is_read() => Assert.Equal(4, SweepStudy.Parse(run.State.Manifest.Study).Points);

    private IEnumerable<double> Values(TableKind table, string column) =>
        ResultReader.Read(run.State, table, "growth", [column]).SelectMany(block => block.Columns[0].Values[..block.Count]);
}
