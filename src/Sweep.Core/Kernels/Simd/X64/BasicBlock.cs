using Sweep.Kernels.Recording;

namespace Sweep.Kernels.Simd.X64;

/// <summary>
/// Lowers operations with no control flow between them. A rare <c>If</c> among them becomes an exit, and nothing that could not
/// be done again happens before the last exit is passed. Variables are stored once, at the end.
/// </summary>
internal sealed class BasicBlock
{
    // Whole vectors of more literals than this would crowd the first cache.
    private const int MostWholeLiterals = 256;

    // Adding 2^52 leaves a small whole number in a double's low bits.
    private const double TwoTo52 = 1L << 52;

    // The predicates of a comparison, and the modes of rounding.
    private const int Equal = 0, Less = 0x11, LessOrEqual = 0x12, Opposite = 4, ToNearest = 8, Downwards = 9;

    private readonly Homes homes;
    private readonly UseCounts inSegment, here;
    private readonly Dictionary<Storable, MicroOp> values = [], loaded = [];
    private readonly Dictionary<Node, Whole> integers = [];
    private readonly Dictionary<long, WorkspaceAccess> workspaces = [];
    private readonly List<Variable> written = [];
    private readonly List<MicroOp> exits = [];
    private readonly TableAccess tables;
    private MicroOp? barrier;

    /// <summary>The body of a <paramref name="loop"/> may be lowered several <paramref name="times"/> over.</summary>
    public BasicBlock(List<Node> nodes, Homes homes, UseCounts inSegment, Node? loop = null, int times = 1)
    {
        (this.homes, this.inSegment, here) = (homes, inSegment, new(nodes));
        Graph = new(homes, wholeLiterals: homes.VectorBytes < 64 && here.Literals <= MostWholeLiterals);
        tables = new(Graph, homes, here.MostFields);
        Counter = loop is null ? null : Integer(loop).Variable;
        for (var turn = 0; turn < times; turn++)
        {
            if (loop is not null)
                integers[loop] = new(Counter, turn);
            foreach (var node in nodes)
                Lower(node);
        }
        tables.Flush();
        foreach (var variable in written)
            WriteBack(variable, nodes[0].Block!);
    }

    public MicroGraph Graph { get; }
    public MicroOp? Counter { get; }
    public bool HasExits => exits.Count > 0;

    /// <summary>Where the stretch that starts at a node ends. No exit may follow a store to a workspace or table.</summary>
    public static int End(List<Node> nodes, int start, bool withExits)
    {
        var end = start;
        for (; end < nodes.Count && (nodes[end].Body is null || (withExits && nodes[end].IsRare)); end++)
            withExits &= !Stores(nodes[end]);
        return end;
    }

    public static bool Stores(Node node) => node.Op is Opcode.StoreScratch or Opcode.StoreTable;

    private bool Outlives(Storable item) => item.Slot >= 0 || inSegment[item] > here[item];

    private void Lower(Node node)
    {
        switch (node.Op)
        {
            case Opcode.If:
                Exit(node.Guard is { } guard ? Graph.And(Of(guard), Of(node.Operands[0])) : Of(node.Operands[0]));
                break;
            case Opcode.Write:
                var value = Guarded(node, () => Current(node.Variable!));
                if (!values.TryGetValue(node.Variable!, out var old) || old == loaded.GetValueOrDefault(node.Variable!))
                    written.Add(node.Variable!);
                values[node.Variable!] = value;
                break;
            case Opcode.StoreScratch:
                var (workspace, index) = (Workspace(node), Integer(node.Operands[0]));
                AfterExits(workspace.Store(index, Guarded(node, () => workspace.Load(index))));
                break;
            case Opcode.StoreTable:
                tables.Barrier = Barrier();
                var (address, stored) = (Of(node.Operands[0]), Of(node.Operands[1]));
                tables.Store(address, (long)node.Value, stored, node.Guard is null ? null : Of(node.Guard));
                break;
            case var _ when node.Type == NodeType.Uniform:
                var whole = integers[node] = ComputeInteger(node);
                if (Outlives(node))
                    Graph.Roots.Add(Arithmetic(IntegerCode.Add, whole, new(null, 0), homes[node]).Variable!);
                break;
            default:
                values[node] = Compute(node);
                if (Outlives(node))
                    Graph.Roots.Add(Graph.Store(homes[node], values[node]));
                break;
        }
    }

    private void Exit(MicroOp mask) => exits.Add(Graph.Root(mask is { Kind: MicroKind.Binary, Code: VectorCode.Compare }
        ? new(MicroKind.CompareAndExit, [.. mask.Inputs])
        {
            Code = mask.Code,
            Immediate = mask.Immediate,
            IsShared = mask.IsShared,
        }
        : new(MicroKind.Exit, mask) { IsShared = mask.IsShared }));

