using System.Reflection.Emit;
using Sweep.Kernels.Recording;

namespace Sweep.Kernels.Simd;

/// <summary>
/// Lowers a straight run of operations to IL, each once for each interleaved vector. Whatever outlives the run goes to
/// memory, but for the variables that a tight loop holds in locals.
/// </summary>
internal sealed class RunEmitter(
    TileLayout layout, Places places, Registers registers, ILGenerator il, Dictionary<Variable, LocalBuilder[]> held)
{
    private readonly VectorIsa isa = layout.Isa;
    private readonly Dictionary<Node, Operand[]> operands = [];
    private readonly Dictionary<Node, int> readersHere = [], lastReader = [];

    // Comparisons that only one selection reads. Emitted within it, they stay in a mask register.
    private readonly HashSet<Node> inlined = [];

    public void Emit(List<Node> run)
    {
        foreach (var (index, node) in run.Index())
        {
            foreach (var operand in node.Operands)
                (readersHere[operand], lastReader[operand]) = (readersHere.GetValueOrDefault(operand) + 1, index);
        }
        var defined = run.ToHashSet();
        foreach (var node in run.Where(node => node.Op == Opcode.Select))
        {
            if (node.Operands[0] is { Op: Opcode.Less or Opcode.LessOrEqual or Opcode.Equal, Slot: < 0 } test
                && layout.Readers[test] == 1 && defined.Contains(test))
            {
                inlined.Add(test);
                Array.ForEach(test.Operands, operand => lastReader[operand] = Math.Max(lastReader[operand], lastReader[test]));
            }
        }

        List<(int Index, int Vector, Operand[] Inputs)> steps = [];
        var order =
            from turn in Interleaving.Turns(run.Index().Where(node => !inlined.Contains(node.Item)), LongestTurn(run))
            from vector in Enumerable.Range(0, layout.Interleave)
            from node in turn
            where vector == 0 || node.Item.Type != NodeType.Uniform
            select (node.Index, vector);
        foreach (var (index, vector) in order)
        {
            Operand[] inputs = [.. Inputs(run[index]).Select(input => Of(input, vector, defined.Contains(input))).Distinct()];
            Array.ForEach(inputs, input => input.Uses.Enqueue(steps.Count));
            steps.Add((index, vector, inputs));
        }

        registers.Reserved = held.Count * layout.Interleave;
        foreach (var (step, (index, vector, inputs)) in steps.Index())
        {
            if (run[index].Op == Opcode.Read && Alias(run, index, vector))
                continue;
            Array.ForEach(inputs, registers.Prefetch);
            Emit(run[index], vector, step, inputs);
        }
    }

    // The most operations a vector does in its turn. One is best while the values fit in registers. In longer turns only one
    // vector's temporaries need registers at a time, and the processor overlaps the turns.
    private int LongestTurn(List<Node> run) =>
        Registers.MostAlive(run, lastReader) * layout.Interleave <= isa.Registers * 3 / 2 ? 1 : 32;

    private IEnumerable<Node> Inputs(Node node) =>
        node.Operands.SelectMany(operand => inlined.Contains(operand) ? operand.Operands : [operand])
            .Concat(node.Op is Opcode.Write or Opcode.StoreScratch or Opcode.StoreTable && node.Guard is { } guard ? [guard] : [])
            .Where(input => input.Type is NodeType.Real or NodeType.Mask);

    private Operand Of(Node node, int vector, bool definedHere = true)
    {
        if (!operands.TryGetValue(node, out var vectors))
            operands[node] = vectors = new Operand[layout.Interleave];
        return vectors[node.IsConstant ? 0 : vector] ??= new() { Copy = definedHere ? null : places.Home(node, vector) };
    }

    private bool Outlives(Node node) =>
        node.Slot >= 0 || node.Type == NodeType.Address
            || layout.Readers.GetValueOrDefault(node) > readersHere.GetValueOrDefault(node);

    // A read needs no copy if its variable stays as it is for as long as the value is needed.
    private bool Alias(List<Node> run, int index, int vector)
    {
        var (read, variable) = (run[index], run[index].Variable!);
        var write = run.FindIndex(index, node => node.Op == Opcode.Write && node.Variable == variable);
        var isHeld = held.TryGetValue(variable, out var locals);
        // The value takes over its variable's register, which the variable will not need until it is written.
        if (isHeld && write >= 0 && run[write].Guard is null)
        {
            registers.Reserved--;
            return false;
        }
        if (Outlives(read) || (write >= 0 && write < lastReader.GetValueOrDefault(read)))
            return false;
        (Of(read, vector).Local, Of(read, vector).Copy) = (locals?[vector], places.Home(variable, vector));
        return true;
    }

    private void Emit(Node node, int vector, int step, Operand[] inputs)
    {
        var gives = node.Type is not (NodeType.None or NodeType.Uniform);
        if (gives)
            registers.MakeRoom(step);
        switch (node.Op)
        {
            case Opcode.Write when held.TryGetValue(node.Variable!, out var locals):
                Guarded(node, vector, () => LoadVariable(node.Variable!, vector));
                il.Emit(OpCodes.Stloc, locals[vector]);
                registers.Reserved = Math.Min(registers.Reserved + 1, held.Count * layout.Interleave);
                break;
            case Opcode.Write:
                places.Store(places.Home(node.Variable!, vector), () =>
                    Guarded(node, vector, () => LoadVariable(node.Variable!, vector)));
                break;
            case Opcode.StoreScratch:
                ScratchAddress(node, vector);
                Guarded(node, vector, () => LoadScratch(node, vector));
                il.Emit(OpCodes.Stobj, isa.Vector);
                break;
            case Opcode.StoreTable:
                Scatter(node, vector);
                break;
            case var _ when node.Type == NodeType.Uniform:
                Uniform(node);
                break;
            default:
                Compute(node, vector);
                break;
        }
        Array.ForEach(inputs, input => registers.Release(input, step));
        if (!gives)
            return;
        var result = Of(node, vector);
        registers.Define(result);
        if (Outlives(node))
            places.Store((result.Copy = places.Home(node, vector)).Value, () => registers.Push(result));
        registers.Release(result, step);
    }

    private void Push(Node node, int vector)
    {
        if (inlined.Contains(node))
            Compute(node, vector);
        else
            registers.Push(Of(node, vector));
    }

    private void Compute(Node node, int vector)
    {
        switch (node.Op)
        {
            case Opcode.Read:
                LoadVariable(node.Variable!, vector);
                break;
            case Opcode.ToReal:
                places.LoadUniform(node.Operands[0]);
                il.Emit(OpCodes.Conv_R8);
                isa.Broadcast(il);
                break;
            case Opcode.Lookup:
                LoadConstant(node.Operands[0]);
                isa.Broadcast(il);
                break;
            case Opcode.LoadScratch:
                LoadScratch(node, vector);
                break;
            case Opcode.Address:
                Push(node.Operands[0], vector);
                isa.Addresses(il, () => places.Load(new(OpCodes.Ldarg_2, vector * isa.Bytes)));
                break;
            case Opcode.LoadTable:
                Gather(node, vector);
                break;
            case Opcode.Gather:
                GatherConstants(node.Operands[0], vector);
                break;
            case Opcode.ShiftLeft or Opcode.ShiftRight:
                Push(node.Operands[0], vector);
                isa.Shift(il, node.Op, (int)node.Operands[1].Value);
                break;
            default:
                isa.Emit(il, node.Op, i => Push(node.Operands[i], vector));
                break;
        }
    }

    private void Uniform(Node node)
    {
        if (node.Op == Opcode.ToUniform)
        {
            Push(node.Operands[0], 0);
            isa.FirstLane(il);
        }
        else if (node.Op == Opcode.Lookup)
        {
            LoadConstant(node.Operands[0]);
            il.Emit(OpCodes.Conv_I);
        }
        else
        {
            Array.ForEach(node.Operands, places.LoadUniform);
            il.Emit(node.Op == Opcode.Add ? OpCodes.Add : node.Op == Opcode.Subtract ? OpCodes.Sub : OpCodes.Mul);
        }
        places.StoreUniform(node);
    }

    private void LoadConstant(Node index)
    {
        il.Emit(OpCodes.Ldarg_3);
        AddScaled(index, sizeof(double));
        il.Emit(OpCodes.Ldind_R8);
    }

    private void LoadVariable(Variable variable, int vector)
    {
        if (held.TryGetValue(variable, out var locals))
            il.Emit(OpCodes.Ldloc, locals[vector]);
        else
            places.Load(places.Home(variable, vector));
    }

    // Pushes the last operand for the lanes of the node's guard, and the old value for the others.
    private void Guarded(Node node, int vector, Action old)
    {
        if (node.Guard is { } guard)
            Push(guard, vector);
        Push(node.Operands[^1], vector);
        if (node.Guard is null)
            return;
        old();
        isa.Emit(il, Opcode.Select, _ => { });
    }

    private void LoadScratch(Node node, int vector)
    {
        ScratchAddress(node, vector);
        il.Emit(OpCodes.Ldobj, isa.Vector);
    }

    private void ScratchAddress(Node node, int vector)
    {
        places.Address(places.Cell((int)node.Value, vector));
        AddScaled(node.Operands[0], layout.CellBytes);
    }

    private void AddScaled(Node index, int bytes)
    {
        places.LoadUniform(index);
        il.Emit(OpCodes.Ldc_I4, bytes);
        il.Emit(OpCodes.Conv_I);
        il.Emit(OpCodes.Mul);
        il.Emit(OpCodes.Add);
    }

    private void FieldAddress(Node access, int vector, int lane)
    {
        places.Address(places.Home(access.Operands[0], vector), lane);
        il.Emit(OpCodes.Ldind_I);
        places.Add(8 * (long)access.Value);
    }

    private void Gather(Node access, int vector)
    {
        for (var lane = 0; lane < isa.Lanes; lane++)
        {
            FieldAddress(access, vector, lane);
            il.Emit(OpCodes.Ldind_R8);
        }
        isa.Collect(il);
    }

    private void GatherConstants(Node index, int vector)
    {
        var offsets = places.Cell(layout.ValueCell, vector);
        places.Store(offsets, () =>
        {
            Push(index, vector);
            isa.Offsets(il);
        });
        for (var lane = 0; lane < isa.Lanes; lane++)
        {
            places.Address(offsets, lane);
            il.Emit(OpCodes.Ldind_I);
            il.Emit(OpCodes.Ldarg_3);
            il.Emit(OpCodes.Add);
            il.Emit(OpCodes.Ldind_R8);
        }
        isa.Collect(il);
    }

    // A lane that is left out writes back what it read, which needs no jump.
    private void Scatter(Node access, int vector)
    {
        var values = places.Cell(layout.ValueCell, vector);
        places.Store(values, () => Guarded(access, vector, () => Gather(access, vector)));
        for (var lane = 0; lane < isa.Lanes; lane++)
        {
            FieldAddress(access, vector, lane);
            places.Address(values, lane);
            il.Emit(OpCodes.Ldind_R8);
            il.Emit(OpCodes.Stind_R8);
        }
    }
}
