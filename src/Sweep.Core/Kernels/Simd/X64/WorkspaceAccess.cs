namespace Sweep.Kernels.Simd.X64;

/// <summary>
/// A stretch's loads and stores of one workspace. Two cells are known to differ if their indices differ by a constant.
/// </summary>
internal sealed class WorkspaceAccess(MicroGraph graph, Homes homes, long start)
{
    // Stands for the variable part of an index that has none.
    private readonly MicroOp none = new(MicroKind.Memory);

    // What each cell is known to hold, by the variable part of its index and then by the constant.
    private readonly Dictionary<MicroOp, Dictionary<long, (MicroOp Value, bool Loaded)>> known = [];
    private MicroOp? lastStore;

    public MicroOp Load(Whole index)
    {
        var cells = CellsNear(index);
        if (cells.TryGetValue(index.Offset, out var cell))
            return cell.Value;
        var load = graph.Memory(SiteOf(index));
        load.Users = [];
        if (lastStore is not null)
            load.Follows.Add(lastStore);
        cells[index.Offset] = (load, true);
        return load;
    }

    public MicroOp Store(Whole index, MicroOp value)
    {
        var store = graph.Store(SiteOf(index), value, lasts: false);
        graph.Roots.Add(store);
        if (lastStore is not null)
            store.Follows.Add(lastStore);
        var near = CellsNear(index);
        if (near.TryGetValue(index.Offset, out var same) && same.Loaded)
            Overwrite(same.Value, store);
        foreach (var (variable, cells) in known)
        {
            if (cells == near)
                continue;
            foreach (var (old, loaded) in cells.Values)
            {
                if (loaded)
                    Overwrite(old, store);
            }
            known.Remove(variable);
        }
        near[index.Offset] = (value, false);
        return lastStore = store;
    }

    /// <summary>Has a store wait for those that have read a value where it lies.</summary>
    public static void Overwrite(MicroOp old, MicroOp store)
    {
        old.Overwriter = store;
        store.Follows.AddRange(old.Users!.FindAll(user => user != store));
    }

    private Dictionary<long, (MicroOp Value, bool Loaded)> CellsNear(Whole index) =>
        known.TryGetValue(index.Variable ?? none, out var cells) ? cells : known[index.Variable ?? none] = [];

    private Site SiteOf(Whole index) => new(Homes.Workspaces, (start + index.Offset) * homes.CellBytes, homes.VectorBytes,
        Index: index.Variable, Scale: homes.CellBytes);
}