    private MicroOp? Barrier()
    {
        if (barrier is not null || exits.Count == 0)
            return barrier;
        barrier = Graph.Add(new(MicroKind.Barrier) { IsShared = true });
        barrier.Follows.AddRange(exits);
        return barrier;
    }

    private void AfterExits(MicroOp store)
    {
        if (Barrier() is { } passed)
            store.Needs.Add(passed);
    }

    // A variable that is declared here, and used nowhere else, needs no home.
    private void WriteBack(Variable variable, Block block)
    {
        var old = loaded.GetValueOrDefault(variable);
        var isLocal = variable.Block == block && old is null && !Outlives(variable);
        if (!values.Remove(variable, out var value) || value == old || isLocal)
            return;
        var store = Graph.Store(homes[variable], value);
        Graph.Roots.Add(store);
        AfterExits(store);
        if (old is not null)
            WorkspaceAccess.Overwrite(old, store);
    }

    private MicroOp Current(Variable variable)
    {
        if (values.TryGetValue(variable, out var value))
            return value;
        value = values[variable] = loaded[variable] = Graph.Memory(homes[variable]);
        value.Users = [];
        return value;
    }

    private MicroOp Guarded(Node store, Func<MicroOp> old) =>
        store.Guard is { } guard ? Graph.Select(Of(guard), Of(store.Operands[^1]), old()) : Of(store.Operands[^1]);

    private WorkspaceAccess Workspace(Node access) => workspaces.TryGetValue((long)access.Value, out var workspace)
        ? workspace : workspaces[(long)access.Value] = new(Graph, homes, (long)access.Value);

    private MicroOp Of(Node node) => node.IsConstant ? Graph.Bits(Homes.Bits(node))
        : values.TryGetValue(node, out var value) ? value : values[node] = Graph.Memory(homes[node], node.IsAlike);

    private MicroOp Compute(Node node)
    {
        MicroOp X(int i) => Of(node.Operands[i]);
        MicroOp Binary(VectorCode code, int immediate = -1) => Graph.Binary(code, X(0), X(1), immediate);
        MicroOp Fused(VectorCode code) => Graph.Fused(code, X(0), X(1), X(2));
        return node.Op switch
        {
            Opcode.Add => Binary(VectorCode.Add),
            Opcode.Subtract => Binary(VectorCode.Subtract),
            Opcode.Multiply => Binary(VectorCode.Multiply),
            Opcode.Divide => Binary(VectorCode.Divide),
            Opcode.Negate => Graph.Binary(VectorCode.Xor, X(0), Graph.Bits(long.MinValue)),
            Opcode.MultiplyAdd => Fused(VectorCode.MultiplyAdd),
            Opcode.MultiplySubtract => Fused(VectorCode.MultiplySubtract),
            Opcode.NegatedMultiplyAdd => Fused(VectorCode.NegatedMultiplyAdd),
            Opcode.Sqrt => Graph.Unary(VectorCode.Sqrt, X(0)),
            Opcode.Abs => Abs(X(0)),
            Opcode.Min => Binary(VectorCode.Min),
            Opcode.Max => Binary(VectorCode.Max),
            Opcode.Floor => Graph.Unary(VectorCode.Round, X(0), Downwards),
            Opcode.Round => Graph.Unary(VectorCode.Round, X(0), ToNearest),
            Opcode.ScaleB => homes.VectorBytes == 64 ? Binary(VectorCode.Scale) : Scaled(X(0), X(1)),
            Opcode.Exponent => Graph.Binary(VectorCode.Subtract,
                Graph.Binary(VectorCode.Or, Graph.ShiftRight(Abs(X(0)), 52), Graph.Number(TwoTo52)),
                Graph.Number(TwoTo52 + 1023)),
            Opcode.Less => Binary(VectorCode.Compare, Less),
            Opcode.LessOrEqual => Binary(VectorCode.Compare, LessOrEqual),
            Opcode.Equal => Binary(VectorCode.Compare, Equal),
            Opcode.And or Opcode.WordAnd => Graph.And(X(0), X(1)),
            Opcode.Or or Opcode.WordOr => Binary(VectorCode.Or),
            Opcode.Not when IsOwnComparison(node.Operands[0]) =>
                Graph.Binary(VectorCode.Compare, X(0).Inputs[0], X(0).Inputs[1], X(0).Immediate ^ Opposite),
            Opcode.Not => Graph.Binary(VectorCode.Xor, X(0), Graph.Bits(-1)),
            Opcode.Select when homes.VectorBytes == 64 && IsOwnComparison(node.Operands[0]) =>
                Graph.CompareAndSelect(X(0), X(1), X(2)),
            Opcode.Select => Graph.Select(X(0), X(1), X(2)),
            Opcode.WordAdd => Binary(VectorCode.AddWords),
            Opcode.WordXor => Binary(VectorCode.Xor),
            Opcode.MultiplyLow => Binary(VectorCode.MultiplyLow),
            Opcode.ShiftLeft => Graph.ShiftLeft(X(0), (int)node.Operands[1].Value),
            Opcode.ShiftRight => Graph.ShiftRight(X(0), (int)node.Operands[1].Value),
            Opcode.Gather => tables.Load(
                Addresses(X(0), Graph.Add(new(MicroKind.Pointer) { Site = new(Homes.Constants, 0), IsShared = true })), 0),
            Opcode.ToReal => Graph.Add(new(MicroKind.ToReal) { Left = Integer(node.Operands[0]), IsShared = true }),
            Opcode.Lookup => Graph.Memory(Constant(node.Operands[0])),
            Opcode.Read => Current(node.Variable!),
            Opcode.LoadScratch => Workspace(node).Load(Integer(node.Operands[0])),
            Opcode.Address => Addresses(X(0), Graph.Memory(new(Homes.Tables, 0, homes.VectorBytes))),
            Opcode.LoadTable => tables.Load(X(0), (long)node.Value),
            _ => throw new InvalidOperationException($"{node.Op} cannot be part of a segment."),
        };
    }

