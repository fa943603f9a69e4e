using System.Runtime.InteropServices;
using Sweep.Kernels.Recording;

namespace Sweep.Kernels.Simd;

/// <summary>
/// Runs a segment on one tile: a few vectors of adjacent rows. <paramref name="frame"/> points at the tile's first row in
/// the first column, and <paramref name="tables"/> at the address of each row's table memory.
/// </summary>
internal delegate void TileCode(nint frame, nint scratch, nint tables, nint constants);

/// <summary>
/// Where a segment keeps what is not in a register. Scratch memory is a row of cells, each of <see cref="Interleave"/>
/// vectors: the kernel's own, then one for moving lanes one at a time, then those that the emitter asks for. The constants are
/// the kernel's own, if the segment reads any, then a whole vector for each literal.
/// </summary>
internal sealed class TileLayout(Kernel kernel, Segment segment, VectorIsa isa, int interleave, int stride)
{
    // Keeps a method within the JIT's limits of 8,000 references to locals and 60,000 bytes.
    private const int MethodWeight = 1800;

    private readonly Dictionary<Storable, int> cells = [];
    private readonly Dictionary<long, int> literals = [];
    private readonly List<double> constants =
        segment.ReadsConstants ? [.. kernel.Constants, .. new double[8 - kernel.Constants.Length % 8]] : [];
    private int nextCell = kernel.ScratchSize + 1;

    /// <summary>What a profiler or the JIT's listing calls the segment's methods.</summary>
    public string Name { get; } = $"{kernel.Name}_{kernel.Segments.IndexOf(segment)}x{interleave}";
    public VectorIsa Isa => isa;

    /// <summary>How many independent vectors go through each operation together, to hide its latency.</summary>
    public int Interleave => interleave;
    public RoutinePlan RoutinePlan { get; } = new(segment, MethodWeight / interleave);

    /// <summary>How many operations of the segment read each value.</summary>
    public Dictionary<Node, int> Readers { get; } = Block.Flatten(segment.Nodes).SelectMany(node => node.Operands)
        .CountBy(operand => operand).ToDictionary();

    /// <summary>The offsets in scratch memory of vectors that were spilled and are no longer needed.</summary>
    public Stack<long> FreeSpills { get; } = [];
    public int CellBytes => interleave * isa.Bytes;
    public int ColumnBytes => 8 * stride;
    public int ValueCell => kernel.ScratchSize;
    public long ScratchBytes => (long)nextCell * CellBytes;

    public int Cell(Storable item)
    {
        if (!cells.TryGetValue(item, out var cell))
            cells[item] = cell = nextCell++;
        return cell;
    }

    public long Spill()
    {
        for (var vector = FreeSpills.Count == 0 ? interleave : 0; vector > 0; vector--)
            FreeSpills.Push((long)(vector == 1 ? nextCell++ : nextCell) * CellBytes + (vector - 1) * isa.Bytes);
        return FreeSpills.Pop();
    }

    /// <summary>The offset of a literal among the constants.</summary>
    public int Literal(Node constant)
    {
        var bits = constant.Type == NodeType.Mask ? -(long)constant.Value : BitConverter.DoubleToInt64Bits(constant.Value);
        if (!literals.TryGetValue(bits, out var offset))
        {
            literals[bits] = offset = 8 * constants.Count;
            constants.AddRange(Enumerable.Repeat(BitConverter.Int64BitsToDouble(bits), isa.Lanes));
        }
        return offset;
    }

    public (double[] Memory, nint Start) PinConstants() => Pin(constants);

    /// <summary>Constants and a spare double in memory that does not move, and the aligned address at which they start.</summary>
    public static (double[] Memory, nint Start) Pin(List<double> constants)
    {
        var memory = GC.AllocateArray<double>(constants.Count + 8, pinned: true);
        var address = Marshal.UnsafeAddrOfPinnedArrayElement(memory, 0);
        var skip = (int)(-address & 63);
        constants.CopyTo(memory, skip / 8);
        return (memory, address + skip);
    }
}
