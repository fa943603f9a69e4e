using System.Reflection;
using System.Reflection.Emit;
using ILGPU;
using Sweep.Kernels;
using Sweep.Kernels.Recording;

namespace Sweep.Gpu.Lowering;

/// <summary>Lowers a segment to the IL of an ILGPU kernel. A thread is a row, so a condition is a plain jump.</summary>
internal sealed class ThreadEmitter
{
    // ILGPU cannot read a DynamicMethod.
    private static readonly ModuleBuilder Module = AssemblyBuilder
        .DefineDynamicAssembly(new("Sweep.Gpu.Segments"), AssemblyBuilderAccess.Run).DefineDynamicModule("Segments");
    private static int segments;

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
        method = Define(type, $"Routine{segments++}", typeof(ArrayView<double>), typeof(int), typeof(int));
        if (routine != plan.Root)
            method.SetImplementationFlags(MethodImplAttributes.NoInlining);
        il = method.GetILGenerator();
        places = new(layout, plan, routine, il);
        places.Enter();
        Emit(routine.Nodes);
        places.Leave();
        il.Emit(OpCodes.Ret);
    }

    /// <summary>The method <c>Run(Index1D thread, ArrayView&lt;double&gt; memory, ArrayView&lt;int&gt; rows)</c>.</summary>
    public static MethodInfo Emit(MemoryLayout layout, Segment segment)
    {
        lock (Module)
        {
            var type = Module.DefineType($"Segment{segments++}", TypeAttributes.Public);
            var plan = layout.OutlineOf(segment);
            var body = new ThreadEmitter(type, layout, plan, plan.Root).method;
            var il = Define(type, "Run", typeof(Index1D), typeof(ArrayView<double>), typeof(ArrayView<int>)).GetILGenerator();
            il.Emit(OpCodes.Ldarg_1);
            il.Emit(OpCodes.Ldarga_S, (byte)2);
            il.Emit(OpCodes.Ldarg_0);
            il.Emit(OpCodes.Call, typeof(ArrayView<int>).GetMethod("get_Item", [typeof(Index1D)])!);
            il.Emit(OpCodes.Ldind_I4);
            il.Emit(OpCodes.Ldarga_S, (byte)0);
            il.Emit(OpCodes.Call, typeof(Index1D).GetProperty(nameof(Index1D.X))!.GetMethod!);
            il.Emit(OpCodes.Call, body);
            il.Emit(OpCodes.Ret);
            return type.CreateType().GetMethod("Run")!;
        }
    }

    private static MethodBuilder Define(TypeBuilder type, string name, params Type[] parameters)
    {
        var method = type.DefineMethod(name, MethodAttributes.Public | MethodAttributes.Static, null, parameters);
        for (var i = 1; i <= parameters.Length; i++)
            method.DefineParameter(i, ParameterAttributes.None, $"argument{i}");
        return method;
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
        var first = node.Op is Opcode.LoadTable or Opcode.StoreTable ? layout.Tables : layout.Scratch;
        if (node.Op is Opcode.Lookup or Opcode.Gather)
            places.Constant(node.Operands[0]);
        else
            places.Cell(first + (int)node.Value, node.Operands[0]);
    }

    private void Conditional(Node node) => Guard(node.Op == Opcode.While, () => Emit(node.Body!.Nodes), end =>
    {
        places.Load(node.Condition);
        il.Emit(OpCodes.Brfalse, end);
    });

    private void Counted(Node loop)
    {
        places.Store(loop, () => places.Load(loop.Operands[0]));
        Guard(repeats: true, Body, end =>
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

    // ILGPU's OpenCL updates a loop's variables before a conditional jump, taken or not. So a loop tests at its top and
    // jumps back unconditionally, and the no-op keeps its exit apart from the top of the next.
    private void Guard(bool repeats, Action body, Action<Label> leave)
    {
        Label top = il.DefineLabel(), end = il.DefineLabel();
        il.MarkLabel(top);
        leave(end);
        body();
        if (repeats)
            il.Emit(OpCodes.Br, top);
        il.MarkLabel(end);
        il.Emit(OpCodes.Nop);
    }
}
