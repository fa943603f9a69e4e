using Sweep.Analysis.Rows;
using Sweep.Results;
using Sweep.Studies;

namespace Sweep.Pipeline;

/// <summary>What the phases of one process's run share.</summary>
internal sealed record RunContext(Study Study, RunOptions Options, Backend Backend, CancellationToken Cancellation)
    : IDisposable
{
    private readonly IAnalysis?[] analyses = new IAnalysis?[Study.Sweeps.Count];

    public Shard Shard { get; } = new(Options.ShardIndex, Options.ShardCount);

    /// <summary>Each model's kernels are compiled once, for all phases. One thread at a time may ask.</summary>
    public IAnalysis AnalysisOf(int model) => analyses[model] ??= Backend.Analyse(Study, Study.Sweeps[model]);

    public void Dispose() => Array.ForEach(analyses, analysis => analysis?.Dispose());
}

/// <summary>How a run stands between phases. <paramref name="Changed"/> says that this process has stored something.</summary>
internal sealed record PhaseResult(RunFolder Folder, Manifest Manifest, bool Changed = false)
{
    /// <summary>The folder as a phase last read it whole, if one has.</summary>
    public RunState? State { get; init; }
}

/// <summary>A stage of a run, cut into parts that commit on their own. It does those of its share that are missing.</summary>
internal interface IPhase
{
    PhaseResult Run(RunContext context, PhaseResult before);
}
