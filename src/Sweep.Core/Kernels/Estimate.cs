using static Sweep.Kernels.Lanes;

namespace Sweep.Kernels;

/// <summary>
/// A value with a first-order bound on its rounding error (Wilkinson's running error analysis). A sum that cancels to
/// within its error becomes exactly 0, so a point on a boundary such as R = 1 is seen to be on it however R was rounded.
/// </summary>
internal sealed record Estimate(Real Value, Real Error)
{
    /// <summary>Whether it is 0 at every point, with no error.</summary>
    public bool IsZero => Value.IsZero && Error.IsZero;

    public static Estimate Exact(Real value) => new(value, 0);

    /// <summary>A number as someone typed it: exact if it is whole, and otherwise the nearest double to what was meant.</summary>
    public static Estimate Typed(Real value) => new(value, Select(Floor(value).Is(value), 0, Epsilon * Abs(value)));

    /// <summary>
    /// The result of one more rounded operation, whose operands' errors amount to <paramref name="inherited"/>.
    /// </summary>
    public static Estimate Rounded(Real value, Real inherited) => new(value, Fma(Epsilon, Abs(value), inherited));

    public static implicit operator Estimate(double value) => Typed(value);
    public static Estimate operator -(Estimate a) => new(-a.Value, a.Error);
    public static Estimate operator -(Estimate a, Estimate b) => a + -b;

    public static Estimate operator +(Estimate a, Estimate b)
    {
        if (a.IsZero || b.IsZero)
            return a.IsZero ? b : a;
        var sum = Rounded(a.Value + b.Value, a.Error + b.Error);
        return sum with { Value = Select(Abs(sum.Value) < sum.Error, 0, sum.Value) };
    }

    public static Estimate operator *(Estimate a, Estimate b) =>
        Rounded(a.Value * b.Value, Fma(Abs(a.Value), b.Error, Abs(b.Value) * a.Error));

    public static Estimate operator /(Estimate a, Estimate b)
    {
        var quotient = a.Value / b.Value;
        return Rounded(quotient, Fma(Abs(quotient), b.Error, a.Error) / Abs(b.Value));
    }

    public static Estimate Choose(Mask condition, Estimate then, Estimate otherwise) =>
        new(Select(condition, then.Value, otherwise.Value), Select(condition, then.Error, otherwise.Error));

    /// <summary>The square root, whose error near 0 is the root of the operand's.</summary>
    public Estimate Root() => Rounded(Sqrt(Value), Error.IsZero ? 0 : Error / Sqrt(Value + Error + Tiny));

    public Mask CoincidesWith(Estimate other) => Abs(Value - other.Value) <= Error + other.Error;
}
