namespace Sweep.Kernels.Simd.X64;

/// <summary>
/// Takes out of a loop's body what follows from its counter alone, such as a seasonal term. All lanes share that, so it is
/// computed ahead for several turns at once, a turn in each lane. The operations are the same, and so are the bits.
/// </summary>
internal sealed class Lookahead
{
    /// <summary>The turns that are computed at once.</summary>
    public const int Turns = 16;

    // Fewer operations than this cost no more than keeping count does.
    private const int FewestOps = 8;

    private Lookahead(MicroGraph graph, HashSet<MicroOp> timed, Homes homes)
    {
        Position = homes.Lasting(8);
        var position = new MicroOp(MicroKind.Memory) { Site = Position };
        var laneNumbers = graph.Memory(homes.Counting(Turns));
        Dictionary<MicroOp, MicroOp> ahead = [], kept = [];
        Ops = [laneNumbers];
        foreach (var op in graph.Ops.ToArray())
        {
            if (!timed.Contains(op))
            {
                Ops.Add(op);
                for (var i = 0; i < op.Inputs.Length; i++)
                    op.Inputs[i] = timed.Contains(op.Inputs[i]) ? Keep(op.Inputs[i]) : op.Inputs[i];
                continue;
            }
            Ops.Add(ahead[op] = op);
            if (op.Kind == MicroKind.ToReal)
            {
                Ops.Add(ahead[op] = graph.Binary(VectorCode.Add, op, laneNumbers));
                continue;
            }
            op.IsShared = false;
            for (var i = 0; i < op.Inputs.Length; i++)
                op.Inputs[i] = ahead.GetValueOrDefault(op.Inputs[i], op.Inputs[i]);
            if (op.IsExit)
                Roots.Add(op);
        }
        graph.Roots.RemoveAll(timed.Contains);

        MicroOp Keep(MicroOp op)
        {
            if (kept.TryGetValue(op, out var value))
                return value;
            var buffer = homes.Lasting(8 * Turns);
            Roots.Add(graph.Store(buffer with { Step = homes.VectorBytes }, ahead[op]));
            Ops.Add(Roots[^1]);
            return kept[op] = graph.Memory(buffer with { Broadcast = true, Index = position, Scale = 8 });
        }
    }

    /// <summary>How many of the turns have been used.</summary>
    public Site Position { get; }
    public List<MicroOp> Ops { get; }
    public List<MicroOp> Roots { get; } = [];

    /// <summary>Null, with the body as it was, where there is too little to gain.</summary>
    public static Lookahead? TakeFrom(BasicBlock body, Homes homes)
    {
        HashSet<MicroOp> steady = [], timed = [];
        foreach (var op in body.Graph.Ops)
        {
            if (op is { Kind: MicroKind.Memory, IsShared: true, Site.Index: null })
                steady.Add(op);
            else if (op.Kind == MicroKind.ToReal && op.Left!.Variable == body.Counter)
                timed.Add(op);
            else if ((op.IsExit || op.Kind is >= MicroKind.Unary and <= MicroKind.CompareAndSelect)
                && Array.TrueForAll(op.Inputs, input => steady.Contains(input) || timed.Contains(input)))
                timed.Add(op);
        }
        return timed.Count < FewestOps ? null : new(body.Graph, timed, homes);
    }
}
