using Sweep.Expressions;
using Sweep.Kernels;
using static Sweep.Kernels.Lanes;

namespace Sweep.Analysis.Solvers;

/// <summary>
/// The derivatives of an orbit's equations at the start of a step. A delay shorter than the step moves with the present state,
/// and any other delayed value is a given function of time.
/// </summary>
internal sealed class LocalJacobian(Orbit orbit, History.Reader? lookups, Real t, State z)
{
    private readonly Dynamics dynamics = orbit.Dynamics;
    private readonly State[] past = [.. orbit.Dynamics.Delays.Select((_, k) => lookups!.Past(k, t, z))];

    public State[] Rows()
    {
        var n = dynamics.Size;
        var entries = State.Filled(n * n, 0);
        foreach (var delay in dynamics.Delays.Prepend(Expr.Zero))
        {
            Expr[] leaves = [.. dynamics.Model.Variables.Select(name => Expr.Delayed(name, delay))];
            var jacobian = Derivative.Jacobian(orbit.RightHandSide.Equations, leaves);
            entries += Follows(leaves[0]) * orbit.Point.Values([.. jacobian.SelectMany(row => row)], leaf => Value(leaf, 0));
        }
        return [.. entries.Chunk(n).Select(row => new State(row))];
    }

    /// <summary>The change in some equations as time and the state move, but the tangent vector of a column does not.</summary>
    public State Change(Expr[] equations, int column, Real byTime, State byState)
    {
        Dictionary<Expr, Real> moves = [];
        Expr Move(Expr leaf)
        {
            var symbol = leaf.Op == Op.Delayed ? Expr.Delayed("+" + leaf.Name, leaf[0]) : Expr.Symbol("+" + leaf.Name);
            moves[symbol] = leaf == Expr.Time ? byTime : Follows(leaf) * byState[dynamics.IndexOf(leaf)];
            return symbol;
        }

        var changes = Derivative.Along(equations, leaf => leaf == Expr.Time || dynamics.IsState(leaf) ? Move(leaf) : 0);
        return orbit.Point.Values(changes, leaf => moves.TryGetValue(leaf, out var move) ? move : Value(leaf, column));
    }

    private Real Follows(Expr leaf) => leaf.Op == Op.Delayed ? Indicator(lookups!.IsWithinStep(Delay(leaf))) : 1;

    private Real Value(Expr leaf, int column) =>
        leaf == Expr.Time ? t : (leaf.Op == Op.Delayed ? past[Delay(leaf)] : z)[dynamics.Place(leaf, column)];

    private int Delay(Expr leaf) => Array.IndexOf(dynamics.Delays, leaf[0]);
}
