namespace Sweep.Analysis.Linear;

/// <summary>The irreducible blocks of a matrix, whose eigenvalues together are the matrix's.</summary>
internal static class Components
{
    /// <summary>The strongly connected components of a matrix's pattern, by Warshall's closure.</summary>
    public static List<int[]> Of(int size, Func<int, int, bool> nonzero)
    {
        var reaches = new ulong[size];
        for (var i = 0; i < size; i++)
        {
            for (var j = 0; j < size; j++)
                reaches[i] |= i == j || nonzero(i, j) ? 1UL << j : 0;
        }
        for (var k = 0; k < size; k++)
        {
            for (var i = 0; i < size; i++)
                reaches[i] |= (reaches[i] >> k & 1) != 0 ? reaches[k] : 0;
        }
        // Two indices reach the same set exactly when each reaches the other.
        return [.. Enumerable.Range(0, size).GroupBy(i => reaches[i]).Select(block => block.ToArray())];
    }
}
