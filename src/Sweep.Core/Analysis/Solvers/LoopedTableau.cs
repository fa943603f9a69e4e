using Sweep.Kernels;

namespace Sweep.Analysis.Solvers;

/// <summary>The step of a <see cref="Tableau"/> in loops, for a large or long model.</summary>
internal sealed class LoopedTableau(Tableau tableau) : IAdaptiveMethod
{
    public int ErrorOrder => tableau.ErrorOrder;

    /// <summary>The form of a method that suits a system.</summary>
    public static IAdaptiveMethod For(Dynamics dynamics, Tableau tableau) =>
        StageStore.Suits(dynamics) ? new LoopedTableau(tableau) : tableau;

    public Trial Step(VectorField f, Real t, State z, State rate, Real h)
    {
        var (n, last) = (z.Count, tableau.Nodes.Length);
        double[][] weights = [[], .. tableau.Stages, tableau.Weights, .. tableau.DenseStages.Select(stage => stage.Weights)];
        var nodes = Table.OfConstants([.. tableau.Nodes, 1, .. tableau.DenseStages.Select(stage => stage.Node)]);
        var (k, begin, at) = (new StageStore(weights.Length, n), new Workspace(z), new Workspace(n));
        k.Store(0, rate);
        Control.For(1, weights.Length, stage =>
        {
            StageStore.ByCase(stage, 1, weights.Length, known => at.Fill(i => begin[i] + h * k.Blend(weights[known], i)));
            k.Store(stage, f(t + nodes(stage) * h, at.ToState()));
        });
        if (tableau.DenseStages.Length > 0)
            at.Fill(i => begin[i] + h * k.Blend(tableau.Weights, i));
        State end = at.ToState(), after = k.Load(last);
        State[] bumps = [.. tableau.Bumps.Select(bump => h * k.Blend(bump))];
        return new(DenseOutput.Hermite(t, h, z, end, rate, after, bumps), after, scale =>
        {
            var scales = new Workspace(scale);
            Real MeanSquare(Func<Uniform, Real> item)
            {
                var sum = new Var(0);
                Control.For(0, n, i => sum.Value += Lanes.Square(item(i) * scales[i]));
                return sum.Value * (1.0 / n);
            }

            return tableau.SquaredError(h, blend => MeanSquare(i => k.Blend(blend, i)),
                () => (MeanSquare(i => k[last, i] - k[last - 1, i]),
                    MeanSquare(i => at[i] - (begin[i] + h * k.Blend(weights[last - 1], i)))));
        });
    }
}
