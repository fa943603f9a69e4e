using System.Numerics;
using Sweep.Kernels;
using Sweep.Kernels.Intervals;
using static Sweep.Kernels.Lanes;

namespace Sweep.Expressions;

/// <summary>Records a <see cref="Series"/> into a kernel. Each lane gathers its own points from the constants.</summary>
internal sealed class SeriesKernel
{
    // A value is within this many roundings of the larger end of its piece.
    private const double Roundings = 4;

    private readonly double[] x, y;
    private readonly double density;
    private readonly int leastMiss, halvings;
    private readonly Lazy<List<(double[] Least, double[] Greatest)>> blocks;

    public SeriesKernel(double[] x, double[] y)
    {
        (this.x, this.y, density) = (x, y, (x.Length - 1) / (x[^1] - x[0]));

        // A piece is guessed as if the corners were evenly spaced, and searched for only as far as that guess can miss.
        int Miss(int piece, double u) => piece - (int)Math.Floor((u - x[0]) * density);
        var pieces = Enumerable.Range(0, x.Length - 1);
        leastMiss = pieces.Min(piece => Miss(piece, Math.BitDecrement(x[piece + 1])));
        var candidates = pieces.Max(piece => Miss(piece, x[piece])) - leastMiss + 1;
        halvings = BitOperations.Log2(BitOperations.RoundUpToPowerOf2((uint)candidates));
        blocks = new(Blocks);
    }

    public Real Value(Real u) => Within(Piece(u), u).Value;

    public Estimate Estimated(Estimate u)
    {
        var (value, error, slope) = Within(Piece(u.Value), u.Value);
        return new(value, Fma(Abs(slope), u.Error, error));
    }

    /// <summary>The extremes are at the ends, or at the corners between them.</summary>
    public Interval Enclosure(Interval u)
    {
        var (first, last) = (Piece(u.Lo), Piece(u.Hi));
        var (start, end) = (Bounds(first, u.Lo), Bounds(last, u.Hi));
        var (lo, hi) = (Min(start.Lo, end.Lo), Max(start.Hi, end.Hi));

        // Each round takes the blocks at both ends of what is left, and the next covers the rest with blocks twice as long.
        var (from, to) = (first + 1, last);
        foreach (var (least, greatest) in blocks.Value)
        {
            lo = Select(from <= to, Min(lo, Min(Table.Gather(least)(from), Table.Gather(least)(to))), lo);
            hi = Select(from <= to, Max(hi, Max(Table.Gather(greatest)(from), Table.Gather(greatest)(to))), hi);
            (from, to) = (Floor(0.5 * (from + 1)), Floor(0.5 * (to - 1)));
        }
        return new Interval(lo, hi).From(u);
    }

    /// <summary>How far the next corner is from <paramref name="u"/>, up or down. It is 0 where there is none.</summary>
    public Real ToCorner(Real u, Mask upwards)
    {
        var piece = Piece(u);
        Real Gap(int offset) => Table.Gather(x)(piece + offset) - u;
        var above = Select(Gap(0) > 0, Gap(0), Max(Gap(1), 0));
        var below = Select(Gap(1) < 0, Gap(1), Select(Gap(0) < 0, Gap(0), Min(Gap(-1), 0)));
        return Select(upwards, above, below);
    }

    private Real Piece(Real u)
    {
        var inside = Min(Max(u, x[0]), Math.BitDecrement(x[^1]));
        var piece = Max(Unfused(() => Floor((inside - x[0]) * density)) + leastMiss, 0);
        for (var stride = 1 << halvings >> 1; stride > 0; stride /= 2)
            piece = Select(Table.Gather(x)(piece + stride) <= inside, piece + stride, piece);
        return piece;
    }

    private (Real Value, Real Error, Real Slope) Within(Real piece, Real u)
    {
        Real left = Table.Gather(x)(piece), width = Table.Gather(x)(piece + 1) - left;
        Real from = Table.Gather(y)(piece), to = Table.Gather(y)(piece + 1);
        var share = (u - left) / width;

        // In this order a NaN passes through.
        var value = Select(share >= 1, to, Select(share <= 0, from, Fma(share, to - from, from)));
        var exact = (u <= left) | (u >= Table.Gather(x)(piece + 1)) | from.Is(to);
        return (value, Select(exact, 0, Roundings * Epsilon * Max(Abs(from), Abs(to))), (to - from) / width);
    }

    private Interval Bounds(Real piece, Real u)
    {
        var (value, error, _) = Within(piece, u);
        Real from = Table.Gather(y)(piece), to = Table.Gather(y)(piece + 1);
        return new(Max(value - error, Min(from, to)), Min(value + error, Max(from, to)));
    }

    // The extremes of aligned blocks of 1, 2, 4 and so on values. A series that only rises or only falls needs none.
    private List<(double[] Least, double[] Greatest)> Blocks()
    {
        var pairs = y.Zip(y.Skip(1));
        if (pairs.All(pair => pair.First <= pair.Second) || pairs.All(pair => pair.First >= pair.Second))
            return [];
        List<(double[] Least, double[] Greatest)> sizes = [(y, y)];
        while (sizes[^1] is ({ Length: > 2 } least, var greatest))
            sizes.Add(([.. least.Chunk(2).Select(pair => pair.Min())], [.. greatest.Chunk(2).Select(pair => pair.Max())]));
        return sizes;
    }
}
