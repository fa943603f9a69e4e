namespace Sweep.Reports.Plots;

/// <summary>Counts the points of each category in each cell of a map.</summary>
internal sealed class Votes(int categories, int cells)
{
    private readonly uint[][] counts = [.. Enumerable.Range(0, categories).Select(_ => new uint[cells])];

    /// <summary>Whether <see cref="Winner"/> has reported a tie.</summary>
    public bool Tied { get; private set; }

    public uint this[int category, int cell] => counts[category][cell];

    public void Add(int category, int cell) => counts[category][cell]++;

    /// <summary>The most common category. With <paramref name="ties"/>, null where two are as common.</summary>
    public int? Winner(int cell, bool ties)
    {
        var best = 0;
        for (var category = 1; category < categories; category++)
            best = counts[category][cell] > counts[best][cell] ? category : best;
        for (var category = best + 1; ties && category < categories; category++)
        {
            if (counts[category][cell] == counts[best][cell])
            {
                Tied = true;
                return null;
            }
        }
        return best;
    }
}
