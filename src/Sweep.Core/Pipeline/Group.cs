using Sweep.Analysis.Rows;
using Sweep.Results;
using Sweep.Results.Summaries;
using Sweep.Results.Writing;

namespace Sweep.Pipeline;

/// <summary>A range of points that one thread computes at once: block number <paramref name="Slot"/> of its group.</summary>
internal sealed record PointBlock(Group Group, int Slot, long First, int Count);

/// <summary>The points of one row group. Any threads compute its blocks, and the one that ends the last encodes them.</summary>
internal sealed class Group(ModelJob job, PartId part, int points, bool endsPart)
{
    private readonly Lock gate = new();
    private volatile EncodedRows[]? encoded;

    public ModelJob Job => job;
    public PartId Part => part;
    public bool EndsPart => endsPart;

    /// <summary>By slot, which is the order of points.</summary>
    public List<BlockResult?> Blocks { get; } = [];
    public Tally Summary { get; } = new();
    public TimeSpan Work { get; set; }

    /// <summary>A row group for each table, once the group is ready to be written.</summary>
    public EncodedRows[]? Encoded { get => encoded; set => encoded = value; }

    /// <summary>Takes a computed block, and says whether it was the last.</summary>
    public bool Add(int slot, BlockResult? rows, Tally summary, TimeSpan work)
    {
        lock (gate)
        {
            while (Blocks.Count <= slot)
                Blocks.Add(null);
            Blocks[slot] = rows;
            Summary.Add(summary);
            Work += work;
            return Summary.Points == points;
        }
    }
}
