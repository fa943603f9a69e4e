using System.Numerics;
using Sweep.Kernels;
using Sweep.Kernels.Elementary;
using Sweep.Kernels.Simd;
using Sweep.Studies;
using static Sweep.Tests.Kernels.Precise;

namespace Sweep.Tests.Kernels;

public class ElementaryTests
{
    private static readonly double[] Edges =
        [0, 1, -1, 2, -2, 0.5, -0.5, 3, -3, 750, -750, double.MaxValue, double.Epsilon, double.PositiveInfinity,
            double.NegativeInfinity, double.NaN];

    private static readonly Dictionary<string,
        (Func<Real, Real> Ours, Func<BigInteger, BigInteger> Exact, Func<double, double> Platform)> Functions = new()
        {
            ["exp"] = (Exponential.Exp, Exp, Math.Exp),
            ["tanh"] = (Exponential.Tanh, x => Over(Exp(2 * x) - One, Exp(2 * x) + One), Math.Tanh),
            ["log"] = (Logarithm.Log, Log, Math.Log),
            ["log10"] = (Logarithm.Log10, x => Over(Log(x), Log(Of(10))), Math.Log10),
            ["sin"] = (x => Trigonometric.Of(x).Sin, Sin, Math.Sin),
            ["cos"] = (x => Trigonometric.Of(x).Cos, Cos, Math.Cos),
            ["tan"] = (x => Trigonometric.Of(x).Tan, x => Over(Sin(x), Cos(x)), Math.Tan),
            ["expm1"] = (Exponential.Expm1, x => Exp(x) - One, x => x == double.Epsilon ? x : Math.Exp(x) - 1),
            ["log1p"] = (Logarithm.Log1p, x => Log(One + x), x => x == double.Epsilon ? x : Math.Log(1 + x)),
            ["log2"] = (Logarithm.Log2, x => Over(Log(x), Log(2 * One)), Math.Log2),
            ["sinh"] = (Hyperbolic.Sinh, x => (Exp(x) - Exp(-x)) / 2, Math.Sinh),
            ["cosh"] = (Hyperbolic.Cosh, x => (Exp(x) + Exp(-x)) / 2, Math.Cosh),
            ["asinh"] = (Hyperbolic.Asinh, x => x.Sign * Log(x.Sign * x + Sqrt(Times(x, x) + One)), Math.Asinh),
            ["acosh"] = (Hyperbolic.Acosh, x => Log(x + Sqrt(Times(x, x) - One)), Math.Acosh),
            ["atanh"] = (Hyperbolic.Atanh, x => Log(Over(One + x, One - x)) / 2, Math.Atanh),
            ["asin"] = (Arctangent.Asin, x => Atan2(x, Sqrt(One - Times(x, x))), Math.Asin),
            ["acos"] = (Arctangent.Acos, x => Atan2(Sqrt(One - Times(x, x)), x), Math.Acos),
            ["atan"] = (Arctangent.Atan, x => Atan2(x, One), Math.Atan),
            ["erf"] = (ErrorFunction.Erf, Erf, MathNet.Numerics.SpecialFunctions.Erf),
        };

    public static TheoryData<string> Names => [.. Functions.Keys];

    [Theory]
    [MemberData(nameof(Names))]
    public void Errs_by_under_two_ulp_with_the_same_bits_at_every_width(string name)
    {
        var random = new Random(1);
        double Between(double low, double high) => low + (high - low) * random.NextDouble();
        double Magnitude(int low, int high) => Math.ScaleB(Between(1, 2), random.Next(low, high));
        double Signed(double x) => random.Next(2) == 0 ? x : -x;
        Func<double>[] draws = name switch
        {
            "exp" => [() => Between(-745, 709.7), () => Between(-2, 2), () => Signed(Magnitude(-60, 0))],
            "tanh" => [() => Between(-20, 20), () => Between(0.5, 0.8), () => Signed(Magnitude(-1000, 0))],
            "log" or "log10" or "log2" =>
                [() => Magnitude(-1074, 1023), () => Between(0.5, 2), () => 1 + Signed(Magnitude(-52, -2))],
            "expm1" => [() => Between(-50, 709.7), () => Between(-2, 2), () => Signed(Magnitude(-70, 0))],
            "sinh" or "cosh" => [() => Signed(Between(0, 710.4)), () => Between(-2, 2), () => Signed(Magnitude(-40, 5))],
            "log1p" => [() => Magnitude(-1074, 1023), () => Signed(Magnitude(-70, 0)), () => Magnitude(-53, 0) - 1],
            "asinh" or "atan" => [() => Signed(Magnitude(-1074, 1023)), () => Between(-3, 3), () => Signed(Magnitude(-35, 35))],
            "acosh" => [() => Magnitude(0, 1023), () => 1 + Magnitude(-52, 35)],
            "asin" or "acos" or "atanh" =>
                [() => Between(-1, 1), () => Signed(Magnitude(-60, 0)), () => Signed(1 - Magnitude(-53, 0))],
            "erf" => [() => Between(-6.5, 6.5), () => Between(0.7, 1.3), () => Signed(Magnitude(-1074, 0))],
            // The last is the double that lies closest to a multiple of π/2, as Muller gives it.
            _ => [() => Signed(Magnitude(-40, 1023)), () => Between(-10, 10), () => Signed(Magnitude(10, 34)),
                () => random.Next(1, 1 << 28) * (Math.PI / 2), () => Math.ScaleB(6381956970095103, 797)],
        };
        double[] x = [.. Enumerable.Range(0, 1500).Select(i => draws[i % draws.Length]())];
        var found = AtEveryWidth(arguments => Functions[name].Ours(arguments[0]), x);
        var worst = x.Zip(found, (at, value) => (Error: Ulps(value, Functions[name].Exact(Of(at))), At: at)).Max();
        Assert.True(worst.Error < 2, $"{name} errs by {worst.Error} ulp at {worst.At:R}");
    }

