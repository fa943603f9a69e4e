using Sweep.Kernels.Recording;

namespace Sweep.Kernels;

/// <summary>The arithmetic that every target has, beyond the operators of <see cref="Real"/>.</summary>
internal static class Lanes
{
    /// <summary>The gap between 1 and the next double.</summary>
    public const double Epsilon = 2.220446049250313e-16;

    /// <summary>Added to a divisor or a scale that could be 0.</summary>
    public const double Tiny = 1e-300;

    public static Real Fma(Real a, Real b, Real c) => Real.Of(Opcode.MultiplyAdd, a.Node, b.Node, c.Node);

    /// <summary>What rounding took from <paramref name="product"/>, the product of a and b.</summary>
    public static Real ProductError(Real a, Real b, Real product) =>
        Real.Of(Opcode.MultiplySubtract, a.Node, b.Node, product.Node);
    public static Real Sqrt(Real x) => Real.Of(Opcode.Sqrt, x.Node);
    public static Real Abs(Real x) => Real.Of(Opcode.Abs, x.Node);
    public static Real Floor(Real x) => Real.Of(Opcode.Floor, x.Node);
    public static Real Round(Real x) => Real.Of(Opcode.Round, x.Node);

    /// <inheritdoc cref="Opcode.Min"/>
    public static Real Min(Real a, Real b) => Real.Of(Opcode.Min, a.Node, b.Node);
    public static Real Max(Real a, Real b) => Real.Of(Opcode.Max, a.Node, b.Node);

    /// <summary>NaN stays NaN.</summary>
    public static Real Clamp(Real x, Real low, Real high) => Min(high, Max(low, x));

    /// <inheritdoc cref="Opcode.ScaleB"/>
    public static Real ScaleB(Real x, Real power) => Real.Of(Opcode.ScaleB, x.Node, power.Node);

    /// <inheritdoc cref="Opcode.Exponent"/>
    public static Real Exponent(Real x) => Real.Of(Opcode.Exponent, x.Node);
    public static Real Select(Mask condition, Real then, Real otherwise) =>
        Real.Of(Opcode.Select, condition.Node, then.Node, otherwise.Node);
    public static Mask Select(Mask condition, Mask then, Mask otherwise) => (condition & then) | (!condition & otherwise);
    public static Real Indicator(Mask condition) => Select(condition, 1, 0);

    /// <summary>Whether a condition's value is true. It undoes <see cref="Indicator"/> at no cost.</summary>
    public static Mask Holds(Real value)
    {
        if (value.Node is not { Op: Opcode.Select, Operands: [var mask, var then, var otherwise] }
            || !then.IsConstant || !otherwise.IsConstant || then.Is(0) == otherwise.Is(0))
            return !value.Is(0);
        return then.Is(0) ? !new Mask(mask) : new Mask(mask);
    }

    public static Mask IsFinite(Real x) => Abs(x) <= double.MaxValue;
    public static Real Square(Real x) => x * x;

    /// <summary>The magnitude, negated where <paramref name="sign"/> is negative.</summary>
    public static Real WithSign(Real magnitude, Real sign) => Select(sign < 0, -magnitude, magnitude);

    public static Real Sum(IEnumerable<Real> terms) => terms.Aggregate((Real)0, (sum, term) => sum + term);

    /// <summary>The greatest of some values that are not negative. A NaN may be missed.</summary>
    public static Real Greatest(IEnumerable<Real> values) =>
        values.Where(value => !value.IsZero).DefaultIfEmpty(0).Aggregate(Max);
    public static Mask All(IEnumerable<Mask> conditions) => conditions.Aggregate((Mask)true, (all, next) => all & next);
    public static Mask Any(IEnumerable<Mask> conditions) => conditions.Aggregate((Mask)false, (any, next) => any | next);

    /// <summary>One mask for each score, true for the first of the greatest alone.</summary>
    public static Mask[] FirstGreatest(IReadOnlyList<Real> scores)
    {
        var best = scores.Aggregate(Max);
        return [.. scores.Select((score, i) => (score >= best) & !Any(scores.Take(i).Select(earlier => earlier >= best)))];
    }

    /// <summary>The polynomial with these coefficients, lowest power first, by Horner's rule.</summary>
    public static Real Polynomial(Real x, params ReadOnlySpan<double> coefficients)
    {
        Real sum = coefficients[^1];
        for (var i = coefficients.Length - 2; i >= 0; i--)
            sum = Fma(sum, x, coefficients[i]);
        return sum;
    }

    /// <summary>Records a formula with each operation rounded as written, for code that recovers rounding errors.</summary>
    public static T Unfused<T>(Func<T> formula)
    {
        var recorder = Recorder.Current;
        var fuses = recorder.Fuses;
        recorder.Fuses = false;
        var result = formula();
        recorder.Fuses = fuses;
        return result;
    }
}
