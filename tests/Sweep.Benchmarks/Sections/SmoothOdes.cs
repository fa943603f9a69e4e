using System.Runtime.InteropServices;

namespace Sweep.Benchmarks.Sections;

/// <summary>
/// Smooth odes against the Taylor integrator that `peers/taylor.py` prints. A tolerance means different things to each side, so
/// Sweep gets the loosest `rtol` at which it is no less accurate than the peer.
/// </summary>
internal static class SmoothOdes
{
    private const double LeastTarget = 0.85, MeanTarget = 1.1;
    private const double ReferenceTolerance = 1e-15;

    // Errors are measured on a square grid of this side, over the study's own ranges.
    private const int Side = 16;

    // The search for rtol spans these multiples of the peer's tolerance, and its halvings leave a gap of 13%.
    private const double Tightest = 1e-4, Loosest = 1e3;
    private const int Halvings = 7;

    // The means on the whole grid may differ by this many of the peer's errors, since a few points are far worse than the rest.
    private const double ErrorsInMean = 10;

    private static readonly double[] Tolerances = [1e-8, 1e-11];

    public static void AgainstTaylor(Bench bench)
    {
        if (bench.Studies("smooth") is not [_, ..] studies)
            return;
        var references = studies.AsParallel().AsOrdered()
            .Select(entry => Finals(bench, Build(bench, entry.Name, entry.Study, ReferenceTolerance))).ToList();
        foreach (var tolerance in Tolerances)
        {
            var peers = studies.AsParallel().AsOrdered().Select(entry => Build(bench, entry.Name, entry.Study, tolerance)).ToList();
            var speeds = new Speeds(bench, LeastTarget, MeanTarget);
            Bench.Table($"Against Taylor series at a tolerance of {tolerance:0e0}, at equal error",
                "Model", "Points", "C++'s error", "Sweep's error", "Sweep's rtol", "C++ (s)", "Sweep (s)", "Speed", "Target");
            foreach (var ((name, study), peer, exact) in studies.Zip(peers, references))
            {
                var theirError = Error(Finals(bench, peer), exact);
                var (rtol, ourError) = LoosestRtol(rtol => Error(Finals(bench, study, rtol), exact), theirError, tolerance);
                var (theirs, ours) =
                    bench.Alternate(() => bench.Run(peer, GridCounts.Of(study)), () => bench.Sweep(WithRtol(study, rtol)));
                var mean = Race.Number(theirs.Output);
                Race.Agree(name, mean, ours, new StoredPoints(bench.Results).FirstColumn("final"),
                    ErrorsInMean * theirError / Math.Abs(mean));
                Bench.Row([name, $"{Bench.Points(ours):N0}", $"{theirError:0.0e0}",
                    bench.Target($"{ourError:0.0e0}", ourError <= theirError), $"{rtol:0.0e0}", .. speeds.Add(name, theirs, ours)]);
            }
            speeds.Summarise();
        }
    }

    /// <summary>Bisects the logarithm. If no rtol is accurate enough, it gives the tightest that it tried.</summary>
    private static (double Rtol, double Error) LoosestRtol(Func<double, double> errorAt, double allowed, double tolerance)
    {
        var (tight, loose) = (tolerance * Tightest, tolerance * Loosest);
        List<(double Rtol, double Error)> tried = [];
        for (var halving = 0; halving < Halvings; halving++)
        {
            var middle = Math.Sqrt(tight * loose);
            tried.Add((middle, errorAt(middle)));
            (tight, loose) = tried[^1].Error <= allowed ? (middle, loose) : (tight, middle);
        }
        return tried.LastOrDefault(trial => trial.Error <= allowed, tried[^1]);
    }

    /// <summary>The upper decile, which neither the points that rest nor a few sensitive ones decide.</summary>
    private static double Error(double[] found, double[] exact) =>
        found.Length != exact.Length || !found.All(double.IsFinite) ? double.PositiveInfinity
            : found.Zip(exact, (value, truth) => Math.Abs(value - truth)).Order().ElementAt(exact.Length * 9 / 10);

    private static string Build(Bench bench, string name, string study, double tolerance) =>
        bench.Compile(bench.Print("taylor.py", name, study, $"{tolerance:0e0}"), "-ffast-math", "-Wno-psabi");

    private static double[] Finals(Bench bench, string peer)
    {
        bench.Run(peer, $"{Side}", $"{Side}", peer + ".finals");
        return MemoryMarshal.Cast<byte, double>(File.ReadAllBytes(peer + ".finals")).ToArray();
    }

    private static double[] Finals(Bench bench, string study, double rtol)
    {
        bench.Sweep(GridCounts.Replace(WithRtol(study, rtol), Side, Side));
        var points = new StoredPoints(bench.Results);
        return points.Numbers(points.FirstColumn("final"));
    }

    private static string WithRtol(string study, double rtol) => study.Replace("rtol: 1e-8", $"rtol: {rtol}", StringComparison.Ordinal);
}