    [Fact]
    public void Atan2_errs_by_under_two_ulp_at_any_scale()
    {
        var random = new Random(3);
        double Side(int exponent) => Math.ScaleB((1 + random.NextDouble()) * (2 * random.Next(2) - 1), exponent);
        int[] scales = [.. Enumerable.Range(0, 900).Select(_ => random.Next(-1072, 1022))];
        double[] y = [.. scales.Select(Side)];
        double[] x = [.. scales.Select((scale, i) => Side(i % 3 == 0 ? random.Next(-1074, 1024) : scale + random.Next(-2, 3)))];
        var found = AtEveryWidth(arguments => Arctangent.Atan2(arguments[0], arguments[1]), y, x);
        Assert.InRange(found.Select((angle, i) => Ulps(angle, Atan2(Of(y[i]), Of(x[i])))).Max(), 0, 2);

        y = [.. Edges.SelectMany(_ => Edges)];
        x = [.. Edges.SelectMany(edge => Edges.Select(_ => edge))];
        Assert.Equal(y.Zip(x, Math.Atan2), AtEveryWidth(arguments => Arctangent.Atan2(arguments[0], arguments[1]), y, x), Near);
    }

    [Fact]
    public void A_power_errs_by_under_two_ulp_however_large_its_exponent()
    {
        var random = new Random(2);
        double[] x = [.. Enumerable.Range(0, 1500)
            .Select(i => i % 2 == 0 ? Math.Exp(1400 * random.NextDouble() - 700) : 0.7 + 0.72 * random.NextDouble())];
        double[] y = [.. x.Select((at, i) => (2 * random.NextDouble() - 1) * (i % 4 < 2 ? 700 : 3) / Math.Log(at))];
        var found = AtEveryWidth(arguments => Logarithm.Pow(arguments[0], arguments[1]), x, y);
        Assert.InRange(x.Select((at, i) => Ulps(found[i], Exp(Times(Of(y[i]), Log(Of(at)))))).Max(), 0, 2);
    }

    [Theory]
    [InlineData(0.75)]
    [InlineData(-2.1)]
    [InlineData(31.9)]
    [InlineData(-32.1)]
    public void A_set_exponent_errs_by_under_two_ulp_and_gives_the_bits_that_a_swept_one_does(double y)
    {
        var random = new Random(4);
        var reach = (int)Math.Min(1023, 1000 / Math.Abs(y));
        double[] x = [.. Enumerable.Range(0, 300)
            .Select(i => Math.ScaleB(1 + random.NextDouble(), i % 2 == 0 ? random.Next(-reach, reach) : -1))];
        double[] bases = [.. x, .. Edges];
        var found = AtEveryWidth(arguments => Logarithm.Pow(arguments[0], y), bases);

        Assert.InRange(x.Select((at, i) => Ulps(found[i], Exp(Times(Of(y), Log(Of(at)))))).Max(), 0, 2);
        Assert.Equal(found, AtEveryWidth(both => Logarithm.Pow(both[0], both[1]), bases, [.. bases.Select(_ => y)]));
    }

    [Fact]
    public void Sin_cos_and_tanh_reach_one_and_never_pass_it()
    {
        double[] near = [.. Enumerable.Range(-2000, 4001).Select(i => i * 1e-11)];
        Assert.Equal(1, AtEveryWidth(x => Trigonometric.Of(x[0]).Cos, [0])[0]);
        Assert.Equal(1, AtEveryWidth(x => Trigonometric.Of(x[0]).Cos, near).Max());
        Assert.Equal(1, AtEveryWidth(x => Trigonometric.Of(x[0] + 2.5 * Math.PI).Sin, near).Max());
        Assert.Equal(1, AtEveryWidth(x => Exponential.Tanh(19 + 1e8 * x[0]), near).Max());
    }

    [Theory]
    [MemberData(nameof(Names))]
    public void Zeros_infinities_and_NaN_are_as_the_platform_has_them(string name) =>
        Assert.Equal(Edges.Select(Functions[name].Platform), AtEveryWidth(x => Functions[name].Ours(x[0]), Edges), Near);

    [Fact]
    public void Powers_of_and_to_special_values_are_as_the_platform_has_them()
    {
        // IEEE 754 gives -1 and -∞ a few values of their own that no model wants.
        var pairs = (from x in Edges
                     from y in Edges
                     where x != double.NegativeInfinity
            && (x != -1 || double.IsFinite(y))
                     select (x, y)).ToArray();
        Assert.Equal(pairs.Select(pair => Math.Pow(pair.x, pair.y)),
            AtEveryWidth(x => Logarithm.Pow(x[0], x[1]), [.. pairs.Select(pair => pair.x)], [.. pairs.Select(pair => pair.y)]),
                Near);
    }

    [Fact]
    public void A_constant_argument_gives_the_bits_that_a_swept_one_does() =>
        Assert.All(Functions.Values, function => Assert.Equal(Recorded.Run(new SimdDevice(), x => function.Ours(x[0]), [0.7]),
            Recorded.Run(new SimdDevice(), _ => function.Ours(0.7), [0])));

    private static bool Near(double expected, double found) =>
        expected.Equals(found) || Math.Abs(expected - found) <= 5e-16 * Math.Abs(expected) && double.IsFinite(expected);

    private static double[] AtEveryWidth(Func<Real[], Real> function, params double[][] columns)
    {
        var results = Recorded.Devices.Select(device => Recorded.Run(device, function, columns)).ToList();
        Assert.All(results, result => Assert.Equal(results[0], result));
        return results[0];
    }
}
