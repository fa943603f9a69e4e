using Sweep.Kernels.Intervals;

namespace Sweep.Expressions;

internal static partial class Operators
{
    private static Operator[] Arithmetic() =>
    [
        new(Op.Add, 2)
        {
            Value = (a, b, _) => a + b,
            Kernel = x => x[0] + x[1],
            Enclosure = x => x[0] + x[1],
            Derivative = (_, d) => d[0] + d[1],
            Taylor = (_, d, _) => d[0] + d[1],
            Rounding = (x, _) => x[0] + x[1],
            HostRounding = BothErrors,
        },
        new(Op.Subtract, 2)
        {
            Sign = ResultSign.Either,
            Value = (a, b, _) => a - b,
            Kernel = x => x[0] - x[1],
            Enclosure = x => x[0] - x[1],
            Derivative = (_, d) => d[0] - d[1],
            Taylor = (_, d, _) => d[0] - d[1],
            Rounding = (x, _) => x[0] - x[1],
            HostRounding = BothErrors,
        },
        new(Op.Negate, 1)
        {
            Sign = ResultSign.Either,
            Value = (a, _, _) => -a,
            Kernel = x => -x[0],
            Enclosure = x => -x[0],
            Derivative = (_, d) => -d[0],
            Taylor = (_, d, _) => -d[0],
            Rounding = (x, _) => -x[0],
        },
        new(Op.Multiply, 2)
        {
            Value = (a, b, _) => a * b,
            Kernel = x => x[0] * x[1],
            Enclosure = x => ReferenceEquals(x[0], x[1]) ? IntervalFunctions.Power(x[0], 2) : x[0] * x[1],
            Derivative = ProductRule,
            Taylor = (f, d, series) =>
                f[0] == f[1] ? series.Inner(f[0], f[0]) + (f[0] + f[0]) * d[0]
                : series.Inner(f[0], f[1]) + d[0] * f[1] + f[0] * d[1],
            Rounding = (x, _) => x[0] * x[1],
            HostRounding = (_, x, errors) => Math.Abs(x[1]) * errors[0] + Math.Abs(x[0]) * errors[1],
        },
        new(Op.Divide, 2)
        {
            Cost = 8,
            Value = (a, b, _) => a / b,
            Kernel = x => x[0] / x[1],
            Enclosure = x => x[0] / x[1],
            // One reciprocal serves every column of a Jacobian.
            Derivative = (f, d) => (d[0] - f * d[1]) * (1 / f[1]),
            Taylor = (f, d, series) => (d[0] - (series.Inner(f, f[1]) + f * d[1])) * (1 / f[1]),
            Rounding = (x, _) => x[0] / x[1],
            HostRounding = (value, x, errors) => (errors[0] + Math.Abs(value) * errors[1]) / Math.Abs(x[1]),
        },
    ];

    private static double BothErrors(double value, ReadOnlySpan<double> x, ReadOnlySpan<double> errors) => errors[0] + errors[1];

    private static Expr ProductRule(Expr f, Expr[] d)
    {
        // As in x exp(r (1 - x)), where the product itself is at hand.
        var reusesProduct = f[1].Op == Op.Exp && d[1].Op == Op.Multiply && d[1][0] == f[1];
        return d[0] * f[1] + (reusesProduct ? f * d[1][1] : f[0] * d[1]);
    }
}
