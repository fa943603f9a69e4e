using ScottPlot;
using Sweep.Analysis.Rows;
using Sweep.Expressions;
using Sweep.Models;
using Sweep.Reports.Data;
using Sweep.Reports.Drawing;
using Sweep.Results;
using Sweep.Studies;

namespace Sweep.Reports.Plots;

/// <summary>Recorded trajectories, over time or in the plane of two variables.</summary>
internal static class SeriesPlot
{
    public const int MostLines = 6;

    private const int MostVariables = 9, MostPlaneStates = 100_000;

    // The lines of one figure among which replicates are shared out.
    private const int MostRuns = 18;

    /// <summary>
    /// <paramref name="x"/> is null for time. With no <paramref name="y"/>, a lone point shows all its variables.
    /// </summary>
    public static Figure Draw(Selection points, string? x, string? y, IReadOnlyList<string> log)
    {
        var chosen = Choose(points);
        var candidates = points.Model.Variables.Where(variable => variable != x).DefaultIfEmpty(x!);
        List<string> variables = y is not null ? [y] : [.. candidates.Take(chosen.Count == 1 && x is null ? MostVariables : 1)];
        var (across, up, cut) = (new Spread(), new Spread(), false);
        List<(string Name, int Hue, Trace Trace)> lines = [];
        var replicate = points.Run.Manifest.Table(TableKind.Trajectories)!.Columns[1] is { Type: ColumnType.Count } key
            ? key.Name : null;
        var (runs, moreRuns) = (Math.Max(MostRuns / (chosen.Count * variables.Count), 1), false);
        string[] columns = [Column(x), .. variables.Select(Column), .. replicate is null ? [] : new[] { replicate }];
        using (var rows = RowCursor.Open(points.Run, TableKind.Trajectories, points.Model.Name, columns))
        {
            double RunOfRow() => replicate is null ? 0 : rows[columns.Length];

            foreach (var (k, (point, place)) in chosen.Index())
            {
                while (rows.Seek(point) && RunOfRow() is var run && run < runs)
                {
                    var traces = variables.ConvertAll(_ => new Trace(thin: x is null));
                    for (var count = 0; rows.Seek(point) && RunOfRow() == run; rows.Advance())
                    {
                        if (x is not null && ++count > MostPlaneStates && (cut = true))
                            continue;
                        across.Add(rows[1]);
                        for (var i = 0; i < traces.Count; i++)
                        {
                            up.Add(rows[i + 2]);
                            traces[i].Add(new(rows[1], rows[i + 2]));
                        }
                    }

                    lines.AddRange(traces.Select((trace, i) => (chosen.Count > 1 ? place : variables[i], k + i, trace)));
                }

                moreRuns |= rows.Seek(point);
            }
        }
        if (up.Count == 0)
            throw points.Run.Folder.Refusal("These points have no recorded state that is finite.");
        var name = variables.Count == 1 ? variables[0] : "state";
        var figure = new Figure(
            "series", Rulers.Over(x ?? "t", across, across.Least, across.Greatest, log.Contains("x"), x is null ? 0.01 : 0.03),
            Rulers.Over(name, up, up.Least, up.Greatest, log.Contains("y"), 0.03))
        {
            Description = x is null ? $"time series of {string.Join(", ", variables)}" : $"phase portrait of {x} and {name}",
        };
        foreach (var (_, i, trace) in lines)
        {
            var path = trace.Finish().Select(place => new Coordinates(figure.X.Position(place.X), figure.Y.Position(place.Y)))
                .Where(place => double.IsFinite(place.X) && double.IsFinite(place.Y)).ToList();
            var map = points.Model.Kind == ModelKind.Map;
            if (x is null || !map)
                figure.Line(path, Hues.Nth(i), map || path.Count > 3000 ? 0.9f : 1.4f);
            if (map && (x is not null || path.Count <= 300) || path.Count == 1)
                figure.Dots(path, Hues.Nth(i), path.Count > 1000 ? 1.6f : 4);
        }

        foreach (var (label, i, _) in chosen.Count * variables.Count > 1 ? lines.DistinctBy(line => line.Hue) : [])
            figure.Key(label, new LegendItem { LineColor = Hues.Nth(i), LineWidth = 3 });
        if (moreRuns)
            figure.Notes.Add($"Of each point's runs, {(runs == 1 ? "the first is" : $"the first {runs} are")} drawn.");
        Rulers.NoteCut(figure, figure.X, across);
        Rulers.NoteCut(figure, figure.Y, up);
        if (chosen.Count < points.Count)
            figure.Notes.Add($"These are {chosen.Count} of {points.Count:N0} points, evenly spread.");
        if (variables.Count > 1 && variables.Count < points.Model.Variables.Count)
            figure.Notes.Add($"These are the first {variables.Count} of {points.Model.Variables.Count} variables.");
        if (cut)
            figure.Notes.Add($"These are the first {MostPlaneStates:N0} states.");
        return figure;

        string Column(string? variable) => variable is null ? "t" : points.ColumnOf(TableKind.Trajectories, variable)!;
    }

    private static List<(long Point, string Place)> Choose(Selection points)
    {
        var (axes, count) = (points.Varying, Math.Min(points.Count, MostLines));
        List<(long, string)> chosen = [];
        using var rows = new RowCursor(points.Blocks(axes.Select(axis => axis.Column)));
        for (var index = 0L; chosen.Count < count; index++, rows.Advance())
        {
            if (index < chosen.Count * (points.Count - 1) / Math.Max(count - 1, 1))
                continue;
            var place = string.Join(", ", axes.Select((axis, i) => $"{axis.Column} = {Numerals.Of(rows[i + 1], 5)}"));
            chosen.Add((rows.Point, place is "" or { Length: > 30 } ? $"point {rows.Point}" : place));
        }
        return chosen;
    }

    /// <summary>
    /// A line of bounded length. A long one keeps the lowest and highest state of each stretch, so no peak is lost.
    /// </summary>
    private sealed class Trace(bool thin)
    {
        private const int MostPlaces = 16384;

        private List<Coordinates> places = [];
        private readonly List<Coordinates> pending = [];
        private int stretch = 2;

        public void Add(Coordinates place)
        {
            if (double.IsFinite(place.Y))
                pending.Add(place);
            if (!thin || pending.Count < stretch)
                return;
            places.AddRange(Extremes(pending));
            pending.Clear();
            if (places.Count >= MostPlaces)
                (places, stretch) = ([.. places.Chunk(4).SelectMany(Extremes)], 2 * stretch);
        }

        public IEnumerable<Coordinates> Finish() => places.Concat(pending);

        private static IEnumerable<Coordinates> Extremes(IReadOnlyList<Coordinates> part)
        {
            var sorted = part.OrderBy(place => place.Y).ToList();
            return sorted[0].X < sorted[^1].X ? [sorted[0], sorted[^1]] : [sorted[^1], sorted[0]];
        }
    }
}
