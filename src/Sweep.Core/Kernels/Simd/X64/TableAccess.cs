namespace Sweep.Kernels.Simd.X64;

/// <summary>
/// A stretch's loads and stores at addresses that differ between lanes. Two adjacent fields move together, for the even lanes
/// and then for the odd, and two shuffles sort them.
/// </summary>
/// <param name="graph">The stretch.</param>
/// <param name="homes">Its memory.</param>
/// <param name="mostFields">The fields of the longest record that is stored.</param>
internal sealed class TableAccess(MicroGraph graph, Homes homes, int mostFields)
{
    private readonly Dictionary<MicroOp, MicroOp> inMemory = [];
    private readonly Dictionary<MicroOp, Dictionary<long, MicroOp[]>> pairs = [];
    private readonly List<MicroOp> loads = [];
    private MicroOp? lastStore, bin;
    private (MicroOp Address, MicroOp Guard, MicroOp Guarded)? lastGuarded;
    private (MicroOp Address, long Field, MicroOp Value)? waiting;

    /// <summary>What stores must wait for.</summary>
    public MicroOp? Barrier { get; set; }

    /// <summary>It may read one double further, so memory that is read this way ends with a spare one.</summary>
    public MicroOp Load(MicroOp address, long field)
    {
        Flush();
        if (!pairs.TryGetValue(address, out var ofRecord))
            pairs[address] = ofRecord = [];
        var first = field & ~1;
        if (!ofRecord.TryGetValue(first, out var halves))
        {
            ofRecord[first] = halves =
                [Access(MicroKind.LoadPairs, address, first, 0), Access(MicroKind.LoadPairs, address, first, 1)];
            loads.AddRange(halves);
        }
        return graph.Binary(field == first ? VectorCode.UnpackLow : VectorCode.UnpackHigh, halves[0], halves[1]);
    }

    /// <summary>A lane that the guard leaves out stores to a bin in scratch memory, which needs no jump.</summary>
    public void Store(MicroOp address, long field, MicroOp value, MicroOp? guard)
    {
        if (guard is not null)
        {
            bin ??= graph.Add(new(MicroKind.Pointer) { Site = homes.Temporary(8 * mostFields), IsShared = true });
            if (lastGuarded is not var (sameAddress, sameGuard, _) || sameAddress != address || sameGuard != guard)
                lastGuarded = (address, guard, graph.Select(guard, address, bin));
            address = lastGuarded.Value.Guarded;
        }
        if (waiting is var (record, previous, first) && record == address && previous == field - 1)
        {
            Keep(Access(MicroKind.StorePairs, address, previous, 0, graph.Binary(VectorCode.UnpackLow, first, value)));
            Keep(Access(MicroKind.StorePairs, address, previous, 1, graph.Binary(VectorCode.UnpackHigh, first, value)));
            waiting = null;
            return;
        }
        Flush();
        waiting = (address, field, value);
    }

    /// <summary>Makes the store that was waiting for one to its neighbour.</summary>
    public void Flush()
    {
        if (waiting is var (address, field, value))
            Keep(Access(MicroKind.StoreLanes, address, field, 0, value));
        waiting = null;
    }

    private void Keep(MicroOp store)
    {
        graph.Roots.Add(lastStore = store);
        store.Follows.AddRange(loads);
        if (Barrier is not null)
            store.Needs.Add(Barrier);
        loads.Clear();
        pairs.Clear();
    }

    private MicroOp Access(MicroKind kind, MicroOp address, long field, int lane, params MicroOp[] value)
    {
        if (!inMemory.TryGetValue(address, out var stored))
        {
            inMemory[address] = stored = address is { Kind: MicroKind.Memory } ? address
                : graph.Store(homes.Temporary(homes.CellBytes) with { Step = homes.VectorBytes }, address);
        }
        var access = graph.Add(new(kind, value) { Site = stored.Site, Immediate = checked((int)(8 * field)), Variant = lane });
        if (stored != address)
            access.Needs.Add(stored);
        if (lastStore is not null)
            access.Follows.Add(lastStore);
        return access;
    }
}
