using System.Globalization;
using Sweep.Analysis.Rows;

namespace Sweep.Results;

/// <summary>The runs at each point of a model with noise, and how many of them have failed in all.</summary>
internal sealed record ReplicateCounts(long PerPoint, long Failed)
{
    /// <summary>Null for a study without replicates.</summary>
    public static ReplicateCounts? Of(Manifest manifest, ModelState state)
    {
        if (manifest.Identity.GetValueOrDefault("longrun/replicates") is not { } replicates)
            return null;

        // The column has a suffix if the study took its name, and comes after that one.
        var failed = state.Summary.Numbers.LastOrDefault(entry =>
            entry.Key.StartsWith(ResultColumns.FailedRuns, StringComparison.Ordinal)).Value;
        return new((long)double.Parse(replicates, CultureInfo.InvariantCulture),
            failed is { Count: > 0 } ? (long)Math.Round(failed.Mean * failed.Count) : 0);
    }
}
