using Sweep.Analysis.Rows;
using Sweep.Studies;

namespace Sweep.Analysis.Locating;

/// <summary>
/// Bisects a step of the grid at whose ends a condition differs. The condition is true, false or undecided, so it finds both
/// where the first end's state stops and where the second's begins. Bisection needs no continuity, which a risk lacks.
/// </summary>
internal sealed class EdgeSearch : Narrowing
{
    // Where a condition stops being decided is no exact place, and undecided points are the costliest.
    private const int UndecidedHalvings = 24;

    // Once both ends are within the column's own error of the threshold, these leave 1/256 of that doubt.
    private const int DoubtfulHalvings = 8;

    private readonly Stretch step;
    private readonly Axis axis;
    private readonly bool drawsStarts;

    public EdgeSearch(PairBatch pairs, int pair, int subject, PointValue first, PointValue second, bool drawsStarts)
        : base(pair, subject)
    {
        (axis, this.drawsStarts) = (pairs.Along.Axis, drawsStarts);
        step = new(pairs.From(pair), pairs.To(pair), axis.Scale);
        (Known[step.From], Known[step.To]) = (first, second);
    }

    public List<(BoundaryType Type, double At)> Found { get; } = [];

    public override IEnumerable<Stretch[]> Steps()
    {
        Change stops = new(step), begins = new(step);

        // The two ask for the same stretches, until a third state parts them.
        List<IEnumerator<Stretch>> going =
            [Bisect(stops, fromFirst: true).GetEnumerator(), Bisect(begins, fromFirst: false).GetEnumerator()];
        while ((going = going.FindAll(bisection => bisection.MoveNext())).Count > 0)
            yield return [.. going.Select(bisection => bisection.Current).Distinct()];
        foreach (var wanted in (stops.Within == begins.Within ? [stops] : new[] { stops, begins }).SelectMany(Name))
            yield return [wanted];

        // The two sides of one narrow gap.
        if (Found is [(BoundaryType.Edge, var near), (BoundaryType.Edge, var far)] && Math.Abs(far - near) <= stops.Close)
        {
            Found.Clear();
            Found.Add((BoundaryType.Edge, near / 2 + far / 2));
        }
    }

    private bool? Holds(double at) => Known[at].Holds;

    private IEnumerable<Stretch> Bisect(Change change, bool fromFirst)
    {
        var kept = Holds(fromFirst ? step.From : step.To);
        for (var (halvings, doubtful) = (0, 0); halvings < MostHalvings && change.Within.CanHalve; halvings++)
        {
            var within = change.Within;
            var (from, to) = (Known[within.From], Known[within.To]);
            var decided = from.Holds is not null && to.Holds is not null;
            if (decided ? from.Error > 0 && to.Error > 0 && doubtful++ == DoubtfulHalvings : halvings >= UndecidedHalvings)
                yield break;
            yield return within;
            change.Within = Holds(within.Middle) == kept == fromFirst ? within.SecondHalf : within.FirstHalf;
            if (halvings < CloseHalvings)
                change.Close = change.Within.Width;
        }
    }

    private IEnumerable<Stretch> Name(Change change)
    {
        var (from, to) = (change.Within.From, change.Within.To);
        if (Holds(from) is { } before && Holds(to) is not null)
        {
            // Each point of the grid draws its own starts, so the change may be the second point's luck.
            if (drawsStarts && to == step.To)
            {
                var own = Known[to];
                Known.Remove(to);
                yield return Only(to);
                var lucky = Holds(to) != own.Holds;
                Known[to] = own;
                if (lucky)
                {
                    Found.Add((BoundaryType.Unidentified, to));
                    yield break;
                }
            }

            Found.Add((BoundaryType.Edge, before ? from : to));
            yield break;
        }

        // Stability is undecided on its very boundary, and a ratio at one point. Such a gap is narrow, and can be seen across.
        var (decided, gap) = Holds(from) is null ? (to, from) : (from, to);
        var beyond = Math.Clamp(gap + Math.CopySign(change.Close, gap - decided), axis.Least, axis.Greatest);
        yield return Only(beyond);
        var nextPairs = gap == to && Holds(step.To) is null && Math.Abs(step.To - gap) <= change.Close;
        if (Holds(beyond) is null)
            Found.Add((BoundaryType.Unidentified, decided));
        else if (Holds(beyond) != Holds(decided) && !nextPairs)
            Found.Add((BoundaryType.Edge, gap));
    }

    private Stretch Only(double at) => step with { From = at, To = at };

    private sealed class Change(Stretch step)
    {
        public Stretch Within { get; set; } = step;

        /// <summary>The widest gap here that still makes a crisp edge.</summary>
        public double Close { get; set; } = step.Width;
    }
}
