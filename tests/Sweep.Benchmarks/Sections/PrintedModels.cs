using System.Text.RegularExpressions;

namespace Sweep.Benchmarks.Sections;

/// <summary>Unlike models from the literature, each against the C++ that `peers/lanes.py` prints from its study.</summary>
internal static partial class PrintedModels
{
    private const double LeastTarget = 0.95, MeanTarget = 1.25;

    // Both sides take the same steps and no model is chaotic, so only rounding parts them.
    private const double Tolerance = 1e-9;

    // The share of the rows on which the peer's number of lanes is chosen.
    private const double TrialShare = 1.0 / 16;

    private static readonly int[] LaneCounts = [8, 32];

    public static void AgainstCpp(Bench bench)
    {
        if (bench.Studies("models") is not [_, ..] studies)
            return;
        var speeds = new Speeds(bench, LeastTarget, MeanTarget);
        Bench.Table("Against printed C++", "Model", "Points", "Lanes", "C++ (s)", "Sweep (s)", "Speed", "Target");
        foreach (var (name, study) in studies)
        {
            var peers = LaneCounts.AsParallel().Select(lanes => (Lanes: lanes, Program: Build(bench, name, study, lanes))).ToList();
            var trialRows = GridCounts.Of(GridCounts.Scale(study, TrialShare))[0];
            var (lanes, program) = peers.MinBy(peer => bench.Repeat(() => bench.Run(peer.Program, trialRows)).Seconds);
            var (theirs, ours) = bench.Alternate(() => bench.Run(program), () => bench.Sweep(study));
            Race.Agree(name, Race.Number(theirs.Output), ours, new StoredPoints(bench.Results).FirstColumn("final"), Tolerance);
            Bench.Row([name, $"{Bench.Points(ours):N0}", $"{lanes}", .. speeds.Add(name, theirs, ours)]);
        }
        speeds.Summarise();
    }

    /// <summary>A compiler or C library that leaves the step scalar would make the race an empty one, so that is refused.</summary>
    private static string Build(Bench bench, string name, string study, int lanes)
    {
        var source = bench.Print("lanes.py", name, study, $"{lanes}");
        var report = source + ".report";
        var program = bench.Compile(source, "-ffast-math", $"-fopt-info-vec-optimized={report}");
        var lines = File.ReadAllLines(source);
        var first = Array.FindIndex(lines, line => line.Contains("for (int step", StringComparison.Ordinal));
        var last = Array.FindIndex(lines, line => line.Contains("double total", StringComparison.Ordinal));
        return VectorisedLine().Matches(File.ReadAllText(report)).Select(match => int.Parse(match.Groups[1].Value))
            .Any(line => line > first && line <= last) ? program
            : throw new InvalidOperationException($"{name}: g++ did not vectorise the peer's step. It needs glibc 2.35 or later.");
    }

    [GeneratedRegex(@":(\d+):\d+: optimized: loop vectorized")]
    private static partial Regex VectorisedLine();
}
