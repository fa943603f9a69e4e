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

    public static double Nanoseconds(Study study, ModelSweep sweep)
    {
        var model = sweep.Model;
        double n = model.Variables.Count;
        double equations = Graph.Nodes(model.Equations).Sum(node => node.Op switch
        {
            <= Op.Time => 0,
            Op.Delayed or Op.Pow or Op.Sin or Op.Cos or Op.Tan or Op.Tanh => 60,
            Op.Exp or Op.Log or Op.Log10 => 20,
            Op.Divide or Op.Sqrt => 8,
            _ => 1,
        });
        var labels = study.LongRun?.Measures.HasFlag(Measures.Attractor) ?? false;
        var operations = 1000.0;
        if (study.Stability is not null || labels)
        {
            var faces = Math.Min(Math.Pow(2, Math.Min(n, 10)), 8 * n);
            var searches = model.Equilibria.Count == 0 || study.Stability?.Equilibria == EquilibriumSource.Search;
            operations += searches ? faces * 100 * (n * equations + n * n * n + 100 * n) : 0;
            var eigenvalues = model.Kind == ModelKind.Dde ? 40 * Math.Pow(15 * n, 3) : 20 * n * n * n;
            operations += (searches ? faces : model.Equilibria.Count) * eigenvalues;
        }
        if (study.LongRun is { } run)
        {
            var span = (run.Transient + run.Observe) * (labels ? 2 : 1);
            var stages = model.Kind == ModelKind.Map ? span
                : run.Solver == Solver.Rk4 ? 4 * span / run.Dt : 30 * Math.Min(span, 1e5);
            var columns = run.Measures.HasFlag(Measures.Spectrum) ? 1 + 2 * n : run.Measures.HasFlag(Measures.Lyapunov) ? 2 : 1;
            operations += run.Starts * (stages * columns * (equations + 4 * n) + 1000 * n * (run.Record?.Last ?? 0));
        }
        return operations * Operation;
    }
}
