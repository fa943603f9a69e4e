using System.Diagnostics;

namespace Sweep.Kernels.Simd;

internal sealed record CompiledSegment(TileCode Code, int Lanes, long ScratchBytes, (double[] Memory, nint Start) Constants);

/// <summary>
/// A segment's interleaved code, and a form with one vector for the last few rows of a loop. The second is compiled only once
/// the lanes that the first has left empty have cost as much as compiling would.
/// </summary>
internal sealed class SegmentCode(Lazy<CompiledSegment> wide, Lazy<CompiledSegment> narrow)
{
    private static readonly long Patience = Stopwatch.Frequency / 30;
    private long wasted;

    public CompiledSegment Wide => wide.Value;
    public CompiledSegment? Narrow => wasted > Patience ? narrow.Value : null;

    public void Waste(long ticks) => Interlocked.Add(ref wasted, ticks);
}

/// <summary>A kernel's segments as machine code, each compiled when a row first reaches it.</summary>
internal sealed class SimdKernel : IDeviceKernel
{
    /// <summary>The most rows in a tile.</summary>
    public const int WidestTile = 64;

    private readonly Dictionary<Segment, SegmentCode> code;

    public SimdKernel(Kernel kernel, VectorIsa isa, long rows)
    {
        (Kernel, VectorLanes) = (kernel, isa.Lanes);
        // Enough rows to refill lanes from, but few enough that the frame stays in cache and the tables in bounds.
        var fitting = Math.Min((1 << 17) / Math.Max(kernel.Slots, 1), (1 << 21) / Math.Max(kernel.TableSize, 1));
        Capacity = (int)Math.Min(rows, Math.Clamp(fitting / WidestTile, kernel.TableSize > 1 << 17 ? 0 : 2, 32) * WidestTile);
        Capacity = Math.Max(Capacity, (int)Math.Min(rows, isa.Lanes));
        // A spare tile follows the rows. The odd cache line keeps columns from sharing cache sets.
        Stride = (Capacity + WidestTile - 1) / WidestTile * WidestTile + WidestTile + 8;
        code = kernel.Segments.ToDictionary(segment => segment, segment => new SegmentCode(
            new(() => Compile(segment, Interleaving.Choose(segment, isa, Math.Min(rows, 4L * Capacity)))), new(() => Compile(segment, 1))));

        CompiledSegment Compile(Segment segment, int interleave)
        {
            var layout = new TileLayout(kernel, segment, isa, interleave, Stride);
            var method = RoutineEmitter.Emit(layout, layout.Outline.Root);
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

    public void Dispose()
    {
    }
}
