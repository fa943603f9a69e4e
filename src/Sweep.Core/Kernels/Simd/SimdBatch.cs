using System.Diagnostics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace Sweep.Kernels.Simd;

/// <summary>Runs tiles of adjacent rows where they lie, and packs scattered rows into a spare tile.</summary>
internal sealed unsafe class SimdBatch : LockstepBatch
{
    private readonly SimdKernel code;
    private readonly int stride, spare;
    private readonly double* frame, tables;

    // The address of each row's table memory, laid out like a column of the frame.
    private readonly nint* tableStarts;
    private readonly List<nint> allocations = [];
    private void* scratch;
    private long scratchBytes;

    public SimdBatch(SimdKernel code)
        : base(code.Kernel, code.Capacity)
    {
        (this.code, stride, spare) = (code, code.Stride, code.Stride - SimdKernel.WidestTile - 8);
        frame = (double*)Allocate(8L * stride * code.Kernel.Slots);
        tables = (double*)Allocate(8L * Capacity * TableStride);
        tableStarts = (nint*)Allocate(8L * stride);
        for (var row = 0; row < Capacity; row++)
            tableStarts[row] = (nint)(tables + (long)row * TableStride);
    }

    // The odd cache line keeps the same record of adjacent rows out of the same cache set.
    private int TableStride => code.Kernel.TableSize == 0 ? 0 : code.Kernel.TableSize / 16 * 16 + 24;

    public override ReadOnlySpan<double> TableMemory(int row, int start, int length) =>
        new((double*)tableStarts[row] + start, length);

    public override void Dispose()
    {
        allocations.ForEach(memory => NativeMemory.Free((void*)memory));
        allocations.Clear();
    }

    protected override Span<double> Column(int slot) => new(frame + (long)slot * stride, Capacity);

    protected override void Launch(Segment segment, ReadOnlySpan<int> rows, CancellationToken cancellation)
    {
        var forms = code[segment];
        if (forms.Machine is { } machine)
        {
            var began = Stopwatch.GetTimestamp();
            Launch(segment, machine.For(rows.Length), rows, cancellation);
            forms.NoteInterpreted(Stopwatch.GetTimestamp() - began);
            return;
        }
        var wide = forms.Wide;
        if (rows.Length > code.VectorLanes || wide.Lanes == code.VectorLanes)
        {
            Launch(segment, wide, rows, cancellation);
            return;
        }
        var (narrow, started) = (forms.Narrow, Stopwatch.GetTimestamp());
        Launch(segment, narrow ?? wide, rows, cancellation);
        if (narrow is null)
            forms.Waste(Stopwatch.GetTimestamp() - started);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Launch(Segment segment, CompiledSegment compiled, ReadOnlySpan<int> rows, CancellationToken cancellation)
    {
        var (run, lanes, bytes, constants) = compiled;
        if (bytes > scratchBytes)
            scratch = Allocate(scratchBytes = Math.Max(bytes, 2 * scratchBytes));
        for (var i = 0; i < rows.Length; i += lanes)
        {
            cancellation.ThrowIfCancellationRequested();
            var tile = rows[i..Math.Min(i + lanes, rows.Length)];
            var adjacent = tile.Length == lanes && tile[^1] - tile[0] == lanes - 1;
            var first = adjacent ? tile[0] : spare;
            if (!adjacent)
                Pack(segment.Reads, tile, lanes);
            run((nint)(frame + first), (nint)scratch, (nint)(tableStarts + first), constants.Start);
            if (!adjacent)
                Move(segment.Writes, tile, toSpare: false);
        }
    }

    // Zeroed by the system, so the many pages that a kernel reserves and never touches cost nothing.
    private void* Allocate(long bytes)
    {
        allocations.Add((nint)NativeMemory.AllocZeroed((nuint)bytes + 64));
        return (void*)((allocations[^1] + 63) & ~63);
    }

    // Lanes left over repeat the last row. They compute and store just what it does, so they need no mask.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Pack(int[] slots, ReadOnlySpan<int> tile, int lanes)
    {
        for (var lane = 0; lane < lanes; lane++)
            tableStarts[spare + lane] = tableStarts[tile[Math.Min(lane, tile.Length - 1)]];
        Move(slots, tile, toSpare: true);
        for (var i = 0; i < slots.Length && tile.Length < lanes; i++)
        {
            var packed = frame + (long)slots[i] * stride + spare;
            var last = Vector128.Create(packed[tile.Length - 1]);
            // An odd lane past the tile falls in the column's padding.
            for (var lane = tile.Length; lane < lanes; lane += 2)
                last.Store(packed + lane);
        }
    }

    // Neighbouring points tend to finish together, so most of the rows that remain still come in runs.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Move(int[] slots, ReadOnlySpan<int> tile, bool toSpare)
    {
        var columns = (long)stride;
        for (var lane = 0; lane < tile.Length;)
        {
            var run = lane + 3 < tile.Length && tile[lane + 3] == tile[lane] + 3;
            double* from = frame + (toSpare ? tile[lane] : spare + lane), to = frame + (toSpare ? spare + lane : tile[lane]);
            foreach (var slot in slots)
            {
                if (run)
                    Unsafe.CopyBlockUnaligned(to + slot * columns, from + slot * columns, 4 * sizeof(double));
                else
                    to[slot * columns] = from[slot * columns];
            }
            lane += run ? 4 : 1;
        }
    }
}
