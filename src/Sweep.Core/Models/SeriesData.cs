using Sweep.Expressions;
using Sweep.Yaml;

namespace Sweep.Models;

/// <summary>A function that a model gives by data.</summary>
/// <param name="Points">At least two, in rising order of X.</param>
/// <param name="Steps">Whether each value holds until the next point, where otherwise a straight line joins them.</param>
/// <param name="Period">If it repeats, how often. That is no less than the span of its points.</param>
internal sealed record SeriesData(IReadOnlyList<(double X, double Y)> Points, bool Steps, double? Period)
{
    public Outline Outline => new()
    {
        { "points", Points.Select(point => new[] { point.X, point.Y }) },
        { "between", Steps ? "steps" : "linear" },
        { "repeat", Period },
    };

    public Func<Expr, Expr> Function(string name)
    {
        var (start, first) = Points[0];
        var points = Points.ToList();
        if (Period is { } period && start + period > points[^1].X && period > points[^1].X - start)
            points.Add((start + period, first));
        var series = Series.Through(name, [.. points.Select(point => point.X)], [.. points.Select(point => point.Y)]);
        return u =>
        {
            var within = Period is null ? u : start + Expr.Apply(Op.Mod, u - start, Period.Value);
            return Steps ? series.Step(within) : series.At(within);
        };
    }
}
