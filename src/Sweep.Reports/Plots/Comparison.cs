using Sweep.Reports.Drawing;
using Sweep.Results;

namespace Sweep.Reports.Plots;

/// <summary>Several models in one figure: as curves in one frame if they can be, or else as panels with one key.</summary>
internal static class Comparison
{
    public const string All = "all";

    // Beyond this a panel is too small to read on a page.
    private const int MostPanels = 16;

    public static bool IsAskedFor(RunState run, PlotRequest request) =>
        request.Models.Distinct().Count() > 1 || request.Color == "model" || WantsAll(run, request);

    public static Figure Draw(RunState run, PlotRequest request)
    {
        request = request.Color == "model" ? request with { Color = null } : request;
        var all = request.Models is [] || WantsAll(run, request);
        var named = request.Models.Except(all ? [All] : []).Select(name => Plotter.ModelNamed(run, name)).ToList();
        var states = all ? run.Models : named;
        List<(string Model, InputException Error)> lacking = [];
        var plans = Each(states, state => state.Model.Name, state => Plotter.Plan(new(run, state, request.Where), request));

        // One key can serve the panels only if they are coloured by one column.
        if (plans.Find(plan => plan.Kind == PlotKind.Map)?.Request.Color is { } color)
        {
            plans = Each(plans, plan => plan.Points.Model.Name, plan => plan.Kind != PlotKind.Map ? plan
                : Plotter.Plan(plan.Points, plan.Request with { Color = color }));
        }
        if (plans.Count > MostPanels)
            throw PlotRequest.Refusal("--model", $"A figure holds up to {MostPanels} models.", "Name each with its own --model.");
        var models = plans.ConvertAll(plan => plan.Points);
        models.ForEach(points => points.Peers = models);
        var figure = Plotter.Guard(() => plans.Count == 1 ? Plotter.Draw(plans[0]) : Overlaid(plans) ?? Panels(plans));
        figure.Model = string.Join(", ", models.Select(points => points.Model.Name));
        figure.Points = models.Sum(points => points.Count);
        figure.Title = plans.Count == 1 ? figure.Title : run.Manifest.Name;
        figure.Notes.AddRange(lacking.Select(each => $"Left out: {each.Model}. {each.Error.Errors[0].Cause}"));
        return figure;

        // A model that was not named is passed over if it cannot be drawn.
        List<PlotPlan> Each<T>(IEnumerable<T> items, Func<T, string> name, Func<T, PlotPlan> plan)
        {
            List<PlotPlan> made = [];
            foreach (var item in items)
            {
                try
                {
                    made.Add(plan(item));
                }
                catch (InputException error) when (all)
                {
                    lacking.Add((name(item), error));
                }
            }
            return made.Count > 0 ? made : throw lacking[0].Error;
        }
    }

    private static bool WantsAll(RunState run, PlotRequest request) =>
        request.Models.Contains(All) && run.Models.All(state => state.Model.Name != All);

    private static Figure? Overlaid(List<PlotPlan> plans)
    {
        var (models, request) = (plans.ConvertAll(plan => plan.Points), plans[0].Request);
        if (!plans.TrueForAll(plan => plan.Kind == PlotKind.Curve && (plan.Request.X, plan.Request.Y) == (request.X, request.Y))
            || request.Color is not null || !CurvePlot.CanDraw(models, request.X!, request.Y!, color: null))
            return null;
        var figure = CurvePlot.Draw(models, request);
        Captions.Apply(figure, models, request);
        var scopes = models.ConvertAll(points => (points.Model.Name, Plotter.Scope(points, figure).ToList()));
        figure.Notes.InsertRange(0, Merged(scopes));
        return figure;
    }

    private static Figure Panels(List<PlotPlan> plans)
    {
        var panels = plans.ConvertAll(Plotter.Draw);
        if (panels.Select(panel => panel.Bar?.Name).OfType<string>().Distinct().Count() > 1)
            throw PlotRequest.Refusal("--model", "These models' figures would need different colour bars.", "Give --color.");
        var figure = Figure.Of(panels);
        figure.Description = string.Join("; ", panels.Select(panel => panel.Description).Distinct()) + ", for each model";
        figure.Notes.AddRange(Merged([.. panels.Select(panel => (panel.Model, panel.Notes))]));
        if (panels.GroupBy(panel => panel.Y.Name, panel => (panel.Y.From, panel.Y.To)).Any(ends => ends.Distinct().Count() > 1))
            figure.Notes.Add("The panels' vertical scales differ.");
        return figure;
    }

    /// <summary>Each note once, with its models' names unless it is true of all.</summary>
    private static IEnumerable<string> Merged(List<(string Model, List<string> Notes)> models) =>
        from model in models
        from note in model.Notes.Distinct()
        group model.Model by note into names
        select names.Count() == models.Count ? names.Key : $"{string.Join(", ", names)}: {names.Key}";
}
