using Sweep.Kernels;
using Sweep.Kernels.Simd;

namespace Sweep.Tests.Kernels;

internal static class Recorded
{
    /// <summary>Each width, with x86's own instructions and with the portable ones that Arm gets; and the interpreter.</summary>
    public static IEnumerable<SimdDevice> Devices =>
        (from bits in new[] { 512, 256, 128 } from portable in new[] { false, true } select new SimdDevice(bits, portable))
        .Append(new() { Interprets = true });

    /// <summary>Runs a function of some columns as a kernel.</summary>
    public static double[] Run(IDevice device, Func<Real[], Real> function, params double[][] columns)
    {
        var (kernel, (inputs, output)) = Kernel.Record(() =>
        {
            var arguments = columns.Select(_ => Control.Input()).ToArray();
            return (arguments, Control.Output(function([.. arguments.Select(argument => argument.Value)])));
        });
        var results = new double[columns[0].Length];
        using var code = device.Load(kernel, results.Length);
        using var batch = code.CreateBatch();
        for (var first = 0; first < results.Length; first += batch.Capacity)
        {
            var rows = Math.Min(batch.Capacity, results.Length - first);
            for (var i = 0; i < columns.Length; i++)
                columns[i].AsSpan(first, rows).CopyTo(batch[inputs[i].Port]);
            batch.Run(rows);
            batch[output][..rows].CopyTo(results.AsSpan(first));
        }
        return results;
    }
}
