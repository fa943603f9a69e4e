using System.Reflection.Emit;
using Sweep.Kernels.Recording;

namespace Sweep.Kernels.Simd;

/// <summary>
/// Lowers one routine's control flow to IL. A condition becomes a mask that guards the writes in its body, which is skipped
/// only when no lane enters it.
/// </summary>
internal sealed class RoutineEmitter
{
    private readonly TileLayout layout;
    private readonly Routine routine;
    private readonly VectorIsa isa;
    private readonly ILGenerator il;
    private readonly Places places;
    private readonly Registers registers;

    private RoutineEmitter(TileLayout layout, Routine routine, ILGenerator il)
    {
        (this.layout, this.routine, this.il, isa, places) = (layout, routine, il, layout.Isa, new(layout, routine, il));
        registers = new(layout, places, il);
    }

    public static DynamicMethod Emit(TileLayout layout, Routine routine)
    {
        Type[] parameters = [typeof(nint), typeof(nint), typeof(nint), typeof(nint)];
        var method = new DynamicMethod(layout.Name, null, parameters, typeof(RoutineEmitter).Module) { InitLocals = false };
        var emitter = new RoutineEmitter(layout, routine, method.GetILGenerator());
        emitter.Emit(routine.Nodes, []);
        emitter.il.Emit(OpCodes.Ret);
        return method;
    }

    private void Emit(List<Node> nodes, Dictionary<Variable, LocalBuilder[]> held)
    {
        for (var i = 0; i < nodes.Count; i++)
        {
            var (node, holder) = (nodes[i], layout.RoutinePlan.Holder(nodes[i])!);
            if (holder != routine)
            {
                foreach (var argument in (OpCode[])[OpCodes.Ldarg_0, OpCodes.Ldarg_1, OpCodes.Ldarg_2, OpCodes.Ldarg_3])
                    il.Emit(argument);
                il.Emit(OpCodes.Call, Emit(layout, holder));
                i += holder.Nodes.Count - 1;
            }
            else if (node.Op == Opcode.For)
            {
                Counted(node);
            }
            else if (node.Body is not null)
            {
                Conditional(node);
            }
            else
            {
                var end = nodes.FindIndex(i, next => next.Body is not null) is >= 0 and var control ? control : nodes.Count;
                new RunEmitter(layout, places, registers, il, held).Emit(nodes[i..end]);
                i = end - 1;
            }
        }
    }

    private void Conditional(Node node)
    {
        Label top = il.DefineLabel(), end = il.DefineLabel();
        Narrow(node, node.Guard);
        il.Emit(OpCodes.Brfalse, end);
        il.MarkLabel(top);
        Emit(node.Body!.Nodes, []);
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
        LocalBuilder mask = il.DeclareLocal(isa.Vector), any = il.DeclareLocal(isa.Vector);
        for (var vector = 0; vector < layout.Interleave; vector++)
        {
            if (guard is null)
                places.Load(places.Home(node.Condition, vector));
            else
                isa.Emit(il, Opcode.And, i => places.Load(places.Home(i == 0 ? guard : node.Condition, vector)));
            il.Emit(OpCodes.Stloc, mask);
            places.Store(places.Home(node, vector), () => il.Emit(OpCodes.Ldloc, mask));
            isa.Emit(il, Opcode.Or, i => il.Emit(OpCodes.Ldloc, i == 0 || vector == 0 ? mask : any));
            il.Emit(OpCodes.Stloc, any);
        }
        il.Emit(OpCodes.Ldloc, any);
        isa.AnyLane(il);
    }

    private void Counted(Node loop)
    {
        var held = Hold(loop);
        ForEachVector(held, (local, home) =>
        {
            places.Load(home);
            il.Emit(OpCodes.Stloc, local);
        });
        Label top = il.DefineLabel(), test = il.DefineLabel();
        places.LoadUniform(loop.Operands[0]);
        places.StoreUniform(loop);
        il.Emit(OpCodes.Br, test);
        il.MarkLabel(top);
        Emit(loop.Body!.Nodes, held);
        places.LoadUniform(loop);
        places.Add(1);
        places.StoreUniform(loop);
        il.MarkLabel(test);
        places.LoadUniform(loop);
        places.LoadUniform(loop.Operands[1]);
        il.Emit(OpCodes.Blt, top);
        ForEachVector(held, (local, home) => places.Store(home, () => il.Emit(OpCodes.Ldloc, local)));
    }

    // A trip through memory would lengthen every turn of a tight loop. The variables read first are the ones it waits for.
    private Dictionary<Variable, LocalBuilder[]> Hold(Node loop) =>
        !routine.IsLeaf || loop.Body!.Nodes.Exists(node => node.Body is not null) ? []
        : loop.Body.Nodes.Where(node => node.Op == Opcode.Read).Select(node => node.Variable!).Distinct()
            .Where(variable => loop.Body.Nodes.Exists(node => node.Op == Opcode.Write && node.Variable == variable))
            .Take(registers.Holdable(loop.Body.Nodes) / layout.Interleave)
            .ToDictionary(variable => variable, _ =>
            Enumerable.Range(0, layout.Interleave).Select(_ => il.DeclareLocal(isa.Vector)).ToArray());

    private void ForEachVector(Dictionary<Variable, LocalBuilder[]> held, Action<LocalBuilder, Place> action)
    {
        foreach (var (variable, locals) in held)
        {
            for (var vector = 0; vector < locals.Length; vector++)
                action(locals[vector], places.Home(variable, vector));
        }
    }
}
