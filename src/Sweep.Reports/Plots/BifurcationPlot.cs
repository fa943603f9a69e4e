using ScottPlot;
using SkiaSharp;
using Sweep.Expressions;
using Sweep.Reports.Data;
using Sweep.Reports.Drawing;
using Sweep.Studies;

namespace Sweep.Reports.Plots;

/// <summary>One variable over one column: its equilibria, and the states that the long run visits.</summary>
internal static class BifurcationPlot
{
    private const int Columns = 1300, Rows = 1100, MostDots = 3000;

    private delegate void Source(Action<double, double> visit);

    public static bool CanDraw(Selection points) =>
        points.Has(TableKind.Equilibria) || States(points, "point", points.Model.Variables[0]) is not null;

    public static Figure Draw(Selection points, string x, string variable, IReadOnlyList<string> log)
    {
        var along = points.SpreadOf(x);
        var across = Rulers.Span(points, x, log.Contains("x"), along is { IsListed: true, Distinct.Length: < 100 } ? 0.03 : 0);
        var hidden = points.Varying.Select(axis => axis.Column).Where(column => column != x).ToList();
        var column = points.Has(TableKind.Equilibria) ? points.ColumnOf(TableKind.Equilibria, variable) : null;
        var (equilibria, visited) = (new Spread(), new Spread());
        var branches = column is null || hidden.Count > 0 ? null : new Branches(points, across, column, equilibria);
        List<(string Name, Color Color, Source Source)> clouds = [];
        if (column is not null && branches is null)
            clouds.AddRange(("not stable", Hues.Missing, Equilibria(false)), ("stable", Hues.Plain, Equilibria(true)));
        clouds.ForEach(cloud => cloud.Source((_, y) => equilibria.Add(y)));
        if (States(points, x, variable) is var (name, states))
        {
            clouds.Insert(0, (name, Hues.Ink, states));
            states((_, y) => visited.Add(y));
        }
        if (equilibria.Count + visited.Count == 0)
            throw points.Run.Folder.Refusal($"These points have no equilibrium and no finite state of '{variable}' to draw.");

        var all = new Spread();
        var bulk = new Spread();
        foreach (var spread in new[] { equilibria, visited }.Where(spread => spread.Count > 0))
        {
            var (least, greatest) = log.Contains("y") ? (spread.Least, spread.Greatest) : spread.Bulk(tail: 0.02, reach: 10);
            all.Add([spread.Least, spread.LeastPositive, spread.Greatest]);
            bulk.Add([least, greatest]);
        }
        var up = Rulers.Over(variable, all, bulk.Least, bulk.Greatest, log.Contains("y"), margin: 0.03);
        var figure = new Figure("bifurcation", across, up) { Description = $"bifurcation diagram of {variable} over {x}" };
        foreach (var cloud in clouds)
            DrawCloud(figure, cloud.Source, cloud.Color, cloud.Color == Hues.Ink ? visited.Count : equilibria.Count, along);
        var marks = LandmarkPlot.Read(figure, points, x);
        var index = points.Model.Variables.ToList().IndexOf(variable);
        double Height(Landmark mark) => mark.Type == Landmark.Optimum || index < 0 ? double.NaN : mark.Values[index];
        Coordinates Place(Landmark mark) => new(across.Position(mark.Axes[mark.Along]), up.Position(Height(mark)));
        var ofEquilibria = marks.Where(mark => mark.Name is not null && double.IsFinite(Place(mark).Y));
        branches?.Draw(figure, points, [.. ofEquilibria.Select(mark => (mark.Type, Place(mark)))]);
        foreach (var (label, color, _) in clouds)
            figure.Key(label, new LegendItem { MarkerShape = MarkerShape.FilledCircle, MarkerSize = 4, MarkerFillColor = color });
        LandmarkPlot.Draw(figure, marks, Height, overlays: hidden.Count > 0);
        Rulers.NoteCut(figure, up, all);
        if (points.IsLabel("attractor") && points.LabelsOf("attractor").TryGetValue("diverged", out var diverged))
            figure.Notes.Add($"States that diverged are not drawn ({Numerals.Count(diverged, "point")}).");
        if (hidden.Count > 0)
            figure.Notes.Add($"Points at all values of {string.Join(", ", hidden)} are overlaid.");
        return figure;

        Source Equilibria(bool stable) => visit =>
            points.Join(TableKind.Equilibria, x, [column, "stable"], bounded: false, (at, row) =>
            {
                if (row[2] == (stable ? 1 : 0))
                    visit(at, row[1]);
            });
    }

