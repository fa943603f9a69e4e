using ScottPlot;
using Sweep.Analysis.Rows;
using Sweep.Models;
using Sweep.Reports.Data;
using Sweep.Reports.Drawing;
using Sweep.Results;
using Sweep.Studies;

namespace Sweep.Reports.Plots;

/// <summary>
/// A result over an axis of the grid, with bands. Colour tells the models apart, or else the values of a second axis; dashes
/// tell those of one more.
/// </summary>
internal sealed class CurvePlot
{
    /// <summary>More lines than this get a colour bar in place of a legend, and no bands unless those are asked for.</summary>
    public const int MostKeyed = 8;

    private const int MostColors = 30, MostMarked = 25;

    // The end of viridis is too pale for a line on white.
    private const double Darker = 0.82;

    private static readonly LinePattern[] Patterns =
    [
        LinePattern.Solid, new([8, 4], 0, "dashed"), new([2.5f, 2.5f], 0, "dotted"),
        new([10, 3, 2.5f, 3], 0, "dash-dotted"),
    ];

    private readonly IReadOnlyList<Selection> models;
    private readonly string x, y;
    private readonly string? colored, dashed;
    private readonly double[] colors, dashes;
    private readonly List<CurveSet> sets;
    private readonly Figure figure;

    private CurvePlot(IReadOnlyList<Selection> models, PlotRequest request)
    {
        (this.models, x, y) = (models, request.X!, request.Y!);
        var further = Further(models, x, request.Color);
        colored = models.Count > 1 ? null : further.FirstOrDefault();
        dashed = further.Find(column => column != colored);
        (colors, dashes) = (Values(colored), Values(dashed));
        var kind = request.Band ?? (colors.Length > MostKeyed ? Bands.OfNothing : null);

        // Nested bands cannot be told from those of another line.
        var crowded = request.Band is null && models.Count * colors.Length * dashes.Length > 1;
        sets =
        [
            .. from points in models
               let bands = Bands.Of(points, y, kind)
               select new CurveSet(points, x, y, colored, dashed, crowded ? bands.Outermost : bands, request.Log.Contains("x")),
        ];
        if (request.Band is not (null or Bands.OfNothing) && sets.TrueForAll(set => set.Bands.Edges == 0))
        {
            throw PlotRequest.Refusal("--band", $"This run has no {request.Band} of '{y}'.",
                "The entries of 'columns' get them from 'replicates' and 'quantiles' under 'longrun'.");
        }
        figure = Frame(request.Log);
    }

    /// <summary>Whether the points fall into few enough lines. A count is not joined, having no values between.</summary>
    public static bool CanDraw(IReadOnlyList<Selection> models, string x, string y, string? color)
    {
        var further = Further(models, x, color);
        int[] room = models.Count > 1 ? [Patterns.Length] : [MostColors, Patterns.Length];
        return models.Count <= MostKeyed && further.Count <= room.Length && (color is null || further.Contains(color))
            && models.All(points => IsSmooth(points) && points.SpreadOf(x).Varies
                && further.Append(x).All(column => points.AxisOf(column)?.Source == AxisSource.Grid))
            && further.Zip(room).All(axis =>
                models[0].PooledSpread(axis.First) is { IsListed: true } spread && spread.Distinct.Length <= axis.Second);

        bool IsSmooth(Selection points) => points.AxisOf(y) is null && !(y == "period" && points.Model.Kind == ModelKind.Map)
            && points.Columns.Any(column => column.Name == y && column.Type == ColumnType.Real);
    }

    public static Figure Draw(IReadOnlyList<Selection> models, PlotRequest request) => new CurvePlot(models, request).Draw();

    /// <summary>An optimum of the very column that is drawn lies on its curve. Other landmarks have no height.</summary>
    public static double HeightOf(Landmark mark, RunState run, string? y) => mark.Type == Landmark.Optimum
        && run.Manifest.Identity[$"locate/optima/{mark.Name}"].EndsWith($": {y}}}", StringComparison.Ordinal)
            ? mark.Values[0] : double.NaN;

