using Sweep.Results;

namespace Sweep.Pipeline;

/// <summary>Share <paramref name="Index"/>, from 0, of <paramref name="Count"/> shares of a run's parts.</summary>
internal sealed record Shard(int Index, int Count)
{
    public static readonly Shard Whole = new(0, 1);

    /// <summary>
    /// Parts are dealt in rounds, one to each shard, so a costly region is spread over all. Each round starts at another
    /// shard, or a cost that repeats along the grid with the shards' own period would always fall on the same one.
    /// </summary>
    public static int Owner(Manifest manifest, PartId part, int count)
    {
        var position = (ulong)part.Index;
        for (var i = 0; manifest.Models[i].Name != part.Model; i++)
            position += (ulong)manifest.Models[i].Parts;
        var (round, seat) = Math.DivRem(position, (ulong)count);
        var mixed = round * 0x9E3779B97F4A7C15;
        mixed = (mixed ^ mixed >> 31) * 0xBF58476D1CE4E5B9 >> 32;
        return (int)((seat + mixed) % (ulong)count);
    }

    public bool Owns(Manifest manifest, PartId part) => part.Index >= 0 && Owner(manifest, part, Count) == Index;
}
