using Sweep.Reports.Data;
using Sweep.Results;
using Sweep.Studies;

namespace Sweep.Reports.Plots;

/// <summary>
/// Joins the landmarks of one kind, in one plane of the grid, into curves. Where both axes were followed, a curve enters and
/// leaves each cell by its sides, as in marching squares. Where one was, it passes from each line to the next.
/// </summary>
internal sealed class Curves
{
    // In steps of the grid: a landmark this near a line is on it.
    private const double OnLine = 1e-4;

    // From one line to the next, a longer leap than this share of the axis is more likely another curve.
    private const double LongestLeap = 0.25;

    // A side of a cell that so many cross is finer than the figure can show.
    private const int MostInCell = 64;

    private readonly List<Knot> nodes = [];
    private readonly double[] sizes;

    /// <summary><paramref name="place"/> gives a landmark's place in steps of the grid.</summary>
    public Curves(IReadOnlyList<Landmark> marks, Func<Landmark, (double U, double V)> place)
    {
        double Size(int i) => marks.Select(mark => Math.Abs(mark.Values[i])).Aggregate(0.0, double.MaxNumber);
        sizes = [.. Enumerable.Range(0, marks[0].Values.Length).Select(Size)];

        // One on a point of the grid is found along both axes.
        var seen = new Dictionary<(long, long), List<Knot>>();
        foreach (var mark in marks)
        {
            var (u, v) = place(mark);
            var node = new Knot(mark, u, v);
            var spot = ((long)Math.Round(u / OnLine), (long)Math.Round(v / OnLine));
            seen.TryAdd(spot, []);
            if (seen[spot].Exists(other => StateGap(node, other) < OnLine))
                continue;
            seen[spot].Add(node);
            nodes.Add(node);
        }
    }

    /// <summary>The gap between the indices of neighbours along an axis of the grid. Only a sample varies faster.</summary>
    public static long Stride(StoredModel model, int axis) => model.Axes.Skip(axis + 1).Select(stored => stored.Axis)
        .DistinctBy(later => later.Source == AxisSource.Grid ? later.Name : "")
        .Aggregate(1L, (stride, later) => stride * later.Count);

    /// <summary>The grid has so many values of U and of V.</summary>
    public List<List<Landmark>> ThroughCells(long across, long up)
    {
        static IEnumerable<long> Beside(double at, long values) =>
            new[] { at - OnLine, at + OnLine }.Select(near => Math.Clamp((long)Math.Floor(near), 0, values - 2)).Distinct();
        var cells =
            from node in nodes
            from i in Beside(node.U, across)
            from j in Beside(node.V, up)
            group node by (i, j);
        return Join(
            from cell in cells
            where cell.Count() <= MostInCell
            from a in cell.Index()
            from b in cell.Skip(a.Index + 1)
            select new Tie(a.Item, b, cell.Key, Cost(a.Item, b) + (AreOnOneSide(a.Item, b) ? 2 : 0)));
    }

    /// <summary>
    /// <paramref name="length"/> is that of the axis that was followed, which is U if <paramref name="alongU"/>.
    /// </summary>
    public List<List<Landmark>> AcrossLines(bool alongU, long length)
    {
        var lines = nodes.ToLookup(node => (long)Math.Round(alongU ? node.V : node.U));
        return Join(
            from line in lines
            where line.Count() <= MostInCell
            from a in line
            from b in lines[line.Key + 1]
            where Math.Abs(alongU ? a.U - b.U : a.V - b.V) <= Math.Max(LongestLeap * length, 2)
            select new Tie(a, b, (line.Key, 0), Cost(a, b)));
    }

    // Two crossings of one step are two curves side by side, unless nothing else in the cell is left to join them to.
    private static bool AreOnOneSide(Knot a, Knot b) => a.Mark.Point == b.Mark.Point && a.Mark.Along == b.Mark.Along;

    // Curves that cross in the plane are mostly of different equilibria, so the state weighs as much as a whole cell.
    private double Cost(Knot a, Knot b) =>
        double.Hypot(a.U - b.U, a.V - b.V) + 4 * StateGap(a, b) + (a.Mark.Name == b.Mark.Name ? 0 : 0.5);

    private double StateGap(Knot a, Knot b) =>
        sizes.Select((size, i) => Math.Abs(a.Mark.Values[i] - b.Mark.Values[i]) / size).Aggregate(0.0, double.MaxNumber);

    /// <summary>Takes the cheapest links first. A node has two at most, and one in any gap between lines.</summary>
    private List<List<Landmark>> Join(IEnumerable<Tie> links)
    {
        foreach (var same in links.GroupBy(link => (link.A, link.B)).OrderBy(same => same.First().Cost))
        {
            // A link along a line of the grid lies in two cells, and uses up neither.
            var (a, b) = same.Key;
            List<(long, long)> gaps = same.Count() == 1 ? [same.First().Gap] : [];
            if (a.Next.Count == 2 || b.Next.Count == 2 || gaps.Exists(gap => a.Gaps.Contains(gap) || b.Gaps.Contains(gap)))
                continue;
            a.Next.Add(b);
            b.Next.Add(a);
            a.Gaps.AddRange(gaps);
            b.Gaps.AddRange(gaps);
        }

        // Open curves are walked from an end. What is left is closed.
        var (curves, walked) = (new List<List<Landmark>>(), new HashSet<Knot>());
        foreach (var start in nodes.OrderBy(node => node.Next.Count).Where(node => !walked.Contains(node)))
        {
            curves.Add([]);
            for (var node = start; node is not null; node = node.Next.Find(next => !walked.Contains(next)))
            {
                walked.Add(node);
                curves[^1].Add(node.Mark);
            }

            if (start.Next.Count == 2)
                curves[^1].Add(start.Mark);
        }

        return curves;
    }

    private sealed record Tie(Knot A, Knot B, (long, long) Gap, double Cost);

    private sealed class Knot(Landmark mark, double u, double v)
    {
        public Landmark Mark => mark;
        public double U => u;
        public double V => v;
        public List<Knot> Next { get; } = [];
        public List<(long, long)> Gaps { get; } = [];
    }
}
