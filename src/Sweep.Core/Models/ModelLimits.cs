using System.Numerics;
using Sweep.Expressions;

namespace Sweep.Models;

/// <summary>The largest model that can be compiled in reasonable time and memory.</summary>
internal static class ModelLimits
{
    public const int Variables = 64;
    public const int Parameters = 10_000;
    public const int Equilibria = 1024;
    public const int Delays = 8;
    public const int Operations = 100_000;
    public const int Derivatives = 1_000_000;

    public static void Check(Model model, Faults faults)
    {
        var nodes = Graph.Nodes(
            [.. model.Equations, .. model.Definitions.Values, .. model.Initial,
                .. model.Equilibria.SelectMany(e => e.Coordinates)]);
        if (nodes.Count > Operations)
        {
            faults.Add(model.Position, $"The model has {nodes.Count} distinct operations, and the limit is {Operations}.");
        }
        else if (model.Delays.Count > Delays)
        {
            faults.Add(model.Position, $"The model has {model.Delays.Count} distinct delays, and the limit is {Delays}.");
        }
        else if ((long)nodes.Count * model.Variables.Count > Derivatives
            && CountDerivatives(model) is > Derivatives and var count)
        {
            faults.Add(model.Position,
                $"The model's Jacobian has {count} intermediate derivatives, and the limit is {Derivatives}.");
        }
    }

    // Each operation has a derivative by each variable that it depends on.
    private static long CountDerivatives(Model model)
    {
        var bits = model.Variables.Index().ToDictionary(variable => variable.Item, variable => 1UL << variable.Index);
        return Graph.Annotate<ulong>(model.Equations, (node, operands) =>
                node.IsLeaf() ? bits.GetValueOrDefault(node.Name) : operands.Aggregate(0UL, (all, one) => all | one))
            .Values.Sum(variables => (long)BitOperations.PopCount(variables));
    }
}
