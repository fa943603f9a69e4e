using Sweep.Kernels.Recording;

namespace Sweep.Kernels.Simd;

/// <summary>
/// Runs a segment on one tile: a few vectors of adjacent rows. <paramref name="frame"/> points at the tile's first row in
/// the first column, and <paramref name="tables"/> at the address of each row's table memory.
/// </summary>
internal delegate void TileCode(nint frame, nint scratch, nint tables, nint constants);

/// <summary>
/// Where a segment keeps what is not in a register. Scratch memory is a row of cells, each of <see cref="Interleave"/>
/// vectors: the kernel's own, then one for moving lanes one at a time, then whatever routines pass to each other.
/// </summary>
internal sealed class TileLayout(Kernel kernel, Segment segment, VectorIsa isa, int interleave, int stride)
{
    // Keeps a method within the 1,024 locals for which the JIT allocates registers.
    private const int MethodWeight = 1800;

    private readonly Dictionary<Storable, int> cells = [];

    public VectorIsa Isa => isa;

    /// <summary>How many independent vectors go through each operation together, to hide its latency.</summary>
    public int Interleave => interleave;
    public Outline Outline { get; } = new(segment, MethodWeight / interleave);
    public int CellBytes => interleave * isa.Bytes;
    public int ColumnBytes => 8 * stride;
    public int ValueCell => kernel.ScratchSize;
    public long ScratchBytes => (long)(ValueCell + 1 + cells.Count) * CellBytes;

    public bool InMemory(Storable item) => item.Slot >= 0 || item.Type == NodeType.Address || Outline.IsShared(item);

    public int Cell(Storable item)
    {
        if (!cells.TryGetValue(item, out var cell))
            cells[item] = cell = ValueCell + 1 + cells.Count;
        return cell;
    }
}
