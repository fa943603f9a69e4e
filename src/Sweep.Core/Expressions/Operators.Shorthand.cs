using Sweep.Kernels.Intervals;

namespace Sweep.Expressions;

internal static partial class Operators
{
    // Adding a whole half would round the double just below it up to 1.
    private const double UnderHalf = 0.49999999999999994;

    // Written out, their jumps are those that thresholds, switches and proofs already know.
    private static Operator[] Shorthands() =>
    [
        Shorthand(Op.Sign, x => Expr.Less(0, x) - Expr.Less(x, 0)),
        Shorthand(Op.Heaviside, x => Expr.If(Expr.AtMost(0, x), 1, 0)),
        Shorthand(Op.Ceil, x => -Expr.Apply(Op.Floor, -x)),
        Shorthand(Op.Round, x =>
            Expr.If(Expr.Less(x, 0), -Expr.Apply(Op.Floor, UnderHalf - x), Expr.Apply(Op.Floor, x + UnderHalf))),
    ];

    private static Operator Shorthand(Op op, Func<Expr, Expr> expansion) => new(op, 1, op.ToString().ToLowerInvariant())
    {
        Expansion = expansion,
        Smoothness = Smoothness.Jumps,
        Value = (a, _, _) => expansion(a).Value,
        Kernel = x => new Evaluator().Values([expansion(Expr.Time)], _ => x[0])[0],
        Enclosure = x => Graph.Fold<Interval>([expansion(Expr.Time)], (node, operands) =>
            node.IsConstant ? Interval.Exact(node.Value) : node.IsLeaf() ? x[0] : Of(node.Op).Enclosure(operands))[0],
    };
}
