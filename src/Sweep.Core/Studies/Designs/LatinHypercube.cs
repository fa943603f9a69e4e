using System.Numerics;

namespace Sweep.Studies.Designs;

/// <summary>
/// One point in each of <paramref name="rows"/> equal strata, in random order (McKay, Beckman and Conover). The order is a
/// Feistel network, walked until it lands in range (Black and Rogaway), so no permutation is stored.
/// </summary>
internal sealed class LatinHypercube(long rows, ulong key) : IUnitSequence
{
    private const int Rounds = 6;

    private readonly int halfBits = Math.Max(2, BitOperations.Log2((ulong)rows - 1) / 2 + 1);
    private readonly ulong order = KeyedRandom.Bits(key, -1);

    public void Write(long first, Span<double> values)
    {
        for (var i = 0; i < values.Length; i++)
        {
            var stratum = first + i;
            do
                stratum = Shuffle(stratum);
            while (stratum >= rows);
            values[i] = Math.Min((stratum + Sample.Unit(KeyedRandom.Bits(key, first + i))) / rows, 1 - 1.0 / (1L << 53));
        }
    }

    private long Shuffle(long index)
    {
        var mask = (1L << halfBits) - 1;
        var (left, right) = (index >> halfBits, index & mask);
        for (var round = 0; round < Rounds; round++)
            (left, right) = (right, (left + (long)KeyedRandom.Bits(order, right * Rounds + round)) & mask);
        return (left << halfBits) | right;
    }
}