    /// <summary>The other axes that vary, with the one to be coloured first.</summary>
    private static List<string> Further(IReadOnlyList<Selection> models, string x, string? color) =>
    [
        .. models.SelectMany(points => points.Varying).Where(axis => axis.Column != x)
            .OrderByDescending(axis => (axis.Column == color, axis.Axis.Count)).Select(axis => axis.Column).Distinct(),
    ];

    private double[] Values(string? column) => column is null ? [0] : models[0].PooledSpread(column).Distinct;

    private Figure Frame(IReadOnlyList<string> log)
    {
        var heights = new Spread();
        foreach (var height in sets.SelectMany(set => set.Heights))
            heights.Add(height);
        var (across, up) = (Across(log.Contains("x")), Up(heights, log.Contains("y")));
        var color = models.Count > 1 ? "model" : colored;
        var frame = new Figure("curve", across, up)
        {
            Color = color,
            Description = $"{y} over {x}" + (color is null ? "" : $", for each {color}"),
        };
        Rulers.NoteCut(frame, across, models[0].PooledSpread(x));
        Rulers.NoteCut(frame, up, heights);
        return frame;
    }

    private Ruler Across(bool log)
    {
        var spread = models[0].PooledSpread(x);
        var margin = spread is { IsListed: true, Distinct.Length: <= MostMarked } ? 0.02 : 0;
        return Rulers.Over(x, spread, spread.Least, spread.Greatest, Rulers.Span(models[0], x, log).Log, margin);
    }

    private Ruler Up(Spread heights, bool log)
    {
        log |= models.All(points => Rulers.Span(points, y, log: false).Log);
        var (least, greatest) = log ? (heights.Least, heights.Greatest) : heights.Bulk(tail: 0.01, reach: 10);
        return Rulers.Over(y, heights, least, greatest, log, margin: 0.04);
    }

    private Figure Draw()
    {
        if (!figure.Y.Log && NumberShading.Neutral(models[0], y) is { } neutral
            && models.All(points => NumberShading.Neutral(points, y) == neutral))
            figure.Plot.Add.HorizontalLine(neutral, 0.8f, Hues.Missing, Figure.Pattern(dashed: true));
        if (colors.Length > MostKeyed)
        {
            var log = Rulers.Span(models[0], colored!, log: false).Log;
            figure.Bar = new(Ruler.Over(colored!, colors[0], colors[^1], log), share => ColorScale.Viridis(Darker * share));
        }
        var lines = sets.SelectMany((set, model) => set.Lines.OrderBy(line => line.Key).Select(line => (
            Stops: line.Value, set.Bands.Edges, Color: ColorOf(model, line.Key.Colored),
            Pattern: Patterns[Array.IndexOf(dashes, line.Key.Dashed)]))).ToList();
        foreach (var (stops, edges, color, _) in lines)
            DrawBands(stops, edges, color);
        foreach (var (stops, _, color, pattern) in lines)
            DrawLine(stops, color, pattern);
        Explain();
        List<Landmark> marks = [.. models.SelectMany(points => LandmarkPlot.Read(figure, points, x))];
        LandmarkPlot.Draw(figure, marks, mark => HeightOf(mark, models[0].Run, y), overlays: lines.Count > 1);
        return figure;
    }

    private Color ColorOf(int model, double value) =>
        models.Count > 1 ? Hues.Nth(models[0].Run.Models.Count > MostKeyed ? model : Rank(models[model]))
        : figure.Bar is { } bar ? bar.OfShare(bar.Share(bar.Ruler.Position(value)))
        : colored is null ? Hues.Plain : ColorScale.Viridis(Darker * Array.IndexOf(colors, value) / (colors.Length - 1));

    // So that a model keeps its colour whichever others are drawn.
    private static int Rank(Selection points) => points.Run.Models.TakeWhile(state => state != points.State).Count();

    private Coordinates Place(double across, double up) => new(figure.X.Position(across), figure.Y.Position(up));

    private static bool IsFinite(Coordinates place) => double.IsFinite(place.X) && double.IsFinite(place.Y);

