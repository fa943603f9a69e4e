using Sweep.Expressions;
using Sweep.Kernels.Elementary;
using Sweep.Kernels.Recording;
using static Sweep.Kernels.Lanes;

namespace Sweep.Kernels;

/// <summary>Records expressions into a kernel, given the values of their leaves.</summary>
/// <param name="zeroFactors">
/// Products that are 0 where the operand given here is, whatever the other: see <see cref="ZeroFactors"/>.
/// </param>
/// <param name="reciprocals">
/// Whether dividing by a fixed value may become multiplying by its reciprocal, which can differ in the last bit.
/// </param>
internal sealed class Evaluator(IReadOnlyDictionary<Expr, int>? zeroFactors = null, bool reciprocals = false)
{
    /// <summary>Whole powers up to this are products.</summary>
    public const int LargestProduct = 16;

    public State Values(IReadOnlyList<Expr> roots, Func<Expr, Real> leaf)
    {
        var angles = new Dictionary<Expr, Trigonometric>();
        return new(Graph.Fold<Real>(roots, (node, x) => node.IsLeaf() ? leaf(node) : Apply(node, x, angles)));
    }

    /// <summary>The values with bounds on their rounding errors.</summary>
    public Estimate[] Estimates(IReadOnlyList<Expr> roots, Func<Expr, Estimate> leaf)
    {
        var angles = new Dictionary<Expr, Trigonometric>();
        return Graph.Fold<Estimate>(roots, (node, x) => node.IsLeaf() ? leaf(node) : node.Op switch
        {
            Op.Constant => node.Value,
            Op.Add => x[0] + x[1],
            Op.Subtract => x[0] - x[1],
            Op.Negate => -x[0],
            Op.Multiply when zeroFactors?.TryGetValue(node, out var factor) == true =>
                Estimate.Choose(x[factor].Value.Is(0) & !IsFinite(x[1 - factor].Value + x[1 - factor].Error), 0, x[0] * x[1]),
            Op.Multiply => x[0] * x[1],
            Op.Divide => x[0] / x[1],
            Op.Sqrt => x[0].Root(),
            Op.If => Estimate.Choose(Holds(x[0].Value), x[1], x[2]),
            Op.Min => Estimate.Choose(x[0].Value < x[1].Value, x[0], x[1]),
            Op.Max => Estimate.Choose(x[0].Value > x[1].Value, x[0], x[1]),
            _ => WithError(node.Op, Apply(node, Array.ConvertAll(x, operand => operand.Value), angles), x),
        });
    }

    /// <summary>
    /// The products under <paramref name="roots"/> of a factor that can be infinite and one that vanishes faster, such as
    /// x log(K / x), with the latter's place. Their limit is 0, though floating point gives NaN.
    /// </summary>
    public static Dictionary<Expr, int> ZeroFactors(IEnumerable<Expr> roots, Predicate<Expr> isVariable)
    {
        var products = new Dictionary<Expr, int>();
        Graph.Annotate<(bool Singular, bool HasFactor)>(roots, (node, x) =>
        {
            for (var i = 0; node.Op == Op.Multiply && i < 2; i++)
            {
                if (x[1 - i].Singular && !node[i].IsConstant && (!x[i].Singular || (x[i].HasFactor && !x[1 - i].HasFactor)))
                    products[node] = i;
            }
            return (node.Op == Op.Divide || HasBranchPoint(node) || x.Any(operand => operand.Singular), node.Op switch
            {
                Op.Multiply => x[0].HasFactor || x[1].HasFactor,
                Op.Divide or Op.Negate => x[0].HasFactor,
                _ => isVariable(node),
            });
        });
        return products;
    }

    public static bool HasBranchPoint(Expr node) =>
        node.Op is Op.Log or Op.Log10 or Op.Sqrt
            || (node.Op == Op.Pow && !(node[1].IsConstant && double.IsInteger(node[1].Value)));

