using System.Numerics;
using Sweep.Kernels;
using Sweep.Kernels.Recording;

namespace Sweep.Gpu.Lowering;

/// <summary>
/// A batch's memory on the device, which is one array of doubles: the columns of the frame and of scratch memory, the kernel's
/// constants, and the tables. A column has a place for each row, so adjacent threads touch adjacent doubles. Tables have their
/// columns in tiles of a few rows, so that those of a short run lie together.
/// </summary>
internal sealed class MemoryLayout
{
    // Well within what the JIT optimises, and few enough that ILGPU, whose time grows faster than a method, stays quick.
    private const int RoutineWeight = 3000;

    // Columns start on the 256-byte lines in which a GPU reads.
    private const int Line = 32;

    // A tile is one copy to the host. Wider ones would save calls, and copy more rows that did not run.
    private const int WidestTile = 128;

    private readonly Dictionary<Segment, RoutinePlan> outlines;
    private readonly Dictionary<Storable, int> spills = [];
    private readonly int columns;

    /// <summary>Holds as many of <paramref name="rows"/> as fit in <paramref name="bytes"/>, and at least one.</summary>
    public MemoryLayout(Kernel kernel, long rows, long bytes)
    {
        Kernel = kernel;
        outlines = kernel.Segments.ToDictionary(segment => segment, segment => new RoutinePlan(segment, RoutineWeight));
        columns = Scratch + kernel.ScratchSize;
        foreach (var (segment, plan) in outlines.Where(pair => !pair.Value.Root.IsLeaf))
        {
            var next = Scratch + kernel.ScratchSize;
            foreach (var node in Block.Flatten(segment.Nodes).Where(node => node.Op != Opcode.If))
            {
                foreach (var item in (Storable?[])[node.Op == Opcode.While ? null : node, node.Variable])
                {
                    if (item is { Slot: < 0 } && plan.IsShared(item) && spills.TryAdd(item, next))
                        next++;
                }
            }
            columns = Math.Max(columns, next);
        }
        // An index is 32 bits.
        var room = Math.Min(bytes / sizeof(double), int.MaxValue) - kernel.Constants.Length - Line;
        var fitting = Math.Max(room / (columns + (long)kernel.TableSize), 1);
        TileRows = 1 << BitOperations.Log2((ulong)Math.Clamp(Math.Min(rows, fitting), 1, WidestTile));
        Capacity = (int)Math.Clamp(rows, 1, fitting / TileRows * TileRows);
        Stride = RoundUp(Capacity, TileRows);
    }

    public Kernel Kernel { get; }
    public int Capacity { get; }

    /// <summary>The doubles from one column to the next.</summary>
    public int Stride { get; }

    /// <summary>The rows in a tile, a power of two.</summary>
    public int TileRows { get; }

    /// <summary>The columns that hold the number of a row's station, and the turns that its launch has left.</summary>
    public int Station => Kernel.Slots;
    public int Turns => Station + 1;

    /// <summary>The first column of scratch memory.</summary>
    public int Scratch => Turns + 1;

    /// <summary>The index of the first constant.</summary>
    public int Constants => checked(columns * Stride);

    /// <summary>The index of a column of table memory in a tile.</summary>
    public int TableIndex(int tile, int column) =>
        RoundUp(Constants + Kernel.Constants.Length, Line) + (tile * Kernel.TableSize + column) * TileRows;

    /// <summary>The doubles that a run of so many rows needs.</summary>
    public int Length(int rows) => TableIndex(RoundUp(rows, TileRows) / TileRows, 0);

    public RoutinePlan OutlineOf(Segment segment) => outlines[segment];

    /// <summary>The column of something that outlives its routine, or else -1.</summary>
    public int ColumnOf(Storable item) => item.Slot >= 0 ? item.Slot : spills.GetValueOrDefault(item, -1);

    private static int RoundUp(int value, int unit) => (value + unit - 1) / unit * unit;
}
