using Sweep.Analysis.Measuring;
using Sweep.Expressions;
using Sweep.Models;
using Sweep.Studies;

namespace Sweep.Analysis;

/// <summary>
/// A guess at the work in a point, from the study alone, so that every machine cuts a run into the same parts. It need only
/// be within a factor of a few. Changing it changes where parts begin.
/// </summary>
internal static class CostModel
{
    // The time of one operation on one lane.
    private const double Operation = 0.04;

    // The operations in reading a dde's history.
    private const int Lookup = 60;

    // The operations in a normal or uniform draw, and in a Poisson or binomial one.
    private const int Variate = 60, Count = 500;

    public static double Nanoseconds(Study study, ModelSweep sweep)
    {
        var model = sweep.Model;
        double n = model.Variables.Count;
        double equations = Graph.Nodes(model.Equations).Sum(Cost) + DrawCost(model.Noise);
        var measures = Measures.Asked(study.LongRun);
        var labels = measures.Contains(Measures.Attractor);
        var operations = 1000.0;
        // A large model is not searched, and its eigenvalues are found one point at a time, four times over.
        if (ModelLimits.IsLarge(model))
        {
            operations += study.Stability is null ? 0 : model.Equilibria.Count * 2000 * n * n * n;
        }
        else if (study.Stability is not null || labels)
        {
            var faces = Math.Min(Math.Pow(2, Math.Min(n, 10)), 8 * n);
            var searches = model.Equilibria.Count == 0 || study.Stability?.Equilibria == EquilibriumSource.Search;
            operations += searches ? faces * 100 * (n * equations + n * n * n + 100 * n) : 0;
            var eigenvalues = model.Kind == ModelKind.Dde ? 40 * Math.Pow(15 * n, 3) : 20 * n * n * n;
            operations += (searches ? faces : model.Equilibria.Count) * eigenvalues;
        }
        if (study.LongRun is { } run)
        {
            var costs = measures.Select(measure => measure.Cost(model)).Append(new(1, 1)).ToList();
            var span = (run.Transient + run.Observe) * costs.Max(cost => cost.Length);
            var stages = model.Kind == ModelKind.Map ? span
                : run.StepOf(model.Kind) > 0 ? 4 * span / run.Dt : 30 * Math.Min(span, 1e5);
            var columns = costs.Max(cost => cost.Width);
            double reductions = Graph.Nodes(sweep.Reductions.Select(reduction => reduction.Of)).Sum(Cost);
            var stage = equations + reductions + 4 * n;
            operations += run.RunsOf(model) * (stages * columns * stage + 1000 * n * (run.Record?.Last ?? 0));
        }
        return operations * Operation;
    }

    private static int DrawCost(Noise? noise) => noise is null ? 0
        : noise.Draws.Sum(draw => draw.IsCount ? Count : Variate) + Variate * noise.Diffusion.Count(factor => !factor.IsZero);

    private static int Cost(Expr node) =>
        node.Op == Op.Delayed ? Lookup : node.Operands.Count == 0 ? 0 : Operators.Of(node.Op).Cost;
}
