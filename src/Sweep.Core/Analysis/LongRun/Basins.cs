using System.Runtime.InteropServices;

namespace Sweep.Analysis.LongRun;

/// <summary>
/// Groups each point's starts by the attractor that they reached. The unresolved starts are one group and the diverged
/// another, so the shares add up to 1, but neither counts as an attractor.
/// </summary>
internal sealed class Basins(RunResults results, OutcomePorts? outcome, int starts, Resolution resolution)
{
    // Two periods, and two fixed points, that differ by less than this share are one: far more than a solver's error.
    private const double SamePeriod = 1e-3, SamePoint = 1e-6;

    // A window samples an aperiodic attractor's bounds to well within this share of its swing.
    private const double SameBounds = 0.25;

    private readonly List<(int Run, int Size)> groups = [];

    // Where each point's groups end among the members.
    private readonly List<int> ends = [];

    /// <summary>For each point, the run that stands for it, and its number of attractors.</summary>
    public List<int> Reported { get; } = [];
    public List<double> Counts { get; } = [];

    /// <summary>For each group, the largest at each point first: its first run, and its share of the starts.</summary>
    public List<int> Members { get; } = [];
    public List<double> Shares { get; } = [];

    /// <summary>The first run of each group at a point.</summary>
    public ReadOnlySpan<int> MembersAt(int point) => starts == 1 ? CollectionsMarshal.AsSpan(Reported).Slice(point, 1)
        : CollectionsMarshal.AsSpan(Members)[(point == 0 ? 0 : ends[point - 1])..ends[point]];

    public void Group(int points)
    {
        Reported.Clear();
        Counts.Clear();
        Members.Clear();
        Shares.Clear();
        ends.Clear();
        for (var point = 0; point < points; point++)
        {
            if (starts == 1)
                Reported.Add(point);
            else
                GroupAt(point);
        }
    }

    private void GroupAt(int point)
    {
        groups.Clear();
        for (var run = point * starts; run < (point + 1) * starts; run++)
        {
            var k = 0;
            while (k < groups.Count && !Same(groups[k].Run, run))
                k++;
            if (k == groups.Count)
                groups.Add((run, 0));
            groups[k] = (groups[k].Run, groups[k].Size + 1);
        }
        groups.Sort(static (a, b) => (b.Size, a.Run).CompareTo((a.Size, b.Run)));
        var named = 0;
        foreach (var (run, size) in groups)
        {
            Members.Add(run);
            Shares.Add((double)size / starts);
            named += results[outcome!.Label][run] < (double)Attractor.Diverged ? 1 : 0;
        }
        Reported.Add(groups[0].Run);
        Counts.Add(named);
        ends.Add(Members.Count);
    }

    private bool Same(int a, int b)
    {
        double[] labels = results[outcome!.Label], periods = results[outcome.Period];
        var label = (Attractor)(int)labels[a];
        if (labels[a] != labels[b] || label >= Attractor.Diverged)
            return labels[a] == labels[b];
        foreach (var word in outcome.Survivors)
        {
            if (results[word][a] != results[word][b])
                return false;
        }
        if (label == Attractor.Cycle && Math.Abs(periods[a] - periods[b]) > SamePeriod * periods[a])
            return false;

        var n = outcome.Least.Length;
        double Size(int i) => Math.Max(Math.Abs(results[outcome.Least[i]][a]), Math.Abs(results[outcome.Greatest[i]][a]));
        double Apart(Kernels.Port port) => Math.Abs(results[port][a] - results[port][b]);
        // The coordinates after the variables are the cosines of angles.
        bool Survives(int i) => i >= outcome.RestState.Length
            || OutcomePorts.HasBit(results[outcome.Survivors[i / OutcomePorts.WordBits]][a], i);
        for (var i = 0; i < n; i++)
        {
            var (swing, next) = (results[outcome.Greatest[i]][a] - results[outcome.Least[i]][a], (i + 1) % n);
            // A cycle's signature is good to the solver's error; an aperiodic attractor is known only by a sample's bounds.
            var close = resolution.SameCycle;
            var same = !Survives(i) || label switch
            {
                Attractor.Cycle => Apart(outcome.Signature[i]) <= close * Size(i)
                    && (!Survives(next) || (Apart(outcome.Signature[n + i]) <= close * Size(i) * Size(next)
                        && Apart(outcome.Signature[2 * n + i]) <= close * Size(i) * Size(i) * Size(next))),
                _ => Math.Max(Apart(outcome.Least[i]), Apart(outcome.Greatest[i])) <= SameBounds * swing + SamePoint * Size(i),
            };
            if (!same)
                return false;
        }
        return true;
    }
}
