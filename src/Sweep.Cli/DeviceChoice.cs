using System.CommandLine;
using Sweep.Kernels;
using Sweep.Kernels.Simd;

namespace Sweep.Cli;

/// <summary>The <c>--device</c> option, and the device that it names.</summary>
internal static class DeviceChoice
{
    public static readonly Option<string> Option =
        new Option<string>("--device") { Description = "Where to compute. [default: cpu]" }.AcceptOnlyFromAmong("cpu");

    public static IDevice Open(ParseResult parsed) => new SimdDevice();

    /// <summary>The words that give a submitted task the same device.</summary>
    public static string[] Words(ParseResult parsed) => parsed.GetValue(Option) is { } device ? [Option.Name, device] : [];
}
