using System.Reflection.Emit;
using Sweep.Kernels.Recording;

namespace Sweep.Kernels.Simd;

/// <summary>
/// Lowers one routine to IL. Each operation is emitted once for each interleaved vector. A condition becomes a mask that
/// guards the writes in its body, which is skipped only when no lane enters it.
/// </summary>
internal sealed class RoutineEmitter
{
    private readonly TileLayout layout;
    private readonly Routine routine;
    private readonly VectorIsa isa;
    private readonly ILGenerator il;
    private readonly Places places;

    private RoutineEmitter(TileLayout layout, Routine routine, ILGenerator il) =>
        (this.layout, this.routine, this.il, isa, places) = (layout, routine, il, layout.Isa, new(layout, routine, il));

    public static DynamicMethod Emit(TileLayout layout, Routine routine)
    {
        Type[] parameters = [typeof(nint), typeof(nint), typeof(nint), typeof(nint)];
        var method = new DynamicMethod("Tile", null, parameters, typeof(RoutineEmitter).Module) { InitLocals = false };
        var emitter = new RoutineEmitter(layout, routine, method.GetILGenerator());
        emitter.places.Enter();
        emitter.Emit(routine.Nodes);
        emitter.places.Leave();
        emitter.il.Emit(OpCodes.Ret);
        return method;
    }

    private void Emit(List<Node> nodes)
    {
        foreach (var node in nodes)
        {
            var holder = layout.Outline.Holder(node)!;
            if (holder == routine)
            {
                Emit(node);
            }
            else if (holder.Nodes[0] == node)
            {
                foreach (var argument in (OpCode[])[OpCodes.Ldarg_0, OpCodes.Ldarg_1, OpCodes.Ldarg_2, OpCodes.Ldarg_3])
                    il.Emit(argument);
                il.Emit(OpCodes.Call, Emit(layout, holder));
            }
        }
    }

    private void Emit(Node node)
    {
        if (node.Op is Opcode.If or Opcode.While)
            Conditional(node);
        else if (node.Op == Opcode.For)
            Counted(node);
        else if (node.Type == NodeType.Uniform)
            places.Store(node, 0, () => PushUniform(node));
        else
        {
            for (var vector = 0; vector < layout.Interleave; vector++)
                Emit(node, vector);
        }
    }

    private void Emit(Node node, int vector)
    {
        switch (node.Op)
        {
            case Opcode.Write:
                places.Store(node.Variable!, vector, () => Guarded(node, vector, () => places.Load(node.Variable!, vector)));
                break;
            case Opcode.StoreScratch:
                ScratchAddress(node, vector);
                Guarded(node, vector, () => LoadScratch(node, vector));
                il.Emit(OpCodes.Stobj, isa.Vector);
                break;
            case Opcode.StoreTable:
                Scatter(node, vector);
                break;
            default:
                places.Store(node, vector, () => Push(node, vector));
                break;
        }
    }

    private void Push(Node node, int vector)
    {
        switch (node.Op)
        {
            case Opcode.Read:
                places.Load(node.Variable!, vector);
                break;
            case Opcode.ToReal:
                places.Load(node.Operands[0], 0);
                il.Emit(OpCodes.Conv_R8);
                isa.Broadcast(il);
                break;
            case Opcode.Lookup:
                il.Emit(OpCodes.Ldarg_3);
                AddScaled(node.Operands[0], sizeof(double));
                il.Emit(OpCodes.Ldind_R8);
                isa.Broadcast(il);
                break;
            case Opcode.LoadScratch:
                LoadScratch(node, vector);
                break;
            case Opcode.Address:
                places.Load(node.Operands[0], vector);
                isa.Addresses(il, () =>
                {
                    places.Offset(OpCodes.Ldarg_2, vector * isa.Bytes);
                    il.Emit(OpCodes.Ldobj, isa.Vector);
                });
                break;
            case Opcode.LoadTable:
                for (var lane = 0; lane < isa.Lanes; lane++)
                {
                    places.Address(node.Operands[0], vector, lane);
                    Field(node.Value);
                    il.Emit(OpCodes.Ldind_R8);
                }
                isa.Collect(il);
                break;
            default:
                isa.Emit(il, node.Op, i => places.Load(node.Operands[i], vector));
                break;
        }
    }

