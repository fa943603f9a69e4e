using System.CommandLine;
using System.Globalization;
using System.Runtime.CompilerServices;
using Sweep.Gpu;
using Sweep.Kernels;
using Sweep.Kernels.Simd;
using Sweep.Pipeline;
using Sweep.Studies;

namespace Sweep.Cli;

/// <summary>The <c>--device</c> option, and the device that it names.</summary>
/// <remarks>Only methods that are never inlined mention the GPU's types, so that a CPU run does not load them.</remarks>
internal static class DeviceChoice
{
    public static readonly Option<string> Option = new("--device")
    {
        Description = "Where to compute: cpu, gpu, gpu:N as `sweep devices` lists it, or gpu-emulator. [default: cpu]",
        HelpName = "DEVICE",
        Validators =
        {
            result =>
            {
                if (result.Tokens is [{ Value: not ("cpu" or "gpu-emulator") } token] && CardOf(token.Value) is null)
                    result.AddError($"--device takes cpu, gpu, gpu:N with N from 0, or gpu-emulator, not '{token.Value}'.");
            },
        },
    };

    public static readonly Option<bool> Mix = new("--mix-devices")
    {
        Description = "Add to a run whose finished parts came from another kind of device.",
    };

    /// <summary>Opens the device for as many <paramref name="workers"/> as will use it at once.</summary>
    public static IDevice Open(ParseResult parsed, int workers = 1) =>
        parsed.GetValue(Option) is { } name and not "cpu"
            ? OpenGpu(name, Math.Min(workers, Backend.MostStreams)) : new SimdDevice();

    /// <summary>Compares a GPU with the CPU before a run writes anything.</summary>
    public static Backend Vouch(ParseResult parsed, IDevice device, Study study, CancellationToken cancellation)
    {
        if (device is not SimdDevice)
            CheckGpu(study, device, cancellation);
        return Backend.On(device) with { MayMix = parsed.GetValue(Mix) };
    }

    /// <summary>The words that give a submitted task the same device.</summary>
    public static string[] Words(ParseResult parsed)
    {
        string[] words = parsed.GetValue(Option) is { } device ? [Option.Name, device] : [];
        return parsed.GetValue(Mix) ? [.. words, Mix.Name] : words;
    }

    private static int? CardOf(string name) => name.Split(':') switch
    {
        ["gpu"] => 0,
        ["gpu", var number] when int.TryParse(number, NumberStyles.None, null, out var index) => index,
        _ => null,
    };

    [MethodImpl(MethodImplOptions.NoInlining)]
    private static IDevice OpenGpu(string name, int workers) =>
        CardOf(name) is { } index ? Gpus.Find().Open(index, workers) : Gpus.OpenEmulator(workers);

    [MethodImpl(MethodImplOptions.NoInlining)]
    private static void CheckGpu(Study study, IDevice device, CancellationToken cancellation) =>
        Preflight.Check(study, device, cancellation);
}