    private void DrawLine(CurveStop?[] stops, Color color, LinePattern pattern)
    {
        foreach (var stretch in CurveSet.Stretches(stops, stop => stop.Places.All(place => IsFinite(Place(place.X, place.Y)))))
        {
            List<Coordinates> path = [.. stretch.SelectMany(stop => stop.Places).Select(place => Place(place.X, place.Y))];
            if (path.Count > 1)
                figure.Line(path, color, stops.Length >= Rulers.MostCells / 2 || figure.Bar is not null ? 1.4f : 2.2f, pattern);

            // Where the points are few, a reader must see which parts of the line were computed.
            if (path.Count == 1 || stops.Length <= MostMarked)
                figure.Dots(path, color, stops.Length <= MostMarked ? 5 : 3);
        }
    }

    private void DrawBands(CurveStop?[] stops, int edges, Color color)
    {
        for (var (lower, upper) = (0, edges - 1); lower <= upper; (lower, upper) = (lower + 1, upper - 1))
        {
            // On a logarithmic scale, a band that reaches 0 runs off the bottom.
            Coordinates At(CurveStop stop, int edge) =>
                Place(stop.X, figure.Y.Log ? Math.Max(stop.Edges[edge], double.Epsilon) : stop.Edges[edge]);
            foreach (var stretch in CurveSet.Stretches(stops, stop => IsFinite(At(stop, lower)) && IsFinite(At(stop, upper))))
            {
                var (bottom, top) = (stretch.ConvertAll(stop => At(stop, lower)), stretch.ConvertAll(stop => At(stop, upper)));
                if (lower == upper)
                    figure.Line(bottom, color, 0.9f);
                else if (stretch.Count == 1)
                    figure.Line([bottom[0], top[0]], color.WithAlpha(0.4), 2);
                else
                    figure.Area([.. bottom, .. Enumerable.Reverse(top)], color.WithAlpha(0.18));
            }
        }
    }

    private void Explain()
    {
        if (models.Count > 1)
        {
            figure.ColorHeading("model");
            foreach (var (i, points) in models.Index())
                figure.Key(points.Model.Name, new LegendItem { LineColor = ColorOf(i, 0), LineWidth = 3 });
        }
        else if (colored is not null && figure.Bar is null)
        {
            figure.ColorHeading(colored);
            foreach (var (value, label) in colors.Zip(Numerals.Distinctly(colors)))
                figure.Key(label, new LegendItem { LineColor = ColorOf(0, value), LineWidth = 3 });
        }
        if (dashed is not null)
        {
            figure.Key(dashed);
            foreach (var (label, pattern) in Numerals.Distinctly(dashes).Zip(Patterns))
                figure.Key(label, new LegendItem { LineColor = Hues.Ink, LineWidth = 2, LinePattern = pattern });
        }
        figure.Notes.AddRange(sets.Select(set => Meaning(set.Bands)).OfType<string>().Distinct());
        if (models.Sum(points => points.SpreadOf(y).Nulls + points.SpreadOf(y).Infinite) is > 0 and var lost)
            figure.Notes.Add($"Not drawn, having no finite {y}: {Numerals.Count(lost, "point")}.");
    }

    private string? Meaning(Bands bands)
    {
        var runs = ReplicateCounts.Of(models[0].Run.Manifest, models[0].State)?.PerPoint;
        var mean = runs is null ? "" : $"Mean of {Numerals.Count(runs.Value, "run")}. ";
        if (bands.Error is not null)
            return mean + "Band: two standard errors each way.";
        var levels = bands.Quantiles.Select(quantile => Numerals.Of(100 * quantile.Level)).ToList();
        var pairs = Enumerable.Range(0, levels.Count / 2).Select(i => $"{levels[i]}–{levels[^(i + 1)]}%").ToList();
        List<string> parts = [];
        if (pairs.Count > 0)
            parts.Add($"{(pairs.Count == 1 ? "Band" : "Bands")}: the {string.Join(" and ", pairs)} quantiles of the runs.");
        if (levels.Count % 2 == 1)
            parts.Add($"Thin line: the {levels[levels.Count / 2]}% quantile.");
        return parts.Count == 0 ? null : mean + string.Join(' ', parts);
    }
}
