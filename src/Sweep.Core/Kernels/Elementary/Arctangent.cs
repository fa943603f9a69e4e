using static Sweep.Kernels.Lanes;

namespace Sweep.Kernels.Elementary;

/// <summary>
/// The inverse circular functions, each as the angle of a point: a multiple of π/4, and atan(t) with |t| ≤ tan(π/8).
/// </summary>
internal static class Arctangent
{
    private const double TanOfEighth = 0.41421356237309503;

    public static Real Atan(Real x) => Atan2(x, 1);

    public static Real Asin(Real x) => Unfused(() => WithSign(Angle(new(Abs(x), 0), OtherSide(x), false), x));

    public static Real Acos(Real x) => Unfused(() => Angle(OtherSide(x), new(Abs(x), 0), x < 0));

    /// <summary>In (-π, π], and 0 at the origin. A zero has no sign.</summary>
    public static Real Atan2(Real y, Real x) => Unfused(() =>
    {
        var longer = Max(Abs(x), Abs(y));

        // The quotient needs a sum that is finite, and a remainder that is not subnormal.
        var scale = Select(longer > Math.ScaleB(1, 900), Math.ScaleB(1, -30), Math.ScaleB(1, 110));
        Real Scaled(Real side) => Select(IsFinite(longer), scale * Abs(side), Indicator(!IsFinite(side)));
        var angle = Angle(new(Scaled(y), 0), new(Select(longer.Is(0), 1, Scaled(x)), 0), x < 0);
        return Select(x.Is(x) & y.Is(y), WithSign(angle, y), double.NaN);
    });

    private static DoubleDouble OtherSide(Real x) =>
        (DoubleDouble.One + -(new DoubleDouble(x, 0) * new DoubleDouble(x, 0))).Root();

    // Neither side is negative. A mirrored point lies to the left.
    private static Real Angle(DoubleDouble y, DoubleDouble x, Mask mirrored)
    {
        Mask flat = y.High <= TanOfEighth * x.High, steep = x.High <= TanOfEighth * y.High;
        DoubleDouble Sector(DoubleDouble first, DoubleDouble second, DoubleDouble third) =>
            DoubleDouble.Choose(flat, first, DoubleDouble.Choose(steep, third, second));
        var (t, rest) = Sector(y, y + -x, -x) / Sector(x, y + x, y);

        // A Chebyshev fit in t².
        var square = t * t;
        var tail = Fma(t * square, Polynomial(square, -0.3333333333333333, 0.19999999999999804, -0.14285714285659812,
            0.11111111105153937, -0.09090908753425743, 0.07692296372859808, -0.06666424846721739, 0.05878928549229719,
            -0.052304509666811966, 0.045515781496647055, -0.034570174391823104, 0.01628532732275549), Fma(-square, rest, rest));
        var eighths = Select(flat, 0, Select(steep, 2, 1));
        var start = new DoubleDouble(Select(mirrored, 4 - eighths, eighths), 0)
            * new DoubleDouble(0.7853981633974483, 3.061616997868383e-17);
        var turn = new DoubleDouble(t, tail);
        return (start + DoubleDouble.Choose(mirrored, -turn, turn)).Rounded;
    }
}
