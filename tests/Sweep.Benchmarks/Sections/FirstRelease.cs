using System.Formats.Tar;
using Sweep.Models;

namespace Sweep.Benchmarks.Sections;

/// <summary>The default analysis, as a user runs it, against the first release's in the same run.</summary>
internal static class FirstRelease
{
    private const string Commit = "a79d10c", Unresolved = "unresolved";
    private const double FlowTarget = 3, MapTarget = 1;

    // The versions judge differently beside a bifurcation, and a chaotic orbit's mean depends on its rounding.
    private const double LeastAgreement = 0.97, MeanTolerance = 1e-3;

    public static void AgainstDefaultAnalysis(Bench bench)
    {
        if (bench.Studies("default") is not [_, ..] studies)
            return;
        var release = bench.Release ?? Build(bench);
        Bench.Table($"The default analysis against release {Commit}",
            "Model", "Kind", "Points", "Rows that agree", "Release (s)", "Sweep (s)", "Speed", "Target");
        foreach (var (name, study) in studies)
        {
            var results = bench.Scratch("release-results");
            var (theirs, ours) = bench.Alternate(() => bench.Sweep(release, study, results), () => bench.Sweep(study));
            var points = new StoredPoints(bench.Results);
            var agreement = Agreement(new StoredPoints(results), points);
            if (!(agreement >= LeastAgreement))
                throw new InvalidOperationException($"{name}: only {agreement:P1} of the rows agree with release {Commit}'s.");
            var (speed, target) = (theirs.Seconds / ours.Seconds, points.Kind == ModelKind.Map ? MapTarget : FlowTarget);
            Bench.Row(name, $"{points.Kind}".ToLowerInvariant(), $"{Bench.Points(ours):N0}", $"{100 * agreement:F1}%", $"{theirs.Seconds:F2}",
                $"{ours.Seconds:F2}", $"{speed:F2}x", bench.Target($"{target}x", speed >= target));
        }
    }

    /// <summary>Of the points that the release labelled, the share with the same label and, unless chaotic, the same mean.</summary>
    private static double Agreement(StoredPoints release, StoredPoints ours)
    {
        var column = ours.FirstColumn("mean");
        var (theirLabels, ourLabels) = (release.Labels("attractor"), ours.Labels("attractor"));
        var (theirMeans, ourMeans) = (release.Numbers(column), ours.Numbers(column));
        var allowed = MeanTolerance * theirMeans.Average(Math.Abs);
        bool Agrees(int point) => ourLabels[point] == theirLabels[point]
            && (ourLabels[point] == "chaotic" || Math.Abs(ourMeans[point] - theirMeans[point]) <= allowed);
        var labelled = Enumerable.Range(0, theirLabels.Length).Where(point => theirLabels[point] != Unresolved).ToList();
        return ourLabels.Length == theirLabels.Length ? labelled.Count(Agrees) / (double)labelled.Count : 0;
    }

    private static string Build(Bench bench)
    {
        var (archive, source) = (bench.Scratch("release.tar"), Directory.CreateDirectory(bench.Scratch("release-source")).FullName);
        try
        {
            bench.Run("git", "-C", bench.Root, "archive", "--output", archive, Commit);
        }
        catch (InvalidOperationException failure)
        {
            throw new InvalidOperationException($"Git cannot give commit {Commit} from this checkout. If it is a shallow clone, run "
                + $"`git fetch --unshallow`; or name a build of that release with --release.\n{failure.Message}", failure);
        }
        TarFile.ExtractToDirectory(archive, source, overwriteFiles: false);
        return bench.Publish(source, "release");
    }
}
