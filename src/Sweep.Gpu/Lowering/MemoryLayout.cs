using Sweep.Kernels;
using Sweep.Kernels.Recording;

namespace Sweep.Gpu.Lowering;

/// <summary>
/// A batch's memory on the device, which is one array of doubles: the columns of the frame, of the tables and of scratch
/// memory, then the kernel's constants. A column has a place for each row, so adjacent threads touch adjacent doubles.
/// </summary>
internal sealed class MemoryLayout
{
    // Well within what the JIT optimises, and few enough that ILGPU, whose time grows faster than a method, stays quick.
    private const int RoutineWeight = 3000;

    // Columns start on the 256-byte lines in which a GPU reads.
    private const int Line = 32;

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
        var fitting = (Math.Min(bytes / sizeof(double), int.MaxValue) - kernel.Constants.Length) / Math.Max(columns, 1);
        Capacity = (int)Math.Max(Math.Min(rows, fitting < Line ? fitting : fitting / Line * Line), 1);
        Stride = Capacity < Line ? Capacity : (Capacity + Line - 1) / Line * Line;
    }

    public Kernel Kernel { get; }
    public int Capacity { get; }

    /// <summary>The doubles from one column to the next.</summary>
    public int Stride { get; }

    /// <summary>The first column of table memory; likewise <see cref="Scratch"/>.</summary>
    public int Tables => Kernel.Slots;
    public int Scratch => Tables + Kernel.TableSize;

    /// <summary>The index of the first constant.</summary>
    public int Constants => checked(columns * Stride);
    public int Length => Constants + Kernel.Constants.Length;

    public RoutinePlan OutlineOf(Segment segment) => outlines[segment];

    /// <summary>The column of something that outlives its routine, or else -1.</summary>
    public int ColumnOf(Storable item) => item.Slot >= 0 ? item.Slot : spills.GetValueOrDefault(item, -1);
}
