using Sweep.Kernels.Recording;
using static Sweep.Kernels.Lanes;

namespace Sweep.Kernels.Elementary;

/// <summary>What the elementary functions have in common.</summary>
internal static class Evaluation
{
    /// <summary>Adding this rounds a number below 2^51 to a whole one, which the low bits of the sum then hold.</summary>
    public const double Rounder = 1.5 * (1L << 52);

    public const int FractionBits = 52, ExponentBias = 1023;

    /// <summary>
    /// The polynomial with these coefficients, lowest power first. Its even and odd terms are summed side by side, which halves
    /// the wait of Horner's rule for one more product.
    /// </summary>
    public static Real EvenAndOdd(Real x, params double[] coefficients)
    {
        Real Part(int parity) => Polynomial(x * x, [.. coefficients.Where((_, power) => power % 2 == parity)]);
        return Fma(Part(1), x, Part(0));
    }

    /// <summary>c - a b, rounded once.</summary>
    public static Real Deduct(Real c, Real a, Real b) => Real.Of(Opcode.NegatedMultiplyAdd, a.Node, b.Node, c.Node);

    /// <summary>2^k for a whole k from -1022 to 1023.</summary>
    public static Real PowerOfTwo(Real k) => (Word.BitsOf(k + (Rounder + ExponentBias)) << FractionBits).AsReal();

    /// <summary>The value, negated where the sign bit of <paramref name="sign"/> is set.</summary>
    public static Real Flipped(Real value, Word sign) => (Word.BitsOf(value) ^ sign).AsReal();

    public static Word SignOf(Real x) => Word.BitsOf(x) ^ Word.BitsOf(Abs(x));

    /// <summary>Another value in the few lanes that need one, which is computed only if there are any.</summary>
    public static Real Unless(Mask exceptional, Real usual, Func<Real> exception)
    {
        // A variable would keep what is fixed from leaving the time loop.
        if (!usual.Node.Varying)
            return Select(exceptional, exception(), usual);
        var value = new Var(usual);
        Control.Rarely(exceptional, () => value.Value = exception());
        return value.Value;
    }
}