    /// <summary>The best account that the run kept of where the variable goes.</summary>
    private static (string Name, Source Source)? States(Selection points, string x, string variable)
    {
        var summaries = points.Has(TableKind.Attractors) ? TableKind.Attractors : TableKind.Points;
        return From("recorded states", TableKind.Trajectories, "") ?? From("min and max", summaries, "min_", "max_")
            ?? From("final state", summaries, "final_") ?? From("mean", summaries, "mean_");

        (string, Source)? From(string name, TableKind table, params string[] measures)
        {
            string[] columns = [.. measures.Select(measure => points.ColumnOf(table, variable, measure)).OfType<string>()];
            return columns.Length == 0 || !points.Has(table) ? null : (name, Visit);

            // An orbit on its way to infinity would flatten all the rest.
            void Visit(Action<double, double> visit)
            {
                var own = table == TableKind.Attractors;
                points.Join(table, x, own ? [.. columns, "attractor"] : columns, bounded: !own, (at, row) =>
                {
                    for (var i = 1; i <= columns.Length && !(own && row.Label(columns.Length + 1) == "diverged"); i++)
                        visit(at, row[i]);
                });
            }
        }
    }

    private static void DrawCloud(Figure figure, Source source, Color color, long count, Spread along)
    {
        var (x, y) = (figure.X with { Cells = Columns }, figure.Y with { Cells = Rows });
        if (count <= MostDots)
        {
            List<Coordinates> dots = [];
            source((at, value) =>
            {
                if (x.Cell(at) >= 0 && y.Cell(value) >= 0)
                    dots.Add(new(x.Position(at), y.Position(value)));
            });
            figure.Dots(dots, color, count < 200 ? 4.5f : 2.3f);
            return;
        }
        var hits = new uint[Columns * Rows];
        source((at, value) =>
        {
            if ((x.Cell(at), y.Cell(value)) is ( >= 0 and var i, >= 0 and var j))
                hits[j * Columns + i]++;
        });
        var ink = Ink(hits, color, along.IsListed ? along.Distinct.Length : Columns);
        figure.Plot.Add.Plottable(new Raster(Columns, Rows, ink, smooth: true));
    }

    /// <summary>
    /// Darker where more states fell. Each column is weighed by its own total, so that columns that happen to hold more
    /// points do not show as stripes.
    /// </summary>
    private static SKColor[] Ink(uint[] hits, Color color, int values)
    {
        var (depth, radius) = (new float[hits.Length], values < 150 ? 3 : values < 600 ? 2 : 1);
        for (var i = 0; i < Columns; i++)
        {
            var total = 0.0;
            for (var j = 0; j < Rows; j++)
                total += hits[j * Columns + i];
            for (var j = 0; j < Rows; j++)
            {
                if (hits[j * Columns + i] == 0)
                    continue;
                var ink = (float)(hits[j * Columns + i] / total * (radius == 1 ? 90 : 120));
                for (var (di, reach) = (-radius, radius + 0.7); di <= radius; di++)
                {
                    for (var dj = -radius; dj <= radius; dj++)
                    {
                        var weight = (float)(1 - Math.Sqrt(di * di + dj * dj) / reach);
                        if (weight > 0 && (uint)(i + di) < Columns && (uint)(j + dj) < Rows)
                            depth[(j + dj) * Columns + i + di] += ink * weight;
                    }
                }
            }
        }
        var solid = color.ToSKColor();
        return [.. depth.Select(d => solid.WithAlpha(d == 0 ? (byte)0 : (byte)(255 - 245 * MathF.Exp(-d))))];
    }
}
