using static Sweep.Kernels.Control;
using static Sweep.Kernels.Lanes;

namespace Sweep.Kernels.Elementary;

/// <summary>sin, cos and tan of one angle, which share its reduction to r = x - k π/2 with |r| ≤ π/4.</summary>
internal sealed class Trigonometric
{
    private const double HalfPi = 1.5707963267948966, HalfPiRest = 6.123233995736766e-17, HalfPiLast = -1.4973849048591698e-33;

    // 2/π in base 2^24, far enough to reduce the largest double.
    private static readonly double[] TwoOverPi =
    [
        0xA2F983, 0x6E4E44, 0x1529FC, 0x2757D1, 0xF534DD, 0xC0DB62, 0x95993C, 0x439041, 0xFE5163, 0xABDEBB, 0xC561B7, 0x246E3A,
        0x424DD2, 0xE00649, 0x2EEA09, 0xD1921C, 0xFE1DEB, 0x1CB129, 0xA73EE8, 0x8235F5, 0x2EBB44, 0x84E99C, 0x7026B4, 0x5F7E41,
        0x3991D6, 0x398353, 0x39F49C, 0x845F8B, 0xBDF928, 0x3B1FF8, 0x97FFDE, 0x05980F, 0xEF2F11, 0x8B5A0A, 0x6D1F6D, 0x367ECF,
        0x27CB09, 0xB74F46, 0x3F669E, 0x5FEA2D, 0x7527BA, 0xC7EBE5, 0xF17B3D, 0x0739F7, 0x8A5292, 0xEA6BFB, 0x5FB11F, 0x8D5D08,
        0x560330, 0x46FC7B,
    ];

    private readonly DoubleDouble sine, cosine;
    private readonly Real quadrant;

    private Trigonometric(Real x)
    {
        var (k, (r, rest)) = Reduce(x);
        quadrant = Fma(Floor(k * 0.25), -4, k);
        // Chebyshev fits in r².
        var square = r * r;
        sine = DoubleDouble.OrderedSum(r, Fma(r * square, Polynomial(square, -0.16666666666666666, 0.008333333333333331,
            -0.00019841269841265017, 2.755731921930192e-06, -2.5052106219521895e-08, 1.6058529572267877e-10,
            -7.586576588171073e-13), Fma(-0.5 * square, rest, rest)));
        var head = DoubleDouble.OrderedSum(1, -0.5 * square);
        var small = Fma(-r, rest, Fma(ProductError(r, r, square), -0.5, head.Low));
        cosine = DoubleDouble.OrderedSum(head.High, Fma(square * square, Polynomial(square, 0.041666666666666664,
            -0.0013888888888887382, 2.480158729874307e-05, -2.7557317260008837e-07, 2.0876143827993133e-09,
            -1.1382456778061306e-11), small));
    }

    public Real Sin => WithSign(Select(Odd, cosine.High, sine.High), 1.5 - quadrant);
    public Real Cos => WithSign(Select(Odd, sine.High, cosine.High), Abs(quadrant - 1.5) - 1);
    public Real Tan => Unfused(() =>
    {
        DoubleDouble Choose(DoubleDouble a, DoubleDouble b) => new(Select(Odd, a.High, b.High), Select(Odd, a.Low, b.Low));
        var ratio = (Choose(cosine, sine) / Choose(sine, cosine)).Rounded;
        return Select(Odd, -ratio, ratio);
    });

    private Mask Odd => Abs(quadrant - 2).Is(1);

    public static Trigonometric Of(Real angle) => Unfused(() => new Trigonometric(angle));

    // Cody and Waite's reduction with π/2 in three parts, where that is enough.
    private static (Real K, DoubleDouble R) Reduce(Real x)
    {
        var k = Round(x * (1 / HalfPi));
        var second = k * -HalfPiRest;
        var sum = DoubleDouble.Sum(Fma(k, -HalfPi, x), second);
        var rest = Fma(k, -HalfPiLast, sum.Low + ProductError(k, -HalfPiRest, second));
        var (turns, high, low) = (new Var(k), new Var(sum.High), new Var(rest));
        If(Abs(x) > 1 << 30, () => (turns.Value, (high.Value, low.Value)) = ReduceLarge(x));
        return (turns.Value, new(high.Value, low.Value));
    }

    // Payne and Hanek's: sums x times each digit of 2/π exactly, dropping whole turns as they appear.
    private static (Real K, DoubleDouble R) ReduceLarge(Real x)
    {
        static Real WithinTurn(Real quadrants) => Fma(Round(quadrants * 0.25), -4, quadrants);

        var digit = Table.OfConstants(TwoOverPi);
        var (scaled, k, high, low) = (new Var(x), new Var(0), new Var(0), new Var(0));
        For(0, TwoOverPi.Length, i =>
        {
            scaled.Value *= 1.0 / (1 << 24);
            var product = scaled.Value * digit(i);
            var term = DoubleDouble.Sum(WithinTurn(product), WithinTurn(ProductError(scaled.Value, digit(i), product)));
            var sum = new DoubleDouble(high.Value, low.Value) + term;
            var whole = Round(sum.High);
            k.Value += whole;
            (high.Value, low.Value) = DoubleDouble.Sum(sum.High - whole, sum.Low);
        });
        return (k.Value, new DoubleDouble(high.Value, low.Value) * new DoubleDouble(HalfPi, HalfPiRest));
    }
}
