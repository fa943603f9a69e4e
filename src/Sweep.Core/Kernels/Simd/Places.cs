using System.Reflection.Emit;
using Sweep.Kernels.Recording;

namespace Sweep.Kernels.Simd;

/// <summary>
/// Where a routine finds each value and variable. One from elsewhere is read from memory at each use, which costs no
/// register; a variable that a loop uses is held in a local from the routine's start to its end.
/// </summary>
internal sealed class Places(TileLayout layout, Routine routine, ILGenerator il)
{
    private readonly Dictionary<Storable, LocalBuilder[]> locals = [];
    private readonly HashSet<Variable> held = [], changed = [];

    public void Enter()
    {
        var nodes = routine.IsLeaf ? Block.Flatten(routine.Nodes) : [];
        foreach (var loop in nodes.Where(node => node.Op is Opcode.While or Opcode.For))
            held.UnionWith(Block.Flatten([loop]).Select(node => node.Variable).OfType<Variable>().Where(layout.InMemory));
        changed.UnionWith(nodes.Where(node => node.Op == Opcode.Write).Select(node => node.Variable!).Where(held.Contains));
        foreach (var variable in held)
        {
            for (var vector = 0; vector < layout.Interleave; vector++)
            {
                LoadMemory(variable, vector);
                il.Emit(OpCodes.Stloc, Local(variable, vector));
            }
        }
    }

    public void Leave()
    {
        foreach (var variable in changed)
        {
            for (var vector = 0; vector < layout.Interleave; vector++)
                StoreMemory(variable, vector, () => il.Emit(OpCodes.Ldloc, Local(variable, vector)));
        }
    }

    public void Load(Storable item, int vector)
    {
        if (item is Node { IsConstant: true } constant)
            LoadConstant(constant);
        else if (HasLocal(item))
            il.Emit(OpCodes.Ldloc, Local(item, vector));
        else
            LoadMemory(item, vector);
    }

    /// <summary>Stores what <paramref name="value"/> pushes.</summary>
    public void Store(Storable item, int vector, Action value)
    {
        if (!HasLocal(item))
        {
            StoreMemory(item, vector, value);
            return;
        }
        value();
        il.Emit(OpCodes.Stloc, Local(item, vector));
        if (item is Node && layout.InMemory(item))
            StoreMemory(item, vector, () => il.Emit(OpCodes.Ldloc, Local(item, vector)));
    }

    public void Address(Storable item, int vector, int lane = 0)
    {
        if (item.Slot >= 0)
            Offset(OpCodes.Ldarg_0, (long)item.Slot * layout.ColumnBytes + vector * layout.Isa.Bytes + 8 * lane);
        else
            CellAddress(layout.Cell(item), vector, lane);
    }

    public void CellAddress(int cell, int vector, int lane = 0) =>
        Offset(OpCodes.Ldarg_1, (long)cell * layout.CellBytes + vector * layout.Isa.Bytes + 8 * lane);

    public void Offset(OpCode argument, long bytes)
    {
        il.Emit(argument);
        Add(bytes);
    }

    public void Add(long amount)
    {
        LoadInteger(amount);
        il.Emit(OpCodes.Add);
    }

    private bool HasLocal(Storable item) => item is Node node
        ? node.Type != NodeType.Address && layout.Outline.Holder(node) == routine
        : !layout.InMemory(item) || held.Contains(item);

    private Type TypeOf(Storable item) => item.Type == NodeType.Uniform ? typeof(nint) : layout.Isa.Vector;

    private LocalBuilder Local(Storable item, int vector)
    {
        if (!locals.TryGetValue(item, out var copies))
            locals[item] = copies = new LocalBuilder[layout.Interleave];
        return copies[vector] ??= il.DeclareLocal(TypeOf(item));
    }

    private void LoadInteger(long value)
    {
        il.Emit(OpCodes.Ldc_I8, value);
        il.Emit(OpCodes.Conv_I);
    }

    private void LoadConstant(Node constant)
    {
        if (constant.Type == NodeType.Uniform)
            LoadInteger((long)constant.Value);
        else if (constant.Type == NodeType.Mask)
            layout.Isa.Constant(il, constant.Value != 0);
        else
            layout.Isa.Constant(il, constant.Value);
    }

    private void LoadMemory(Storable item, int vector)
    {
        Address(item, vector);
        il.Emit(OpCodes.Ldobj, TypeOf(item));
    }

    private void StoreMemory(Storable item, int vector, Action value)
    {
        Address(item, vector);
        value();
        il.Emit(OpCodes.Stobj, TypeOf(item));
    }
}
