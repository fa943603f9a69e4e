using static Sweep.Kernels.Lanes;

namespace Sweep.Kernels.Sampling;

/// <summary>The random numbers of one run, each a function of its step and of which draw it is. None is ever stored.</summary>
internal sealed class RandomStream
{
    /// <summary>How many numbers <see cref="Normals"/> gives.</summary>
    public const int NormalsInBlock = 4;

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
        var bits = Block(step, draw, attempt);
        return (Uniform(bits[0], bits[1]), Uniform(bits[2], bits[3]));
    }

    public State Normals(Real step, int draw)
    {
        var bits = Block(step, draw, 0);
        var (first, second) = (BoxMuller.Of(bits[0], bits[1]), BoxMuller.Of(bits[2], bits[3]));
        return new([first.First, first.Second, second.First, second.Second]);
    }

    private Word[] Block(Real step, int draw, Real attempt)
    {
        var at = Whole(step);
        return Philox.Block(key, [at, at >> 32, offset ^ (ulong)draw, Whole(attempt)]);
    }

    // The sum's mantissa is the number itself. Its exponent is the same for all, and does no harm in a counter.
    private static Word Whole(Real number) => Word.BitsOf(number + TwoTo52);

    private static Real Uniform(Word high, Word low) =>
        ((((high << 32) | (low & LowHalf)) >> 12) | ExponentOfOne).AsReal() - (1 - Epsilon / 2);
}
