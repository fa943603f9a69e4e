using Sweep.Kernels.Recording;

namespace Sweep.Kernels.Simd.X64;

/// <summary>
/// Compiles a segment to x86-64 code. A condition becomes a mask that guards the writes in its body, which is skipped only when
/// no lane enters it.
/// </summary>
internal sealed class SegmentAssembler
{
    // A loop's body is repeated up to so many times, and so many instructions.
    private const int MostRepeats = 8, MostUnrolled = 400;

    private static readonly Gpr[] Saved = [Gpr.Rbx, Gpr.Rbp, Gpr.R12, Gpr.R13, Gpr.R14, Gpr.R15];

    private readonly Assembler code;
    private readonly Homes homes;
    private readonly UseCounts usage;

    // The code for rare conditions, which lies out of the way after the rest.
    private readonly List<Action> detours = [];
    private bool isDetour;

    private SegmentAssembler(Segment segment, Homes homes)
    {
        (this.homes, code, usage) = (homes, new(homes.VectorBytes), new(segment.Nodes));
        Array.ForEach(Saved, code.Push);
        code.Integer(IntegerCode.Load, Homes.Workspaces, (int)Homes.Scratch);
        code.Add((int)Homes.Scratch, 0);
        var origin = code.Length;

        // Each column is on a page of its own, so loops work on copies that lie together.
        var copies = ColumnsInLoops(segment);
        HashSet<int> reads = [.. segment.Reads], writes = [.. segment.Writes];
        foreach (var item in copies)
        {
            var copy = homes.Place(item);
            if (reads.Contains(item.Slot))
                Copy(homes.Column(item), copy);
        }
        Emit(segment.Nodes);
        foreach (var item in copies)
        {
            if (writes.Contains(item.Slot))
                Copy(homes[item], homes.Column(item));
        }

        for (var i = Saved.Length - 1; i >= 0; i--)
            code.Pop(Saved[i]);
        code.Return();
        isDetour = true;
        detours.ForEach(detour => detour());
        code.Patch(origin, checked((int)homes.Origin));
    }

    public static (byte[] Code, Homes Homes) Assemble(Kernel kernel, Segment segment, int vectorBytes, int stride, int interleave)
    {
        var homes = new Homes(kernel, segment, vectorBytes, interleave, stride);
        return (new SegmentAssembler(segment, homes).code.Code.ToArray(), homes);
    }

    private static List<Storable> ColumnsInLoops(Segment segment)
    {
        List<Storable> items = [];
        HashSet<Storable> seen = [];
        void Note(Storable? item)
        {
            if (item is { Slot: >= 0 } && seen.Add(item))
                items.Add(item);
        }

        void Visit(List<Node> nodes, bool inLoop)
        {
            foreach (var node in nodes)
            {
                for (var i = 0; inLoop && i <= node.Operands.Length; i++)
                    Note(i < node.Operands.Length ? node.Operands[i] : node.Variable);
                if (node.Body is { } body && !node.IsRare)
                    Visit(body.Nodes, inLoop || body.IsLoop);
            }
        }

        Visit(segment.Nodes, inLoop: false);
        return items;
    }

    private void Copy(Site from, Site to)
    {
        for (var vector = 0; vector < homes.Interleave; vector++)
        {
            code.Load(0, from.Of(vector));
            code.Store(to.Of(vector), 0);
        }
    }

    private void Emit(List<Node> nodes, bool withExits = true)
    {
        for (var i = 0; i < nodes.Count; i++)
        {
            var end = BasicBlock.End(nodes, i, withExits && !isDetour);
            if (end > i)
            {
                Straight(nodes.GetRange(i, end - i));
                i = end - 1;
            }
            else if (nodes[i].Op == Opcode.For)
            {
                Counted(nodes[i]);
            }
            else
            {
                Conditional(nodes[i]);
            }
        }
    }

    private void Straight(List<Node> nodes)
    {
        var block = new BasicBlock(nodes, homes, usage);
        JumpTarget exit = new(), after = new();
        Issue(block.Graph.Ops, block.Graph.Roots, homes.Interleave, exit);
        homes.EndStretch();
        code.Mark(after);
        if (block.HasExits)
            Detour(exit, nodes, after);
    }

    private void Detour(JumpTarget exit, List<Node> nodes, JumpTarget after) => detours.Add(() =>
    {
        code.Mark(exit);
        Emit(nodes);
        code.Jump(JumpIf.Always, after);
    });

