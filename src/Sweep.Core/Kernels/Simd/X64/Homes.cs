using Sweep.Kernels.Recording;

namespace Sweep.Kernels.Simd.X64;

/// <summary>
/// Where a segment keeps things between stretches. Scratch memory holds the kernel's workspaces, then what lasts for one
/// stretch, which grows downwards from <see cref="Scratch"/>, and then what lasts for the segment.
/// </summary>
internal sealed class Homes(Kernel kernel, Segment segment, int bytes, int interleave, int stride)
{
    /// <summary>The first four are the arguments of <see cref="TileCode"/>, where the System V convention puts them.</summary>
    public const Gpr Frame = Gpr.Rdi, Scratch = Gpr.Rsi, Tables = Gpr.Rdx, Constants = Gpr.Rcx, Workspaces = Gpr.Rbp;

    private readonly Dictionary<Storable, Site> sites = [];
    private readonly Dictionary<long, Site> doubles = [], vectors = [];
    private long lasting, temporary, mostTemporary;

    public int VectorBytes => bytes;
    public int Lanes => bytes / 8;
    public int Interleave => interleave;
    public int CellBytes => interleave * bytes;

    /// <summary>The kernel's constants if the segment reads any, and then its literals.</summary>
    public List<double> Numbers { get; } = segment.ReadsConstants ? [.. kernel.Constants] : [];

    /// <summary>How far into scratch memory <see cref="Scratch"/> points.</summary>
    public long Origin => Aligned((long)kernel.ScratchSize * CellBytes + mostTemporary, 64);
    public long ScratchBytes => Origin + lasting;

    public Site this[Storable item]
    {
        get
        {
            if (item is Node { IsConstant: true } constant)
                return Literal(Bits(constant), whole: bytes < 64);
            return sites.TryGetValue(item, out var site) ? site : item.Slot >= 0 ? Column(item) : Place(item);
        }
    }

    public static long Bits(Node constant) =>
        constant.Type == NodeType.Mask ? -(long)constant.Value : BitConverter.DoubleToInt64Bits(constant.Value);

    public Site Column(Storable item) => new(Frame, 8L * item.Slot * stride, bytes);

    /// <summary>Gives it a home in scratch memory, even if it has a column.</summary>
    public Site Place(Storable item) => sites[item] = item.Type == NodeType.Uniform ? Lasting(8)
        : item is Node { IsAlike: true } ? Lasting(bytes) : Lasting(CellBytes) with { Step = bytes };

    public Site Lasting(int size)
    {
        lasting = Aligned(lasting, Math.Min(size, bytes)) + size;
        return new(Scratch, lasting - size);
    }

    public Site Temporary(int size)
    {
        temporary = Aligned(temporary + size, size < bytes ? 8 : bytes);
        mostTemporary = Math.Max(mostTemporary, temporary);
        return new(Scratch, -temporary);
    }

    public void EndStretch() => temporary = 0;

    /// <summary>Before AVX-512, only a <paramref name="whole"/> vector can be an operand of arithmetic.</summary>
    public Site Literal(long bits, bool whole)
    {
        var known = whole ? vectors : doubles;
        if (known.TryGetValue(bits, out var site))
            return site;
        if (whole)
            Align();
        known[bits] = site = new(Constants, 8L * Numbers.Count, Broadcast: !whole);
        for (var lane = whole ? Lanes : 1; lane > 0; lane--)
            Numbers.Add(BitConverter.Int64BitsToDouble(bits));
        return site;
    }

    /// <summary>The numbers from 0, through the lanes of one vector after another.</summary>
    public Site Counting(int count)
    {
        Align();
        var site = new Site(Constants, 8L * Numbers.Count, bytes);
        for (var i = 0; i < count; i++)
            Numbers.Add(i);
        return site;
    }

    private void Align()
    {
        while (Numbers.Count % Lanes != 0)
            Numbers.Add(0);
    }

    private static long Aligned(long offset, int unit) => (offset + unit - 1) / unit * unit;
}
