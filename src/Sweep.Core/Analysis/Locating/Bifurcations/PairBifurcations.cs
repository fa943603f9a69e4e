namespace Sweep.Analysis.Locating.Bifurcations;

/// <summary>
/// Follows every equilibrium of a pair of points, and makes one row of each change however many branches saw it.
/// </summary>
internal sealed class PairBifurcations : IDisposable
{
    // Distances in the metric within which two events are one. A branch that ends at a singular point places it less well.
    private const double Same = 1e-6, SameJunction = 1e-3;

    private readonly BranchSystem system;
    private readonly BranchSpectrum spectrum;
    private readonly NormalForm normalForm;
    private readonly ArcCrossings crossings;

    public PairBifurcations(BifurcationMethod method)
    {
        system = new(method);
        (spectrum, normalForm) = (new(method, system), new(method, system));
        crossings = new(system, spectrum, normalForm);
    }

    public void Dispose()
    {
        system.Dispose();
        spectrum.Dispose();
        normalForm.Dispose();
    }

    /// <summary>Whether two points differ in their number of equilibria, or in their known unstable eigenvalues.</summary>
    public static bool Differ(PairEnd first, PairEnd second)
    {
        static double Unstable(PairEnd end) => Enumerable.Range(0, end.Equilibria.Count).Sum(end.Equilibria.Unstable);
        return first.Equilibria.Count != second.Equilibria.Count || Math.Abs(Unstable(first) - Unstable(second)) > 0;
    }

    /// <summary>The rows, or null if the points differ and no branch says why.</summary>
    public List<Crossing>? Between(double[] axes, int along, PairEnd[] ends, CancellationToken cancellation)
    {
        system.Enter(axes, along, ends[0].At, ends[1].At);
        bool[][] reached = [new bool[ends[0].Equilibria.Count], new bool[ends[1].Equilibria.Count]];
        var (reports, explained) = (new List<Testimony>(), false);
        for (var end = 0; end < ends.Length; end++)
        {
            for (var rank = 0; rank < reached[end].Length; rank++)
            {
                if (reached[end][rank])
                    continue;
                var branch = new Continuation(system, spectrum, crossings, ends);
                branch.Follow(end, rank, cancellation);
                if (branch.Arrival is var (far, other))
                    reached[far][other] = true;
                explained |= branch.Unlisted;
                foreach (var seen in branch.Seen)
                    reports.Add(new(seen, branch, ulong.PopCount(system.Face), system.MetricAt(seen.Y),
                        Row(seen, ends[end], rank)));
            }
        }

        // A branch that is lost where nothing else changes is a failure to follow it, and no bifurcation.
        var differ = Differ(ends[0], ends[1]);
        reports.RemoveAll(report => report.Seen.Witness == Witness.Lost && !differ);
        return reports.Count == 0 && differ && !explained ? null : Merged(reports);
    }

    private Crossing Row(BranchEvent seen, PairEnd end, int rank) => new(seen.Type, seen.Y[^1] + 0.0)
    {
        Name = end.Equilibria.Name(rank),
        State = seen.Witness == Witness.Escape ? null : system.Listed(seen.Y),
        Frequency = seen.Frequency,
        Criticality = seen.Criticality,
    };

    // Those who know most come first, and of them the branch on the smallest face, which is regular there.
    private List<Crossing> Merged(List<Testimony> reports)
    {
        List<Testimony> kept = [];
        foreach (var report in reports.OrderBy(report => (int)report.Seen.Witness * 128 + (int)report.Present))
        {
            var same = kept.FindAll(earlier => AreOne(earlier, report));
            var junction = report.Seen.Witness == Witness.Junction;

            // Where the normal form is degenerate, the shape of the branch that ends there tells the type.
            foreach (var earlier in same.Where(earlier => junction && earlier.Seen.Witness == Witness.BranchPoint))
                earlier.Row = earlier.Row.Type == BoundaryType.Unidentified
                    ? earlier.Row with { Type = report.Seen.Type } : earlier.Row;
            if (same.Count > 0)
                continue;

            // A turn is taken for a pitchfork only if a branch is seen to pass through it.
            if (junction && report.Seen.Type == BoundaryType.Pitchfork)
                report.Row = report.Row with { Type = BoundaryType.Unidentified };
            kept.Add(report);
        }

        return kept.ConvertAll(report => report.Row);
    }

    private bool AreOne(Testimony earlier, Testimony later)
    {
        var (a, b) = (earlier.Seen, later.Seen);
        if (a.Witness == Witness.Escape)
            return Math.Abs(a.Y[^1] - b.Y[^1]) < Same * earlier.Metric[a.Y.Length - 1];
        var distance = Math.Min(system.Distance(a.Y, b.Y, earlier.Metric), system.Distance(a.Y, b.Y, later.Metric));
        if (b.Witness is Witness.Junction or Witness.Lost)
            return distance < SameJunction
                && a.Type is not (BoundaryType.Hopf or BoundaryType.Flip or BoundaryType.NeimarkSacker);

        // Eigenvalues that cross together on one branch each have a row.
        var alike = a.Witness == b.Witness && (a.Type == b.Type || a.Witness == Witness.BranchPoint);
        return (earlier.Branch != later.Branch || a.IsSimple) && alike && distance < Same
            && !(Math.Abs(a.Frequency - b.Frequency) > Same * a.Frequency);
    }

    /// <summary>An event, with the number of variables present on its branch.</summary>
    private sealed record Testimony(BranchEvent Seen, Continuation Branch, ulong Present, Metric Metric, Crossing Row)
    {
        public Crossing Row { get; set; } = Row;
    }
}
