using Sweep.Kernels.Elementary;
using static Sweep.Kernels.Lanes;

namespace Sweep.Kernels.Intervals;

/// <summary>Where a function is defined. At a <paramref name="Closed"/> end it is finite, and at an open one it is not.</summary>
internal sealed record Support(double From, double To, bool Closed = false);

/// <summary>The elementary functions over intervals. Each is taken on the part of its argument where it is defined.</summary>
internal static class IntervalFunctions
{
    // The kernels' functions err by under 2 ulp. The padding is itself rounded.
    private const double LibraryUlps = 4;

    // An exponent this narrow is one number with its rounding, and not a range.
    private const double OneExponent = 1e-9;

    // exp of this is still finite.
    private const double LargestExponent = 700;

    public static Interval Exp(Interval x) =>
        Interval.OfMagnitudes(Exponential.Exp(x.Lo), Exponential.Exp(x.Hi), LibraryUlps, isZero: false).From(x);

    public static Interval Log(Interval x) => Logarithmic(x, Logarithm.Log);

    public static Interval Log10(Interval x) => Logarithmic(x, Logarithm.Log10);

    public static Interval Root(Interval x) =>
        (Interval.Padded(Sqrt(Max(x.Lo, 0)), Sqrt(Max(x.Hi, 0))) with { Regular = x.Lo >= 0, Empty = x.Hi < 0 }).From(x);

    public static Interval Tanh(Interval x) =>
        Interval.Padded(Exponential.Tanh(x.Lo), Exponential.Tanh(x.Hi), LibraryUlps).From(x);

    /// <summary>A function that only rises or only falls, on its support or else everywhere.</summary>
    public static Interval Monotone(Interval x, Func<Real, Real> function, bool rises, Support? support)
    {
        Real At(Real end) => function(support is null ? end : Clamp(end, support.From, support.To));
        var bounds = Interval.Padded(At(rises ? x.Lo : x.Hi), At(rises ? x.Hi : x.Lo), LibraryUlps);
        if (support is not var (from, to, closed))
            return bounds.From(x);
        var inside = closed ? (x.Lo >= from) & (x.Hi <= to) : (x.Lo > from) & (double.IsFinite(to) ? x.Hi < to : true);
        return (bounds with { Regular = inside, Empty = (x.Hi < from) | (x.Lo > to) }).From(x);
    }

    /// <summary>The extremes lie at the corners, unless the box meets the origin or the jump to its left.</summary>
    public static Interval Atan2(Interval y, Interval x)
    {
        Real[] corners =
            [.. from up in new[] { y.Lo, y.Hi } from along in new[] { x.Lo, x.Hi } select Arctangent.Atan2(up, along)];
        var jumps = y.HoldsZero & (x.Lo <= 0);

        // An angle that underflows is kept on its own side of 0.
        var lo = Select(jumps & (y.Lo < 0), -Math.PI, Min(corners.Aggregate(Min), Select(y.Lo < 0, -Tiny, Math.PI)));
        var hi = Max(corners.Aggregate(Max), Select(y.Hi > 0, Tiny, -Math.PI));
        hi = Select(jumps, Select(x.Lo < 0, Math.PI, Max(hi, 0)), hi);
        return (Interval.Padded(lo, hi, LibraryUlps) with { Regular = !jumps }).From(y, x);
    }

    public static Interval Absolute(Interval x) => x with { Lo = x.Mignitude, Hi = x.Magnitude };

    public static Interval Least(Interval a, Interval b) => new Interval(Min(a.Lo, b.Lo), Min(a.Hi, b.Hi)).From(a, b);

    public static Interval Greatest(Interval a, Interval b) => new Interval(Max(a.Lo, b.Lo), Max(a.Hi, b.Hi)).From(a, b);

    public static Interval WholePart(Interval x) =>
        new Interval(Floor(x.Lo), Floor(x.Hi)) { Regular = Floor(x.Lo).Is(Floor(x.Hi)) }.From(x);

    public static Interval Remainder(Interval a, Interval b) => (a - b * WholePart(a / b)).Meet(b.WithZero());

    public static Interval Sin(Interval x) => Wave(x, 0.25, angle => angle.Sin);

    public static Interval Cos(Interval x) => Wave(x, 0, angle => angle.Cos);

    public static Interval Tan(Interval x) => Sin(x) / Cos(x);

    /// <summary>A comparison with an undefined value is false, as it is in a kernel.</summary>
    public static Interval Compare(Interval a, Interval b, Mask holds, Mask fails) =>
        Interval.OfCondition(holds & a.Regular & b.Regular, fails | a.Empty | b.Empty);