    private void PushUniform(Node node)
    {
        foreach (var operand in node.Operands)
            places.Load(operand, 0);
        if (node.Op == Opcode.ToUniform)
            isa.FirstLane(il);
        il.Emit(node.Op switch
        {
            Opcode.Add => OpCodes.Add,
            Opcode.Subtract => OpCodes.Sub,
            Opcode.Multiply => OpCodes.Mul,
            _ => OpCodes.Conv_I,
        });
    }

    // Pushes the last operand for the lanes of the node's guard, and the old value for the others.
    private void Guarded(Node node, int vector, Action old)
    {
        if (node.Guard is not { } guard)
        {
            places.Load(node.Operands[^1], vector);
            return;
        }
        places.Load(guard, vector);
        places.Load(node.Operands[^1], vector);
        old();
        isa.Emit(il, Opcode.Select, _ => { });
    }

    private void Conditional(Node node)
    {
        Label top = il.DefineLabel(), end = il.DefineLabel();
        Narrow(node, node.Guard);
        il.Emit(OpCodes.Brfalse, end);
        il.MarkLabel(top);
        Emit(node.Body!.Nodes);
        if (node.Op == Opcode.While)
        {
            Narrow(node, node);
            il.Emit(OpCodes.Brtrue, top);
        }
        il.MarkLabel(end);
    }

    // Sets the node's mask to the lanes of the guard that meet the condition, and pushes whether there are any.
    private void Narrow(Node node, Node? guard)
    {
        for (var vector = 0; vector < layout.Interleave; vector++)
        {
            places.Store(node, vector, () =>
            {
                if (guard is null)
                    places.Load(node.Condition, vector);
                else
                    isa.Emit(il, Opcode.And, i => places.Load(i == 0 ? guard : node.Condition, vector));
            });
        }
        places.Load(node, 0);
        for (var vector = 1; vector < layout.Interleave; vector++)
        {
            places.Load(node, vector);
            isa.Emit(il, Opcode.Or, _ => { });
        }
        isa.AnyLane(il);
    }

    private void Counted(Node loop)
    {
        Label top = il.DefineLabel(), test = il.DefineLabel();
        places.Store(loop, 0, () => places.Load(loop.Operands[0], 0));
        il.Emit(OpCodes.Br, test);
        il.MarkLabel(top);
        Emit(loop.Body!.Nodes);
        places.Store(loop, 0, () =>
        {
            places.Load(loop, 0);
            places.Add(1);
        });
        il.MarkLabel(test);
        places.Load(loop, 0);
        places.Load(loop.Operands[1], 0);
        il.Emit(OpCodes.Blt, top);
    }

    private void LoadScratch(Node node, int vector)
    {
        ScratchAddress(node, vector);
        il.Emit(OpCodes.Ldobj, isa.Vector);
    }

    private void ScratchAddress(Node node, int vector)
    {
        places.CellAddress((int)node.Value, vector);
        AddScaled(node.Operands[0], layout.CellBytes);
    }

    private void AddScaled(Node index, int bytes)
    {
        places.Load(index, 0);
        il.Emit(OpCodes.Ldc_I4, bytes);
        il.Emit(OpCodes.Conv_I);
        il.Emit(OpCodes.Mul);
        il.Emit(OpCodes.Add);
    }

    // Follows the pointer at the address on the stack, to a field of its record.
    private void Field(double field)
    {
        il.Emit(OpCodes.Ldind_I);
        places.Add(8 * (long)field);
    }

    // A lane that is left out writes back what it read, which needs no jump.
    private void Scatter(Node node, int vector)
    {
        var old = new Node(Opcode.LoadTable, NodeType.Real, node.Operands[0]) { Value = node.Value };
        places.CellAddress(layout.ValueCell, vector);
        Guarded(node, vector, () => Push(old, vector));
        il.Emit(OpCodes.Stobj, isa.Vector);
        for (var lane = 0; lane < isa.Lanes; lane++)
        {
            places.Address(node.Operands[0], vector, lane);
            Field(node.Value);
            places.CellAddress(layout.ValueCell, vector, lane);
            il.Emit(OpCodes.Ldind_R8);
            il.Emit(OpCodes.Stind_R8);
        }
    }
}
