using System.Diagnostics;
using System.Runtime.InteropServices;
using Sweep.Gpu.Lowering;
using Sweep.Kernels;

namespace Sweep.Gpu;

/// <summary>
/// A batch on a device. Threads take their own decisions, and the host learns only where each has stopped. It goes through the
/// kernel in order, launching together the rows that wait at each station, and keeps only the columns that it touches.
/// </summary>
internal sealed class GpuBatch(GpuDevice device, GpuKernel code) : Batch(code.Layout.Kernel, code.Capacity)
{
    private readonly MemoryLayout layout = code.Layout;
    private readonly BatchMemory memory = new(device, code.Layout);
    private readonly double[]?[] columns = new double[code.Layout.Kernel.Slots][];
    private readonly bool[] changed = new bool[code.Layout.Kernel.Slots];
    private readonly double[] stops = new double[code.Capacity];
    private readonly int[] taken = new int[code.Capacity];
    private readonly List<List<int>> waiting = code.Graph.Stations.ConvertAll(_ => new List<int>());
    private readonly Dictionary<Region, LaunchSize> sizes = [];

    public override ReadOnlySpan<double> TableMemory(int row, int start, int length) => memory.ReadTable(row, start, length);

    public override void Dispose() => memory.Dispose();

    protected override Span<double> Column(int slot) => columns[slot] ??= new double[Capacity];

    protected override void Reserve() => memory.Reserve(Count);

    protected override void Upload(int slot)
    {
        memory.Write(slot * layout.Stride, Column(slot)[..Count]);
        changed[slot] = false;
    }

    protected override void Download(int slot)
    {
        if (changed[slot] && Count > 0)
            memory.Read(slot * layout.Stride, Column(slot)[..Count]);
        changed[slot] = false;
    }

    protected override void Drive(CancellationToken cancellation)
    {
        waiting.ForEach(rows => rows.Clear());
        for (var row = 0; row < Count; row++)
            Send(row, code.Graph.Start);
        Serve(Stages, cancellation);
    }

    private void Serve(List<Stage> stages, CancellationToken cancellation)
    {
        foreach (var stage in stages)
        {
            if (stage is Decision { Repeats: true } loop)
            {
                while (AnyWait(loop.Body))
                    Serve(loop.Body, cancellation);
            }
            else if (stage is Decision branch)
            {
                Serve(branch.Body, cancellation);
            }
            else
            {
                Serve(code.Graph[stage], cancellation);
            }
        }
    }

    private bool AnyWait(List<Stage> stages) =>
        stages.Exists(stage => stage is Decision decision ? AnyWait(decision.Body) : waiting[code.Graph[stage].Number].Count > 0);

    private void Serve(Station station, CancellationToken cancellation)
    {
        var queue = waiting[station.Number];
        if (queue.Count == 0)
            return;
        var rows = taken.AsSpan(0, queue.Count);
        CollectionsMarshal.AsSpan(queue).CopyTo(rows);
        queue.Clear();
        rows.Sort();
        if (station.Stage is HostStage host)
        {
            Call(host.Call, rows, cancellation);
            foreach (var row in rows)
                Send(row, station.Next!);
            return;
        }
        while (!rows.IsEmpty)
        {
            cancellation.ThrowIfCancellationRequested();
            rows = rows[Launch(station, rows)..];
        }
    }

    // Launches as many of the rows as there is time for, and says how many.
    private int Launch(Station entry, ReadOnlySpan<int> rows)
    {
        var (region, launch) = code[entry];
        if (!sizes.TryGetValue(region, out var size))
            size = sizes[region] = new(device.Wave, region.MostTurns, device.LongestLaunch);
        var (count, turns) = size.For(rows.Length);
        var (before, began) = (waiting[entry.Number].Count, Stopwatch.GetTimestamp());
        memory.Launch(launch, rows[..count], turns);
        var took = Stopwatch.GetElapsedTime(began);
        foreach (var slot in region.Writes)
            changed[slot] = true;
        Collect(rows[..count]);
        size.Note(count, turns, waiting[entry.Number].Count - before, took);
        return count;
    }

    private void Collect(ReadOnlySpan<int> rows)
    {
        memory.Read(layout.Station * layout.Stride + rows[0], stops.AsSpan(rows[0]..(rows[^1] + 1)));
        foreach (var row in rows)
        {
            if (!(stops[row] >= 0 && stops[row] < waiting.Count))
                throw device.Failure("run a kernel", new InvalidDataException("where a thread stopped is out of range"));
            waiting[(int)stops[row]].Add(row);
        }
    }

    private void Send(int row, Jump jump)
    {
        while (jump is Fork fork)
        {
            Download(fork.Slot);
            jump = Column(fork.Slot)[row] != 0 ? fork.Then : fork.Otherwise;
        }
        waiting[((Station)jump).Number].Add(row);
    }
}