    private void Issue(List<MicroOp> ops, List<MicroOp> roots, int vectors, JumpTarget exit) =>
        new IssueEmitter(code, homes, exit).Emit(Scheduler.Order(ops, roots, vectors));

    private void Conditional(Node node)
    {
        JumpTarget top = new(), end = new();
        Narrow(node, node.Guard);
        code.Jump(JumpIf.Zero, end);
        code.Mark(top);
        Emit(node.Body!.Nodes);
        if (node.Op == Opcode.While)
        {
            Narrow(node, node);
            code.Jump(JumpIf.NotZero, top);
        }
        code.Mark(end);
    }

    // Sets the node's mask to the lanes of the guard that meet the condition, and tests whether there are any.
    private void Narrow(Node node, Node? guard)
    {
        for (var vector = 0; vector < homes.Interleave; vector++)
        {
            var register = Math.Min(vector, 1);
            code.Load(register, homes[node.Condition].Of(vector));
            if (guard is not null)
                code.Vector(VectorCode.And, register, register, homes[guard].Of(vector));
            code.Store(homes[node].Of(vector), register);
            if (vector > 0)
                code.Vector(VectorCode.Or, 0, 0, register);
        }
        code.TestLanes(0);
    }

    private void Counted(Node loop)
    {
        var (body, counter) = (loop.Body!.Nodes, homes[loop].Of(0));
        LoadInteger(loop.Operands[0]);
        code.Integer(IntegerCode.Store, Gpr.Rax, counter);
        JumpTarget top = new(), test = new();
        var isStraight = !isDetour && body.Count > 0 && BasicBlock.End(body, 0, withExits: true) == body.Count;
        var (again, complete) = isStraight ? Tight(loop, top) : (test, false);
        if (complete)
            return;
        code.Jump(JumpIf.Always, test);
        code.Mark(top);
        Emit(body, withExits: !isStraight);
        code.Add(counter, 1);
        if (isStraight)
            code.Jump(JumpIf.Always, again);
        code.Mark(test);
        JumpIfRoom(loop, 1, top);
    }

    // The quick form of a loop whose body is one block. It leaves to the plain form any turn that exits or is left over.
    private (JumpTarget Start, bool Complete) Tight(Node loop, JumpTarget plain)
    {
        var body = loop.Body!.Nodes;
        var block = new BasicBlock(body, homes, usage, loop);
        var ahead = Lookahead.TakeFrom(block, homes);
        var repeats = 1;
        // Repeating the body keeps variables in registers from one turn to the next.
        while (ahead is null && !body.Exists(BasicBlock.Stores) && repeats < MostRepeats
            && 2 * repeats * body.Count * homes.Interleave <= MostUnrolled)
            repeats *= 2;
        if (repeats > 1)
            block = new(body, homes, usage, loop, repeats);

        JumpTarget start = new(), top = new(), test = new();
        code.Mark(start);
        if (ahead is not null)
            code.Set(ahead.Position.Of(0), Lookahead.Turns);
        code.Jump(JumpIf.Always, test);
        code.Mark(top);
        if (ahead is not null)
            Refill(ahead, plain);
        Issue(block.Graph.Ops, block.Graph.Roots, homes.Interleave, plain);
        homes.EndStretch();
        if (ahead is not null)
            code.Add(ahead.Position.Of(0), 1);
        code.Add(homes[loop].Of(0), repeats);
        code.Mark(test);
        JumpIfRoom(loop, repeats, top);
        return (start, repeats == 1 && !block.HasExits);
    }

    private void Refill(Lookahead ahead, JumpTarget exit)
    {
        var filled = new JumpTarget();
        code.Compare(ahead.Position.Of(0), Lookahead.Turns);
        code.Jump(JumpIf.Less, filled);
        Issue(ahead.Ops, ahead.Roots, Lookahead.Turns / homes.Lanes, exit);
        code.Set(ahead.Position.Of(0), 0);
        code.Mark(filled);
    }

    private void JumpIfRoom(Node loop, int turns, JumpTarget target)
    {
        LoadInteger(loop.Operands[1]);
        if (turns > 1)
            code.Add((int)Gpr.Rax, 1 - turns);
        code.Integer(IntegerCode.Compare, Gpr.Rax, homes[loop].Of(0));
        code.Jump(JumpIf.Greater, target);
    }

    private void LoadInteger(Node node)
    {
        if (node.IsConstant)
            code.Set((int)Gpr.Rax, (long)node.Value);
        else
            code.Integer(IntegerCode.Load, Gpr.Rax, homes[node].Of(0));
    }
}
