using System.Runtime.CompilerServices;
using Sweep.Analysis.Linear;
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
    private static readonly ConditionalWeakTable<Expr[], Variation> Variations = [];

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

    public (SparsePattern Pattern, SparseEntry[] Entries) Sparse()
    {
        var sparsity = Sparsity.Of(orbit.RightHandSide.Equations, dynamics);
        var slopes = orbit.Point.Values(sparsity.Slopes, leaf => Value(leaf, 0));
        SparseEntry Entry(JacobianEntry entry, Real slope) => new(entry.Row, entry.Column, Follows(entry.Leaf) * slope);
        return (sparsity.Pattern, [.. sparsity.Jacobian.Entries.Zip(slopes, Entry)]);
    }

    /// <summary>The change in some equations as time and the state move, but the tangent vector of a column does not.</summary>
    public State Change(Expr[] equations, int column, Real byTime, State byState)
    {
        // The zeros would fold away, but only after each term had been recorded.
        if (byState.All(move => move.IsZero) && (byTime.IsZero || !dynamics.UsesTime))
            return State.Filled(equations.Length, 0);
        var (changes, moved) = Variations.GetValue(equations, Vary);
        return orbit.Point.Values(changes, symbol => !moved.TryGetValue(symbol, out var leaf) ? Value(symbol, column)
            : leaf == Expr.Time ? byTime : Follows(leaf) * byState[dynamics.IndexOf(leaf)]);
    }

    private Variation Vary(Expr[] equations)
    {
        Dictionary<Expr, Expr> moved = [];
        Expr Move(Expr leaf)
        {
            var symbol = leaf.Op == Op.Delayed ? Expr.Delayed("+" + leaf.Name, leaf[0]) : Expr.Symbol("+" + leaf.Name);
            moved[symbol] = leaf;
            return symbol;
        }

        return new(Derivative.Along(equations, leaf => leaf == Expr.Time || dynamics.IsState(leaf) ? Move(leaf) : 0), moved);
    }

    private Real Follows(Expr leaf) => leaf.Op == Op.Delayed ? Indicator(lookups!.IsWithinStep(Delay(leaf))) : 1;

    private Real Value(Expr leaf, int column) =>
        leaf == Expr.Time ? t : (leaf.Op == Op.Delayed ? past[Delay(leaf)] : z)[dynamics.Place(leaf, column)];

    private int Delay(Expr leaf) => Array.IndexOf(dynamics.Delays, leaf[0]);

    /// <summary>The change in some equations, and the leaf whose move each new symbol in it stands for.</summary>
    private sealed record Variation(Expr[] Changes, Dictionary<Expr, Expr> Moved);
}
