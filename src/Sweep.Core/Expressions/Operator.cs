using Sweep.Kernels;
using Sweep.Kernels.Elementary;
using Sweep.Kernels.Intervals;
using Sweep.Kernels.Recording;

namespace Sweep.Expressions;

internal enum Smoothness { Smooth, Kinked, Jumps }

/// <summary>Whether a result can be negative where no operand is.</summary>
internal enum ResultSign { OfOperands, NeverNegative, Either }

/// <summary>
/// The graph of a function of one operand. <c>ThroughOrigin</c> rises through it at a slope that is neither 0 nor infinite,
/// and <c>Odd</c> is symmetric about it too. <c>Even</c> rises with the distance from 0.
/// </summary>
internal enum Shape { Other, Rising, Falling, ThroughOrigin, Odd, Even }

/// <summary>An operation on doubles. An operand that the operator does not take means nothing.</summary>
internal delegate double Operation(double a, double b, double c);

/// <summary>The error that a result inherits from its operands', in units of the machine epsilon.</summary>
internal delegate double InheritedError(double value, ReadOnlySpan<double> x, ReadOnlySpan<double> errors);

/// <summary>All that is known of one operation: a row of <see cref="Operators"/>.</summary>
internal sealed class Operator(Op op, int arity, params string[] names)
{
    public Op Op => op;
    public int Arity => arity;

    /// <summary>The names by which it is called as a function, the usual one first.</summary>
    public string[] Names => names;

    /// <summary>Whether a call folds over any further arguments.</summary>
    public bool Variadic { get; init; }
    public Smoothness Smoothness { get; init; }
    public ResultSign Sign { get; init; }

    public Shape Shape { get; init; }

    /// <summary>What is made in its place, if it is shorthand for other operations.</summary>
    public Func<Expr, Expr>? Expansion { get; init; }

    /// <summary>Whether its value is 1 for true and 0 for false.</summary>
    public bool IsCondition { get; init; }

    /// <summary>Its time in a kernel, counted in additions.</summary>
    public int Cost { get; init; } = 1;

    /// <summary>Its value on the host.</summary>
    public required Operation Value { get; init; }

    /// <summary>Whether <see cref="Value"/> is the platform's own function, whose last bit may differ from a kernel's.</summary>
    public bool UsesPlatform { get; init; }

    /// <summary>Its value in a kernel.</summary>
    public required Func<Operands, Real> Kernel { get; init; }

    /// <summary>Bounds on its value in a kernel, given bounds on its operands.</summary>
    public required Func<Interval[], Interval> Enclosure { get; init; }

    /// <summary>The rate of a node, given the rates of its operands. At a kink it is that of the branch taken.</summary>
    public Func<Expr, Expr[], Expr> Derivative { get; init; } = (_, _) => Expr.Zero;

    /// <summary>
    /// A Taylor coefficient of a node, given its operands' of the same order. Null where the chain rule gives it from
    /// <see cref="Derivative"/>, as it does for any smooth function.
    /// </summary>
    public Func<Expr, Expr[], TaylorRecurrence, Expr>? Taylor { get; init; }

    /// <summary>Its value in a kernel with a bound on its rounding error, given the operands and the plain value.</summary>
    public Func<Estimate[], Real, Estimate> Rounding { get; init; } = (_, value) => Estimate.Exact(value);

    /// <summary>The same bound on the host, where a <see cref="Tape"/> checks the input.</summary>
    public InheritedError HostRounding { get; init; } = (_, _, errors) => errors[0];
}

/// <summary>The operands of an operation in a kernel. The sine and cosine of one angle share its reduction.</summary>
internal sealed class Operands(Real[] values, Dictionary<Node, Trigonometric> angles)
{
    public Real this[int i] => values[i];

    public Trigonometric Angle =>
        angles.TryGetValue(values[0].Node, out var known) ? known : angles[values[0].Node] = Trigonometric.Of(values[0]);
}
