using Sweep.Expressions;
using Sweep.Kernels;

namespace Sweep.Analysis.Solvers.Taylor;

/// <summary>
/// The Taylor coefficients of a solution. Its time is counted in units of a likely step, so that whatever the model's own unit
/// they fall gently with the order, and neither overflow nor underflow.
/// </summary>
internal abstract class Coefficients(TaylorSystem system, State termValues)
{
    protected TaylorRecurrence Recurrence => system.Recurrence;

    /// <summary>One variable's, from order 0 to <paramref name="order"/>.</summary>
    public abstract Real[] Of(int variable, int order);

    /// <summary>The most that any of the system's swings moves in the unit of time, as a share of what it may.</summary>
    public abstract Real Swing { get; }

    protected Real SwingOf(Func<Expr, int, Real> coefficient) => Lanes.Greatest(system.Swings.Select(swing =>
        Lanes.Abs((Lanes.Abs(coefficient(swing.Term, 1)) + Lanes.Abs(coefficient(swing.Term, 2)))
            * termValues[Array.IndexOf(system.Terms, swing.PerAllowed)])));

    /// <summary>Evaluates the recurrence's expressions at one order, each term once.</summary>
    protected Func<Expr, Real> AtOrder(Real perOrder, Real ofTime, Func<int, Real> ofVariable, Func<Convolution, Real> inner)
    {
        var known = system.Terms.Zip(termValues).ToDictionary();
        Real Value(Expr node, Real[] operands) =>
            node == TaylorRecurrence.PerOrder ? perOrder
            : node == TaylorRecurrence.OfTime ? ofTime
            : !node.IsLeaf() ? Operators.Of(node.Op).Kernel(new(operands, []))
            : system.Symbols.TryGetValue(node, out var variable) ? ofVariable(variable)
            : inner(Recurrence.Convolutions[node]);
        return root => known.TryGetValue(root, out var value) ? value : Graph.Annotate([root], Value, known)[root];
    }
}
