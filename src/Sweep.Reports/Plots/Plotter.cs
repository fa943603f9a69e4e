using Sweep.Analysis.Rows;
using Sweep.Expressions;
using Sweep.Reports.Data;
using Sweep.Reports.Drawing;
using Sweep.Results;
using Sweep.Studies;

namespace Sweep.Reports.Plots;

/// <summary>Chooses the kind of figure from what was asked and what the run holds.</summary>
internal static class Plotter
{
    private const int AxesNoted = 6, ValuesListed = 12;

    public static Figure Draw(RunState run, PlotRequest request) => Comparison.IsAskedFor(run, request)
        ? Comparison.Draw(run, request)
        : Draw(new Selection(run, ModelFor(run, request), request.Where), request);

    public static Figure Draw(Selection points, PlotRequest request) => Draw(Plan(points, request));

    public static PlotPlan Plan(Selection points, PlotRequest request)
    {
        Check(points, request);
        points.Survey(request.X, request.Y, request.Color ?? (points.Model.Axes.Count > 1 ? DefaultColor(points) : null));
        if (points.Count == 0)
            throw NoPoints(points);
        var plan = Choose(points, request);
        return request.Band is null or Bands.OfNothing || plan.Kind == PlotKind.Curve ? plan : throw PlotRequest.Refusal(
            "--band", "Only a curve has a band.",
            "Give --x an axis of the grid and --y a result, and fix other axes with --where.");
    }

    public static Figure Draw(PlotPlan plan)
    {
        var (kind, points, request) = plan;
        var figure = Guard(() => kind switch
        {
            PlotKind.Series => SeriesPlot.Draw(points, request.X, request.Y, request.Log),
            PlotKind.Bifurcation => BifurcationPlot.Draw(points, request.X!, request.Y!, request.Log),
            PlotKind.Curve => CurvePlot.Draw([points], request),
            _ => MapPlot.Draw(points, request.X!, request.Y, request.Color!, request.Log),
        });
        (figure.Model, figure.Points) = (points.Model.Name, points.Count);
        figure.Title = TitleOf(points.Run, points.Model.Name);
        figure.Notes.InsertRange(0, Scope(points, figure));
        Captions.Apply(figure, [points], request);
        return figure;
    }

    public static string TitleOf(RunState run, string model) =>
        run.Models.Count > 1 ? $"{run.Manifest.Name}: {model}" : run.Manifest.Name;

    /// <summary>Blames the machine where it lacks the native library that drawing needs.</summary>
    public static Figure Guard(Func<Figure> draw)
    {
        try
        {
            return draw();
        }
        catch (Exception error) when (error is DllNotFoundException or TypeInitializationException)
        {
            throw new MachineException($"The drawing library cannot be loaded here. {error.GetBaseException().Message}", error);
        }
    }

    /// <summary>A label that varies, or else an extra column that does, or else any label, or else a number.</summary>
    public static string DefaultColor(Selection points)
    {
        var (summary, variable) = (points.State.Summary, points.Model.Variables[0]);
        List<string> columns =
            ["regime", "attractor", "lyapunov", "lyapunov_1", "mean_" + variable, "final_" + variable, "leading"];
        columns.RemoveAll(column => !points.Has(column));
        return columns.Find(column => summary.Labels.GetValueOrDefault(column)?.Count > 1)
            ?? points.Answers.FirstOrDefault()
            ?? columns.Find(points.IsLabel)
            ?? columns.FirstOrDefault()
            ?? points.Columns.LastOrDefault(column => column.Type == ColumnType.Real)?.Name ?? "status";
    }

    private static PlotPlan Choose(Selection points, PlotRequest request)
    {
        var (x, y, color, log) = (request.X, request.Y, request.Color, request.Log);
        var recorded = points.Has(TableKind.Trajectories);
        var axes = points.Varying.Where(axis => axis.Column != x && axis.Column != y).ToList();
        var fewOrbits = recorded && points.Count <= SeriesPlot.MostLines;
        if (x == "t" && !points.Has(x) || IsVariable(points, x)
            || fewOrbits && x is null && color is null && (y is null || IsVariable(points, y)))
        {
            if (!recorded && points.Run.Manifest.Table(TableKind.Trajectories) is null)
                throw PlotRequest.Refusal("--x", "This run recorded no trajectory.", "Add 'record: true' under 'longrun'.");
            if (y is not null && !points.Model.Variables.Concat(points.Definitions).Contains(y))
                throw PlotRequest.Refusal("--y", $"'{y}' is not a variable.", Suggestion.For(y, points.Model.Variables));
            return Uncolored(PlotKind.Series, request with { X = x == "t" ? null : x });
        }

        // The axes with the most values make the fullest figure. They keep the study's order.
        var wanted = (x is null ? 1 : 0) + (y is null ? 1 : 0);
        var free = new Queue<string>(axes.Intersect(axes.OrderByDescending(Richness).Take(wanted)).Select(axis => axis.Column));
        x ??= free.TryDequeue(out var first) ? first
            : points.Model.Axes.Select(axis => axis.Column).FirstOrDefault(column => column != y) ?? "point";
        y ??= free.TryDequeue(out var second) ? second : null;
        if (IsVariable(points, y) || y is null && color is null && BifurcationPlot.CanDraw(points))
            return Uncolored(PlotKind.Bifurcation, request with { X = x, Y = y ?? points.Model.Variables[0] });
        if (y is not null && CurvePlot.CanDraw([points], x, y, color))
            return new(PlotKind.Curve, points, request with { X = x, Y = y });
        color ??= DefaultColor(points);
        if (y is not null || points.IsLabel(color) || PeriodShading.Suits(points, color))
            return new(PlotKind.Map, points, request with { X = x, Y = y, Color = color });

        // With one axis, a number is better shown as a height than as a colour.
        request = request with { X = x, Y = color, Color = null, Log = [.. log.Select(side => side == "color" ? "y" : side)] };
        if (CurvePlot.CanDraw([points], x, color, color: null))
            return new(PlotKind.Curve, points, request);
        var label = points.Has("attractor") && color != "leading" ? "attractor" : points.Has("regime") ? "regime" : color;
        return new(PlotKind.Map, points, request with { Color = label });

        double Richness(StoredAxis axis) =>
            points.SpreadOf(axis.Column) is { IsListed: true } spread ? spread.Distinct.Length : axis.Axis.Count;

        PlotPlan Uncolored(PlotKind kind, PlotRequest filled) => color is null ? new(kind, points, filled)
            : throw PlotRequest.Refusal(
                "--color", "A figure of a variable has its own colours.",
                $"Leave --color out, or give --y a column like mean_{(IsVariable(points, y) ? y : points.Model.Variables[0])}.");
    }

