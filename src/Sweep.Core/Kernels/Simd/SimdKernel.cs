using Sweep.Kernels.Recording;
using Sweep.Kernels.Simd.X64;

namespace Sweep.Kernels.Simd;

/// <summary>A kernel's segments as machine code, and the shape of the batches that they run on.</summary>
internal sealed class SimdKernel : IDeviceKernel
{
    /// <summary>The most rows in a tile.</summary>
    public const int WidestTile = 64;

    /// <summary>The most rows in a batch, which every usual size of tile divides.</summary>
    public const int MostRows = 1920;

    // Compiling a kernel of this weight takes seconds, even though most of its segments are never reached.
    private const int HeavyKernel = 200_000;

    private readonly Dictionary<Segment, SegmentCode> code = [];
    private volatile bool disposed;

    public SimdKernel(Kernel kernel, VectorIsa isa, long rows, bool? interprets)
    {
        (Kernel, VectorLanes) = (kernel, isa.Lanes);
        // Enough rows to refill lanes from, but few enough that the frame stays in cache and the tables in bounds.
        var fitting = Math.Min((1 << 19) / Math.Max(kernel.Slots, 1), (1 << 21) / Math.Max(kernel.TableSize, 1));
        Capacity = (int)Math.Min(rows,
            Math.Clamp(fitting / WidestTile, kernel.TableSize > 1 << 17 ? 0 : 2, MostRows / WidestTile) * WidestTile);
        Capacity = Math.Max(Capacity, (int)Math.Min(rows, isa.Lanes));
        // A spare tile follows the rows. The odd cache line keeps columns from sharing cache sets.
        Stride = (Capacity + WidestTile - 1) / WidestTile * WidestTile + WidestTile + 8;
        var weights = kernel.Segments.ToDictionary(segment => segment, segment => RoutinePlan.Weight(segment.Nodes));
        interprets ??= weights.Values.Sum() > HeavyKernel;
        SegmentCode? next = null;
        foreach (var segment in Enumerable.Reverse(kernel.Segments))
        {
            code[segment] = next =
                new(new(() => Compile(segment, Interleaving.Choose(segment, isa, Math.Min(rows, 4L * Capacity)))),
                new(() => Compile(segment, 1)), weights[segment], next,
                interprets.Value ? new(() => new(new(kernel, segment), Stride)) : null);
        }

        CompiledSegment Compile(Segment segment, int interleave)
        {
            if (isa.IsAssembled)
                return NativeCode.Compile(kernel, segment, isa, Stride, interleave);
            var layout = new TileLayout(kernel, segment, isa, interleave, Stride);
            var method = RoutineEmitter.Emit(layout, layout.RoutinePlan.Root);
            return new(method.CreateDelegate<TileCode>(), interleave * isa.Lanes, layout.ScratchBytes, layout.PinConstants());
        }
    }

    public Kernel Kernel { get; }
    public int Capacity { get; }

    /// <summary>The doubles from one column of the frame to the next.</summary>
    public int Stride { get; }

    public SegmentCode this[Segment segment] => code[segment];
    public int VectorLanes { get; }

    public Batch CreateBatch() => new SimdBatch(this);

    /// <summary>Compiles the segments in order, ahead of need, until the kernel is disposed of.</summary>
    public void Prepare()
    {
        foreach (var segment in Kernel.Segments.TakeWhile(_ => !disposed))
            code[segment].Prepare();
    }

    public void Dispose() => disposed = true;
}
