using Sweep.Kernels;
using Sweep.Kernels.Intervals;
using static Sweep.Kernels.Lanes;

namespace Sweep.Expressions;

internal static partial class Operators
{
    // Some 450 rounding errors. Nearer to a jump than this, a check of the input cannot tell which side it is on.
    private const double JumpMargin = 1e-13;

    private static Operator[] Piecewise() =>
    [
        new(Op.Abs, 1, "abs")
        {
            Smoothness = Smoothness.Kinked,
            Sign = ResultSign.NeverNegative,
            Value = (a, _, _) => Math.Abs(a),
            Kernel = x => Abs(x[0]),
            Enclosure = x => IntervalFunctions.Absolute(x[0]),
            Derivative = (f, d) => Expr.If(Expr.Less(f[0], 0), -d[0], d[0]),
            Rounding = (x, value) => WithinTwoUlp(value, x[0].Error),
        },
        // The machine's min and max pass over a NaN in their first operand, which would hide a fault in the model.
        new(Op.Min, 2, "min")
        {
            Variadic = true,
            Smoothness = Smoothness.Kinked,
            Value = (a, b, _) => Math.Min(a, b),
            Kernel = x => Select(x[0].Is(x[0]), Min(x[0], x[1]), x[0]),
            Enclosure = x => IntervalFunctions.Least(x[0], x[1]),
            Derivative = (f, d) => Expr.If(Expr.Less(f[0], f[1]), d[0], d[1]),
            Rounding = (x, _) => Estimate.Choose(x[0].Value < x[1].Value, x[0], x[1]),
            HostRounding = BothErrors,
        },
        new(Op.Max, 2, "max")
        {
            Variadic = true,
            Smoothness = Smoothness.Kinked,
            Value = (a, b, _) => Math.Max(a, b),
            Kernel = x => Select(x[0].Is(x[0]), Max(x[0], x[1]), x[0]),
            Enclosure = x => IntervalFunctions.Greatest(x[0], x[1]),
            Derivative = (f, d) => Expr.If(Expr.Less(f[1], f[0]), d[0], d[1]),
            Rounding = (x, _) => Estimate.Choose(x[0].Value > x[1].Value, x[0], x[1]),
            HostRounding = BothErrors,
        },
        new(Op.Floor, 1, "floor")
        {
            Smoothness = Smoothness.Jumps,
            Value = (a, _, _) => Math.Floor(a),
            Kernel = x => Floor(x[0]),
            Enclosure = x => IntervalFunctions.WholePart(x[0]),
            HostRounding = (_, x, errors) => Jump(x[0] - Math.Round(x[0]), errors[0]),
        },
        new(Op.Mod, 2, "mod")
        {
            Smoothness = Smoothness.Jumps,
            Value = (a, b, _) => Modulo(a, b),
            Kernel = x => Modulo(x[0], x[1]),
            Enclosure = x => IntervalFunctions.Remainder(x[0], x[1]),
            Derivative = (f, d) => d[0] - Expr.Apply(Op.Floor, f[0] / f[1]) * d[1],
            Rounding = (x, value) => WithinTwoUlp(value, x[0].Error + Abs(x[0].Value / x[1].Value) * x[1].Error),
            HostRounding = ModuloError,
        },
        new(Op.Less, 2)
        {
            Smoothness = Smoothness.Jumps,
            IsCondition = true,
            Value = (a, b, _) => a < b ? 1 : 0,
            Kernel = x => Indicator(x[0] < x[1]),
            Enclosure = x => IntervalFunctions.Compare(x[0], x[1], x[0].Hi < x[1].Lo, x[0].Lo >= x[1].Hi),
            HostRounding = ComparisonError,
        },
        new(Op.LessOrEqual, 2)
        {
            Smoothness = Smoothness.Jumps,
            IsCondition = true,
            Value = (a, b, _) => a <= b ? 1 : 0,
            Kernel = x => Indicator(x[0] <= x[1]),
            Enclosure = x => IntervalFunctions.Compare(x[0], x[1], x[0].Hi <= x[1].Lo, x[0].Lo > x[1].Hi),
            HostRounding = ComparisonError,
        },
        new(Op.Equal, 2)
        {
            Smoothness = Smoothness.Jumps,
            IsCondition = true,
            Value = (a, b, _) => a == b ? 1 : 0,
            Kernel = x => Indicator(x[0].Is(x[1])),
            Enclosure = x => IntervalFunctions.Compare(
                x[0], x[1], x[0].Lo.Is(x[1].Hi) & x[0].Hi.Is(x[1].Lo), !x[0].Overlaps(x[1])),
            HostRounding = ComparisonError,
        },
        new(Op.And, 2)
        {
            Smoothness = Smoothness.Jumps,
            IsCondition = true,
            Value = (a, b, _) => a != 0 && b != 0 ? 1 : 0,
            Kernel = x => Indicator(Holds(x[0]) & Holds(x[1])),
            Enclosure = x => Interval.OfCondition(x[0].IsTrue & x[1].IsTrue, x[0].IsFalse | x[1].IsFalse),
            HostRounding = BothErrors,
        },
        new(Op.Or, 2)
        {
            Smoothness = Smoothness.Jumps,
            IsCondition = true,
            Value = (a, b, _) => a != 0 || b != 0 ? 1 : 0,
            Kernel = x => Indicator(Holds(x[0]) | Holds(x[1])),
            Enclosure = x => Interval.OfCondition(x[0].IsTrue | x[1].IsTrue, x[0].IsFalse & x[1].IsFalse),
            HostRounding = BothErrors,
        },
        new(Op.Not, 1)
        {
            Smoothness = Smoothness.Jumps,
            IsCondition = true,
            Value = (a, _, _) => a == 0 ? 1 : 0,
            Kernel = x => Indicator(!Holds(x[0])),
            Enclosure = x => Interval.OfCondition(x[0].IsFalse, x[0].IsTrue),
        },
        new(Op.If, 3, "if")
        {
            Smoothness = Smoothness.Jumps,
            Value = (condition, then, otherwise) => condition != 0 ? then : otherwise,
            Kernel = x => Select(Holds(x[0]), x[1], x[2]),
            Enclosure = x => IntervalFunctions.Branch(x[0], x[1], x[2]),
            Derivative = (f, d) => Expr.If(f[0], d[1], d[2]),
            Taylor = (f, d, _) => Expr.If(f[0], d[1], d[2]),
            Rounding = (x, _) => Estimate.Choose(Holds(x[0].Value), x[1], x[2]),
            HostRounding = (_, x, errors) => double.IsFinite(errors[0]) ? errors[x[0] != 0 ? 1 : 2] : errors[0],
        },
    ];

    // The quotient can round up to a whole number, which leaves a remainder of the wrong sign.
    private static Real Modulo(Real a, Real b)
    {
        var remainder = Fma(-b, Floor(a / b), a);
        return Select(remainder * b < 0, remainder + b, remainder);
    }

    private static double Modulo(double a, double b)
    {
        var remainder = Math.FusedMultiplyAdd(-b, Math.Floor(a / b), a);
        return remainder * b < 0 ? remainder + b : remainder;
    }

    private static double ModuloError(double value, ReadOnlySpan<double> x, ReadOnlySpan<double> errors)
    {
        var quotient = x[0] / x[1];
        return errors[0] + Math.Abs(quotient) * errors[1] + Jump(x[0] - x[1] * Math.Round(quotient), errors[0] + errors[1]);
    }

    private static double ComparisonError(double value, ReadOnlySpan<double> x, ReadOnlySpan<double> errors) =>
        Jump(x[0] - x[1], errors[0] + errors[1]);

    private static double Jump(double distance, double error) =>
        Math.Abs(distance) >= JumpMargin * error ? 0 : double.PositiveInfinity;
}