    private static bool IsVariable(Selection points, string? name) =>
        name is not null && !points.Has(name) && points.Model.Variables.Concat(points.Definitions).Contains(name);

    /// <summary>Unless one is named, the first model that has what was asked for.</summary>
    public static ModelState ModelFor(RunState run, PlotRequest request)
    {
        if (request.Models is [var name, ..])
            return ModelNamed(run, name);
        return run.Models.OrderBy(state => state.FinishedParts == 0).ThenByDescending(state =>
            new[] { request.X, request.Y, request.Color }.OfType<string>()
                .Count(column => state.Summary.Numbers.ContainsKey(column) || state.Model.Variables.Contains(column))).First();
    }

    public static ModelState ModelNamed(RunState run, string name) =>
        run.Models.FirstOrDefault(state => state.Model.Name == name) ?? throw PlotRequest.Refusal(
            "--model", $"This run has no model '{name}'.", Suggestion.For(name, run.Models.Select(state => state.Model.Name)));

    private static void Check(Selection points, PlotRequest request)
    {
        var columns = points.Columns.Select(column => column.Name).ToList();
        List<string> edges = [.. columns.Where(column => !points.IsLabel(column)), .. points.Model.Variables, .. points.Definitions];
        Among([.. edges, "t"], "--x", request.X);
        Among(edges, "--y", request.Y);
        Among(columns, "--color", request.Color);
        if (request.X is not null && request.X == request.Y)
            throw PlotRequest.Refusal("--y", $"'{request.Y}' is already --x.");

        void Among(List<string> choices, string flag, string? name)
        {
            if (name is null || choices.Contains(name))
                return;
            if (points.IsLabel(name))
                throw PlotRequest.Refusal(flag, $"'{name}' is not a number.", $"Use --color {name}.");
            var measures = columns.FindAll(column => column.EndsWith("_" + name, StringComparison.Ordinal));
            throw PlotRequest.Refusal(
                flag, $"The points of {points.Model.Name} have no column '{name}'.",
                Suggestion.For(name, measures.Count > 0 ? measures : choices));
        }
    }

    public static InputException NoPoints(Selection points)
    {
        if (points.Filter is not { } filter)
            return points.Run.Folder.Refusal($"The study's 'output.where' kept no point of {points.Model.Name}.");
        var all = new Selection(points.Run, points.State, where: null);
        all.Survey(filter.Columns);
        var values = string.Join(' ', filter.Columns.Select(Values));
        return PlotRequest.Refusal("--where", $"No point has {filter.Text}.", values is "" ? null : values);

        string Values(string column) => all.IsLabel(column)
            ? $"{column} is one of: {string.Join(", ", all.LabelsOf(column).Keys.Except([""]).Take(ValuesListed))}."
            : all.SpreadOf(column) switch
            {
                { Count: 0 } => $"{column} has no finite value.",
                { IsListed: true, Distinct: { Length: <= ValuesListed } few } => $"{column} is one of: {string.Join(", ", few)}.",
                var spread => $"{column} runs from {spread.Least} to {spread.Greatest}.",
            };
    }

    /// <summary>Which of the study's points the figure is of.</summary>
    public static IEnumerable<string> Scope(Selection points, Figure figure)
    {
        if (points.State.Summary.Points < points.Model.Points)
            yield return $"The run is incomplete: it has {points.State.Summary.Points:N0} of {points.Model.Points:N0} points.";
        var held = points.Model.Axes.Where(axis => !points.SpreadOf(axis.Column).Varies).Select(axis => axis.Column)
            .Except([figure.X.Name, figure.Y.Name, .. points.Filter?.Columns ?? []]).Take(AxesNoted)
            .Select(column => $"{column} = {Numerals.Of(points.SpreadOf(column).Least)}").ToList();
        if (points.Filter is { } filter)
            yield return $"Where {filter.Text}.";
        if (held.Count > 0)
            yield return $"At {string.Join(", ", held)}.";
        if (points.Kept < points.State.Summary.Points)
            yield return $"The study kept {points.Kept:N0} of {points.State.Summary.Points:N0} points.";
    }
}
