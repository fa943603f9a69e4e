using System.Reflection.Emit;
using Sweep.Kernels.Recording;

namespace Sweep.Gpu.Lowering;

/// <summary>
/// Where a routine finds each value and variable. Its arguments are the batch's memory, the thread's row, and the thread's
/// number, which indexes scratch memory. What a loop uses is held in a local from the routine's start to its end.
/// </summary>
internal sealed class ThreadPlaces(MemoryLayout layout, RoutinePlan plan, Routine routine, ILGenerator il)
{
    private readonly Dictionary<Storable, LocalBuilder> locals = [];
    private readonly List<Variable> changed = [];

    public void Enter()
    {
        var nodes = routine.IsLeaf ? Block.Flatten(routine.Nodes) : [];
        var used = Block.Flatten(nodes.Where(node => node.Op is Opcode.While or Opcode.For))
            .SelectMany(node => (Storable?[])[node.Variable, .. node.Operands]).OfType<Storable>().Distinct();
        foreach (var item in used.Where(item => item is not Node { IsConstant: true } && !HasLocal(item)))
        {
            LoadMemory(item);
            il.Emit(OpCodes.Stloc, Local(item));
        }
        changed.AddRange(
            nodes.Where(node => node.Op == Opcode.Write).Select(node => node.Variable!).Distinct().Where(locals.ContainsKey));
    }

    public void Leave() => changed.ForEach(variable => StoreMemory(variable, () => Load(variable)));

    public void Load(Storable item)
    {
        if (item is Node { IsConstant: true, Type: NodeType.Real } real)
            il.Constant(real.Value);
        else if (item is Node { IsConstant: true } whole)
            il.Emit(OpCodes.Ldc_I4, (int)whole.Value);
        else if (HasLocal(item))
            il.Emit(OpCodes.Ldloc, Local(item));
        else
            LoadMemory(item);
    }

    /// <summary>Pushes an operand as an integer. A constant never passes through a double, where a NaN could change.</summary>
    public void LoadBits(Node operand)
    {
        if (operand is { IsConstant: true, Type: NodeType.Real })
        {
            il.Emit(OpCodes.Ldc_I8, BitConverter.DoubleToInt64Bits(operand.Value));
            return;
        }
        Load(operand);
        if (operand.Type == NodeType.Real)
            il.Call(nameof(Instructions.ToBits));
    }

    /// <summary>Stores what <paramref name="value"/> pushes.</summary>
    public void Store(Storable item, Action value)
    {
        if (!HasLocal(item))
        {
            StoreMemory(item, value);
            return;
        }
        value();
        il.Emit(OpCodes.Stloc, Local(item));
        if (item is Node && layout.ColumnOf(item) >= 0)
            StoreMemory(item, () => Load(item));
    }

    /// <summary>Pushes the address of the thread's place in a column, or in the one <paramref name="further"/> past it.</summary>
    public void Cell(int column, Node? further = null)
    {
        il.Emit(OpCodes.Ldarga_S, (byte)0);
        il.Emit(column < layout.Scratch ? OpCodes.Ldarg_1 : OpCodes.Ldarg_2);
        if (further is { IsConstant: false })
        {
            Load(further);
            il.Emit(OpCodes.Ldc_I4, layout.Stride);
            il.Emit(OpCodes.Mul);
            il.Emit(OpCodes.Add);
        }
        il.Element((column + (further is { IsConstant: true } ? (int)further.Value : 0)) * layout.Stride);
    }

    /// <summary>Pushes the address of one of the kernel's constants.</summary>
    public void Constant(Node index)
    {
        il.Emit(OpCodes.Ldarga_S, (byte)0);
        Load(index);
        if (index.Type == NodeType.Real)
            il.Call(nameof(Instructions.ToUniform));
        il.Element(layout.Constants);
    }

    /// <summary>Pushes where a place in the row's table memory lies, counted from the start of the first tile.</summary>
    public void Record(Node place)
    {
        Load(place);
        il.Call(nameof(Instructions.ToUniform));
        il.Emit(OpCodes.Ldc_I4, layout.TileRows);
        il.Emit(OpCodes.Mul);
        il.Emit(OpCodes.Ldarg_1);
        il.Emit(OpCodes.Add);
        // Each row of the tiles before has a whole table memory, of which one double has just been counted.
        il.Emit(OpCodes.Ldarg_1);
        il.Emit(OpCodes.Ldc_I4, -layout.TileRows);
        il.Emit(OpCodes.And);
        il.Emit(OpCodes.Ldc_I4, layout.Kernel.TableSize - 1);
        il.Call(nameof(Instructions.MultiplyUniform));
        il.Emit(OpCodes.Add);
    }

    /// <summary>Pushes the address of a field of a <see cref="Record"/>.</summary>
    public void Field(Node record, int field)
    {
        il.Emit(OpCodes.Ldarga_S, (byte)0);
        Load(record);
        il.Element(layout.TableIndex(0, field));
    }

    private bool HasLocal(Storable item) =>
        locals.ContainsKey(item) || (item is Node node ? plan.Holder(node) == routine : layout.ColumnOf(item) < 0);

    private LocalBuilder Local(Storable item) => locals.TryGetValue(item, out var local) ? local : locals[item] =
        il.DeclareLocal(item.Type switch { NodeType.Real => typeof(double), NodeType.Mask => typeof(bool), _ => typeof(int) });

    // In memory a mask is 0 or 1, and an integer is a double like any other.
    private void LoadMemory(Storable item)
    {
        Cell(layout.ColumnOf(item));
        il.Emit(OpCodes.Ldind_R8);
        if (item.Type == NodeType.Mask)
        {
            il.Constant(1);
            il.Call(nameof(Instructions.Equal));
        }
        else if (item.Type != NodeType.Real)
        {
            il.Call(nameof(Instructions.ToUniform));
        }
    }

    private void StoreMemory(Storable item, Action value)
    {
        Cell(layout.ColumnOf(item));
        if (item.Type == NodeType.Mask)
        {
            il.Constant(1);
            il.Constant(0);
        }
        value();
        if (item.Type != NodeType.Real)
            il.Call(item.Type == NodeType.Mask ? nameof(Instructions.Select) : nameof(Instructions.ToReal));
        il.Emit(OpCodes.Stind_R8);
    }
}
