using Sweep.Kernels.Recording;

namespace Sweep.Kernels.Simd;

/// <summary>What <see cref="BytecodeMachine"/> does besides the operations of <see cref="Opcode"/>.</summary>
internal enum MachineOp
{
    /// <summary>Copies a column of the frame to a cell, and <see cref="ToFrame"/> copies it back.</summary>
    FromFrame = Opcode.Host + 1,
    ToFrame,
    SetInteger,
    AddIntegers,
    SubtractIntegers,
    MultiplyIntegers,
    LookupInteger,
    /// <summary>Jumps if the first integer is below the second.</summary>
    JumpIfBelow,
    Stop,
}

/// <summary>An operation on cells. One that gives no value has an offset, a slot or a jump's target for a result.</summary>
internal readonly record struct CellOperation(int Op, int Result, int A = 0, int B = 0, int C = 0);

/// <summary>
/// A segment as a list for <see cref="BytecodeMachine"/>, which is far quicker to make than machine code. Values lie in
/// cells after the kernel's scratch memory, and a cell is used again once its value is dead, so that they stay in cache.
/// </summary>
internal sealed class Bytecode
{
    private readonly List<CellOperation> prologue = [], body = [];
    private readonly Dictionary<Storable, int> cells = [];
    private readonly Dictionary<int, int> cellOfSlot = [];
    private readonly Dictionary<Node, Lifetime> values;
    private readonly Stack<int> free = [];
    private readonly int everyLane;

    public Bytecode(Kernel kernel, Segment segment)
    {
        (Cells, values) = (kernel.ScratchSize, new(Block.Flatten(segment.Nodes).Count));
        Constants = segment.ReadsConstants ? [.. kernel.Constants] : [];
        everyLane = CellOf(new Node(Opcode.Constant, NodeType.Mask) { Value = 1 });
        NoteReaders(segment.Nodes);
        foreach (var value in values.Values.Where(value => value.LastReader is not null))
            (value.DiesWith, value.LastReader!.FirstToDie) = (value.LastReader.FirstToDie, value);
        segment.Nodes.ForEach(Translate);
        prologue.AddRange(segment.Reads.Select(slot => new CellOperation((int)MachineOp.FromFrame, CellOfSlot(slot), slot)));
        body.AddRange(segment.Writes.Select(slot => new CellOperation((int)MachineOp.ToFrame, slot, CellOfSlot(slot))));
        Code = [.. prologue, .. body, new((int)MachineOp.Stop, 0)];
    }

    /// <summary>A jump's target is counted from the jump.</summary>
    public CellOperation[] Code { get; }

    /// <summary>The kernel's constants if it reads any, and then the segment's literals.</summary>
    public List<double> Constants { get; }
    public int Cells { get; private set; }

    // A value that is read within a body must last to the end of the outermost body that it was made outside of.
    private void NoteReaders(List<Node> nodes)
    {
        foreach (var node in nodes)
        {
            var own = values[node] = new();
            if (node.Body is not null)
                NoteReaders(node.Body.Nodes);
            if (node.Slot < 0 && node.Type != NodeType.None)
                own.LastReader = own;
            foreach (var operand in node.Operands)
            {
                if (operand.IsConstant || operand.Slot >= 0)
                    continue;
                var reader = node;
                while (reader.Block != operand.Block)
                    reader = reader.Block!.Owner!;
                values[operand].LastReader = reader == node ? own : values[reader];
            }
        }
    }

    private void Translate(Node node)
    {
        if (node.Op == Opcode.For)
            Counted(node);
        else if (node.Body is not null)
            Conditional(node);
        else
            body.Add(Plain(node));
        for (var dead = values[node].FirstToDie; dead is not null; dead = dead.DiesWith)
            free.Push(dead.Cell!.Value);
    }

