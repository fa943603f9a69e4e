using Sweep.Analysis.Solvers;
using Sweep.Expressions;
using Sweep.Kernels;
using static Sweep.Kernels.Control;
using static Sweep.Kernels.Lanes;

namespace Sweep.Analysis.Measuring;

/// <summary>A part of a flow's step on which an observable is smooth and resolved.</summary>
/// <param name="Length">The time that it stands for.</param>
/// <param name="Fit">The observable's values on it.</param>
/// <param name="TimeAt">The time at a place on it, from -1 to 1.</param>
/// <param name="ValueAt">The observable's own value there.</param>
internal sealed record Piece(Real Length, GaussFit Fit, Func<Real, Real> TimeAt, Func<Real, Real> ValueAt);

/// <summary>
/// Cuts a flow's step into <see cref="Piece"/>s. A piece ends where the observable has a jump or a kink, which is located on the
/// dense output, and is shortened until seven values resolve the observable and whatever decides its corners.
/// </summary>
internal sealed class Pieces(Orbit orbit, Observable observable, DenseOutput dense)
{
    // A rough piece is cut to this share. After so many cuts it is a singularity, and too short to matter.
    private const double Cut = 0.25, MostCuts = 16;

    // Coefficients fall geometrically, so the 10th, which is Gauss's error, is within tolerance if the 6th is within this power.
    private const double PowerOfTolerance = 0.6;

    // Bounds the work of one step, in which nothing can interrupt a kernel.
    private const double MostTries = 1 << 20;

    // A piece starts at `from` and ends by `stop`. If that is just before a corner, `resume` is just past it.
    private readonly Var from = new(0), width = new(1), stop = new(1), resume = new(1), cuts = new(0), tries = new(0);

    /// <summary>Whether the step had more features than could be followed.</summary>
    public Mask GaveUp => tries.Value >= MostTries;

    // A change in the fraction of the step that a search can tell apart, and that surely moves the time.
    private Real Resolution => Bracket.Precision + 4 * Epsilon * dense.Start / dense.Length;

    /// <summary>Gives the pieces in order of time, for as long as they are <paramref name="wanted"/>.</summary>
    public void Each(Func<Mask> wanted, Action<Piece> take) =>
        While(() => (from.Value < 1) & (dense.Length > 0) & !GaveUp & wanted(), () =>
        {
            var (start, end) = (from.Value, Min(from.Value + Max(width.Value, Resolution), stop.Value));
            Real Fraction(Real place) => 0.5 * (start + end) + place * (0.5 * (end - start));

            Real[] nodes = [start, .. GaussFit.Nodes[1..^1].Select(place => Fraction(place)), end];
            var readings = Array.ConvertAll(nodes, Read);
            var noise = observable.Noise(Time(nodes[3]), At(nodes[3]), dense.Begin.Zip(dense.End, (a, b) => Max(Abs(a), Abs(b))));
            var fit = new GaussFit(new(readings.Select(reading => reading.Value)));
            var margins = Margins(readings, noise);

            // Where a level is all noise, so is the side that the observable is on, and no shorter piece would do better.
            var share = PortableMath.Evaluate(Expr.Pow(orbit.Options.Rtol, PowerOfTolerance));
            var flickers = Any(margins.Select(margin => !margin.IsClear & Any(margin.Crossed)));
            var rough = (fit.IsRough(share, noise.Value) & !flickers)
                | Any(margins.Select(margin => margin.Fit.IsRough(share, margin.Noise)));
            var cornered = FindCorner(nodes, readings[0], margins, Fraction);
            var tooLong = !cornered & rough & (cuts.Value < MostCuts) & (end - start > 4 * Resolution);

            tries.Value += 1;
            cuts.SetWhere(tooLong, cuts.Value + 1);
            width.SetWhere(tooLong, Cut * (end - start));
            If(!cornered & !tooLong, () =>
            {
                var arrives = end >= stop.Value;
                var next = Select(arrives, resume.Value, end);
                take(new((next - start) * dense.Length, fit,
                    place => Time(Fraction(place)), place => Read(Fraction(place)).Value));
                (from.Value, width.Value, cuts.Value) = (next, Min(2 * width.Value, 1), 0);
                stop.SetWhere(arrives, 1);
                resume.SetWhere(arrives, 1);
            });
        });

