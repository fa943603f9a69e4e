namespace Sweep.Kernels.Simd.X64;

/// <summary>The micro-operations of a stretch, each after all that it needs.</summary>
internal sealed class MicroGraph(Homes homes, bool wholeLiterals)
{
    private readonly Dictionary<Site, MicroOp> literals = new(ReferenceEqualityComparer.Instance);

    public List<MicroOp> Ops { get; } = [];

    /// <summary>Those that have an effect. Any other is issued only if one of these needs it.</summary>
    public List<MicroOp> Roots { get; } = [];

    public MicroOp Add(MicroOp op)
    {
        Need(op, op.Site?.Index);
        Need(op, op.Left?.Variable);
        Need(op, op.Right?.Variable);
        foreach (var input in op.Inputs)
        {
            if (input.Kind > MicroKind.Load)
                continue;
            op.Needs.AddRange(input.Needs);
            op.Follows.AddRange(input.Follows);
            input.Users?.Add(op);
            if (input is { Kind: MicroKind.Memory, Overwriter: { } store })
            {
                input.Kind = MicroKind.Load;
                store.Follows.Add(input);
                store.Needs.AddRange(input.Needs);
            }
        }
        Ops.Add(op);
        return op;
    }

    public MicroOp Root(MicroOp op)
    {
        Roots.Add(op);
        return Add(op);
    }

    public MicroOp Memory(Site site, bool alike = false) =>
        Add(new(MicroKind.Memory) { Site = site, IsShared = alike || site.Step == 0 });

    public MicroOp Bits(long bits)
    {
        var site = homes.Literal(bits, wholeLiterals);
        return literals.TryGetValue(site, out var op) ? op : literals[site] = Memory(site);
    }

    public MicroOp Number(double value) => Bits(BitConverter.DoubleToInt64Bits(value));

    public MicroOp Unary(VectorCode code, MicroOp a, int immediate = -1, int variant = 0) =>
        Add(new(MicroKind.Unary, a) { Code = code, Immediate = immediate, Variant = variant, IsShared = a.IsShared });

    public MicroOp Binary(VectorCode code, MicroOp a, MicroOp b, int immediate = -1) =>
        Add(new(MicroKind.Binary, a, b) { Code = code, Immediate = immediate, IsShared = a.IsShared && b.IsShared });

    public MicroOp Fused(VectorCode code, MicroOp a, MicroOp b, MicroOp c)
    {
        // The form that adds and the one that subtracts differ in this bit, so a negated addend costs nothing.
        const VectorCode Subtracting = VectorCode.MultiplyAdd ^ VectorCode.MultiplySubtract;
        if (c is { Kind: MicroKind.Binary, Code: VectorCode.Xor } && c.Inputs[1] == Bits(long.MinValue))
            (code, c) = (code ^ Subtracting, c.Inputs[0]);
        return Add(new(MicroKind.Fused, a, b, c) { Code = code, IsShared = a.IsShared && b.IsShared && c.IsShared });
    }

    public MicroOp Select(MicroOp mask, MicroOp then, MicroOp otherwise) =>
        then == otherwise ? then
        : otherwise == Bits(0) ? Binary(VectorCode.And, mask, then)
        : then == Bits(0) ? Binary(VectorCode.AndNot, mask, otherwise)
        : Add(new(MicroKind.Select, mask, then, otherwise) { IsShared = mask.IsShared && then.IsShared && otherwise.IsShared });

    public MicroOp CompareAndSelect(MicroOp comparison, MicroOp then, MicroOp otherwise) =>
        Add(new(MicroKind.CompareAndSelect, [.. comparison.Inputs, then, otherwise])
        {
            Immediate = comparison.Immediate,
            IsShared = comparison.IsShared && then.IsShared && otherwise.IsShared,
        });

    public MicroOp And(MicroOp a, MicroOp b) =>
        Negated(a) is { } notA ? Binary(VectorCode.AndNot, notA, b)
        : Negated(b) is { } notB ? Binary(VectorCode.AndNot, notB, a)
        : Binary(VectorCode.And, a, b);

    public MicroOp ShiftLeft(MicroOp a, int bits) => Unary(VectorCode.Shift, a, bits, variant: 6);

    public MicroOp ShiftRight(MicroOp a, int bits) => Unary(VectorCode.Shift, a, bits, variant: 2);

    public MicroOp Store(Site site, MicroOp value, bool lasts = true) =>
        Add(new(MicroKind.Store, value) { Site = site, IsShared = site.Step == 0, Lasts = lasts });

    private static void Need(MicroOp op, MicroOp? integer)
    {
        if (integer is { Kind: not MicroKind.Memory })
            op.Needs.Add(integer);
    }

    private MicroOp? Negated(MicroOp mask) =>
        mask is { Kind: MicroKind.Binary, Code: VectorCode.Xor } && mask.Inputs[1] == Bits(-1) ? mask.Inputs[0] : null;
}
