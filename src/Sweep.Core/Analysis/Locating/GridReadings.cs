using Sweep.Analysis.Rows;

namespace Sweep.Analysis.Locating;

/// <summary>
/// Remembers the edges' and optima's readings at points of the design, so that locating need not repeat the sweep. A reading
/// depends on its point alone, so one that is forgotten, or was another process's, is computed again to the same bits.
/// </summary>
internal sealed class GridReadings(long points, int width)
{
    private const long MostBytes = 64 << 20;

    private readonly int slots = (int)Math.Min(points, MostBytes / (sizeof(long) + width * 2 * sizeof(double)));
    private readonly Lock gate = new();

    // A point has one slot that it can be in, which holds its index plus 1.
    private long[] owners = [];
    private PointValue[] readings = [];

    public void Keep(PointBatch batch, BlockResult result)
    {
        lock (gate)
        {
            if (owners.Length == 0)
                (owners, readings) = (new long[slots], new PointValue[slots * width]);
            for (var row = 0; row < batch.Count; row++)
            {
                var slot = (int)(batch.Indices[row] % slots);
                owners[slot] = batch.Indices[row] + 1;
                for (var k = 0; k < width; k++)
                    readings[slot * width + k] = result.Readings[k][row];
            }
        }
    }

    /// <summary>Fills in the batch's readings that are known, point by point, and lists the other rows.</summary>
    public void Recall(PointBatch batch, PointValue[] found, List<int> unknown)
    {
        lock (gate)
        {
            for (var row = 0; row < batch.Count; row++)
            {
                var slot = (int)(batch.Indices[row] % slots);
                if (owners.Length > 0 && owners[slot] == batch.Indices[row] + 1)
                    readings.AsSpan(slot * width, width).CopyTo(found.AsSpan(row * width));
                else
                    unknown.Add(row);
            }
        }
    }
}
