using Sweep.Kernels.Elementary;
using static Sweep.Kernels.Lanes;

namespace Sweep.Kernels.Sampling;

/// <summary>The random numbers of one run, each a function of its step and of which draw it is. None is ever stored.</summary>
internal sealed class RandomStream
{
    private const double TwoTo52 = 1L << 52;
    private const ulong ExponentOfOne = 0x3FFUL << 52, LowHalf = uint.MaxValue;

    private readonly (Word, Word) key;
    private readonly Word offset;

    /// <summary>The seed, the replicate and the stream are too many bits for one key, so a first block mixes them.</summary>
    public RandomStream(ulong seed, Real replicate, Real stream)
    {
        Word run = Whole(replicate), of = Whole(stream);
        var mixed = Philox.Block((seed, seed >> 32), [run, run >> 32, of, of >> 32]);
        (key, offset) = ((mixed[0], mixed[1]), mixed[2]);
    }

    /// <summary>Two uniform numbers of 52 bits, strictly between 0 and 1. A draw by rejection makes several attempts.</summary>
    public (Real First, Real Second) Uniforms(Real step, int draw, Real attempt)
    {
        var at = Whole(step);
        var bits = Philox.Block(key, [at, at >> 32, offset ^ (ulong)draw, Whole(attempt)]);
        return (Uniform(bits[0], bits[1]), Uniform(bits[2], bits[3]));
    }

    /// <summary>Two standard normal numbers (Box and Muller 1958).</summary>
    public (Real First, Real Second) Normals(Real step, int draw)
    {
        var (u, v) = Uniforms(step, draw, 0);
        var radius = Sqrt(-2 * Logarithm.Log(u));
        var (cosine, sine) = OnCircle(v - 0.5);
        return (radius * cosine, radius * sine);
    }

    // The sum's mantissa is the number itself. Its exponent is the same for all, and does no harm in a counter.
    private static Word Whole(Real number) => Word.BitsOf(number + TwoTo52);

    private static Real Uniform(Word high, Word low) =>
        ((((high << 32) | (low & LowHalf)) >> 12) | ExponentOfOne).AsReal() - (1 - Epsilon / 2);

    // A quarter of the angle needs no reduction and a short series, and is then doubled twice.
    private static (Real Cosine, Real Sine) OnCircle(Real turns)
    {
        const int Terms = 8;
        static double[] Series(int firstPower) => [.. Enumerable.Range(0, Terms).Select(k =>
            Enumerable.Range(1, firstPower + 2 * k).Aggregate(k % 2 == 0 ? 1.0 : -1.0, (term, factor) => term / factor))];

        var angle = Math.PI / 2 * turns;
        Real cosine = Polynomial(Square(angle), Series(0)), sine = angle * Polynomial(Square(angle), Series(1));
        for (var doubling = 0; doubling < 2; doubling++)
            (cosine, sine) = (1 - 2 * sine * sine, 2 * sine * cosine);
        return (cosine, sine);
    }
}
