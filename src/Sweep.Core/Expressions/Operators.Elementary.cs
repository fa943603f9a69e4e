using Sweep.Kernels;
using Sweep.Kernels.Elementary;
using Sweep.Kernels.Intervals;
using static Sweep.Kernels.Lanes;

namespace Sweep.Expressions;

internal static partial class Operators
{
    /// <summary>Whole powers up to this are products.</summary>
    public const int LargestProduct = 16;

    private const double Log10OfE = 0.4342944819032518;

    private static Operator[] ElementaryFunctions() =>
    [
        new(Op.Exp, 1, "exp")
        {
            Sign = ResultSign.NeverNegative,
            Cost = 20,
            UsesPlatform = true,
            Value = (a, _, _) => Math.Exp(a),
            Kernel = x => Exponential.Exp(x[0]),
            Enclosure = x => IntervalFunctions.Exp(x[0]),
            Derivative = (f, d) => f * d[0],
            Rounding = (x, value) => WithinTwoUlp(value, value * x[0].Error),
            HostRounding = (value, _, errors) => value * errors[0],
        },
        new(Op.Log, 1, "log", "ln")
        {
            Sign = ResultSign.Either,
            Cost = 20,
            UsesPlatform = true,
            Value = (a, _, _) => Math.Log(a),
            Kernel = x => Logarithm.Log(x[0]),
            Enclosure = x => IntervalFunctions.Log(x[0]),
            Derivative = (f, d) => d[0] * (1 / f[0]),
            Rounding = (x, value) => WithinTwoUlp(value, x[0].Error / x[0].Value),
            HostRounding = (_, x, errors) => errors[0] / Math.Abs(x[0]),
        },
        new(Op.Log10, 1, "log10")
        {
            Sign = ResultSign.Either,
            Cost = 20,
            UsesPlatform = true,
            Value = (a, _, _) => Math.Log10(a),
            Kernel = x => Logarithm.Log10(x[0]),
            Enclosure = x => IntervalFunctions.Log10(x[0]),
            Derivative = (f, d) => d[0] * (Log10OfE / f[0]),
            Rounding = (x, value) => WithinTwoUlp(value, x[0].Error / x[0].Value),
            HostRounding = (_, x, errors) => errors[0] / Math.Abs(x[0]),
        },
        new(Op.Sqrt, 1, "sqrt")
        {
            Sign = ResultSign.NeverNegative,
            Cost = 8,
            Value = (a, _, _) => Math.Sqrt(a),
            Kernel = x => Sqrt(x[0]),
            Enclosure = x => IntervalFunctions.Root(x[0]),
            Derivative = (f, d) => d[0] * (0.5 / f),
            Rounding = (x, _) => x[0].Root(),
            HostRounding = (value, _, errors) => errors[0] == 0 ? 0 : errors[0] / Math.Abs(value),
        },
        new(Op.Pow, 2, "pow")
        {
            Cost = 60,
            UsesPlatform = true,
            Value = (a, b, _) => Math.Pow(a, b),
            Kernel = x => SmallWhole(x[1]) is { } n ? Logarithm.Pow(x[0], n) : Logarithm.Pow(x[0], x[1]),
            Enclosure = PowerEnclosure,
            Derivative = (f, d) => f[1] * Expr.Apply(Op.Pow, f[0], f[1] - 1) * d[0] + f * Expr.Apply(Op.Log, f[0]) * d[1],
            // As exp(b log(a)), whose slope is itself. That of the power rule is another power, and so on for ever.
            Taylor = (f, _, series) => series.Chain(f[1] * Expr.Apply(Op.Log, f[0]), f),
            Rounding = PowerRounding,
            HostRounding = PowerError,
        },
        new(Op.Sin, 1, "sin")
        {
            Sign = ResultSign.Either,
            Cost = 60,
            UsesPlatform = true,
            Value = (a, _, _) => Math.Sin(a),
            Kernel = x => x.Angle.Sin,
            Enclosure = x => IntervalFunctions.Sin(x[0]),
            Derivative = (f, d) => Expr.Apply(Op.Cos, f[0]) * d[0],
            Rounding = (x, value) => WithinTwoUlp(value, x[0].Error),
        },
        new(Op.Cos, 1, "cos")
        {
            Sign = ResultSign.Either,
            Cost = 60,
            UsesPlatform = true,
            Value = (a, _, _) => Math.Cos(a),
            Kernel = x => x.Angle.Cos,
            Enclosure = x => IntervalFunctions.Cos(x[0]),
            Derivative = (f, d) => -(Expr.Apply(Op.Sin, f[0]) * d[0]),
            Rounding = (x, value) => WithinTwoUlp(value, x[0].Error),
        },
        new(Op.Tan, 1, "tan")
        {
            Sign = ResultSign.Either,
            Cost = 60,
            UsesPlatform = true,
            Value = (a, _, _) => Math.Tan(a),
            Kernel = x => x.Angle.Tan,
            Enclosure = x => IntervalFunctions.Tan(x[0]),
            Derivative = (f, d) => (1 + f * f) * d[0],
            Rounding = (x, value) => WithinTwoUlp(value, (1 + value * value) * x[0].Error),
            HostRounding = (value, _, errors) => (1 + value * value) * errors[0],
        },
        new(Op.Tanh, 1, "tanh")
        {
            Shape = Shape.Odd,
            Sign = ResultSign.Either,
            Cost = 60,
            UsesPlatform = true,
            Value = (a, _, _) => Math.Tanh(a),
            Kernel = x => Exponential.Tanh(x[0]),
            Enclosure = x => IntervalFunctions.Tanh(x[0]),
            Derivative = (f, d) => (1 - f * f) * d[0],
            Rounding = (x, value) => WithinTwoUlp(value, (1 - value * value + Epsilon) * x[0].Error),
        },
        new(Op.Exprel, 2)
        {
            Sign = ResultSign.NeverNegative,
            Cost = 48,
            UsesPlatform = true,
            Value = (a, order, _) => RelativeFunctions.Exprel(a, (int)order),
            Kernel = x => RelativeFunctions.Exprel(x[0], Order(x[1])),
            Enclosure = x => IntervalFunctions.Exprel(x[0], Order(x[1].Lo)),
            Derivative = (f, d) => f.With([f[0], f[1] + 1]) * d[0],
            Rounding = (x, value) => Estimate.Rounded(value, value * RelativeError(x)),
            HostRounding = (value, _, errors) => value * errors[0],
        },
        new(Op.Sinc, 2)
        {
            Sign = ResultSign.Either,
            Cost = 80,
            UsesPlatform = true,
            Value = (a, order, _) => RelativeFunctions.Sinc(a, (int)order),
            Kernel = x => RelativeFunctions.Sinc(x[0], Order(x[1])),
            Enclosure = x => IntervalFunctions.Sinc(x[0], Order(x[1].Lo)),
            Derivative = (f, d) => f.With([f[0], f[1] + 1]) * d[0],
            Rounding = (x, value) => Estimate.Rounded(value, RelativeError(x) / Max(Abs(x[0].Value), 1)),
        },
    ];

