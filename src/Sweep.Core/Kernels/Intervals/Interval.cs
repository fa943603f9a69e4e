using static Sweep.Kernels.Lanes;

namespace Sweep.Kernels.Intervals;

/// <summary>
/// Bounds on every value that a function takes over a box, rounded outwards (Moore, Kearfott and Cloud 2009, chapter 2).
/// A bound may be infinite on its own side. No rounding moves a bound across 0, so signs and exact zeros survive.
/// </summary>
internal sealed record Interval(Real Lo, Real Hi)
{
    public static Interval Entire => new(double.NegativeInfinity, double.PositiveInfinity);

    /// <summary>Whether the function is surely defined and continuous all over the box.</summary>
    public Mask Regular { get; init; } = true;

    /// <summary>Whether it is surely defined nowhere in the box. The bounds then mean nothing.</summary>
    public Mask Empty { get; init; } = false;

    public Real Width => Hi - Lo;
    public Real Middle => 0.5 * Lo + 0.5 * Hi;

    /// <summary>The greatest and the least absolute value.</summary>
    public Real Magnitude => Max(-Lo, Hi);
    public Real Mignitude => Max(Max(Lo, -Hi), 0);
    public Mask IsBounded => IsFinite(Lo) & IsFinite(Hi);
    public Mask IsZero => Lo.Is(0) & Hi.Is(0);
    public Mask HoldsZero => (Lo <= 0) & (Hi >= 0);

    /// <summary>Whether no point of the box gives 0. Of a condition: whether it holds wherever it has a value.</summary>
    public Mask NeverZero => Empty | (Lo > 0) | (Hi < 0);

    /// <summary>Whether a condition holds all over the box, and whether it holds nowhere.</summary>
    public Mask IsTrue => !Empty & ((Lo > 0) | (Hi < 0));
    public Mask IsFalse => !Empty & IsZero;

    public static Interval Exact(Real value) => new(value, value);

    /// <summary>The values that a rounded number may stand for.</summary>
    public static Interval Around(Estimate number) => Unfused(() =>
    {
        var (value, error) = number;
        var exact = error.Is(0) | !IsFinite(value);
        var lo = Select(exact, value, Select(IsFinite(error), Down(value - error), double.NegativeInfinity));
        var hi = Select(exact, value, Select(IsFinite(error), Up(value + error), double.PositiveInfinity));
        return new Interval(Min(lo, double.MaxValue), Max(hi, double.MinValue))
        {
            Regular = IsFinite(value),
            Empty = !value.Is(value),
        };
    });

    /// <summary>Bounds that were computed with a relative error of at most some units in the last place.</summary>
    public static Interval Padded(Real lo, Real hi, double ulps = 1) => new(Down(lo, ulps), Up(hi, ulps));

    /// <summary>Likewise for a result that is not negative and may have underflowed, unless it is known to be 0.</summary>
    public static Interval OfMagnitudes(Real lo, Real hi, double ulps, Mask isZero) =>
        Padded(Select(lo < Tiny, 0, lo), Select(isZero, 0, Max(Tiny, hi)), ulps);

    public static Interval operator -(Interval a) => a with { Lo = -a.Hi, Hi = -a.Lo };
    public static Interval operator -(Interval a, Interval b) => a + -b;
    public static Interval operator /(Interval a, Interval b) => a * b.Reciprocal();

    public static Interval operator +(Interval a, Interval b)
    {
        if (a.IsNothing || b.IsNothing)
            return (a.IsNothing ? b : a).From(a, b);
        return Unfused(() => Padded(a.Lo + b.Lo, a.Hi + b.Hi)).From(a, b);
    }

    public static Interval operator *(Interval a, Interval b) => Unfused(() =>
    {
        if (a.IsNothing || b.IsNothing)
            return Exact(0);
        var mayBePositive = ((a.Hi > 0) & (b.Hi > 0)) | ((a.Lo < 0) & (b.Lo < 0));
        var mayBeNegative = ((a.Hi > 0) & (b.Lo < 0)) | ((a.Lo < 0) & (b.Hi > 0));
        // These first values keep a product that underflows on its own side of 0.
        var lo = Select(mayBeNegative, -Tiny, Select(mayBePositive, double.MaxValue, 0));
        var hi = Select(mayBePositive, Tiny, Select(mayBeNegative, double.MinValue, 0));
        foreach (var corner in new[] { a.Lo * b.Lo, a.Lo * b.Hi, a.Hi * b.Lo, a.Hi * b.Hi }.DistinctBy(value => value.Node))
        {
            // Min and Max pass over the NaN of 0 times infinity, for which another corner stands.
            lo = Min(corner, lo);
            hi = Max(corner, hi);
        }
        lo = Select(Abs(lo) < Tiny, 0, lo);
        hi = Select(Abs(hi) < Tiny, 0, hi);
        return new Interval(Fma(-Epsilon, Abs(lo), lo), Fma(Epsilon, Abs(hi), hi)).From(a, b);
    });

    public static Interval Choose(Mask condition, Interval then, Interval otherwise) =>
        new(Select(condition, then.Lo, otherwise.Lo), Select(condition, then.Hi, otherwise.Hi))
        {
            Regular = Select(condition, then.Regular, otherwise.Regular),
            Empty = Select(condition, then.Empty, otherwise.Empty),
        };

    /// <summary>The value of a condition that surely holds, or surely fails, or may do either.</summary>
    public static Interval OfCondition(Mask holds, Mask fails) =>
        new(Indicator(holds & !fails), Indicator(!fails)) { Regular = holds | fails };

    public Interval Reciprocal()
    {
        var size = OfMagnitudes(1 / Abs(Magnitude), 1 / Abs(Mignitude), 1, isZero: false);
        var signed = Choose(Lo >= 0, size, Choose(Hi <= 0, -size, Entire));
        return signed with { Regular = Regular & !HoldsZero, Empty = Empty };
    }

    /// <summary>These bounds, for a function that is defined and continuous wherever its operands are.</summary>
    public Interval From(params Interval[] operands) => this with
    {
        Regular = Regular & All(operands.Select(operand => operand.Regular)),
        Empty = Empty | Any(operands.Select(operand => operand.Empty)),
    };

    /// <summary>These bounds, tightened by others on the same function.</summary>
    public Interval Meet(Interval other) =>
        this with { Lo = Select(other.Empty, Lo, Max(other.Lo, Lo)), Hi = Select(other.Empty, Hi, Min(other.Hi, Hi)) };

    /// <summary>Bounds on a function that may jump between two others.</summary>
    public Interval Hull(Interval other)
    {
        var both = Choose(Empty, other, Choose(other.Empty, this, new(Min(Lo, other.Lo), Max(Hi, other.Hi))));
        return both with { Regular = false };
    }

    public Interval WithZero() => this with { Lo = Min(Lo, 0), Hi = Max(Hi, 0) };

    public Mask Contains(Interval other) => (Lo <= other.Lo) & (other.Hi <= Hi);

    public Mask Overlaps(Interval other) => (Lo <= other.Hi) & (other.Lo <= Hi);

    private bool IsNothing => Lo.IsZero && Hi.IsZero;

    // A lower bound that has overflowed gives NaN here, and becomes a very large number.
    private static Real Down(Real value, double ulps = 1) => Min(Fma(-ulps * Epsilon, Abs(value), value), 0.5 * double.MaxValue);

    private static Real Up(Real value, double ulps = 1) => Max(Fma(ulps * Epsilon, Abs(value), value), 0.5 * double.MinValue);
}
