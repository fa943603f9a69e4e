using ScottPlot;
using Sweep.Reports.Data;
using Sweep.Results;

namespace Sweep.Reports.Plots;

/// <summary>One model's values of a column along an axis of the grid: a line for each value of up to two further axes.</summary>
internal sealed class CurveSet
{
    public CurveSet(Selection points, string x, string y, string? colored, string? dashed, Bands bands, bool log)
    {
        Bands = bands;
        var cells = Rulers.Cells(points, x, log);
        List<string> columns = [.. new[] { x, y, colored, dashed }.OfType<string>().Distinct()];
        int Place(string? column) => column is null ? 0 : columns.IndexOf(column) + 1;
        var (color, dash) = (Place(colored), Place(dashed));
        using var rows = new RowCursor(points.Blocks([.. columns, .. bands.Columns]));
        for (; rows.Point != RowCursor.End; rows.Advance())
        {
            if (cells.Cell(rows[1]) is not (>= 0 and var cell) || !double.IsFinite(rows[2]))
                continue;
            var key = (color > 0 ? rows[color] : 0, dash > 0 ? rows[dash] : 0);
            if (!Lines.TryGetValue(key, out var line))
                Lines[key] = line = new Stop?[cells.Cells];
            var stop = line[cell] ??= new(bands.Edges);
            stop.Add(new(rows[1], rows[2]));
            for (var edge = 0; edge < bands.Edges; edge++)
                stop.Widen(edge, bands.Edge(edge, rows[2], rows, columns.Count + 1));
        }
    }

    public Bands Bands { get; }

    /// <summary>A stop for each value of the axis, or null where the line has a gap.</summary>
    public Dictionary<(double Colored, double Dashed), Stop?[]> Lines { get; } = [];

    public IEnumerable<double> Heights => Lines.Values.SelectMany(line => line).OfType<Stop>()
        .SelectMany(stop => stop.Places.Select(place => place.Y).Concat(stop.Edges));

    /// <summary>The stretches of a line whose stops can all be drawn.</summary>
    public static IEnumerable<List<Stop>> Stretches(Stop?[] line, Predicate<Stop> drawable)
    {
        List<Stop> stretch = [];
        foreach (var stop in line.Append(null))
        {
            if (stop is not null && drawable(stop))
            {
                stretch.Add(stop);
            }
            else if (stretch.Count > 0)
            {
                yield return stretch;
                stretch = [];
            }
        }
    }

    /// <summary>One point, or the extremes of several that are too close to tell apart, so that no peak is lost.</summary>
    internal sealed class Stop(int edges)
    {
        private Coordinates low = new(0, double.PositiveInfinity), high = new(0, double.NegativeInfinity);

        public double[] Edges { get; } = [.. Enumerable.Repeat(double.NaN, edges)];
        public double X => (low.X + high.X) / 2;
        public Coordinates[] Places => low == high ? [low] : low.X < high.X ? [low, high] : [high, low];

        public void Add(Coordinates place) => (low, high) = (place.Y < low.Y ? place : low, place.Y > high.Y ? place : high);

        public void Widen(int edge, double value) =>
            Edges[edge] = 2 * edge < edges - 1 ? double.MinNumber(Edges[edge], value) : double.MaxNumber(Edges[edge], value);
    }
}
