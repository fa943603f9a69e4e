using Sweep.Kernels;
using Sweep.Kernels.Elementary;
using Sweep.Kernels.Recording;
using static Sweep.Kernels.Lanes;

namespace Sweep.Expressions;

/// <summary>Records expressions into a kernel, given the values of their leaves.</summary>
/// <param name="zeroFactors">
/// Products that are 0 where the operand given here is, whatever the other: see <see cref="ZeroFactors"/>.
/// </param>
/// <param name="reciprocals">
/// Whether dividing by a fixed value may become multiplying by its reciprocal, which can differ in the last bit.
/// </param>
internal sealed class Evaluator(IReadOnlyDictionary<Expr, int>? zeroFactors = null, bool reciprocals = false)
{
    private readonly Dictionary<Node, Trigonometric> angles = [];
    private readonly Dictionary<Expr, Real> inverses = [];

    /// <summary>The <paramref name="paired"/> divisors share divisions: see <see cref="DivisorPairs"/>.</summary>
    public State Values(IReadOnlyList<Expr> roots, Func<Expr, Real> leaf, Expr[]? paired = null)
    {
        Dictionary<Expr, Real> known = [];
        void Record(IEnumerable<Expr> nodes) =>
            Graph.Annotate(nodes, (node, x) => node.IsLeaf() ? leaf(node) : Value(node, x), known);
        if (paired is [_, ..])
        {
            Record(paired);
            foreach (var (i, inverse) in DivisorPairs.Reciprocals(new(paired.Select(divisor => known[divisor]))).Index())
                inverses[paired[i]] = inverse;
        }
        foreach (var loop in CallLoop.Of(roots))
        {
            Record(loop.Calls.SelectMany(calls => calls.SelectMany(call => call.Operands)));
            // A function of something fixed is left to be lifted out of the time loop.
            RecordLoop([.. loop.Calls.Where(calls => known[calls[0][0]].Node.Varying)], known);
        }
        Record(roots);
        return new(roots.Select(root => known[root]));
    }

    /// <summary>The values with bounds on their rounding errors.</summary>
    public Estimate[] Estimates(IReadOnlyList<Expr> roots, Func<Expr, Estimate> leaf) =>
        Graph.Fold<Estimate>(roots, (node, x) => node.IsLeaf() ? leaf(node) : Estimated(node, x));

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
            return (node.Op == Op.Divide || node.HasBranchPoint() || x.Any(operand => operand.Singular), node.Op switch
            {
                Op.Multiply => x[0].HasFactor || x[1].HasFactor,
                Op.Divide or Op.Negate => x[0].HasFactor,
                _ => isVariable(node),
            });
        });
        return products;
    }

    private void RecordLoop(Expr[][] calls, Dictionary<Expr, Real> known)
    {
        if (calls is not [var functions, ..])
            return;
        var arguments = new Workspace(new State(calls.Select(ofOne => known[ofOne[0][0]])));
        var results = Array.ConvertAll(functions, _ => new Workspace(calls.Length));
        Control.For(0, calls.Length, i =>
        {
            var argument = arguments[i];
            foreach (var (function, result) in functions.Zip(results))
                result[i] = Value(function, [argument, .. function.Operands.Skip(1).Select(operand => known[operand])]);
        });
        for (var i = 0; i < calls.Length; i++)
        {
            for (var k = 0; k < functions.Length; k++)
                known[calls[i][k]] = results[k][i];
        }
    }

    private Real Value(Expr node, Real[] x)
    {
        if (node.IsConstant)
            return node.Value;
        if (node.Op == Op.Divide && reciprocals && x[0].Node.Varying && !x[1].Node.Varying)
            return x[0] * (1 / x[1]);
        if (node.Op == Op.Divide && inverses.TryGetValue(node[1], out var inverse))
            return x[0] * inverse;
        var value = Operators.Of(node.Op).Kernel(new(x, angles));
        return ZeroFactor(node) is { } factor ? Select(x[factor].Is(0), 0, value) : value;
    }

    private Estimate Estimated(Expr node, Estimate[] x)
    {
        if (node.IsConstant)
            return node.Value;
        var operation = Operators.Of(node.Op);
        var estimate = operation.Rounding(x, operation.Kernel(new(Array.ConvertAll(x, operand => operand.Value), angles)));
        if (ZeroFactor(node) is not { } factor)
            return estimate;
        var other = x[1 - factor];
        return Estimate.Choose(x[factor].Value.Is(0) & !IsFinite(other.Value + other.Error), 0, estimate);
    }

    private int? ZeroFactor(Expr node) => zeroFactors?.TryGetValue(node, out var factor) == true ? factor : null;
}
