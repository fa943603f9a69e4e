using Sweep.Analysis.Rows;
using Sweep.Results;
using Sweep.Studies;

namespace Sweep.Pipeline;

/// <summary>What the threads share while they work on one model: its analysis, and buffers that go round.</summary>
internal sealed class ModelJob(Study study, int index, StoredModel stored, IAnalysis analysis)
{
    // A stack, so that the buffer to be used next is the one still in a cache.
    private readonly Stack<BlockResult> spare = [];

    public int Index => index;
    public StoredModel Stored => stored;
    public IAnalysis Analysis => analysis;
    public ModelSweep Sweep => study.Sweeps[index];
    public int GroupPoints { get; } = Sizes.GroupPoints(study, study.Sweeps[index]);

    public BlockResult Rent()
    {
        lock (spare)
            return spare.TryPop(out var block) ? block : new(study, Sweep);
    }

    public void Return(BlockResult block)
    {
        foreach (var rows in block.Tables.Values)
            rows.ReleaseIfLarge();
        lock (spare)
            spare.Push(block);
    }

    public void DropBuffers()
    {
        lock (spare)
            spare.Clear();
    }
}
