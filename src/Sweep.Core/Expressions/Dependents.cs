namespace Sweep.Expressions;

/// <summary>A graph with its edges turned round, for work that need visit only what depends on one leaf.</summary>
internal sealed class Dependents
{
    private readonly Dictionary<Expr, int> places = [];
    private readonly List<int>[] users;
    private readonly ILookup<int, int> rootsAt;
    private readonly int[] lastVisit;
    private int visits;

    public Dependents(IReadOnlyList<Expr> roots)
    {
        Nodes = Graph.Nodes(roots);
        (users, lastVisit) = (new List<int>[Nodes.Count], new int[Nodes.Count]);
        foreach (var node in Nodes)
        {
            users[places.Count] = [];
            // A delay is no part of the value that it fetches.
            foreach (var operand in node.IsLeaf() ? [] : node.Operands)
                users[places[operand]].Add(places.Count);
            places[node] = places.Count;
        }
        rootsAt = Enumerable.Range(0, roots.Count).ToLookup(i => places[roots[i]]);
    }

    /// <summary>Operands first. A node's place is its index here.</summary>
    public List<Expr> Nodes { get; }

    public int PlaceOf(Expr node) => places[node];

    /// <summary>The places of the nodes that have this one as an operand.</summary>
    public List<int> Users(int place) => users[place];

    /// <summary>The indices of the roots that are this node.</summary>
    public IEnumerable<int> RootsAt(int place) => rootsAt[place];

    /// <summary>The places of some leaves and of all that depends on them, in order.</summary>
    public List<int> Above(params IEnumerable<Expr> leaves)
    {
        List<int> found = [.. leaves.Where(places.ContainsKey).Select(PlaceOf)];
        visits++;
        for (var next = 0; next < found.Count; next++)
        {
            foreach (var user in users[found[next]])
            {
                if (lastVisit[user] != visits)
                    found.Add(user);
                lastVisit[user] = visits;
            }
        }
        found.Sort();
        return found;
    }
}
