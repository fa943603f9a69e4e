using Sweep.Expressions;

namespace Sweep.Models;

/// <summary>Refuses a condition on time that holds only for an instant. It would add nothing to a flow's solution.</summary>
internal static class Instants
{
    public static void Check(NamedFormula entry, Expr equation, Faults faults)
    {
        var nodes = Graph.Nodes(equation);
        // Terms that change with time, and never stay at one value.
        var restless = Graph.Annotate<bool>([equation], (node, x) => node == Expr.Time
            || (x.Contains(true) && !node.IsCondition() && node.Op is not (Op.Floor or Op.Min or Op.Max or Op.If or Op.Delayed)));
        bool IsInstant(Expr node) => node.Op switch
        {
            Op.Equal => restless[node[0]] || restless[node[1]],
            Op.LessOrEqual => restless[node[0]] && node[0].Op is Op.Mod or Op.Abs && node[1].IsZero,
            _ => false,
        };

        // if(t == 0, 1, sin(t)/t) only keeps a quotient from being 0/0.
        bool Guards(Expr test) => nodes.Exists(node => node.Op == Op.If && node[0].Contains(test.Equals)
            && node.Contains(part => part.Op == Op.Divide && restless[part[1]]));

        if (nodes.Exists(node => IsInstant(node) && !Guards(node)))
        {
            faults.Add(entry.Position,
                $"The rate of '{entry.Name}' has a condition on time that holds only for an instant, so it changes nothing.",
                "Give it a short season: adding if(mod(t, 1) < w, log(1 - p)/w*N, 0) takes the share p of N in a time w.");
        }
    }
}
