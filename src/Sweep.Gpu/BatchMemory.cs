using ILGPU;
using ILGPU.Runtime;
using Sweep.Gpu.Lowering;

namespace Sweep.Gpu;

/// <summary>
/// A batch's buffers on a device, and the copies to and from them. It has its own stream, so while one worker copies or writes
/// files, the launches of the others go on.
/// </summary>
internal sealed class BatchMemory(GpuDevice device, MemoryLayout layout) : IDisposable
{
    private readonly int[] listed = [.. Enumerable.Repeat(-1, layout.Capacity)];

    // For each table by its start: the tile that was read last, and how many of its columns have been copied.
    private readonly Dictionary<int, (double[] Values, int Tile, int Copied)> tables = [];
    private AcceleratorStream? stream;
    private MemoryBuffer1D<double, Stride1D.Dense>? memory;
    private MemoryBuffer1D<int, Stride1D.Dense>? rowList;
    private double[] records = [];

    private ArrayView<double> View => memory!.View.BaseView;

    /// <summary>Makes room for a run. Tables can be most of the memory, so only the rows that run get any.</summary>
    public void Reserve(int rows)
    {
        foreach (var (start, (values, _, _)) in tables)
            tables[start] = (values, 0, 0);
        var length = layout.Length(rows);
        if (memory?.Length >= length)
            return;
        try
        {
            GpuDevice.Release(memory);
            memory = null;
            stream ??= device.Accelerator.CreateStream();
            rowList ??= device.Accelerator.Allocate1D<int>(layout.Capacity);
            memory = device.Accelerator.Allocate1D<double>(length);
            memory.MemSetToZero(stream);
        }
        catch (Exception error) when (GpuDevice.IsFailure(error))
        {
            throw device.Failure($"allocate {length / (1 << 17) + 1:N0} MB", error);
        }
        Write(layout.Constants, layout.Kernel.Constants);
    }

    /// <summary>Runs a region on some rows, and waits for it.</summary>
    public void Launch(Launcher launch, ReadOnlySpan<int> rows, int turns)
    {
        try
        {
            var list = rowList!.View.BaseView.SubView(0, rows.Length);
            if (!rows.SequenceEqual(listed.AsSpan(0, rows.Length)))
            {
                rows.CopyTo(listed);
                list.CopyFromCPU(stream!, rows);
                device.NoteCopy(list.LengthInBytes);
            }
            launch(stream!, rows.Length, View, list, turns);
            stream!.Synchronize();
        }
        catch (Exception error) when (GpuDevice.IsFailure(error))
        {
            throw device.Failure("run a kernel", error);
        }
    }

    public void Write(int index, ReadOnlySpan<double> values)
    {
        try
        {
            if (!values.IsEmpty)
                View.SubView(index, values.Length).CopyFromCPU(stream!, values);
            device.NoteCopy((long)sizeof(double) * values.Length);
        }
        catch (Exception error) when (GpuDevice.IsFailure(error))
        {
            throw device.Failure("take the points", error);
        }
    }

    public void Read(int index, Span<double> values)
    {
        try
        {
            View.SubView(index, values.Length).CopyToCPU(stream!, values);
            device.NoteCopy((long)sizeof(double) * values.Length);
        }
        catch (Exception error) when (GpuDevice.IsFailure(error))
        {
            throw device.Failure("return its results", error);
        }
    }

    /// <summary>Rows are read in order, so a table is copied a tile at a time, and only as far as its records reach.</summary>
    public ReadOnlySpan<double> ReadTable(int row, int start, int length)
    {
        var width = layout.TileRows;
        var (tile, place) = Math.DivRem(row, width);
        var (values, held, copied) = tables.GetValueOrDefault(start, ([], 0, 0));
        copied = held == tile ? copied : 0;
        if (length > copied)
        {
            if (values.Length < length * width)
                Array.Resize(ref values, length * width);
            Read(layout.TableIndex(tile, start + copied), values.AsSpan((copied * width)..(length * width)));
            tables[start] = (values, tile, length);
        }
        if (records.Length < length)
            records = new double[length];
        for (var i = 0; i < length; i++)
            records[i] = values[i * width + place];
        return records.AsSpan(0, length);
    }

    public void Dispose()
    {
        GpuDevice.Release(memory);
        GpuDevice.Release(rowList);
        GpuDevice.Release(stream);
    }
}
