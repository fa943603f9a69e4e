using System.Collections;

namespace Sweep.Analysis.Linear;

/// <summary>The irreducible blocks of a matrix, whose eigenvalues together are the matrix's.</summary>
internal static class Components
{
    /// <summary>The strongly connected components of a matrix's pattern, by Warshall's closure.</summary>
    public static List<int[]> Of(int size, Func<int, int, bool> nonzero)
    {
        var reaches = new BitArray[size];
        for (var i = 0; i < size; i++)
        {
            reaches[i] = new(size);
            for (var j = 0; j < size; j++)
                reaches[i][j] = i == j || nonzero(i, j);
        }
        for (var k = 0; k < size; k++)
        {
            for (var i = 0; i < size; i++)
            {
                if (reaches[i][k])
                    reaches[i].Or(reaches[k]);
            }
        }
        var all = Enumerable.Range(0, size);
        return [.. all.GroupBy(i => all.First(j => reaches[i][j] && reaches[j][i])).Select(block => block.ToArray())];
    }
}
