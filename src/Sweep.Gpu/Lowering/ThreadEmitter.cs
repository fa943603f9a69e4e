using System.Reflection;
using System.Reflection.Emit;
using ILGPU;
using Sweep.Kernels;
using Sweep.Kernels.Recording;

namespace Sweep.Gpu.Lowering;

/// <summary>Lowers a segment to IL that ILGPU can read. A thread is a row, so a condition is a plain jump.</summary>
internal sealed class ThreadEmitter
{
    private static int routines;

    private readonly TypeBuilder type;
    private readonly MemoryLayout layout;
    private readonly RoutinePlan plan;
    private readonly Routine routine;
    private readonly MethodBuilder method;
    private readonly ILGenerator il;
    private readonly ThreadPlaces places;

    private ThreadEmitter(TypeBuilder type, MemoryLayout layout, RoutinePlan plan, Routine routine)
    {
        (this.type, this.layout, this.plan, this.routine) = (type, layout, plan, routine);
        method = type.DefineStatic($"Routine{routines++}", typeof(ArrayView<double>), typeof(int), typeof(int));
        if (routine != plan.Root)
            method.SetImplementationFlags(MethodImplAttributes.NoInlining);
        il = method.GetILGenerator();
        places = new(layout, plan, routine, il);
        places.Enter();
        Emit(routine.Nodes);
        places.Leave();
        il.Emit(OpCodes.Ret);
    }

    /// <summary>Adds a method of the batch's memory, a row and its thread's number.</summary>
    public static MethodInfo Emit(TypeBuilder type, MemoryLayout layout, Segment segment)
    {
        var plan = layout.OutlineOf(segment);
        return new ThreadEmitter(type, layout, plan, plan.Root).method;
    }

    private void Emit(List<Node> nodes)
    {
        foreach (var node in nodes)
        {
            var holder = plan.Holder(node)!;
            if (holder == routine)
            {
                Emit(node);
            }
            else if (holder.Nodes[0] == node)
            {
                foreach (var argument in (OpCode[])[OpCodes.Ldarg_0, OpCodes.Ldarg_1, OpCodes.Ldarg_2])
                    il.Emit(argument);
                il.Emit(OpCodes.Call, new ThreadEmitter(type, layout, plan, holder).method);
            }
        }
    }

    private void Emit(Node node)
    {
        switch (node.Op)
        {
            case Opcode.If or Opcode.While:
                Conditional(node);
                break;
            case Opcode.For:
                Counted(node);
                break;
            case Opcode.Write:
                // Without the copy, ILGPU reads a stale temporary after a loop in which one variable takes another's value.
                places.Store(node.Variable!, () =>
                {
                    places.Load(node.Operands[0]);
                    il.Call(node.Variable!.Type == NodeType.Mask ? nameof(Instructions.CopyMask) : nameof(Instructions.Copy));
                });
                break;
            case Opcode.StoreScratch or Opcode.StoreTable:
                Address(node);
                places.Load(node.Operands[1]);
                il.Emit(OpCodes.Stind_R8);
                break;
            default:
                places.Store(node, () => Push(node));
                break;
        }
    }

    private void Push(Node node)
    {
        if (node.Op == Opcode.Read)
        {
            places.Load(node.Variable!);
        }
        else if (node.Op is Opcode.Lookup or Opcode.Gather or Opcode.LoadScratch or Opcode.LoadTable)
        {
            Address(node);
            il.Emit(OpCodes.Ldind_R8);
            if (node.Type == NodeType.Uniform)
                il.Call(nameof(Instructions.ToUniform));
        }
        else if (node.Op == Opcode.Address)
        {
            places.Record(node.Operands[0]);
        }
        else if (node.IsOnWords)
        {
            foreach (var operand in node.Operands)
            {
                places.LoadBits(operand);
                if (node.Op == Opcode.MultiplyLow)
                    il.Call(nameof(Instructions.LowHalf));
            }
            il.Call(node.Op.ToString());
            il.Call(nameof(Instructions.FromBits));
        }
        else if (node is { Type: NodeType.Uniform, Operands: [var a, var b] })
        {
            places.Load(a);
            places.Load(b);
            il.Call($"{node.Op}Uniform");
        }
        else
        {
            il.Apply(node.Op, node.Operands.Length, i => places.Load(node.Operands[i]));
        }
    }

    private void Address(Node node)
    {
        if (node.Op is Opcode.Lookup or Opcode.Gather)
            places.Constant(node.Operands[0]);
        else if (node.Op is Opcode.LoadTable or Opcode.StoreTable)
            places.Field(node.Operands[0], (int)node.Value);
        else
            places.Cell(layout.Scratch + (int)node.Value, node.Operands[0]);
    }

    private void Conditional(Node node) => il.Guard(node.Op == Opcode.While, () => Emit(node.Body!.Nodes), end =>
    {
        places.Load(node.Condition);
        il.Emit(OpCodes.Brfalse, end);
    });

    private void Counted(Node loop)
    {
        places.Store(loop, () => places.Load(loop.Operands[0]));
        il.Guard(repeats: true, Body, end =>
        {
            places.Load(loop);
            places.Load(loop.Operands[1]);
            il.Emit(OpCodes.Bge, end);
        });

        void Body()
        {
            Emit(loop.Body!.Nodes);
            places.Store(loop, () =>
            {
                places.Load(loop);
                il.Emit(OpCodes.Ldc_I4_1);
                il.Emit(OpCodes.Add);
            });
        }
    }
}