    private Real Time(Real fraction) => dense.Start + fraction * dense.Length;

    private State At(Real fraction) => orbit.Domain.Project(dense.At(fraction));

    private Gauged Read(Real fraction) => observable.Read(Time(fraction), At(fraction));

    private Margin[] Margins(Gauged[] readings, Gauged noise)
    {
        var levels = Array.ConvertAll(readings, reading => observable.Levels(reading, readings[0]));
        return [.. levels[0].Select((first, k) => new Margin(new(levels.Select(at => at[k].Level)), noise.Gauges[first.Corner]))];
    }

    // Moves the piece's end to just before its first corner, and says whether it has one.
    private Mask FindCorner(Real[] nodes, Gauged origin, Margin[] margins, Func<Real, Real> fraction)
    {
        if (margins.Length == 0)
            return false;
        var (inside, outside) = (new Var(nodes[0]), new Var(double.PositiveInfinity));
        for (var i = nodes.Length - 1; i > 0; i--)
        {
            var crossed = Any(margins.Select(margin => margin.IsClear & margin.Crossed[i]));
            inside.SetWhere(crossed, nodes[i - 1]);
            outside.SetWhere(crossed, nodes[i]);
        }

        // A level may cross and return between two nodes. It cannot stray further from its values there than they do themselves.
        var unseen = !IsFinite(outside.Value);
        foreach (var margin in margins)
        {
            If(unseen & margin.IsClear & (margin.Fit.Least < margin.Fit.Range), () =>
            {
                var (place, lowest) = margin.Fit.Dip();
                outside.SetWhere(lowest < margin.Fit.Tail, Min(fraction(place), outside.Value));
            });
        }

        var found = new Flag(false);
        If(IsFinite(outside.Value), () =>
        {
            State Levels(Real at) => new(observable.Levels(Read(at), origin).Select(level => level.Level));

            var beyond = Levels(outside.Value);
            Mask[] sought = [.. margins.Select((margin, k) => margin.IsClear & margin.IsCrossedBy(beyond[k]))];
            found.Value = Any(sought);

            Real Distance(State levels) =>
                levels.Select((level, k) => Select(sought[k], Abs(level), double.PositiveInfinity)).Aggregate(Min);

            If(found.Value, () =>
            {
                var (before, after) = (Distance(Levels(inside.Value)), Distance(beyond));
                var corner = Bracket.Root((inside.Value, -before), (outside.Value, after), at =>
                {
                    var levels = Levels(at);
                    var crossed = Any(margins.Select((margin, k) => sought[k] & margin.IsCrossedBy(levels[k])));
                    return (Select(crossed, Distance(levels), -Distance(levels)), crossed);
                });

                // A little room keeps rounding from putting an end of either piece on the other's side.
                (stop.Value, resume.Value) = (Max(corner - 2 * Resolution, nodes[0]), Min(corner + Resolution, 1));
            });
        });
        return found.Value;
    }

    // How far a level is from changing sign, at each node.
    private sealed class Margin
    {
        private readonly Mask startsBelow;

        public Margin(State levels, Real noise)
        {
            (startsBelow, Noise) = (levels[0] < 0, noise);
            Fit = new(levels.Map(level => Select(startsBelow, -level, level)));
            Crossed = [.. levels.Select(IsCrossedBy)];
        }

        public GaussFit Fit { get; }

        public Real Noise { get; }

        public Mask[] Crossed { get; }

        public Mask IsClear => !(Fit.Range <= Noise);

        public Mask IsCrossedBy(Real level) => Select(startsBelow, !(level < 0), level < 0);
    }
}
