using Sweep.Analysis.Rows;
using Sweep.Studies;

namespace Sweep.Analysis.Locating;

/// <summary>Takes consecutive points of the design through every locator, along each axis.</summary>
internal sealed class LocateEvaluator : IPointEvaluator
{
    private readonly Probe probe;
    private readonly List<ILocator> locators;
    private readonly List<PairBatch> axes;
    private readonly OptimumRows? optima;
    private readonly PointBatch spare;
    private readonly Crossings found = new();

    public LocateEvaluator(SweepAnalysis analysis, List<ILocateMethod> methods, Crew crew, int idleLanes)
    {
        var design = analysis.Sweep.Design;
        probe = new(analysis, crew, idleLanes);
        optima = analysis.Sweep.Locate?.Optima.Count > 0 ? new(analysis.Sweep, probe) : null;
        locators = methods.ConvertAll(method => method.CreateLocator(probe));
        axes = [.. analysis.Sweep.Locate?.Along.Select(along => new PairBatch(design, along)) ?? []];
        spare = new(design);
    }

    public void Evaluate(PointBatch points, BlockResult result, CancellationToken cancellation)
    {
        result.Clear();
        optima?.Add(points, result.Tables[TableKind.Optima], cancellation);
        if (locators.Count == 0)
            return;
        foreach (var pairs in axes.Where(pairs => pairs.Take(points, spare).Count > 0))
            locators.ForEach(locator => locator.Locate(pairs, found, cancellation));
        found.MoveTo(result.Tables[TableKind.Boundaries]);
    }

    public void Dispose()
    {
        locators.ForEach(locator => locator.Dispose());
        probe.Dispose();
    }
}
