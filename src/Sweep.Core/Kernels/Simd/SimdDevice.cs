using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace Sweep.Kernels.Simd;

/// <summary>This machine's cores, with a point in each lane of a vector.</summary>
internal sealed class SimdDevice : IDevice
{
    /// <summary>The environment variable that forces a width. One that the processor lacks is emulated, slowly.</summary>
    public const string WidthSwitch = "SWEEP_VECTOR_BITS";

    private readonly VectorIsa isa;

    /// <summary><paramref name="portable"/> avoids x86's own instructions, and so runs the IL that Arm gets.</summary>
    public SimdDevice(int? vectorBits = null, bool portable = false)
    {
        VectorBits = vectorBits ?? Environment.GetEnvironmentVariable(WidthSwitch) switch
        {
            null or "" => NativeBits,
            "128" => 128,
            "256" => 256,
            "512" => 512,
            var other => throw new InputException(
                new InputError(new(WidthSwitch, 0, 0), $"'{other}' is not a vector width.", "Use 128, 256 or 512.")),
        };
        isa = new(VectorBits, portable);
    }

    public static int NativeBits => Avx512F.IsSupported ? 512 : Vector256.IsHardwareAccelerated ? 256 : 128;
    public int VectorBits { get; }

    /// <summary>Whether segments are interpreted until they are worth compiling. Null leaves it to each kernel's size.</summary>
    public bool? Interprets { get; init; }
    public int BlockRows => 2 * SimdKernel.MostRows;
    public string Kind => "cpu";
    public string Description => $"{RuntimeInformation.ProcessArchitecture} CPU, {VectorBits}-bit vectors";

    public IDeviceKernel Load(Kernel kernel, long rows) => new SimdKernel(kernel, isa, rows, Interprets);

    public void Dispose()
    {
    }
}