    private static int Order(Real constant) => (int)constant.Node.Value;

    private static Real RelativeError(Estimate[] x) => x[0].Error + RelativeFunctions.Ulps(Order(x[1].Value)) * Epsilon;

    private static Interval PowerEnclosure(Interval[] x) => x[1].Lo.Node == x[1].Hi.Node && SmallWhole(x[1].Lo) is { } n
        ? IntervalFunctions.Power(x[0], n) : IntervalFunctions.Power(x[0], x[1]);

    // Max turns the 0/0 of an exact zero into 0.
    private static Estimate WithinTwoUlp(Real value, Real inherited) =>
        Estimate.Rounded(value, Max(inherited, 0) + Epsilon * Abs(value));

    private static int? SmallWhole(Real exponent) =>
        exponent.Node is { IsConstant: true, Value: >= -LargestProduct and <= LargestProduct and var n } && double.IsInteger(n)
            ? (int)n : null;

    private static Estimate PowerRounding(Estimate[] x, Real value)
    {
        var relative = Abs(x[1].Value) * (x[0].Error / Abs(x[0].Value) + Epsilon) + (Abs(Exponent(x[0].Value)) + 1) * x[1].Error;
        return WithinTwoUlp(value, Abs(value) * relative);
    }

    private static double PowerError(double value, ReadOnlySpan<double> x, ReadOnlySpan<double> errors)
    {
        if (x[0] == 0)
            return errors[0] == 0 ? 0 : double.PositiveInfinity;
        return Math.Abs(value) * (Math.Abs(x[1] / x[0]) * errors[0] + Math.Abs(Math.Log(Math.Abs(x[0]))) * errors[1]);
    }
}
