namespace Sweep.Kernels.Recording;

/// <summary>
/// A part of a segment that becomes one method. The JIT gives up optimising a long method, so a long segment is cut into
/// runs of bounded weight, joined by one method that holds nothing but calls and the loops too heavy for a run.
/// </summary>
internal sealed class Routine(List<Node> nodes, bool isLeaf)
{
    public List<Node> Nodes => nodes;

    /// <summary>Whether it holds all of its nodes itself, and calls no other routine.</summary>
    public bool IsLeaf => isLeaf;
}

/// <summary>The routines of a segment, and what they share.</summary>
internal sealed class RoutinePlan
{
    private readonly Dictionary<Storable, Routine> firstUser = [];
    private readonly Dictionary<Node, Routine> holder = [];
    private readonly HashSet<Storable> shared = [];
    private readonly int limit;

    public RoutinePlan(Segment segment, int limit)
    {
        this.limit = limit;
        Root = new(segment.Nodes, Weight(segment.Nodes) <= limit);
        if (Root.IsLeaf)
            Assign(Block.Flatten(segment.Nodes), Root);
        else
            Split(segment.Nodes);
    }

    public Routine Root { get; }

    public static int Weight(IEnumerable<Node> nodes) => nodes.Sum(node => node.Op switch
    {
        Opcode.Read or Opcode.Write => 1,
        Opcode.LoadTable or Opcode.StoreTable or Opcode.Gather => 12,
        _ => 2 + (node.Body is null ? 0 : Weight(node.Body.Nodes)),
    });

    /// <summary>The routine that holds a node, or null for one of another segment.</summary>
    public Routine? Holder(Node node) => holder.GetValueOrDefault(node);

    /// <summary>Whether more than one routine uses it, so that it needs a place in memory.</summary>
    public bool IsShared(Storable item) => shared.Contains(item);

    private void Split(List<Node> nodes)
    {
        Routine? run = null;
        var room = 0;
        foreach (var node in nodes)
        {
            var weight = Weight([node]);
            if (weight > limit)
            {
                Assign([node], Root);
                Split(node.Body!.Nodes);
                room = 0;
                continue;
            }
            if (run is null || weight > room)
                (run, room) = (new([], true), limit);
            run.Nodes.Add(node);
            room -= weight;
            Assign(Block.Flatten([node]), run);
        }
    }

    private void Assign(List<Node> nodes, Routine routine)
    {
        foreach (var node in nodes)
        {
            holder[node] = routine;
            var guarded = node.Op is Opcode.Write or Opcode.StoreScratch or Opcode.StoreTable or Opcode.If or Opcode.While;
            foreach (var item in (Storable?[])[node, node.Variable, guarded ? node.Guard : null, .. node.Operands])
            {
                if (item is not null && !firstUser.TryAdd(item, routine) && firstUser[item] != routine)
                    shared.Add(item);
            }
        }
    }
}
