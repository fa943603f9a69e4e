using System.Reflection;
using System.Reflection.Emit;
using ILGPU;
using Sweep.Kernels;

namespace Sweep.Gpu.Lowering;

/// <summary>
/// Lowers a region to the IL of an ILGPU kernel. Its segments talk through the frame, as they would in launches of their own.
/// A row's station and its turns are kept there too, so joining adds nothing to what a segment holds in registers.
/// </summary>
internal sealed class RegionEmitter
{
    // ILGPU cannot read a DynamicMethod.
    private static readonly ModuleBuilder Module = AssemblyBuilder
        .DefineDynamicAssembly(new("Sweep.Gpu.Segments"), AssemblyBuilderAccess.Run).DefineDynamicModule("Segments");
    private static int regions;

    private readonly TypeBuilder type = Module.DefineType($"Region{regions++}", TypeAttributes.Public);
    private readonly MemoryLayout layout;
    private readonly ILGenerator il;
    private readonly LocalBuilder row;

    private RegionEmitter(MemoryLayout layout, Region region)
    {
        this.layout = layout;
        il = type.DefineStatic("Run", typeof(Index1D), typeof(ArrayView<double>), typeof(ArrayView<int>), typeof(int))
            .GetILGenerator();
        row = il.DeclareLocal(typeof(int));
        il.Emit(OpCodes.Ldarga_S, (byte)2);
        il.Emit(OpCodes.Ldarg_0);
        il.Emit(OpCodes.Call, typeof(ArrayView<int>).GetMethod("get_Item", [typeof(Index1D)])!);
        il.Emit(OpCodes.Ldind_I4);
        il.Emit(OpCodes.Stloc, row);
        if (region.Loops)
            Turns(region);
        else
            Turn(region);
        il.Emit(OpCodes.Ret);
    }

    /// <summary>A method with the parameters of a <see cref="Launcher"/>, less the stream.</summary>
    public static MethodInfo Emit(MemoryLayout layout, Region region)
    {
        lock (Module)
            return new RegionEmitter(layout, region).type.CreateType().GetMethod("Run")!;
    }

    private void Turns(Region region)
    {
        Store(layout.Station, () => Push(region.Entry));
        Store(layout.Turns, () =>
        {
            il.Emit(OpCodes.Ldarg_3);
            il.Call(nameof(Instructions.ToReal));
        });
        il.Guard(repeats: true, Body, end =>
        {
            Holds(layout.Station, region.Entry.Number);
            il.Constant(0);
            Load(layout.Turns);
            il.Call(nameof(Instructions.Less));
            il.Call(nameof(Instructions.And));
            il.Emit(OpCodes.Brfalse, end);
        });

        void Body()
        {
            Store(layout.Turns, () =>
            {
                Load(layout.Turns);
                il.Constant(1);
                il.Call(nameof(Instructions.Subtract));
            });
            Turn(region);
        }
    }

    // Every thread passes the members in one order, so a warp that parts at one is whole again at the next.
    private void Turn(Region region)
    {
        Run(region.Entry);
        foreach (var member in region.Members.Skip(1))
        {
            il.Guard(repeats: false, () => Run(member), end =>
            {
                Holds(layout.Station, member.Number);
                il.Emit(OpCodes.Brfalse, end);
            });
        }
    }

    private void Run(Station station)
    {
        il.Emit(OpCodes.Ldarg_1);
        il.Emit(OpCodes.Ldloc, row);
        il.Emit(OpCodes.Ldarga_S, (byte)0);
        il.Emit(OpCodes.Call, typeof(Index1D).GetProperty(nameof(Index1D.X))!.GetMethod!);
        il.Emit(OpCodes.Call, ThreadEmitter.Emit(type, layout, (Segment)station.Stage!));
        Store(layout.Station, () => Push(station.Next!));
    }

    private void Push(Jump jump)
    {
        if (jump is not Fork fork)
        {
            il.Constant(((Station)jump).Number);
            return;
        }
        Push(fork.Then);
        Push(fork.Otherwise);
        Holds(fork.Slot, 1);
        il.Call(nameof(Instructions.Select));
    }

    private void Holds(int column, double value)
    {
        Load(column);
        il.Constant(value);
        il.Call(nameof(Instructions.Equal));
    }

    private void Load(int column)
    {
        Cell(column);
        il.Emit(OpCodes.Ldind_R8);
    }

    private void Store(int column, Action value)
    {
        Cell(column);
        value();
        il.Emit(OpCodes.Stind_R8);
    }

    private void Cell(int column)
    {
        il.Emit(OpCodes.Ldarga_S, (byte)1);
        il.Emit(OpCodes.Ldloc, row);
        il.Element(column * layout.Stride);
    }
}
