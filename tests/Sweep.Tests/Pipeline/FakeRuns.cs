using Sweep.Pipeline;
using Sweep.Reading;
using Sweep.Studies;
using Sweep.Tests.Support;

namespace Sweep.Tests.Pipeline;

/// <summary>The base of tests that take a small study through the pipeline with <see cref="FakeAnalysis"/>.</summary>
public abstract class FakeRuns : IDisposable
{
    protected const string Model = """
        model:
          name: growth
          kind: map
          parameters: {r: 2, k: 1}
          equations: {x: r * x * (1 - x / k)}
          initial: {x: 0.1}
          equilibria: {E0: {}}
        stability: {m_matrix: true}

        """;

    protected const string Claims = """
        claims:
          often: {when: r > 0, then: stable(E0)}
          seldom: {when: r > 1, then: stable(E0)}

        """;

    private protected TempFolder Folder { get; } = new();

    public void Dispose()
    {
        Folder.Dispose();
        GC.SuppressFinalize(this);
    }

    /// <summary>A study whose axis r has the value of the point's index.</summary>
    private protected Study Study(int points = 5000, string output = "part_points: 700", string more = Claims) => Parse(
        $"{Model}{more}\ngrid:\n  r: {{from: 0, to: {points - 1}, count: {points}}}\noutput: {{{output}}}");

    private protected Study Parse(string yaml) => StudyReader.Parse(yaml, Folder["study.yaml"], []);

    private protected RunSummary Run(
        Study study, string name = "out", RunOptions options = null, Backend backend = null,
        CancellationToken cancellation = default) =>
        new(Runner.Run(
            study, (options ?? new()) with { Output = Folder[name] }, backend ?? FakeAnalysis.Backend(), cancellation));

    /// <summary>Runs the study, and gives the number of points that it computed.</summary>
    private protected long Computed(Study study, RunOptions options = null)
    {
        var computed = 0L;
        Run(study, "out", options, FakeAnalysis.Backend(observe: (_, count) => Interlocked.Add(ref computed, count)));
        return computed;
    }

    /// <summary>Checks that the run in <c>out</c> has the files and the summary of an undisturbed one.</summary>
    private protected void AssertUndisturbed(Study study)
    {
        var expected = Run(study, "undisturbed", new() { Threads = 1 });
        Assert.Equal(Tables.Hashes(Folder["undisturbed"]), Tables.Hashes(Folder["out"]));
        Assert.Equal(expected.ToJson().Replace("undisturbed", "out"), RunSummary.Read(Folder["out"], verify: true).ToJson());
    }
}
