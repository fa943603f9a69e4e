namespace Sweep.Analysis.Linear;

/// <summary>
/// Where the factors of a sparse matrix have entries, row by row. The pattern is made symmetric, and its unknowns are eliminated
/// in order of minimum degree (Tinney and Walker 1967, scheme 2), so that few entries fill in.
/// </summary>
internal sealed class SparsePattern
{
    public SparsePattern(int size, IEnumerable<(int Row, int Column)> entries)
    {
        HashSet<int>[] neighbours = [.. Enumerable.Range(0, size).Select(_ => new HashSet<int>())];
        foreach (var (row, column) in entries.Where(entry => entry.Row != entry.Column))
        {
            neighbours[row].Add(column);
            neighbours[column].Add(row);
        }
        Rank = Eliminate(neighbours);
        List<int>[] rows = [.. Enumerable.Range(0, size).Select(rank => new List<int> { rank })];
        for (var i = 0; i < size; i++)
        {
            foreach (var later in neighbours[i])
            {
                rows[Rank[i]].Add(Rank[later]);
                rows[Rank[later]].Add(Rank[i]);
            }
        }
        Columns = [.. rows.SelectMany(row => row.Order())];
        Starts = new int[size + 1];
        for (var i = 0; i < size; i++)
            Starts[i + 1] = Starts[i] + rows[i].Count;
        Diagonals = [.. Enumerable.Range(0, size).Select(rank => Find(rank, rank))];
    }

    /// <summary>Each unknown's turn. The other arrays number rows and columns by it.</summary>
    public int[] Rank { get; }

    /// <summary>The place of each row's first entry, and then the number of places.</summary>
    public int[] Starts { get; }
    public int[] Diagonals { get; }
    public int[] Columns { get; }

    /// <summary>The place of an entry, given in the matrix's own numbering.</summary>
    public int PlaceOf(int row, int column) => Find(Rank[row], Rank[column]);

    // Leaves each unknown with the neighbours that it had when its turn came.
    private static int[] Eliminate(HashSet<int>[] neighbours)
    {
        var rank = new int[neighbours.Length];
        List<int> left = [.. Enumerable.Range(0, neighbours.Length)];
        for (var turn = 0; turn < rank.Length; turn++)
        {
            var next = left.MinBy(i => neighbours[i].Count);
            left.Remove(next);
            rank[next] = turn;
            foreach (var other in neighbours[next])
            {
                // One that already has every other for a neighbour can gain none.
                if (neighbours[other].Count < left.Count)
                    neighbours[other].UnionWith(neighbours[next]);
                neighbours[other].Remove(other);
                neighbours[other].Remove(next);
            }
        }
        return rank;
    }

    private int Find(int row, int column) => Array.BinarySearch(Columns, Starts[row], Starts[row + 1] - Starts[row], column);
}
