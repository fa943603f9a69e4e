using Sweep.Results;
using Sweep.Tests.Support;

namespace Sweep.Tests.Cli;

/// <summary>A study of many small parts, and the files that an undisturbed run of it writes.</summary>
public sealed class ReferenceRun : IDisposable
{
    private readonly TempFolder folder = new();

    public ReferenceRun()
    {
        Study = folder.Write("chaos.yaml", """
            model:
              name: chaos
              kind: map
              parameters: {r: 3}
              equations: {x: r * x * (1 - x)}
              initial: {x: 0.3}
              equilibria: {E0: {}, E1: {x: 1 - 1/r}}
            grid:
              r: {from: 2.5, to: 4, count: 24000}
            stability: true
            longrun: {transient: 100000, observe: 0, measure: [final], early_exit: false}
            claims:
              always-stable: {when: r > 1, then: stable(E1)}
            output: {part_points: 200}
            """);
        Summary = SweepStudy.Load(Study).Run(new() { Output = folder["out"], Threads = 1 });
        Hashes = Tables.Hashes(Summary.Directory);
    }

    public string Study { get; }
    public RunSummary Summary { get; }
    public SortedDictionary<string, string> Hashes { get; }

    public static int Receipts(string run) => RunFolder.FilesIn(Path.Join(run, "run/receipts/chaos")).Length;

    /// <summary>Whatever a reader can see of a run must be finished files.</summary>
    public void AssertPartOf(string run) => Assert.All(Tables.Hashes(run), file => Assert.Equal(Hashes[file.Key], file.Value));

    public void AssertEqualTo(string run)
    {
        var summary = RunSummary.Read(run, verify: true);
        Assert.True(summary.Complete);
        Assert.Equal(Hashes, Tables.Hashes(run));
        Assert.Equal(Summary.Columns, summary.Columns);
        Assert.Equal(Summary.Claims, summary.Claims);
    }

    public void Dispose() => folder.Dispose();
}