    public static Interval Branch(Interval condition, Interval then, Interval otherwise) =>
        Interval.Choose(condition.IsTrue, then, Interval.Choose(condition.IsFalse, otherwise, then.Hull(otherwise)));

    public static Interval Power(Interval x, int n)
    {
        if (n <= 0)
            return n == 0 ? Interval.Exact(1) : Power(x, -n).Reciprocal();
        Interval Of(Real least, Real most) =>
            Unfused(() => Interval.OfMagnitudes(Logarithm.Pow(least, n), Logarithm.Pow(most, n), n, most.Is(0)));
        if (n % 2 == 0)
            return Of(x.Mignitude, x.Magnitude).From(x);
        Interval low = Of(Abs(x.Lo), Abs(x.Lo)), high = Of(Abs(x.Hi), Abs(x.Hi));
        return new Interval(Select(x.Lo < 0, -low.Hi, low.Lo), Select(x.Hi < 0, -high.Lo, high.Hi)).From(x);
    }

    /// <summary>A negative base has a power only where the exponent is whole.</summary>
    public static Interval Power(Interval x, Interval p)
    {
        var whole = Floor(p.Hi);
        var mayBeWhole = whole >= p.Lo;
        var isWhole = mayBeWhole & (p.Width <= OneExponent);
        var odd = !Floor(0.5 * whole).Is(0.5 * whole);

        var least = Select(mayBeWhole, x.Mignitude, Max(x.Lo, 0));
        var most = Select(mayBeWhole, x.Magnitude, Max(x.Hi, 0));
        var size = Exp(new Interval(p.Lo, p.Hi) * Log(new(least, most)));
        size = new(size.Lo, Select(most.Is(0) & (p.Lo > 0), 0, size.Hi));

        var positive = (x.Lo >= 0) | !mayBeWhole | (isWhole & !odd);
        var negative = (x.Hi <= 0) & isWhole;
        var signed = Interval.Choose(positive, size, Interval.Choose(negative, -size, new(-size.Hi, size.Hi)));
        var regular = ((x.Lo >= 0) | isWhole) & ((least > 0) | (p.Lo > 0) | (isWhole & whole.Is(0)));
        return (signed with { Regular = regular, Empty = (x.Hi < 0) & !mayBeWhole }).From(x, p);
    }

    /// <summary>The function of each order is positive and rises.</summary>
    public static Interval Exprel(Interval x, int order)
    {
        var lo = RelativeFunctions.Exprel(Min(x.Lo, LargestExponent), order);
        return Interval.OfMagnitudes(lo, RelativeFunctions.Exprel(x.Hi, order), RelativeFunctions.Ulps(order), false).From(x);
    }

    /// <summary>By the mean value theorem, since the function of the next order is the slope.</summary>
    public static Interval Sinc(Interval x, int order)
    {
        // The second bound follows from integrating by parts.
        Real Bound(int k) => (1 + LibraryUlps * Epsilon) * Min(2 / Abs(x.Mignitude), 1.0 / (k + 1));
        var middle = Select(x.IsBounded, x.Middle, 0);
        var reach = Max(x.Hi - middle, middle - x.Lo) * Bound(order + 1) + RelativeFunctions.Ulps(order) * Epsilon * Bound(order);
        var local = Interval.Exact(RelativeFunctions.Sinc(middle, order)) + Interval.Padded(-reach, reach, LibraryUlps);
        return local.Meet(new(-Bound(order), Bound(order))).From(x);
    }

    private static Interval Logarithmic(Interval x, Func<Real, Real> log)
    {
        var bounds = Interval.Padded(log(Max(x.Lo, 0)), log(Max(x.Hi, 0)), LibraryUlps);
        return (bounds with { Regular = x.Lo > 0, Empty = x.Hi < 0 }).From(x);
    }

    // The extremes lie at the ends, or at a crest or trough between them. The crests are at this fraction of each turn.
    private static Interval Wave(Interval x, double crest, Func<Trigonometric, Real> value)
    {
        var turns = x * Interval.Padded(1 / Math.Tau, 1 / Math.Tau, 2);
        Mask Passes(double phase)
        {
            var from = turns - Interval.Exact(phase);
            return Floor(from.Hi) >= from.Lo;
        }

        Mask high = Passes(crest), low = Passes(crest + 0.5);
        // A huge end would only take the slow reduction.
        Real At(Real end) => value(Trigonometric.Of(Select(high & low, 0, end)));
        Real first = At(x.Lo), last = At(x.Hi);
        var ends = Interval.Padded(Min(first, last), Max(first, last), LibraryUlps);
        return new Interval(Select(low, -1, ends.Lo), Select(high, 1, ends.Hi)).From(x);
    }
}
