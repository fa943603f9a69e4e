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
                Lines[key] = line = new CurveStop?[cells.Cells];
            var stop = line[cell] ??= new(bands.Edges);
            stop.Add(new(rows[1], rows[2]));
            for (var edge = 0; edge < bands.Edges; edge++)
                stop.Widen(edge, bands.Edge(edge, rows[2], rows, columns.Count + 1));
        }
    }

    public Bands Bands { get; }

    /// <summary>A stop for each value of the axis, or null where the line has a gap.</summary>
    public Dictionary<(double Colored, double Dashed), CurveStop?[]> Lines { get; } = [];

    public IEnumerable<double> Heights => Lines.Values.SelectMany(line => line).OfType<CurveStop>()
        .SelectMany(stop => stop.Places.Select(place => place.Y).Concat(stop.Edges));

    /// <summary>The stretches of a line whose stops can all be drawn.</summary>
    public static IEnumerable<List<CurveStop>> Stretches(CurveStop?[] line, Predicate<CurveStop> drawable)
    {
        List<CurveStop> stretch = [];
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
}
