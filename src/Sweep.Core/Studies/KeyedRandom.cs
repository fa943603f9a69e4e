namespace Sweep.Studies;

/// <summary>
/// Random numbers that are a function of their key, so any thread or shard draws the same ones. Each stream is a SplitMix64
/// sequence (Steele, Lea and Flood). Designs use the negative streams.
/// </summary>
internal static class KeyedRandom
{
    private const ulong Golden = 0x9E3779B97F4A7C15;

    /// <summary>In [0, 1).</summary>
    public static double Uniform(long seed, long stream, long index) =>
        (long)(Bits(Key(seed, stream), index) >> 11) * (1.0 / (1L << 53));

    public static ulong Key(long seed, long stream) => Bits(Bits(0, seed), stream);

    public static ulong Bits(ulong key, long index)
    {
        var z = key + ((ulong)index + 1) * Golden;
        z = (z ^ (z >> 30)) * 0xBF58476D1CE4E5B9;
        z = (z ^ (z >> 27)) * 0x94D049BB133111EB;
        return z ^ (z >> 31);
    }
}
