namespace Sweep.Expressions;

/// <summary>
/// Elementary functions built from correctly rounded operations alone, so that they give the same bits on every platform.
/// </summary>
internal static class PortableMath
{
    /// <summary>Within one unit in the last place.</summary>
    public static double Exp(double x)
    {
        if (!(Math.Abs(x) < 746))
            return x < 0 ? 0 : x * double.PositiveInfinity;
        var halvings = Math.Round(x * 1.4426950408889634);
        var r = Math.FusedMultiplyAdd(-halvings, ExtendedDouble.Ln2.Hi, x) - halvings * ExtendedDouble.Ln2.Lo;
        ReadOnlySpan<double> taylor =
        [
            1.0 / 6227020800, 1.0 / 479001600, 1.0 / 39916800, 1.0 / 3628800, 1.0 / 362880, 1.0 / 40320, 1.0 / 5040, 1.0 / 720,
            1.0 / 120, 1.0 / 24, 1.0 / 6, 0.5, 1, 1,
        ];
        var sum = 0.0;
        foreach (var coefficient in taylor)
            sum = Math.FusedMultiplyAdd(sum, r, coefficient);
        return Math.ScaleB(sum, (int)halvings);
    }

    /// <summary>Within one unit in the last place.</summary>
    public static double Log(double x)
    {
        if (!(x > 0 && double.IsFinite(x)))
            return x == 0 ? double.NegativeInfinity : x > 0 ? x : double.NaN;
        var exponent = Math.ILogB(x);
        if (Math.ScaleB(x, -exponent) > 1.4142135623730951)
            exponent++;
        // log(1 + f) = 2 atanh(s) with s = f / (2 + f), and 2s = f - f s keeps the leading term exact.
        var f = Math.ScaleB(x, -exponent) - 1;
        var s = f / (2 + f);
        var tail = 0.0;
        for (var n = 23; n > 1; n -= 2)
            tail = (tail + 2.0 / n) * (s * s);
        return (ExtendedDouble.Ln2 * exponent + f - (ExtendedDouble)s * (f - tail)).Hi;
    }

    /// <summary>The value of an expression that has no leaves, with each operation rounded to the nearest double.</summary>
    public static double Evaluate(Expr constant) =>
        constant.IsConstant ? constant.Value
            : Graph.Fold<double>([constant], (node, x) => node.IsConstant ? node.Value : Apply(node.Op, x))[0];

    private static double Apply(Op op, double[] x) => op switch
    {
        // What is left to the platform is exact: zeros, infinities and undefined values.
        _ when !Array.TrueForAll(x, double.IsFinite) || x[0] == 0 => Interpreter.Apply(op, x),
        Op.Exp => ExtendedDouble.Exp(x[0]).Hi,
        Op.Log when x[0] > 0 => ExtendedDouble.Log(x[0]).Hi,
        Op.Log10 when x[0] > 0 => (ExtendedDouble.Log(x[0]) / ExtendedDouble.Log(10)).Hi,
        Op.Pow when x[0] > 0 || double.IsInteger(x[1]) =>
            ExtendedDouble.Exp(ExtendedDouble.Log(Math.Abs(x[0])) * x[1]).Hi * (x[0] < 0 && double.IsOddInteger(x[1]) ? -1 : 1),
        Op.Sin or Op.Cos or Op.Tan when Math.Abs(x[0]) > 1e15 => double.NaN,
        Op.Sin => ExtendedDouble.SinCos(x[0]).Sin.Hi,
        Op.Cos => ExtendedDouble.SinCos(x[0]).Cos.Hi,
        Op.Tan when ExtendedDouble.SinCos(x[0]) is var (sin, cos) => (sin / cos).Hi,
        Op.Tanh => Math.Abs(x[0]) < 1e-9 ? x[0] : (1 - 2 / (ExtendedDouble.Exp(2 * Math.Clamp(x[0], -40, 40)) + 1)).Hi,
        _ => Interpreter.Apply(op, x),
    };
}
