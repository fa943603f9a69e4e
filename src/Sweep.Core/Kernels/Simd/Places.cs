using System.Reflection.Emit;
using Sweep.Kernels.Recording;

namespace Sweep.Kernels.Simd;

/// <summary>A place in memory, as an offset from one of <see cref="TileCode"/>'s arguments.</summary>
internal readonly record struct Place(OpCode Argument, long Offset);

/// <summary>The memory that a routine addresses, and its uniform integers, which are left to the JIT's own locals.</summary>
internal sealed class Places(TileLayout layout, Routine routine, ILGenerator il)
{
    private readonly Dictionary<Node, LocalBuilder> integers = [];

    /// <summary>Where a value or variable is kept between one straight run of operations and another.</summary>
    public Place Home(Storable item, int vector) =>
        item is Node { IsConstant: true } constant ? new(OpCodes.Ldarg_3, layout.Literal(constant))
        : item.Slot >= 0 ? new(OpCodes.Ldarg_0, (long)item.Slot * layout.ColumnBytes + vector * layout.Isa.Bytes)
        : Cell(layout.Cell(item), vector);

    public Place Cell(int cell, int vector) => new(OpCodes.Ldarg_1, (long)cell * layout.CellBytes + vector * layout.Isa.Bytes);

    public void Address(Place place, int lane = 0)
    {
        il.Emit(place.Argument);
        Add(place.Offset + 8 * lane);
    }

    public void Add(long amount)
    {
        Integer(amount);
        il.Emit(OpCodes.Add);
    }

    /// <summary>Volatile, or the JIT would merge and hoist loads into registers that are spoken for.</summary>
    public void Load(Place place)
    {
        Address(place);
        il.Emit(OpCodes.Volatile);
        il.Emit(OpCodes.Ldobj, layout.Isa.Vector);
    }

    /// <summary>Stores the vector that <paramref name="value"/> pushes.</summary>
    public void Store(Place place, Action value)
    {
        Address(place);
        value();
        il.Emit(OpCodes.Stobj, layout.Isa.Vector);
    }

    public void LoadUniform(Node node)
    {
        if (node.IsConstant)
        {
            Integer((long)node.Value);
        }
        else if (layout.RoutinePlan.Holder(node) == routine)
        {
            il.Emit(OpCodes.Ldloc, integers[node]);
        }
        else
        {
            Address(Home(node, 0));
            il.Emit(OpCodes.Ldind_I);
        }
    }

    /// <summary>Stores the integer on the stack.</summary>
    public void StoreUniform(Node node)
    {
        if (!integers.TryGetValue(node, out var local))
            integers[node] = local = il.DeclareLocal(typeof(nint));
        il.Emit(OpCodes.Stloc, local);
        if (!layout.RoutinePlan.IsShared(node))
            return;
        Address(Home(node, 0));
        il.Emit(OpCodes.Ldloc, local);
        il.Emit(OpCodes.Stind_I);
    }

    private void Integer(long value)
    {
        il.Emit(OpCodes.Ldc_I4, checked((int)value));
        il.Emit(OpCodes.Conv_I);
    }
}