    // A comparison that nothing else reads may be made part of its reader.
    private bool IsOwnComparison(Node mask) =>
        Of(mask) is { Kind: MicroKind.Binary, Code: VectorCode.Compare } && here[mask] == 1 && !Outlives(mask);

    private MicroOp Abs(MicroOp x) => Graph.Binary(VectorCode.And, x, Graph.Bits(long.MaxValue));

    // With twice the bias added to the power, half of it and the rest of it are each a factor's exponent field.
    private MicroOp Scaled(MicroOp x, MicroOp power)
    {
        var biased = Graph.Binary(VectorCode.Add, power, Graph.Number(TwoTo52 + 2046));
        var first = Graph.ShiftLeft(Graph.ShiftRight(biased, 1), 52);
        var second = Graph.Binary(VectorCode.SubtractWords, Graph.ShiftLeft(biased, 52), first);
        return Graph.Binary(VectorCode.Multiply, Graph.Binary(VectorCode.Multiply, x, first), second);
    }

    // The addresses of so many doubles past some others.
    private MicroOp Addresses(MicroOp index, MicroOp starts) => Graph.Binary(VectorCode.AddWords,
        Graph.ShiftRight(Graph.ShiftLeft(Graph.Binary(VectorCode.Add, index, Graph.Number(TwoTo52)), 12), 9), starts);

    private Site Constant(Node index)
    {
        var (variable, offset) = Integer(index);
        return new(Homes.Constants, 8 * offset, Broadcast: true, Index: variable, Scale: 8);
    }

    private Whole Integer(Node node) => node.IsConstant ? new(null, (long)node.Value)
        : integers.TryGetValue(node, out var whole) ? whole : integers[node] = new(Graph.Memory(homes[node]), 0);

    private Whole ComputeInteger(Node node)
    {
        if (node.Op == Opcode.ToUniform)
        {
            var biased = Graph.Binary(VectorCode.Add, Of(node.Operands[0]), Graph.Number(1.5 * TwoTo52));
            var site = homes.Temporary(homes.VectorBytes);
            return new(Graph.Add(new(MicroKind.FirstLane, biased) { Site = site, IsShared = true }), 0);
        }
        if (node.Op == Opcode.Lookup)
        {
            var index = Integer(node.Operands[0]);
            return new(Graph.Add(new(MicroKind.LookupInteger) { Left = index, Site = homes.Temporary(8), IsShared = true }), 0);
        }
        Whole a = Integer(node.Operands[0]), b = Integer(node.Operands[1]);
        return node.Op switch
        {
            Opcode.Add when a.Variable is null || b.Variable is null => new(a.Variable ?? b.Variable, a.Offset + b.Offset),
            Opcode.Subtract when b.Variable is null => new(a.Variable, a.Offset - b.Offset),
            Opcode.Add => Arithmetic(IntegerCode.Add, a, b, homes.Temporary(8)),
            Opcode.Subtract => Arithmetic(IntegerCode.Subtract, a, b, homes.Temporary(8)),
            _ => Arithmetic(IntegerCode.Multiply, a, b, homes.Temporary(8)),
        };
    }

    private Whole Arithmetic(IntegerCode code, Whole a, Whole b, Site result) =>
        new(Graph.Add(new(MicroKind.Arithmetic) { IntegerCode = code, Left = a, Right = b, Site = result, IsShared = true }), 0);
}
