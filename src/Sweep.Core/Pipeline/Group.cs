using Sweep.Analysis.Rows;
using Sweep.Results.Summaries;

namespace Sweep.Pipeline;

/// <summary>Consecutive points of one group, and number <paramref name="Slot"/> among its slices.</summary>
internal sealed record Slice(Group Group, int Slot, long First, int Count);

/// <summary>The points that one thread computes at once, in ascending order. Only a GPU's have more than one slice.</summary>
internal sealed record PointBlock(ModelJob Job, List<Slice> Slices);

/// <summary>The points of one row group. Any threads compute its slices, and the one that ends the last encodes them.</summary>
internal sealed class Group(OpenPart part, long index, int points)
{
    private readonly Lock gate = new();

    public OpenPart Part => part;

    /// <summary>Its place among the groups of its part.</summary>
    public long Index => index;

    /// <summary>By slot, which is the order of points.</summary>
    public List<BlockResult?> Blocks { get; } = [];
    public Tally Summary { get; } = new();
    public TimeSpan Work { get; private set; }

    /// <summary>Takes a computed slice, and says whether it was the last.</summary>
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
