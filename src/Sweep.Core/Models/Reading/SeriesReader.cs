using Sweep.Expressions;
using Sweep.Yaml;

namespace Sweep.Models.Reading;

/// <summary>Reads a model's <c>series</c>, from their files or as they are listed.</summary>
internal sealed class SeriesReader(ModelBuilder builder, ModelContext context, Faults faults)
{
    public static readonly string[] Keys = ["file", "x", "y", "sheet", "decimal", "points", "between", "repeat"];
    public static readonly string[] Betweens = ["linear", "steps"];

    /// <summary>In all of a model's series. With this many, its canonical form is still small enough to read.</summary>
    public const int MostPoints = 100_000;

    // So that no difference of two values, or of the corners that are added beyond the ends, overflows.
    private const double Largest = 1e300;

    private int room = MostPoints;

    public void Read(Named entry)
    {
        var before = faults.Count;
        var section = new Section(entry.Value, $"the series '{entry.Name}'", Keys, faults);
        var points = section.Mentions("points") ? Listed(section) : Filed(section);
        var steps = section.Choice("between", Betweens) == 1;
        if (faults.Count == before)
            Check(entry, points = [.. points.OrderBy(point => point.X)]);
        var period = faults.Count == before ? Period(entry.Name, section, points) : null;
        builder.AddSeries(entry.Name, entry.Position, faults.Count == before ? new(points, steps, period) : null);
    }

    private List<(double X, double Y)> Listed(Section section)
    {
        foreach (var key in Keys.TakeWhile(key => key != "points"))
            section.Forbid(key, $"A series with 'points' takes no '{key}'.", "Give 'points', or 'file', 'x' and 'y'.");
        var points = new List<(double, double)>();
        foreach (var item in section["points"].Items())
        {
            if (item is not Sequence { Items: [var x, var y] })
            {
                faults.Add(item.Position, "A point is a pair of numbers.", "Write it as in points: [[0, 1], [5, 2]].");
                break;
            }
            points.Add((x.Number(faults) ?? 0, y.Number(faults) ?? 0));
        }
        return points;
    }

    private List<(double X, double Y)> Filed(Section section)
    {
        if (section.Require("file", "sst.csv (or list its 'points')") is not { } file)
            return [];
        string?[] columns = [section.Require("x", "year").Text(faults, "a column's name"),
            section.Require("y", "anomaly").Text(faults, "a column's name")];
        if (file.Text(faults, "a file's path") is not { } path || columns is not [{ } x, { } y])
            return [];
        if (context.ReadColumns is null)
            faults.Add(file.Position, "A series' file can be read only through a study.", "List its 'points'.");
        var values = context.ReadColumns?.Invoke(new(TextFile.Beside(file.Position.File, path), file.Position, [x, y], section));
        return values is null ? [] : [.. values[0].Zip(values[1])];
    }

    private void Check(Named entry, List<(double X, double Y)> points)
    {
        var (name, position, _) = entry;
        if (points.Count < 2)
        {
            faults.Add(position, $"The series '{name}' needs at least two points.");
        }
        else if ((room -= points.Count) < 0)
        {
            faults.Add(position, $"The model's series have more than {MostPoints} points, which is the limit.", "Thin them out.");
        }
        else if (points.Exists(point => Math.Max(Math.Abs(point.X), Math.Abs(point.Y)) > Largest))
        {
            faults.Add(position, $"The points of '{name}' must be within ±{Syntax.Format(Largest)}.");
        }
        else if (points.Zip(points.Skip(1)).Where(pair => pair.Second.X - pair.First.X < 1 / Largest).ToList() is [var twins, ..])
        {
            faults.Add(position, $"The series '{name}' has two points at {Syntax.Format(twins.First.X)}.",
                "Keep one of them. For jumps, write between: steps.");
        }
    }

    private double? Period(string name, Section section, List<(double X, double Y)> points)
    {
        if (section["repeat"] is not { } repeat)
            return null;
        var span = points[^1].X - points[0].X;
        if (repeat is Scalar { Text: "1" } || repeat.AsFlag() is not { } repeats)
        {
            return section.Number("repeat", period => period >= span && period <= Largest,
                $"true, or a period of at least {Syntax.Format(span)}");
        }
        if (repeats && points[^1].Y != points[0].Y)
        {
            var longer = Syntax.Format(span + points[^1].X - points[^2].X);
            faults.Warnings.Add(new(repeat.Position,
                $"'{name}' repeats every {Syntax.Format(span)}, so at its last point it jumps back to the value of its first.",
                $"If the last point is not the start of the next cycle, give the period, as in repeat: {longer}."));
        }
        return repeats ? span : null;
    }
}
