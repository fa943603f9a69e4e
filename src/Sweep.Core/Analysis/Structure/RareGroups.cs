using Sweep.Expressions;

namespace Sweep.Analysis.Structure;

/// <summary>
/// Finds the groups of variables that can become rare together and return, as the exposed and the infectious do: those whose
/// equations all vanish, at least in proportion, when they do.
/// </summary>
internal sealed class RareGroups
{
    private readonly Dynamics dynamics;
    private readonly (Expr Node, int[] Operands)[] nodes;
    private readonly int[] roots;

    private RareGroups(Dynamics dynamics, Expr[] equations)
    {
        this.dynamics = dynamics;
        var order = Graph.Nodes(equations);
        var places = order.Index().ToDictionary(entry => entry.Item, entry => entry.Index);
        nodes = [.. order.Select(node => (node, node.Operands.Select(operand => places[operand]).ToArray()))];
        roots = Array.ConvertAll(equations, equation => places[equation]);
    }

    // How a term behaves as the group vanishes. A root or a delayed value can set in too abruptly for a relative tolerance.
    private enum Fading { Stays, Abruptly, InProportion }

    /// <summary>Groups from which no variable can be left out. Those of one variable are given as such.</summary>
    public static List<int[]> Of(Dynamics dynamics, Expr[] equations, bool[] alone)
    {
        var search = new RareGroups(dynamics, equations);
        var largest = search.ClosedPart([.. Enumerable.Range(0, dynamics.Size)]);
        List<int[]> groups = [.. Enumerable.Range(0, dynamics.Size).Where(i => alone[i]).Select(i => new[] { i })];
        foreach (var variable in largest.Where(i => !alone[i]))
        {
            groups.Add(search.Shrunk(largest, variable, largest));
            groups.Add(search.Shrunk(largest, variable, largest.Reverse()));
        }
        return [.. groups.DistinctBy(group => string.Join(' ', group))];
    }

    private int[] Shrunk(int[] group, int kept, IEnumerable<int> order)
    {
        foreach (var other in order.Where(other => other != kept && group.Contains(other)))
        {
            var smaller = ClosedPart([.. group.Except([other])]);
            group = smaller.Contains(kept) ? smaller : group;
        }
        return group;
    }

    private int[] ClosedPart(int[] group)
    {
        var fading = new Fading[nodes.Length];
        for (var before = -1; before != group.Length;)
        {
            before = group.Length;
            for (var k = 0; k < nodes.Length; k++)
                fading[k] = Fade(nodes[k].Node, nodes[k].Operands, fading, group);
            group = Array.FindAll(group, i => fading[roots[i]] == Fading.InProportion);
        }
        return group;
    }

    private Fading Fade(Expr node, int[] operands, Fading[] known, int[] group)
    {
        var (first, last) = operands.Length == 0 ? default : (known[operands[0]], known[operands[^1]]);
        static Fading Weaker(Fading a, Fading b) => a < b ? a : b;
        return node.Op switch
        {
            Op.Constant => node.IsZero ? Fading.InProportion : Fading.Stays,
            Op.Symbol or Op.Delayed when !group.Contains(dynamics.IndexOf(node)) => Fading.Stays,
            Op.Symbol => Fading.InProportion,
            Op.Delayed => Fading.Abruptly,
            Op.Negate or Op.Abs or Op.Sin or Op.Tan => first,
            _ when node.KeepsSign() => first,
            Op.Add or Op.Subtract or Op.Min or Op.Max => Weaker(first, last),
            Op.If => Weaker(known[operands[1]], last),
            Op.Multiply => first > last ? first : last,
            Op.Divide => last == Fading.Stays ? first : Fading.Stays,
            Op.Pow when node[1] is { IsConstant: true, Value: >= 1 } => first,
            Op.Pow or Op.Sqrt => Weaker(first, Fading.Abruptly),
            _ => Fading.Stays,
        };
    }
}
