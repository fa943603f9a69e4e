namespace Sweep.Analysis;

internal static class Numerics
{
    /// <summary>Raised by any change that can alter a stored bit, so that a resumed run never mixes two methods.</summary>
    public const int Version = 7;

    /// <summary>
    /// A number between 0 and 1 that stands in no simple ratio to its fellows, for a vector that must lie in no special
    /// subspace: the fractional part of a prime's square root.
    /// </summary>
    public static double Generic(int index)
    {
        lock (Primes)
        {
            for (var candidate = Primes[^1] + 1; Primes.Count <= index; candidate++)
            {
                if (Primes.TrueForAll(prime => candidate % prime != 0))
                    Primes.Add(candidate);
            }
            return Math.Sqrt(Primes[index]) % 1;
        }
    }

    private static List<int> Primes { get; } = [2];
}
