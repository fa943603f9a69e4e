using System.Diagnostics;
using ILGPU;
using ILGPU.Runtime;
using Sweep.Gpu.Lowering;
using Sweep.Kernels;

namespace Sweep.Gpu;

/// <summary>
/// A batch in a device's memory. It has its own stream, so while one worker copies or writes files, the launches of the
/// others go on. The host keeps only the columns that it touches.
/// </summary>
internal sealed class GpuBatch : Batch
{
    // Far below a display's watchdog, which is 2 s, and short enough that a signal is soon heard.
    private static readonly TimeSpan LongestLaunch = TimeSpan.FromMilliseconds(200);

    private readonly GpuDevice device;
    private readonly GpuKernel code;
    private readonly MemoryLayout layout;
    private readonly AcceleratorStream stream;
    private readonly MemoryBuffer1D<double, Stride1D.Dense> memory;
    private readonly MemoryBuffer1D<int, Stride1D.Dense> rowList;
    private readonly double[]?[] columns;
    private readonly bool[] changed;
    private readonly int[] listed;
    private readonly Dictionary<Segment, int> launchRows = [];

    // The columns of each table that the host has read, by its start, and how many of them have been copied since the run.
    private readonly Dictionary<int, (double[] Values, int Copied)> tables = [];
    private double[] records = [];

    public GpuBatch(GpuDevice device, GpuKernel code)
        : base(code.Layout.Kernel, code.Capacity)
    {
        (this.device, this.code, layout) = (device, code, code.Layout);
        (columns, changed, listed) = (new double[layout.Kernel.Slots][], new bool[layout.Kernel.Slots], new int[Capacity]);
        Array.Fill(listed, -1);
        try
        {
            stream = device.Accelerator.CreateStream();
            memory = device.Accelerator.Allocate1D<double>(Math.Max(layout.Length, 1));
            rowList = device.Accelerator.Allocate1D<int>(Capacity);
            memory.MemSetToZero(stream);
            if (layout.Kernel.Constants is [_, ..] constants)
                Memory.SubView(layout.Constants, constants.Length).CopyFromCPU(stream, (ReadOnlySpan<double>)constants);
        }
        catch (Exception error) when (GpuDevice.IsFailure(error))
        {
            Dispose();
            throw device.Failure($"allocate {layout.Length / (1 << 17) + 1:N0} MB", error);
        }
    }

    private ArrayView<double> Memory => memory.View.BaseView;

    // A table is copied only as far as some row's records reach.
    public override ReadOnlySpan<double> TableMemory(int row, int start, int length)
    {
        var (values, copied) = tables.GetValueOrDefault(start, ([], 0));
        if (length > copied)
        {
            if (values.Length < length * layout.Stride)
                Array.Resize(ref values, length * layout.Stride);
            CopyBack(layout.Tables + start + copied, values.AsSpan((copied * layout.Stride)..(length * layout.Stride)));
            tables[start] = (values, length);
        }
        if (records.Length < length)
            records = new double[length];
        for (var i = 0; i < length; i++)
            records[i] = values[i * layout.Stride + row];
        return records.AsSpan(0, length);
    }

    public override void Dispose()
    {
        GpuDevice.Release(memory);
        GpuDevice.Release(rowList);
        GpuDevice.Release(stream);
    }

    protected override Span<double> Column(int slot) => columns[slot] ??= new double[Capacity];

    // A row's work is bounded, but a slow card can still take too long over a whole batch. So a segment's first launch is
    // one wave, and later ones take as many rows as the time of the last allows.
    protected override void Launch(Segment segment, ReadOnlySpan<int> rows, CancellationToken cancellation)
    {
        try
        {
            var launch = code[segment];
            var list = rowList.View.BaseView.SubView(0, rows.Length);
            if (!rows.SequenceEqual(listed.AsSpan(0, rows.Length)))
            {
                rows.CopyTo(listed);
                list.CopyFromCPU(stream, rows);
            }
            for (var done = 0; done < rows.Length;)
            {
                cancellation.ThrowIfCancellationRequested();
                var most = launchRows.GetValueOrDefault(segment, device.Wave);
                var (count, began) = (Math.Min(most, rows.Length - done), Stopwatch.GetTimestamp());
                launch(stream, count, Memory, list.SubView(done, count));
                stream.Synchronize();
                var spare = LongestLaunch / Stopwatch.GetElapsedTime(began);
                if (count == most || spare < 1)
                    launchRows[segment] = (int)Math.Max(Math.Min(count * Math.Min(spare, 8), Capacity), device.Wave);
                done += count;
            }
        }
        catch (Exception error) when (GpuDevice.IsFailure(error))
        {
            throw device.Failure("run a kernel", error);
        }
        foreach (var slot in segment.Writes)
            changed[slot] = true;
    }

    protected override void Upload(int slot, int rows)
    {
        try
        {
            Memory.SubView(slot * layout.Stride, rows).CopyFromCPU(stream, (ReadOnlySpan<double>)Column(slot)[..rows]);
            changed[slot] = false;
        }
        catch (Exception error) when (GpuDevice.IsFailure(error))
        {
            throw device.Failure("take the points", error);
        }
    }

    protected override void Download(int slot, int rows)
    {
        if (changed[slot])
            CopyBack(slot, Column(slot)[..rows]);
        changed[slot] = false;
    }

    protected override void DownloadTables(int rows)
    {
        foreach (var (start, (values, _)) in tables)
            tables[start] = (values, 0);
    }

    private void CopyBack(int column, Span<double> values)
    {
        try
        {
            Memory.SubView(column * layout.Stride, values.Length).CopyToCPU(stream, values);
        }
        catch (Exception error) when (GpuDevice.IsFailure(error))
        {
            throw device.Failure("return its results", error);
        }
    }
}
