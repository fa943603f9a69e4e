using Sweep.Kernels;
using Sweep.Kernels.Elementary;
using Sweep.Kernels.Intervals;
using Sweep.Kernels.Recording;
using static Sweep.Kernels.Lanes;

namespace Sweep.Expressions;

internal static partial class Operators
{
    private static Operator[] FurtherFunctions() =>
    [
        Function(Op.Expm1, Exponential.Expm1, x => Expr.Apply(Op.Exp, x), Shape.ThroughOrigin),
        Function(Op.Log1p, Logarithm.Log1p, x => 1 / (1 + x), Shape.ThroughOrigin, new(-1, double.PositiveInfinity)),
        Function(Op.Log2, Logarithm.Log2, x => Logarithm.Log2OfE / x, Shape.Rising, new(0, double.PositiveInfinity)),
        Function(Op.Sinh, Hyperbolic.Sinh, x => Expr.Apply(Op.Cosh, x), Shape.Odd),
        Function(Op.Cosh, Hyperbolic.Cosh, x => Expr.Apply(Op.Sinh, x), Shape.Even),
        Function(Op.Asinh, Hyperbolic.Asinh, x => 1 / Root(1 + x * x), Shape.Odd),
        Function(Op.Acosh, Hyperbolic.Acosh, x => 1 / (Root(x - 1) * Root(x + 1)), Shape.Rising,
            new(1, double.PositiveInfinity, Closed: true)),
        Function(Op.Atanh, Hyperbolic.Atanh, x => 1 / ((1 - x) * (1 + x)), Shape.Odd, new(-1, 1)),
        Function(Op.Asin, Arctangent.Asin, x => 1 / Root((1 - x) * (1 + x)), Shape.Odd, new(-1, 1, Closed: true)),
        Function(Op.Acos, Arctangent.Acos, x => -1 / Root((1 - x) * (1 + x)), Shape.Falling, new(-1, 1, Closed: true)),
        Function(Op.Atan, Arctangent.Atan, x => 1 / (1 + x * x), Shape.Odd),
        Function(Op.Erf, ErrorFunction.Erf, x => 2 / Math.Sqrt(Math.PI) * Expr.Apply(Op.Exp, -(x * x)), Shape.Odd),
        PolarAngle(new(Arctangent.Atan2)),
    ];

    private static Expr Root(Expr x) => Expr.Apply(Op.Sqrt, x);

    /// <summary>The row of a function of one operand, all from its kernel, its slope and its shape.</summary>
    private static Operator Function(Op op, Func<Real, Real> kernel, Func<Expr, Expr> slope, Shape shape, Support? support = null)
    {
        var onHost = new HostRoutine((x, _) => kernel(x));
        var errorOnHost = new HostRoutine((x, error) => Inherited(x, Epsilon * error) / Epsilon);
        return new(op, 1, op.ToString().ToLowerInvariant())
        {
            Shape = shape,
            Sign = op == Op.Log2 ? ResultSign.Either
                : shape is Shape.Odd or Shape.ThroughOrigin ? ResultSign.OfOperands : ResultSign.NeverNegative,
            Cost = 80,
            Value = (a, _, _) => onHost.Run(a, 0),
            Kernel = x => kernel(x[0]),
            Enclosure = x => IntervalFunctions.Monotone(shape == Shape.Even ? IntervalFunctions.Absolute(x[0]) : x[0], kernel,
                rises: shape != Shape.Falling, support),
            Derivative = Derivative,
            Rounding = (x, value) => WithinTwoUlp(value, Inherited(x[0].Value, x[0].Error)),
            HostRounding = (_, x, errors) => errorOnHost.Run(x[0], errors[0]),
        };

        // Where acos(min(x, 1)) is flat, the infinite slope at the end of its domain belongs to a branch that is not taken.
        Expr Derivative(Expr f, Expr[] d) => support is { Closed: true } && d[0].Contains(part => part.Op == Op.If)
            ? Expr.If(Expr.Equal(d[0], 0), 0, d[0] * slope(f[0])) : d[0] * slope(f[0]);

        // At such an end the function is like a square root, and so is its error.
        Real Inherited(Real x, Real error)
        {
            var linear = Abs(new Evaluator().Values([slope(Expr.Symbol("x"))], _ => x)[0]) * error;
            return support is { Closed: true } ? Min(linear, 3 * Sqrt(error)) : Max(linear, 0);
        }
    }

    // Its jump along the negative axis is, like a pole of tan, known to its enclosure alone: an angle is mostly used up by a
    // sine, and a model should not lose its smoothness for that.
    private static Operator PolarAngle(HostRoutine onHost) => new(Op.Atan2, 2, "atan2")
    {
        Cost = 80,
        Value = (y, x, _) => onHost.Run(y, x),
        Kernel = x => Arctangent.Atan2(x[0], x[1]),
        Enclosure = x => IntervalFunctions.Atan2(x[0], x[1]),
        Derivative = (f, d) => (f[1] * d[0] - f[0] * d[1]) * (1 / (f[0] * f[0] + f[1] * f[1])),
        Rounding = (x, value) => WithinTwoUlp(value,
            (Abs(x[1].Value) * x[0].Error + Abs(x[0].Value) * x[1].Error) / (Square(x[0].Value) + Square(x[1].Value))),
        HostRounding = (_, x, errors) =>
            (Math.Abs(x[1]) * errors[0] + Math.Abs(x[0]) * errors[1]) / (x[0] * x[0] + x[1] * x[1] + Tiny),
    };
}