    /// <summary>Whether a condition's value is true.</summary>
    public static Mask Holds(Real value) => value.Node is { Op: Opcode.Select, Operands: [var mask, var then, var otherwise] }
        && then.IsConstant && otherwise.IsConstant && then.Is(0) != otherwise.Is(0)
        ? (then.Is(0) ? !new Mask(mask) : new Mask(mask))
        : !value.Is(0);

    private static Estimate WithError(Op op, Real value, Estimate[] x)
    {
        if (op is Op.Floor or >= Op.Less)
            return Estimate.Exact(value);
        var inherited = op switch
        {
            Op.Exp => value * x[0].Error,
            Op.Log or Op.Log10 => x[0].Error / x[0].Value,
            Op.Pow => Abs(value) * (Abs(x[1].Value) * (x[0].Error / Abs(x[0].Value) + Epsilon)
                + (Abs(Exponent(x[0].Value)) + 1) * x[1].Error),
            Op.Tan => (1 + value * value) * x[0].Error,
            Op.Tanh => (1 - value * value + Epsilon) * x[0].Error,
            Op.Mod => x[0].Error + Abs(x[0].Value / x[1].Value) * x[1].Error,
            _ => x[0].Error,
        };
        // Max turns the 0/0 of an exact zero into 0.
        return Estimate.Rounded(value, Max(inherited, 0) + Epsilon * Abs(value));
    }

    private Real Apply(Expr node, Real[] x, Dictionary<Expr, Trigonometric> angles)
    {
        Trigonometric Angle() => angles.TryGetValue(node[0], out var known) ? known : angles[node[0]] = Trigonometric.Of(x[0]);

        return node.Op switch
        {
            Op.Constant => node.Value,
            Op.Add => x[0] + x[1],
            Op.Subtract => x[0] - x[1],
            Op.Negate => -x[0],
            Op.Multiply when zeroFactors?.TryGetValue(node, out var factor) == true => Select(x[factor].Is(0), 0, x[0] * x[1]),
            Op.Multiply => x[0] * x[1],
            Op.Divide when reciprocals && x[0].Node.Varying && !x[1].Node.Varying => x[0] * (1 / x[1]),
            Op.Divide => x[0] / x[1],
            Op.Pow when x[1].Node is { IsConstant: true, Value: >= -LargestProduct and <= LargestProduct and var n }
                && double.IsInteger(n) => Logarithm.Pow(x[0], (int)n),
            Op.Pow => Logarithm.Pow(x[0], x[1]),
            Op.Exp => Exponential.Exp(x[0]),
            Op.Log => Logarithm.Log(x[0]),
            Op.Log10 => Logarithm.Log10(x[0]),
            Op.Sqrt => Sqrt(x[0]),
            Op.Abs => Abs(x[0]),
            // The machine's min and max pass over a NaN in their first operand, which would hide a fault in the model.
            Op.Min => Select(x[0].Is(x[0]), Min(x[0], x[1]), x[0]),
            Op.Max => Select(x[0].Is(x[0]), Max(x[0], x[1]), x[0]),
            Op.Sin => Angle().Sin,
            Op.Cos => Angle().Cos,
            Op.Tan => Angle().Tan,
            Op.Tanh => Exponential.Tanh(x[0]),
            Op.Floor => Floor(x[0]),
            Op.Mod => Modulo(x[0], x[1]),
            Op.Less => Indicator(x[0] < x[1]),
            Op.LessOrEqual => Indicator(x[0] <= x[1]),
            Op.Equal => Indicator(x[0].Is(x[1])),
            Op.And => Indicator(Holds(x[0]) & Holds(x[1])),
            Op.Or => Indicator(Holds(x[0]) | Holds(x[1])),
            Op.Not => Indicator(!Holds(x[0])),
            Op.If => Select(Holds(x[0]), x[1], x[2]),
            _ => throw new ArgumentOutOfRangeException(nameof(node), node.Op, "A leaf has no operation."),
        };
    }

    // The quotient can round up to a whole number, which leaves a remainder of the wrong sign.
    private static Real Modulo(Real a, Real b)
    {
        var remainder = Fma(-b, Floor(a / b), a);
        return Select(remainder * b < 0, remainder + b, remainder);
    }
}
