using Sweep.Expressions;
using Sweep.Kernels;
using Sweep.Models;

namespace Sweep.Analysis.Solvers;

/// <summary>
/// The stages of one step of a large or long model. They lie in scratch memory, so that the equations are recorded once
/// for all stages, and each weighted sum once for all variables.
/// </summary>
internal sealed class StageStore(int stages, int size)
{
    // Equations of more operations than this take far longer than a trip through memory does.
    private const int MostUnrolled = 1000;

    private readonly Workspace all = new(stages * size);

    public Real this[Uniform stage, Uniform i] => all[stage * size + i];

    public static bool Suits(Dynamics dynamics) =>
        ModelLimits.IsLarge(dynamics.Model) || Graph.Nodes(dynamics.Equations).Count > MostUnrolled;

    /// <summary>Records what differs between stages, to be run in a loop over them.</summary>
    public static void ByCase(Uniform stage, int from, int to, Action<int> body)
    {
        foreach (var known in Enumerable.Range(from, to - from))
            Control.If(stage.ToReal().Is(known), () => body(known));
    }

    public void Store(Uniform stage, State values)
    {
        var latest = new Workspace(values);
        Control.For(0, size, i => all[stage * size + i] = latest[i]);
    }

    public State Load(int stage) => State.Of(size, i => this[stage, i]);

    public Real Blend(double[] weights, Uniform i) =>
        Lanes.Sum(weights.Index().Where(weight => weight.Item != 0).Select(weight => weight.Item * this[weight.Index, i]));

    public State Blend(double[] weights) =>
        weights.Length == 0 ? State.Filled(size, 0) : new Workspace(size).Fill(i => Blend(weights, i)).ToState();
}
