using Sweep.Expressions;
using Sweep.Kernels;
using Sweep.Studies;
using static Sweep.Kernels.Control;

namespace Sweep.Analysis.Replicating;

/// <summary>The kernel that derives, from one run's results, each expression that has a statistic over the replicates.</summary>
internal sealed class RunColumnKernel
{
    public RunColumnKernel(Dynamics dynamics)
    {
        Point = new(dynamics);
        var values = new Dictionary<string, Real>();
        foreach (var (symbol, fact) in dynamics.Sweep.RunFacts)
        {
            (values[symbol], var port) = Input();
            Facts.Add((fact, port));
        }

        Outputs = [.. Point.Exactly(Derived(dynamics.Sweep), leaf => values[leaf.Name]).Select(Output)];
    }

    public Point Point { get; }

    public List<(Fact Fact, Port Port)> Facts { get; } = [];

    /// <summary>In the order of <see cref="Derived"/>.</summary>
    public Port[] Outputs { get; }

    public static List<Expr> Derived(ModelSweep sweep) =>
        [.. sweep.Facts.Values.Select(fact => fact.Statistic?.Of).OfType<Expr>().Distinct()];
}
