namespace Sweep.Studies.Designs;

/// <summary>
/// One point in each of <paramref name="rows"/> equal strata, in random order (McKay, Beckman and Conover). The order is a
/// Feistel network, walked until it lands in range (Black and Rogaway), so no permutation is stored.
/// </summary>
internal sealed class LatinHypercube(long rows, ulong key) : IUnitSequence
{
    private const int Rounds = 4;

    // It permutes a square just large enough, so that a walk is rare.
    private readonly long side = Math.Max(4, (long)Math.Ceiling(Math.Sqrt(rows)));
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
        var (left, right) = Math.DivRem(index, side);
        for (var round = 0; round < Rounds; round++)
        {
            var sum = left - side + ((long)(KeyedRandom.Bits(order, right * Rounds + round) >> 32) * side >> 32);
            (left, right) = (right, sum + (side & (sum >> 63)));
        }
        return left * side + right;
    }
}
