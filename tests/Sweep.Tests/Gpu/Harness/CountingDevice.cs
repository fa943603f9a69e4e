using System.Reflection;
using Sweep.Gpu;

namespace Sweep.Tests.Gpu.Harness;

/// <summary>
/// The emulator, given work as a card of 108 multiprocessors would be, and counting it. The emulator's clock says nothing of a
/// card's, so time cuts no launch short, and the counts are the same on any machine.
/// </summary>
internal sealed class CountingDevice : GpuDevice
{
    private readonly List<MethodInfo> compiled = [];

    public CountingDevice(int cores = 1)
        : base(Emulator(cores), workers: 1, memory: 8L << 30) =>
        (Wave, BlockRows, LongestLaunch) = (108 * 64, 1 << 16, TimeSpan.MaxValue);

    public long Launches { get; private set; }
    public long Threads { get; private set; }
    public long MostTurns { get; private set; }
    public long LargestBuffer { get; private set; }

    /// <summary>The PTX of each region that some row has reached.</summary>
    public List<string> Modules() => compiled.ConvertAll(this.Ptx);

    public override Launcher Compile(MethodInfo method)
    {
        compiled.Add(method);
        var launch = base.Compile(method);
        return (stream, threads, memory, rows, turns) =>
        {
            (Launches, Threads) = (Launches + 1, Threads + threads.X);
            (MostTurns, LargestBuffer) = (Math.Max(MostTurns, turns), Math.Max(LargestBuffer, memory.LengthInBytes));
            launch(stream, threads, memory, rows, turns);
        };
    }
}
