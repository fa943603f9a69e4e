using System.Globalization;

namespace Sweep.Benchmarks.Sections;

/// <summary>
/// The stiff solver against SUNDIALS CVODE. Tolerances mean different things to each, so they are matched by error.
/// </summary>
internal static class Stiff
{
    public static void AgainstCvode(Bench bench)
    {
        var cvode = bench.Compile("stiff.cpp", "-lsundials_cvode", "-lsundials_nvecserial");
        double[] Peer(double rtol) =>
            [.. bench.Run(cvode, "12", "12", $"{rtol}").Output.Split('\n', StringSplitOptions.RemoveEmptyEntries)
            .Select(line => double.Parse(line, CultureInfo.InvariantCulture))];
        var exact = Peer(1e-13);
        double Error(IEnumerable<double> found) =>
            Math.Sqrt(found.Zip(exact, (value, truth) => Math.Pow(value / truth - 1, 2)).Sum() / exact.Length);

        bench.Sweep(bench.Workload("stiff", 12, 12));
        var ourError = Error(new StoredPoints(bench.Results).Numbers("final_y1"));
        // The peer keeps the last tolerance at which it is still the less accurate.
        var tolerance = 1e-3;
        while (tolerance > 1e-12 && Error(Peer(tolerance / 2)) > ourError)
            tolerance /= 2;

        var study = bench.Workload("stiff");
        var (peer, ours) =
            bench.Alternate(() => bench.Run(cvode, [.. GridCounts.Of(study), $"{tolerance}"]), () => bench.Sweep(study));
        Bench.Table("Stiff solver against CVODE", "Points", "CVODE's error", "Sweep's error", "CVODE (s)", "Sweep (s)", "Speed",
            "Target");
        Bench.Row($"{Bench.Points(ours):N0}", $"{Error(Peer(tolerance)):0.0e0}", $"{ourError:0.0e0}", $"{peer.Seconds:F2}",
            $"{ours.Seconds:F2}",
            $"{peer.Seconds / ours.Seconds:F1}x", bench.Target("3x", peer.Seconds >= 3 * ours.Seconds && ourError < 1e-5));
    }
}
