using Sweep.Analysis.Rows;
using Sweep.Results;
using Sweep.Studies;

namespace Sweep.Reports.Data;

/// <summary>A row of <c>boundaries</c>, or of <c>optima</c> with the type <c>optimum</c>.</summary>
/// <param name="Point">The point of the grid that it is filed under.</param>
/// <param name="Along">The index of its axis among the model's.</param>
/// <param name="Type">The kind of boundary.</param>
/// <param name="Name">That of the equilibrium, the edge or the optimum.</param>
/// <param name="Axes">The value of each of the model's axes.</param>
/// <param name="Values">A boundary's variables, or an optimum's value.</param>
/// <param name="Subcritical">Whether it is known to be so.</param>
internal sealed record Landmark(
    long Point, int Along, string Type, string? Name, double[] Axes, double[] Values, bool Subcritical)
{
    public const string Optimum = "optimum";

    /// <summary>What a figure calls it. Those of one label may be joined into a curve.</summary>
    public string Label { get; init; } = Type;

    /// <summary>Its condition's place among the study's edges, or -1.</summary>
    public int Edge { get; init; } = -1;
}

/// <summary>Reads what was located among the points of a selection.</summary>
internal static class Landmarks
{
    /// <summary>More rows than a figure has pixels to tell apart.</summary>
    public const int Most = 200_000;

    // A relative difference that is well above the error of a located row, and well below what a figure shows.
    private const double Indistinct = 1e-7;

    /// <summary>Those along the given columns. It stops one beyond <see cref="Most"/>.</summary>
    public static List<Landmark> Along(Selection points, params string?[] columns) =>
    [
        .. Selected(points, Merged(Read(points, TableKind.Boundaries, columns))).Take(Most + 1),
        .. Selected(points, Read(points, TableKind.Optima, columns).OrderBy(mark => mark.Point)),
    ];

    /// <summary>
    /// Where several eigenvalues of one state cross at once, the rows would hide each other, and so become one.
    /// </summary>
    private static IEnumerable<Landmark> Merged(IEnumerable<Landmark> marks)
    {
        List<Landmark> step = [];
        foreach (var mark in marks.Append(null))
        {
            if (step.Count > 0 && (mark?.Point, mark?.Along) != (step[0].Point, step[0].Along))
            {
                while (step.Count > 0)
                {
                    var first = step[0];
                    var together = step.Where(other => ReferenceEquals(other, first) || Coincide(first, other))
                        .OrderBy(other => Array.IndexOf(ResultLabels.Boundaries, other.Type)).ToList();
                    step.RemoveAll(together.Contains);
                    var labels = together.Select(other => other.Label).Distinct();
                    yield return together[0] with { Label = string.Join(" + ", labels) };
                }
            }

            if (mark is not null)
                step.Add(mark);
        }
    }

    // An edge has no state, and so coincides with nothing.
    private static bool Coincide(Landmark a, Landmark b)
    {
        var size = a.Values.Max(Math.Abs);
        return Math.Abs(a.Axes[a.Along] - b.Axes[a.Along]) <= Indistinct * Math.Abs(a.Axes[a.Along])
            && a.Values.Zip(b.Values).All(pair => Math.Abs(pair.First - pair.Second) <= Indistinct * size);
    }

    private static IEnumerable<Landmark> Selected(Selection points, IEnumerable<Landmark> marks)
    {
        // Without a filter they are all drawn, even beside a point that the study's `output.where` dropped.
        using var chosen = points.Filter is null || !points.Run.Locates ? null : new RowCursor(points.Blocks());
        foreach (var mark in marks.Where(mark => chosen?.Seek(mark.Point) != false))
            yield return mark;
    }

    private static IEnumerable<Landmark> Read(Selection points, TableKind kind, string?[] columns)
    {
        if (points.Run.Manifest.Table(kind) is not { } table)
            yield break;
        var (model, optima) = (points.Model, kind == TableKind.Optima);
        var axes = model.Axes.Select(axis => axis.Axis.Name).ToList();
        var edges = points.Run.Manifest.Identity.Keys
            .Where(key => key.StartsWith("locate/edges/", StringComparison.Ordinal)).ToList();
        string[] values = optima ? ["value"] : [.. model.Variables.Select(variable => table.ColumnOf(variable)!)];
        string[] labels = optima ? ["along", "name"] : ["along", "name", "type", "criticality"];
        using var rows = RowCursor.Open(
            points.Run, kind, model.Name, [.. labels, .. axes.Select(axis => table.ColumnOf(axis)!), .. values]);
        double[] Numbers(int first, int count) => [.. Enumerable.Range(1 + labels.Length + first, count).Select(i => rows[i])];
        for (; rows.Point != RowCursor.End; rows.Advance())
        {
            var (along, name) = (axes.IndexOf(rows.Label(1)!), rows.Label(2));
            if (!columns.Contains(model.Axes[along].Column) || double.IsNaN(rows[1 + labels.Length + along]))
                continue;
            var type = optima ? Landmark.Optimum : rows.Label(3)!;
            var edge = type is "edge" or "unidentified" ? edges.IndexOf($"locate/edges/{name}") : -1;
            yield return new(
                rows.Point, along, type, name, Numbers(0, axes.Count), Numbers(axes.Count, values.Length),
                !optima && rows.Label(4) == "subcritical")
            {
                Label = type is "edge" or Landmark.Optimum ? name! : edge >= 0 ? $"{name} undecided" : type,
                Edge = edge,
            };
        }
    }
}
