using Sweep.Expressions;

namespace Sweep.Models;

/// <summary>The largest model that can be compiled in reasonable time and memory.</summary>
internal static class ModelLimits
{
    public const int Variables = 1024;

    /// <summary>Beyond this many variables a model is large: its matrices are sparse, and no equilibria are sought.</summary>
    public const int DenseVariables = 64;

    /// <summary>The most variables for which a matrix's eigenvalues take about a second.</summary>
    public const int Eigenvalues = 256;

    /// <summary>The entries of a large model's Jacobian that are not always 0. Each is recorded some tens of times.</summary>
    public const int JacobianEntries = 20_000;
    public const int Parameters = 10_000;
    public const int Equilibria = 1024;
    public const int Delays = 8;
    public const int Operations = 100_000;
    public const int Derivatives = 1_000_000;

    public static bool IsLarge(Model model) => model.Variables.Count > DenseVariables;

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
        else if (IsLarge(model) || (long)nodes.Count * model.Variables.Count > Derivatives)
        {
            CheckJacobian(model, faults);
        }
    }

    // Each operation has a derivative by each variable that it depends on.
    private static void CheckJacobian(Model model, Faults faults)
    {
        var indices = model.Variables.Index().ToDictionary(variable => variable.Item, variable => variable.Index);
        var (entries, derivatives) = IsLarge(model)
            ? new SparseJacobian(model.Equations, leaf => indices.GetValueOrDefault(leaf.Name, -1)).Count()
            : (0, CountDerivatives(model));
        if (entries > JacobianEntries)
        {
            faults.Add(model.Position,
                $"The model's Jacobian is too dense: it has {entries} entries that are not 0, "
                + $"and the limit is {JacobianEntries}.",
                "Let each equation read fewer variables. A sum that several share counts once.");
        }
        else if (derivatives > Derivatives)
        {
            faults.Add(model.Position,
                $"The model's Jacobian has {derivatives} intermediate derivatives, and the limit is {Derivatives}.");
        }
    }

    private static long CountDerivatives(Model model)
    {
        var graph = new Dependents(model.Equations);
        var leaves = graph.Nodes.Where(node => node.IsLeaf()).ToLookup(node => node.Name);
        return model.Variables.Sum(name => (long)graph.Above(leaves[name]).Count);
    }
}
