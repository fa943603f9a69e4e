using Sweep.Kernels;
using static Sweep.Kernels.Control;

namespace Sweep.Analysis.Solvers;

internal sealed partial class Rosenbrock
{
    // The same step with its stages in a loop.
    private Trial LoopedStep(VectorField f, Real t, State z, Real h)
    {
        var (perStep, local) = (1 / h, new LocalJacobian(orbit, lookups, t, z));
        var solve = Factor(local, perStep * (1 / Gamma));
        var drift = Drift(f, t, z, h);
        var (k, begin) = (new StageStore(Nodes.Length, z.Count), new Workspace(z));
        Workspace at = new(z.Count), coupled = new(z.Count);
        var (nodes, timeWeights) = (Table.OfConstants(Nodes), Table.OfConstants(TimeWeights));
        For(0, Nodes.Length, stage =>
        {
            StageStore.ByCase(stage, 0, Nodes.Length, known =>
            {
                at.Fill(i => begin[i] + k.Blend(Stages[known], i));
                coupled.Fill(i => perStep * k.Blend(Couplings[known], i));
            });
            var lead = h * timeWeights(stage);
            k.Store(stage, Solved(solve, local, f(t + nodes(stage) * h, at.ToState()) + coupled.ToState(), lead, drift));
        });
        var last = k.Load(Nodes.Length - 1);
        var end = at.ToState() + last;
        var dense = DenseOutput.Nested(t, h, z, end, k.Blend(Interpolation[0]), k.Blend(Interpolation[1]),
            State.Filled(z.Count, 0));
        return new(dense, f(t + h, end), scale =>
        {
            var sum = new Var(Tableau.MeanSquare(last * scale));
            if (observed)
                For(0, 2, half => sum.Value += Tableau.MeanSquare(ErrorAt(solve, f, dense, 0.25 + 0.5 * half.ToReal()) * scale));
            return sum.Value;
        });
    }
}
