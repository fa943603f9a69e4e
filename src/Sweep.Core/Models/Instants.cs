using Sweep.Expressions;

namespace Sweep.Models;

/// <summary>Refuses a condition on time that holds only for an instant. It would add nothing to a flow's solution.</summary>
internal static class Instants
{
    public static void Check(IReadOnlyList<NamedFormula> entries, IReadOnlyList<Expr> equations, Faults faults)
    {
        // Terms that change with time, and never stay at one value.
        var restless = Graph.Annotate<bool>(equations, (node, x) => node == Expr.Time
            || (x.Contains(true) && !node.IsCondition() && node.Op is not (Op.Floor or Op.Min or Op.Max or Op.If or Op.Delayed)));
        bool IsInstant(Expr node) => node.Op switch
        {
            Op.Equal => restless[node[0]] || restless[node[1]],
            Op.LessOrEqual => restless[node[0]] && node[0].Op is Op.Mod or Op.Abs && node[1].IsZero,
            _ => false,
        };

        // if(t == 0, 1, sin(t)/t) only keeps a quotient from being 0/0.
        bool Guards(List<Expr> nodes, Expr test) => nodes.Exists(node => node.Op == Op.If && node[0].Contains(test.Equals)
            && node.Contains(part => part.Op == Op.Divide && restless[part[1]]));

        bool HasInstant(List<Expr> nodes) => nodes.Exists(node => IsInstant(node) && !Guards(nodes, node));

        if (!restless.Keys.Any(IsInstant))
            return;
        foreach (var (entry, _) in entries.Zip(equations).Where(pair => HasInstant(Graph.Nodes(pair.Second)))
            .DistinctBy(pair => pair.First.Position))
        {
            faults.Add(entry.Position,
                $"The rate of '{entry.Typed}' has a condition on time that holds only for an instant, so it changes nothing.",
                "Write a jump under 'events', as in harvest: {every: 1, set: {N: (1 - p)*N}}, or give it a short season.");
        }
    }
}
