using System.Runtime.InteropServices;
using System.Runtime.Loader;
using ILGPU.Backends.OpenCL;
using ILGPU.Runtime;
using ILGPU.Runtime.Cuda;
using ILGPU.Runtime.OpenCL;
using IDevice = Sweep.Kernels.IDevice;

namespace Sweep.Gpu;

/// <summary>A card that can be used. <paramref name="Interface"/> is CUDA or OpenCL.</summary>
internal sealed record Card(string Name, string Interface, long MemoryBytes);

/// <summary>This machine's GPUs, CUDA's first, and the reasons for any that are missing, which ILGPU keeps to itself.</summary>
internal sealed class Gpus
{
    private const string VisibleDevices = "CUDA_VISIBLE_DEVICES";

    private readonly List<Device> devices = [];
    private readonly List<string> notes = [];

    // ILGPU asks for libcuda.so and libOpenCL.so, which come only with the development packages.
    static Gpus() => AssemblyLoadContext.Default.ResolvingUnmanagedDll +=
        (assembly, name) => assembly == typeof(Device).Assembly ? Library(name) : 0;

    private Gpus()
    {
    }

    public IReadOnlyList<Card> Cards =>
        devices.ConvertAll(device => new Card(device.Name.Trim(), Interface(device), device.MemorySize));
    public IReadOnlyList<string> Notes => notes;

    public static Gpus Find()
    {
        var found = new Gpus();
        found.Look("CUDA", found.FindCuda);
        found.Look("OpenCL", found.FindOpenCL);
        return found;
    }

    public static IDevice OpenEmulator(int workers) => new GpuDevice(GpuDevice.Emulator(workers), workers);

    public static string Describe(Device device) => $"{device.Name.Trim()}, {Interface(device)}";

    /// <summary>Every device that OpenCL offers, usable or not.</summary>
    public static IEnumerable<CLDevice> OpenCLDevices() => CLDevice.GetDevices(_ => true).Cast<CLDevice>();

    public IDevice Open(int index, int workers)
    {
        if (index < devices.Count)
            return new GpuDevice(devices[index], workers);
        var lines = devices.Select((device, i) => $"gpu:{i} is {Describe(device)}.").Concat(notes);
        throw new MachineException((devices.Count == 0 ? "No GPU was found." : $"There is no gpu:{index}.")
            + string.Concat(lines.Select(line => "\n  " + line)) + "\nNothing was computed. --device cpu needs no GPU.");
    }

    private static string Interface(Device device) => device is CudaDevice ? "CUDA" : "OpenCL";

    private static string[] Files(string library) => (library.ToUpperInvariant(), OperatingSystem.IsWindows()) switch
    {
        ("CUDA" or "NVCUDA", true) => ["nvcuda.dll"],
        ("CUDA", false) => ["libcuda.so.1", "libcuda.so", "/usr/lib/wsl/lib/libcuda.so.1"],
        ("OPENCL", true) => ["OpenCL.dll"],
        ("OPENCL", false) => ["libOpenCL.so.1", "libOpenCL.so"],
        _ => [],
    };

    private static nint Library(string name) =>
        Files(name).Select(file => NativeLibrary.TryLoad(file, out var handle) ? handle : 0).FirstOrDefault(found => found != 0);

    private static T Cuda<T>(string function) =>
        Marshal.GetDelegateForFunctionPointer<T>(NativeLibrary.GetExport(Library("CUDA"), function));

    private void Look(string library, Func<IEnumerable<string>> find)
    {
        try
        {
            var reasons = Library(library) == 0 ? [$"no driver is installed ({Files(library)[0]} cannot be loaded)"] : find();
            notes.AddRange(reasons.Select(reason => $"{library}: {reason}."));
        }
        catch (Exception error) when (GpuDevice.IsFailure(error) || error is TypeInitializationException)
        {
            notes.Add($"{library}: {error.GetBaseException().Message}");
        }
    }

    private IEnumerable<string> FindCuda()
    {
        var visible = Environment.GetEnvironmentVariable(VisibleDevices);
        var setting = visible is null ? "" : $"; {VisibleDevices} is '{visible}'";
        var start = Cuda<CudaStart>("cuInit")(0);
        if (start != CudaError.CUDA_SUCCESS)
        {
            Cuda<CudaExplain>("cuGetErrorString")(start, out var text);
            var cause = $"error {(int)start}: {Marshal.PtrToStringUTF8(text) ?? start.ToString()}";
            yield return start == CudaError.CUDA_ERROR_NO_DEVICE ? $"the driver sees no card{setting}"
                : $"the driver did not start ({cause}){setting}";
            yield break;
        }
        var cards = CudaDevice.GetDevices(_ => true).Cast<CudaDevice>().ToList();
        CudaAPI.CurrentAPI.GetDeviceCount(out var count);
        if (cards.Count < count || count == 0)
            yield return $"the driver sees {count} cards, of which ILGPU can read {cards.Count}{setting}";
        foreach (var card in cards)
        {
            if (card.InstructionSet is null)
                yield return $"{card.Name} needs a newer driver than version {card.DriverVersion}";
            else
                devices.Add(card);
        }
    }

    private IEnumerable<string> FindOpenCL()
    {
        var offered = OpenCLDevices().ToList();
        if (offered.Count == 0)
            yield return "no installed driver offers a device";
        foreach (var device in offered)
        {
            var fault = device switch
            {
                _ when device.DeviceType.HasFlag(CLDeviceType.CL_DEVICE_TYPE_CPU) => "is a CPU, not a GPU",
                // Listing it twice would also get round CUDA_VISIBLE_DEVICES.
                { Vendor: CLDeviceVendor.Nvidia } => "is used only through CUDA",
                { Capabilities.Float64: false } => "has no double precision",
                _ when device.CLStdVersion < CLBackend.MinimumVersion || !device.Capabilities.GenericAddressSpace =>
                    "lacks OpenCL 2.0's generic address space, which ILGPU needs",
                _ => null,
            };
            if (fault is null)
                devices.Add(device);
            else
                yield return $"{device.Name.Trim()} {fault}";
        }
    }

    private delegate CudaError CudaStart(int flags);

    private delegate CudaError CudaExplain(CudaError error, out nint text);
}
