using System.Runtime.CompilerServices;
using Sweep.Analysis.Equilibria;
using Sweep.Analysis.Rows;

namespace Sweep.Analysis.Locating.Bifurcations;

/// <summary>Lists the equilibria at both points of each pair, screens the pairs, and follows those that are left.</summary>
internal sealed class BifurcationLocator : ILocator, IRestStates
{
    // A point on a bifurcation is moved back by this share of a step, which makes the crossing an ordinary one of the pair that
    // begins there. It is far enough to part a double root, and no simple fraction.
    private const double Nudge = 1.2345e-4;

    // Enough to place a change to the last few bits of a step.
    private const int Bisections = 44;

    // How many times over a step is cut between its crossings. Each time may bring a branch that lives between two of them.
    private const int Splits = 4;

    private readonly BifurcationMethod method;
    private readonly SweepAnalysis analysis;
    private readonly Vocabulary vocabulary = new();
    private readonly PointBatch points;
    private readonly PairScreen screen;
    private EquilibriumRows? search;
    private PairBifurcations? follower;
    private PairEnd[] firsts = [], seconds = [];

    public BifurcationLocator(BifurcationMethod method)
    {
        (this.method, analysis, screen) = (method, method.Analysis, new(method.Slopes));
        points = new(analysis.Sweep.Design);
    }

    /// <summary>No long run seeds this search, so that a row depends on its pair alone.</summary>
    public double RestState(int point, int index, int variable) => double.NaN;

    public void Dispose()
    {
        screen.Dispose();
        search?.Dispose();
        follower?.Dispose();
    }

    public void Locate(PairBatch pairs, Crossings found, CancellationToken cancellation)
    {
        if (firsts.Length < pairs.Count)
            (firsts, seconds) = (new PairEnd[pairs.Count], new PairEnd[pairs.Count]);
        StepOff(pairs, List(pairs, pairs.First, firsts, cancellation), firsts, cancellation);
        StepOff(pairs, List(pairs, pairs.Second, seconds, cancellation), seconds, cancellation);

        var along = 0;
        while (analysis.Sweep.Locate!.Along[along].Index != pairs.Along.Index)
            along++;
        foreach (var pair in screen.Suspects(pairs, along, firsts, seconds, cancellation))
        {
            foreach (var row in Between(pairs, pair, along, [firsts[pair], seconds[pair]], Splits, cancellation))
                found.Add(pairs, pair, row);
        }
    }

    // A branch that begins at one crossing and ends at the next is at neither point, so the search is run between crossings too.
    private List<Crossing> Between(PairBatch pairs, int pair, int along, PairEnd[] ends, int splits,
        CancellationToken cancellation)
    {
        follower ??= new(method);
        var axes = Array.ConvertAll(pairs.First.Axes, values => values[pair]);
        var rows = follower.Between(axes, along, ends, cancellation) ?? [Bisected(pairs, pair, ends, cancellation)];
        if (rows.Count < 2 || splits == 0)
            return rows;

        var (places, step) = (rows.ConvertAll(row => row.At), ends[1].At - ends[0].At);
        places.Sort((a, b) => Math.Sign(step) * a.CompareTo(b));
        List<PairEnd> stops = [ends[0]];
        for (var k = 1; k < places.Count; k++)
        {
            var middle = 0.5 * (places[k - 1] + places[k]);
            if ((places[k] - places[k - 1]) / step > Nudge
                && Search(pairs, [pair], [middle], cancellation)[0] is { Applies: true, IsMarginal: false } listing)
                stops.Add(new(middle, listing));
        }

        stops.Add(ends[1]);
        if (stops.Count > 2)
            rows.Clear();
        for (var k = 1; stops.Count > 2 && k < stops.Count; k++)
            rows.AddRange(Between(pairs, pair, along, [stops[k - 1], stops[k]], splits - 1, cancellation));
        return rows;
    }

    // Fills in one end of each pair, and gives the pairs in which that end may be on a bifurcation.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private List<int> List(PairBatch pairs, PointBatch side, PairEnd[] ends, CancellationToken cancellation)
    {
        List<int> marginal = [];
        (long First, Census? Census) range = default;
        var (indices, values) = (side.Indices, side.Axes[pairs.Along.Index]);
        for (var pair = 0; pair < pairs.Count; pair++)
        {
            if (range.Census is null || indices[pair] >= range.First + range.Census.Points)
                range = analysis.Censuses!.Find(indices[pair])
                    ?? SearchFrom(indices[pair], indices[pairs.Count - 1], cancellation);
            ends[pair] = new(values[pair], range.Census![(int)(indices[pair] - range.First)]);
            if (ends[pair].Equilibria.IsMarginal)
                marginal.Add(pair);
        }

        return marginal;
    }

    private (long First, Census Census) SearchFrom(long first, long last, CancellationToken cancellation)
    {
        points.Take(first, (int)Math.Min(last - first + 1, analysis.BlockPoints));
        var census = Search(cancellation);
        analysis.Censuses!.Add(first, census);
        return (first, census);
    }

    private Census Search(CancellationToken cancellation)
    {
        search ??= new(analysis.Equilibria!, vocabulary);
        search.Find(points.Axes, [.. Enumerable.Range(0, points.Count)], this, cancellation);
        return new(search, analysis.Equilibria!.Ports, vocabulary, points.Count);
    }

    // The equilibria of some pairs' lines, each at a value of the axis.
    private Census Search(PairBatch pairs, List<int> chosen, double[] values, CancellationToken cancellation)
    {
        points.Resize(chosen.Count);
        for (var row = 0; row < chosen.Count; row++)
        {
            points.Set(row, pairs.First, chosen[row]);
            points.Axes[pairs.Along.Index][row] = values[row];
        }

        return Search(cancellation);
    }

    // The ends of a line move outwards, to take in a crossing on them, unless the parameter's bounds forbid it.
    private void StepOff(PairBatch pairs, List<int> marginal, PairEnd[] ends, CancellationToken cancellation)
    {
        if (marginal.Count == 0)
            return;
        var parameter = analysis.Sweep.Model.Parameters.FirstOrDefault(each => each.Name == pairs.Along.Axis.Name);
        parameter = parameter is null ? null : parameter with { Whole = false };
        foreach (var way in (int[])[1, -1])
        {
            double Nudged(int pair) => ends[pair].At
                + way * (ends == seconds && pairs.EndsLine(pair) ? Nudge : -Nudge) * (pairs.To(pair) - pairs.From(pair));
            double[] values = [.. marginal.Select(Nudged)];
            var census = Search(pairs, marginal, values, cancellation);
            List<int> forbidden = [];
            for (var row = 0; row < values.Length; row++)
            {
                if (census[row].Applies && parameter?.Allows(values[row]) != false)
                    ends[marginal[row]] = new(values[row], census[row]);
                else
                    forbidden.Add(marginal[row]);
            }

            if (forbidden.Count == 0)
                return;
            marginal = forbidden;
        }
    }

    // A change that no branch accounts for is placed by the search alone.
    private Crossing Bisected(PairBatch pairs, int pair, PairEnd[] ends, CancellationToken cancellation)
    {
        var (same, other) = (ends[0].At, ends[1].At);
        for (var k = 0; k < Bisections; k++)
        {
            var middle = 0.5 * (same + other);
            var differs = PairBifurcations.Differ(ends[0], new(middle, Search(pairs, [pair], [middle], cancellation)[0]));
            (same, other) = differs ? (same, middle) : (middle, other);
        }

        return new(BoundaryType.Unidentified, 0.5 * (same + other));
    }
}
