using System.Reflection.Emit;
using Sweep.Kernels.Recording;

namespace Sweep.Kernels.Simd;

/// <summary>One vector of one value, during a straight run of operations.</summary>
internal sealed class Operand
{
    /// <summary>The steps of the run that have yet to read it.</summary>
    public Queue<int> Uses { get; } = [];
    public LocalBuilder? Local { get; set; }

    /// <summary>Where memory holds it too, if it does.</summary>
    public Place? Copy { get; set; }
    public bool Spilled { get; set; }
}

/// <summary>
/// Keeps no more vectors in locals than there are registers, sending the one needed furthest ahead to memory (Belady's
/// rule). Left to itself the JIT spills at random and to unaligned stack, which halves the speed of a full loop.
/// </summary>
internal sealed class Registers(TileLayout layout, Places places, ILGenerator il)
{
    // The JIT needs a few for its own constants and temporaries.
    private readonly int limit = layout.Isa.Registers - 3;
    private readonly List<Operand> resident = [];
    private readonly Stack<LocalBuilder> idle = [];

    /// <summary>The registers that hold a loop's variables for its next turn.</summary>
    public int Reserved { get; set; }

    /// <summary>The most results of a run that one vector needs at once, given the index of each one's last reader.</summary>
    public static int MostAlive(List<Node> run, Dictionary<Node, int> lastReader)
    {
        var (ends, live, most) = (new int[run.Count], 0, 0);
        foreach (var (index, node) in run.Index())
        {
            if (lastReader.TryGetValue(node, out var last))
                (live, ends[last]) = (live + 1, ends[last] + 1);
            most = Math.Max(most, live -= ends[index]);
        }
        return most;
    }

    /// <summary>How many registers a loop's variables may take, so that a few are left for the work on one vector.</summary>
    public int Holdable(List<Node> body)
    {
        var lastReader = new Dictionary<Node, int>();
        foreach (var (index, node) in body.Index())
            Array.ForEach(node.Operands, operand => lastReader[operand] = index);
        return Math.Min(layout.Isa.Registers * 5 / 8, limit - Math.Min(MostAlive(body, lastReader), 9));
    }

    /// <summary>Gives an operand that will be read again a register, if one is free or is wanted less urgently.</summary>
    public void Prefetch(Operand operand)
    {
        if (operand.Local is not null || operand.Uses.Count < 2)
            return;
        if (Free <= 0 && !(Furthest is { Copy: not null } victim && victim.Uses.Peek() > operand.Uses.ElementAt(1)))
            return;
        MakeRoom();
        places.Load(operand.Copy!.Value);
        Define(operand);
    }

    public void Push(Operand operand)
    {
        if (operand.Local is { } local)
            il.Emit(OpCodes.Ldloc, local);
        else
            places.Load(operand.Copy!.Value);
    }

    /// <summary>Makes sure of a register for a result, counting those of the operands that this step reads last.</summary>
    public void MakeRoom(int step = -1)
    {
        while (Free + resident.Count(operand => operand.Uses.Count == 1 && operand.Uses.Peek() == step) <= 0
            && Furthest is { } victim)
        {
            if (victim.Copy is null)
            {
                (victim.Copy, victim.Spilled) = (new(OpCodes.Ldarg_1, layout.Spill()), true);
                places.Store(victim.Copy.Value, () => Push(victim));
            }
            Vacate(victim);
        }
    }

    /// <summary>Takes the vector on the stack as the operand's value.</summary>
    public void Define(Operand operand)
    {
        operand.Local = idle.Count > 0 ? idle.Pop() : il.DeclareLocal(layout.Isa.Vector);
        il.Emit(OpCodes.Stloc, operand.Local);
        resident.Add(operand);
    }

    /// <summary>Notes that a step is done with an operand.</summary>
    public void Release(Operand operand, int step)
    {
        if (operand.Uses.TryPeek(out var next) && next == step)
            operand.Uses.Dequeue();
        if (operand.Uses.Count > 0)
            return;
        Vacate(operand);
        if (operand.Spilled)
            layout.FreeSpills.Push(operand.Copy!.Value.Offset);
        operand.Spilled = false;
    }

    private int Free => limit - Reserved - resident.Count;

    private Operand? Furthest => resident.MaxBy(operand => operand.Uses.Peek());

    private void Vacate(Operand operand)
    {
        if (!resident.Remove(operand))
            return;
        idle.Push(operand.Local!);
        operand.Local = null;
    }
}