    private CellOperation Plain(Node node)
    {
        int Operand(int i) => i < node.Operands.Length ? CellOf(node.Operands[i]) : 0;
        var (op, offset) = ((int)node.Op, (int)node.Value);
        return node.Op switch
        {
            Opcode.Read => new(op, CellOf(node), CellOf(node.Variable!)),
            Opcode.Write when node.Guard is null => new((int)Opcode.Read, CellOf(node.Variable!), Operand(0)),
            Opcode.Write => new((int)Opcode.Select, CellOf(node.Variable!), GuardOf(node), Operand(0), CellOf(node.Variable!)),
            Opcode.LoadScratch or Opcode.LoadTable => new(op, CellOf(node), Operand(0), offset),
            Opcode.StoreScratch or Opcode.StoreTable => new(op, offset, Operand(0), Operand(1), GuardOf(node)),
            _ => new(node.Type == NodeType.Uniform ? OnIntegers(node.Op) : op, CellOf(node), Operand(0), Operand(1), Operand(2)),
        };
    }

    private static int OnIntegers(Opcode op) => op switch
    {
        Opcode.Add => (int)MachineOp.AddIntegers,
        Opcode.Subtract => (int)MachineOp.SubtractIntegers,
        Opcode.Multiply => (int)MachineOp.MultiplyIntegers,
        Opcode.Lookup => (int)MachineOp.LookupInteger,
        _ => (int)op,
    };

    // An If jumps if no lane of its mask is set, and a While if any is.
    private void Conditional(Node node)
    {
        var mask = CellOf(node);
        body.Add(new((int)Opcode.And, mask, GuardOf(node), CellOf(node.Condition)));
        var entry = body.Count;
        body.Add(default);
        node.Body!.Nodes.ForEach(Translate);
        if (node.Op == Opcode.While)
        {
            body.Add(new((int)Opcode.And, mask, mask, CellOf(node.Condition)));
            body.Add(new((int)Opcode.While, entry + 1 - body.Count, mask));
        }
        body[entry] = new((int)Opcode.If, body.Count - entry, mask);
    }

    // A For counts one up, and then jumps back if there is more to do.
    private void Counted(Node loop)
    {
        var (counter, end) = (CellOf(loop), CellOf(loop.Operands[1]));
        body.Add(new((int)Opcode.Read, counter, CellOf(loop.Operands[0])));
        body.Add(new((int)MachineOp.JumpIfBelow, 2, counter, end));
        var entry = body.Count;
        body.Add(default);
        loop.Body!.Nodes.ForEach(Translate);
        body.Add(new((int)Opcode.For, entry + 1 - body.Count, counter, end));
        body[entry] = new((int)Opcode.While, body.Count - entry, everyLane);
    }

    private int GuardOf(Node node) => node.Guard is { } guard ? CellOf(guard) : everyLane;

    private int CellOfSlot(int slot) => cellOfSlot.TryGetValue(slot, out var cell) ? cell : cellOfSlot[slot] = Cells++;

    private int CellOf(Storable item)
    {
        if (item.Slot >= 0)
            return CellOfSlot(item.Slot);
        if (item is Node { IsConstant: false } value)
            return values[value].Cell ??= free.Count > 0 ? free.Pop() : Cells++;
        if (cells.TryGetValue(item, out var cell))
            return cell;
        cell = cells[item] = Cells++;
        if (item is Node { IsConstant: true, Type: NodeType.Uniform } whole)
        {
            prologue.Add(new((int)MachineOp.SetInteger, cell, (int)whole.Value));
        }
        else if (item is Node { IsConstant: true } literal)
        {
            prologue.Add(new((int)Opcode.Constant, cell, Constants.Count));
            Constants.Add(item.Type == NodeType.Mask ? BitConverter.Int64BitsToDouble(-(long)literal.Value) : literal.Value);
        }
        return cell;
    }

    /// <summary>A node's cell, and a list of the values that it is the last to read.</summary>
    private sealed class Lifetime
    {
        public int? Cell { get; set; }
        public Lifetime? LastReader { get; set; }
        public Lifetime? FirstToDie { get; set; }
        public Lifetime? DiesWith { get; set; }
    }
}
