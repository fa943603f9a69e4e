using Sweep.Expressions;
using Sweep.Models;

namespace Sweep.Analysis.Structure;

/// <summary>
/// Finds the groups of variables that can become rare together and return, as the exposed and the infectious do: those whose
/// equations all vanish, at least in proportion, when they do.
/// </summary>
internal sealed class RareGroups
{
    // A large model's groups are listed until their sizes add up to this many times its own. The rest share the largest.
    private const int MostMemberships = 8;

    private readonly Dynamics dynamics;
    private readonly Dependents graph;
    private readonly int[][] operands;
    private readonly ILookup<int, int> leavesOf;
    private readonly int[] roots;

    // The group at present, how each node fades with it, and what has changed since the last attempt to shrink it began.
    private readonly bool[] members;
    private readonly Fading[] fading;
    private readonly Stack<(int Place, Fading Before)> changes = [];
    private readonly List<int> dropped = [];

    private RareGroups(Dynamics dynamics, Expr[] equations)
    {
        (this.dynamics, graph, members) = (dynamics, new(equations), new bool[dynamics.Size]);
        operands = [.. graph.Nodes.Select(node => node.Operands.Select(graph.PlaceOf).ToArray())];
        leavesOf = graph.Nodes.Where(dynamics.IsState).ToLookup(dynamics.IndexOf, graph.PlaceOf);
        (roots, fading) = (Array.ConvertAll(equations, graph.PlaceOf), new Fading[operands.Length]);
    }

    // How a term behaves as the group vanishes. A root or a delayed value can set in too abruptly for a relative tolerance.
    private enum Fading { Stays, Abruptly, InProportion }

    /// <summary>Groups from which no variable can be left out. Those of one variable are given as such.</summary>
    public static List<int[]> Of(Dynamics dynamics, Expr[] equations, bool[] alone)
    {
        var search = new RareGroups(dynamics, equations);
        int[] all = [.. Enumerable.Range(0, dynamics.Size)];
        search.Begin(all);
        search.Drop([.. all.Where(i => search.fading[search.roots[i]] != Fading.InProportion)], []);
        var largest = search.Group;
        List<int[]> groups = [.. all.Where(i => alone[i]).Select(i => new[] { i })];
        int[] others = [.. largest.Where(i => !alone[i])];
        groups.AddRange(ModelLimits.IsLarge(dynamics.Model)
            ? search.SomeGroups(largest, others) : others.SelectMany(variable => search.Groups(largest, variable)));
        return [.. groups.DistinctBy(group => string.Join(' ', group))];
    }

    private int[] Group => [.. Enumerable.Range(0, members.Length).Where(i => members[i])];

    private int[][] Groups(int[] largest, int kept) => [Shrunk(largest, kept, largest), Shrunk(largest, kept, largest.Reverse())];

    // Variables that need each other share their groups. A group's other members come next, since theirs lie within it.
    private List<int[]> SomeGroups(int[] largest, int[] variables)
    {
        List<int[]> groups = [];
        var (left, pending) = (variables.ToHashSet(), new Stack<int>(variables.Reverse()));
        var room = MostMemberships * dynamics.Size;
        while (room > 0 && pending.TryPop(out var variable))
        {
            foreach (var group in left.Remove(variable) ? Groups(largest, variable) : [])
            {
                groups.Add(group);
                room -= group.Length;
                Begin(group);
                Drop([variable], []);
                left.ExceptWith(dropped);
                Array.ForEach(group, pending.Push);
            }
        }
        return left.Count == 0 ? groups : [.. groups, largest];
    }

    private int[] Shrunk(int[] group, int kept, IEnumerable<int> order)
    {
        Begin(group);
        HashSet<int> needed = [kept];
        foreach (var other in order.Where(other => other != kept && members[other]))
        {
            if (Drop([other], needed))
                continue;
            needed.Add(other);
            dropped.ForEach(i => members[i] = true);
            while (changes.TryPop(out var change))
                fading[change.Place] = change.Before;
        }
        return Group;
    }

    private void Begin(int[] group)
    {
        Array.Clear(members);
        Array.ForEach(group, i => members[i] = true);
        for (var place = 0; place < fading.Length; place++)
            fading[place] = Fade(graph.Nodes[place], operands[place], fading);
    }

    // Takes some variables out, and then each whose equation no longer fades. It gives up on coming to one that is needed.
    private bool Drop(List<int> leaving, HashSet<int> needed)
    {
        changes.Clear();
        dropped.Clear();
        while (leaving.Count > 0 && !leaving.Exists(needed.Contains))
        {
            leaving.ForEach(i => members[i] = false);
            dropped.AddRange(leaving);
            var stale = new PriorityQueue<int, int>(leaving.SelectMany(i => leavesOf[i]).Select(place => (place, place)));
            leaving = [];
            while (stale.TryDequeue(out var place, out _))
            {
                var now = Fade(graph.Nodes[place], operands[place], fading);
                if (now == fading[place])
                    continue;
                changes.Push((place, fading[place]));
                fading[place] = now;
                foreach (var user in graph.Users(place))
                    stale.Enqueue(user, user);
                leaving.AddRange(graph.RootsAt(place).Where(i => members[i]));
            }
        }
        return leaving.Count == 0;
    }

    private Fading Fade(Expr node, int[] operands, Fading[] known)
    {
        var (first, last) = operands.Length == 0 ? default : (known[operands[0]], known[operands[^1]]);
        static Fading Weaker(Fading a, Fading b) => a < b ? a : b;
        return node.Op switch
        {
            Op.Constant => node.IsZero ? Fading.InProportion : Fading.Stays,
            Op.Symbol or Op.Delayed when dynamics.IndexOf(node) is var i && (i < 0 || !members[i]) => Fading.Stays,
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
