using Sweep.Analysis.Structure;
using Sweep.Expressions;
using Sweep.Kernels;
using Sweep.Kernels.Intervals;
using static Sweep.Kernels.Control;
using static Sweep.Kernels.Lanes;

namespace Sweep.Analysis.Solvers;

/// <summary>
/// Keeps a step from passing over a smooth pulse, which no error estimate can see from outside. Each term of time and clock
/// variables alone is bounded over the step by interval arithmetic, and may cover only part of its whole range. So a step that
/// nears a pulse ends on its flank.
/// </summary>
internal sealed class Pulses
{
    // About what an eighth of a period covers of a sine.
    private const double ShareOfRange = 0.4;

    // The ends of a step, to this many roundings of the time, are left to its stages: a jump may lie just outside them.
    private const double Margin = 64;

    private readonly Orbit orbit;
    private readonly Expr[] terms;
    private readonly Encloser encloser;
    private readonly State allowed;

    public Pulses(Orbit orbit)
    {
        var dynamics = orbit.Dynamics;
        (this.orbit, encloser) = (orbit, new(orbit.Point, dynamics.NewAlgebra()));
        Expr[] roots = [.. dynamics.Equations, .. dynamics.Conditions];
        var stateful = Graph.Annotate<bool>(roots, (node, x) =>
            (dynamics.IsState(node) && !IsClock(node)) || x.Contains(true));
        terms = [.. Graph.Nodes(roots).Where(node => !stateful[node] && CanPeak(node))];
        encloser.Prepare(terms);
        var whole = encloser.Over(terms, leaf => leaf == Expr.Time ? new(0, double.PositiveInfinity) : Interval.Entire);
        allowed = new(terms.Select(term => ShareOfRange * whole[term].Width));
    }

    /// <summary>Shortens a step of <paramref name="h"/> from the present.</summary>
    public Real Limit(Real t, Real h)
    {
        if (terms.Length == 0)
            return h;
        var step = new Var(h);
        Real Edge() => Margin * Epsilon * (t + step.Value);
        While(() => (step.Value > 4 * Edge()) & CoversTooMuch(t, Edge(), step.Value - Edge()), () => step.Value *= 0.5);
        return step.Value;
    }

    private Mask CoversTooMuch(Real t, Real from, Real to)
    {
        var bounds = encloser.Over(terms, leaf =>
        {
            if (leaf == Expr.Time)
                return new(t + from, t + to);
            var i = orbit.Dynamics.IndexOf(leaf);
            var (now, speed) = (orbit.X[i].Value, orbit.Point[orbit.Dynamics.Clocks[i]!]);
            return new(now + Min(speed * from, speed * to), now + Max(speed * from, speed * to));
        });
        // A term that is constant at this point has only its rounding for a range.
        const double Rounding = Margin * Margin * Epsilon;
        return Any(terms.Select((term, k) => bounds[term].Width > allowed[k] + Rounding * bounds[term].Magnitude));
    }

    private bool IsClock(Expr leaf) => leaf.Op == Op.Symbol && orbit.Dynamics.IsState(leaf)
        && orbit.Dynamics.Clocks[orbit.Dynamics.IndexOf(leaf)] is not null;

    // Sums and multiples have no feature that their parts lack. Switches find jumps and corners, and a plain wave has its period.
    private bool CanPeak(Expr node)
    {
        var varies = encloser.Algebra.Varies;
        return varies(node) && !node.IsLeaf() && Operators.SmoothnessOf(node) != Smoothness.Jumps && node.Op switch
        {
            Op.Add or Op.Subtract or Op.Negate or Op.Series => false,
            Op.Multiply => varies(node[0]) && varies(node[1]),
            Op.Divide => varies(node[1]),
            Op.Sin or Op.Cos => Forcing.Speed(node[0], orbit.Dynamics) is null,
            _ => true,
        };
    }
}
