using static Sweep.Kernels.Control;
using static Sweep.Kernels.Elementary.Evaluation;
using static Sweep.Kernels.Lanes;

namespace Sweep.Kernels.Elementary;

/// <summary>sin, cos and tan of one angle, which share its reduction where it is large.</summary>
internal sealed class Trigonometric
{
    private const double HalfPi = 1.5707963267948966, HalfPiRest = 6.123233995736766e-17, HalfPiLast = -1.4973849048591698e-33;

    // Up to here Cody and Waite's reduction, with π/2 in three parts, is enough.
    private const double Large = 1 << 30;

    // 2/π in base 2^24, far enough to reduce the largest double.
    private static readonly double[] TwoOverPi =
    [
        0xA2F983, 0x6E4E44, 0x1529FC, 0x2757D1, 0xF534DD, 0xC0DB62, 0x95993C, 0x439041, 0xFE5163, 0xABDEBB, 0xC561B7, 0x246E3A,
        0x424DD2, 0xE00649, 0x2EEA09, 0xD1921C, 0xFE1DEB, 0x1CB129, 0xA73EE8, 0x8235F5, 0x2EBB44, 0x84E99C, 0x7026B4, 0x5F7E41,
        0x3991D6, 0x398353, 0x39F49C, 0x845F8B, 0xBDF928, 0x3B1FF8, 0x97FFDE, 0x05980F, 0xEF2F11, 0x8B5A0A, 0x6D1F6D, 0x367ECF,
        0x27CB09, 0xB74F46, 0x3F669E, 0x5FEA2D, 0x7527BA, 0xC7EBE5, 0xF17B3D, 0x0739F7, 0x8A5292, 0xEA6BFB, 0x5FB11F, 0x8D5D08,
        0x560330, 0x46FC7B,
    ];

    private readonly Real angle;

    // The angles from -π/2 to π/2 whose sines are this one's sine and cosine. One polynomial then serves, with no choice.
    private readonly Real forSine, forCosine;

    private Trigonometric(Real x)
    {
        Real ofSine = Fma(x, 1 / Math.PI, Rounder), ofCosine = Fma(Abs(x), 1 / Math.PI, 0.5) + Rounder;
        var sine = new Var(LessHalfTurns(x, ofSine - Rounder, ofSine));
        var cosine = new Var(LessHalfTurns(Abs(x), ofCosine - Rounder - 0.5, ofCosine));
        Rarely(Abs(x) > Large, () =>
        {
            var (k, r) = ReduceLarge(x);
            (sine.Value, cosine.Value) = (Folded(k, r), Folded(k + 1, r));
        });
        (angle, forSine, forCosine) = (x, sine.Value, cosine.Value);
    }

    public Real Sin => Unfused(() => Sine(forSine));
    public Real Cos => Unfused(() => Sine(forCosine));

    /// <summary>A quotient adds the errors of both its sides, so they are found to more digits, within π/4 of 0.</summary>
    public Real Tan => Unfused(() =>
    {
        var (k, (r, rest)) = Reduce(angle);
        // Chebyshev fits in r².
        var square = r * r;
        var sine = DoubleDouble.OrderedSum(r, Fma(r * square, Polynomial(square, -0.16666666666666666, 0.008333333333333331,
            -0.00019841269841265017, 2.755731921930192e-06, -2.5052106219521895e-08, 1.6058529572267877e-10,
            -7.586576588171073e-13), Fma(-0.5 * square, rest, rest)));
        var head = DoubleDouble.OrderedSum(1, -0.5 * square);
        var small = Fma(-r, rest, Fma(ProductError(r, r, square), -0.5, head.Low));
        var cosine = DoubleDouble.OrderedSum(head.High, Fma(square * square, Polynomial(square, 0.041666666666666664,
            -0.0013888888888887382, 2.480158729874307e-05, -2.7557317260008837e-07, 2.0876143827993133e-09,
            -1.1382456778061306e-11), small));
        var odd = IsOdd(k);
        var ratio = (DoubleDouble.Choose(odd, cosine, sine) / DoubleDouble.Choose(odd, sine, cosine)).Rounded;
        return Select(odd, -ratio, ratio);
    });

    public static Trigonometric Of(Real angle) => Unfused(() => new Trigonometric(angle));

    // A minimax fit. Its cubic term stands apart, so that the rounding of the rest counts for little.
    private static Real Sine(Real r)
    {
        var square = r * r;
        var higher = square * square * EvenAndOdd(square, 0.008333333333333207, -0.0001984126984121248, 2.755731921156892e-06,
            -2.5052106904327413e-08, 1.605894099477178e-10, -7.643019091560793e-13, 2.721415596028158e-15);
        return Fma(r, Fma(square, -0.16666666666666666, higher), r);
    }

    // x - count π, negated where the last bit of the parity is set.
    private static Real LessHalfTurns(Real x, Real count, Real parity) => Flipped(
        Fma(count, -2 * HalfPiLast, Fma(count, -2 * HalfPiRest, Fma(count, -Math.PI, x))), Word.BitsOf(parity) << 63);

    // The angle within π/2 of 0 that has the sine of k π/2 + r.
    private static Real Folded(Real k, DoubleDouble r)
    {
        var complement = HalfPi - Abs(r.High) + (HalfPiRest - WithSign(r.Low, r.High));
        var angle = Select(IsOdd(k), complement, r.Rounded);
        return Select(IsOdd(Floor(0.5 * k)), -angle, angle);
    }

    private static Mask IsOdd(Real k) => Floor(0.5 * k) < 0.5 * k;

    // x as k π/2 + r, with |r| ≤ π/4.
    private static (Real K, DoubleDouble R) Reduce(Real x)
    {
        var k = Round(x * (1 / HalfPi));
        var second = k * -HalfPiRest;
        var sum = DoubleDouble.Sum(Fma(k, -HalfPi, x), second);
        var rest = Fma(k, -HalfPiLast, sum.Low + ProductError(k, -HalfPiRest, second));
        var (turns, high, low) = (new Var(k), new Var(sum.High), new Var(rest));
        Rarely(Abs(x) > Large, () => (turns.Value, (high.Value, low.Value)) = ReduceLarge(x));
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
