using static Sweep.Kernels.Lanes;

namespace Sweep.Kernels.Elementary;

/// <summary>An unevaluated sum, good to about twice a double's digits. Record it inside <see cref="Lanes.Unfused"/>.</summary>
internal sealed record DoubleDouble(Real High, Real Low)
{
    public static DoubleDouble One => new(1, 0);

    public Real Rounded => High + Low;

    public static DoubleDouble Choose(Mask condition, DoubleDouble then, DoubleDouble otherwise) =>
        new(Select(condition, then.High, otherwise.High), Select(condition, then.Low, otherwise.Low));

    /// <summary>Knuth's exact sum.</summary>
    public static DoubleDouble Sum(Real a, Real b)
    {
        var sum = a + b;
        var fromB = sum - a;
        return new(sum, a - (sum - fromB) + (b - fromB));
    }

    /// <summary>Dekker's exact sum, where <paramref name="large"/> is the greater in magnitude or is 0.</summary>
    public static DoubleDouble OrderedSum(Real large, Real small)
    {
        var sum = large + small;
        return new(sum, small - (sum - large));
    }

    public static DoubleDouble operator -(DoubleDouble a) => new(-a.High, -a.Low);

    public static DoubleDouble operator +(DoubleDouble a, DoubleDouble b)
    {
        var sum = Sum(a.High, b.High);
        return OrderedSum(sum.High, sum.Low + (a.Low + b.Low));
    }

    public static DoubleDouble operator *(DoubleDouble a, DoubleDouble b)
    {
        var product = a.High * b.High;
        return new(product, Fma(a.High, b.Low, Fma(a.Low, b.High, ProductError(a.High, b.High, product))));
    }

    public static DoubleDouble operator /(DoubleDouble a, DoubleDouble b)
    {
        var reciprocal = 1 / b.High;
        var quotient = a.High * reciprocal;
        var remainder = Fma(-quotient, b.Low, a.Low - ProductError(quotient, b.High, a.High));
        return new(quotient, remainder * reciprocal);
    }

    /// <summary>The square root, by one Newton step from the double's.</summary>
    public DoubleDouble Root()
    {
        var root = Sqrt(High);
        return new(root, (Low - ProductError(root, root, High)) / (2 * root + Tiny));
    }
}
