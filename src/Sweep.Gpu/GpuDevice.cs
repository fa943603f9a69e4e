using System.Reflection;
using ILGPU;
using ILGPU.Backends;
using ILGPU.Backends.EntryPoints;
using ILGPU.Backends.OpenCL;
using ILGPU.Runtime;
using ILGPU.Runtime.CPU;
using ILGPU.Runtime.Cuda;
using Sweep.Gpu.Lowering;
using IDevice = Sweep.Kernels.IDevice;
using Kernel = Sweep.Kernels.Kernel;

namespace Sweep.Gpu;

/// <summary>Queues a region on a stream, with a thread for each of the rows.</summary>
internal delegate void Launcher(
    AcceleratorStream stream, Index1D threads, ArrayView<double> memory, ArrayView<int> rows, int turns);

/// <summary>An ILGPU accelerator, with a point in each thread.</summary>
internal class GpuDevice : IDevice
{
    private const int GroupSize = 64;

    // ILGPU lets a kernel be rebuilt around other source, but does not expose the entry point that this takes.
    private static readonly PropertyInfo EntryPoint =
        typeof(CompiledKernel).GetProperty("EntryPoint", BindingFlags.NonPublic | BindingFlags.Instance)!;

    private readonly Context context;
    private readonly Lock compiling = new();
    private readonly long batchBytes;
    private long bytesCopied;

    /// <summary>Opens a device for as many <paramref name="workers"/> as will hold batches at once.</summary>
    public GpuDevice(Device device, int workers, long? memory = null)
    {
        var emulated = device is CPUDevice;
        (Kind, Description, BlockRows) =
            emulated ? ("gpu-emulator", "ILGPU's CPU accelerator", 1024) : ("gpu", Gpus.Describe(device), 1 << 16);
        Wave = device.NumMultiprocessors * (emulated ? 1 : GroupSize);
        context = Intrinsics.CreateContext();
        try
        {
            Accelerator = device switch
            {
                // A worker that waits for the GPU should leave its core to those that are writing files.
                CudaDevice cuda => cuda.CreateCudaAccelerator(context, CudaAcceleratorFlags.ScheduleBlockingSync),
                CPUDevice cpu => cpu.CreateCPUAccelerator(context, CPUAcceleratorMode.Parallel),
                _ => device.CreateAccelerator(context),
            };
            memory ??= Accelerator is CudaAccelerator card ? card.GetFreeMemory() : emulated ? 1L << 30 : device.MemorySize;
        }
        catch (Exception error) when (IsFailure(error))
        {
            context.Dispose();
            throw Failure("start", error);
        }
        // A worker has a batch for equilibria and one for the long run. Half of the memory is left to the driver.
        batchBytes = memory.Value / (4 * workers);
    }

    public string Kind { get; }
    public string Description { get; }
    public int BlockRows { get; protected init; }
    public Accelerator Accelerator { get; }

    /// <summary>The rows that give each multiprocessor one group of threads. Fewer would finish no sooner.</summary>
    public int Wave { get; protected init; }

    /// <summary>Far below a display's watchdog, which is 2 s, and short enough that a signal is soon heard.</summary>
    public TimeSpan LongestLaunch { get; protected init; } = TimeSpan.FromMilliseconds(200);

    /// <summary>To the device and from it, by all batches.</summary>
    public long BytesCopied => Interlocked.Read(ref bytesCopied);

    /// <summary>A group gets one thread, because the emulator makes a group's threads meet after each row.</summary>
    public static CPUDevice Emulator(int cores) => new(numThreadsPerWarp: 2, numWarpsPerMultiprocessor: 1, cores);

    public static bool IsFailure(Exception error) =>
        error is AcceleratorException or InternalCompilerException or NotSupportedException or TypeLoadException;

    public Kernels.IDeviceKernel Load(Kernel kernel, long rows) =>
        new GpuKernel(this, new(kernel, Math.Min(rows, BlockRows), batchBytes));

    /// <summary>Compiles and loads a method from <see cref="RegionEmitter"/>.</summary>
    public virtual Launcher Compile(MethodInfo method)
    {
        lock (compiling)
        {
            using var log = new DriverLog();
            try
            {
                return Build(method);
            }
            catch (Exception error) when (IsFailure(error))
            {
                throw Failure("compile a kernel", error, log.Lines);
            }
        }
    }

    public void NoteCopy(long bytes) => Interlocked.Add(ref bytesCopied, bytes);

    public MachineException Failure(string action, Exception error, string log = "") =>
        new($"The GPU ({Description}) failed to {action}: {error.GetBaseException().Message}{log}\n"
            + "Finished parts are kept. `sweep devices` lists the other devices.", error);

    public void Dispose()
    {
        Release(Accelerator);
        context.Dispose();
    }

    /// <summary>A device that has failed fails again as it is freed, which must not hide the first report.</summary>
    public static void Release(IDisposable? resource)
    {
        try
        {
            resource?.Dispose();
        }
        catch (AcceleratorException)
        {
        }
    }

    /// <summary>OpenCL C allows a compiler to fuse a product with a sum unless it is told not to.</summary>
    protected virtual string Amend(string source) => "#pragma OPENCL FP_CONTRACT OFF\n" + source;

    private Launcher Build(MethodInfo method)
    {
        var code = Accelerator.CompileKernel(EntryPointDescription.FromImplicitlyGroupedKernel(method));
        if (code is CLCompiledKernel text)
        {
            var entry = (SeparateViewEntryPoint)EntryPoint.GetValue(code)!;
            code = new CLCompiledKernel(context, entry, text.Info, Amend(text.Source), text.CVersion);
        }
        var group = Accelerator is CPUAccelerator ? 1 : Math.Min(GroupSize, Accelerator.MaxNumThreadsPerGroup);
        var kernel = Accelerator.LoadImplicitlyGroupedKernel(code, group);
        var launch = kernel.CreateLauncherDelegate<Launcher>();
        // An OpenCL kernel holds its arguments from when they are set until it is queued.
        return (stream, threads, memory, rows, turns) =>
        {
            lock (kernel)
                launch(stream, threads, memory, rows, turns);
        };
    }
}
