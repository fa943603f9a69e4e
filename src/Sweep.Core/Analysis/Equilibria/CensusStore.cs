namespace Sweep.Analysis.Equilibria;

/// <summary>
/// The equilibria of the ranges of a design that were searched last, so that locating need not search them again. It only saves
/// time: a range that has been dropped is searched anew, to the same bits.
/// </summary>
internal sealed class CensusStore
{
    // Enough for some 300,000 points of a small model. The second limit keeps a look-up short.
    private const long MostBytes = 64 << 20;
    private const int MostRanges = 1024;

    private readonly Queue<(long First, Census Census)> ranges = [];
    private long bytes;

    public void Add(long first, Census census)
    {
        lock (ranges)
        {
            ranges.Enqueue((first, census));
            for (bytes += census.Bytes; bytes > MostBytes || ranges.Count > MostRanges;)
                bytes -= ranges.Dequeue().Census.Bytes;
        }
    }

    /// <summary>A range that holds the point, with the index at which it begins.</summary>
    public (long First, Census Census)? Find(long point)
    {
        lock (ranges)
        {
            foreach (var range in ranges)
            {
                if (point >= range.First && point < range.First + range.Census.Points)
                    return range;
            }
        }

        return null;
    }
}
