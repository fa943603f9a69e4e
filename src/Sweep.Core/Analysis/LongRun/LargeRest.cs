using Sweep.Analysis.Linear;
using Sweep.Analysis.Solvers;
using Sweep.Analysis.Stability;
using Sweep.Expressions;
using Sweep.Kernels;
using Sweep.Models;
using static Sweep.Kernels.Control;
using static Sweep.Kernels.Lanes;

namespace Sweep.Analysis.LongRun;

/// <summary>The linear algebra of <see cref="RestCheck"/> for a large model.</summary>
internal sealed class LargeRest(Orbit orbit)
{
    // A tangent vector that is going to shrink has shown it within this many times the run.
    private const double Patience = 4;

    // Two solutions for one equilibrium agree far better than this.
    private const double SameMark = 1e-8;

    // A weighted sum of the last equilibrium that was not stable, which an orbit may be asked about again and again.
    private readonly Var refuted = new(double.NaN);

    /// <summary>Newton's step from <paramref name="at"/>, for an orbit whose state is <paramref name="x"/>.</summary>
    public State Step(Expr[] equations, State at, State x, State residual)
    {
        var point = orbit.Point;
        var sparsity = Sparsity.Of(equations, point.Dynamics);
        var slopes = point.AtRest(sparsity.Slopes, at);
        // A derivative by a variable that is 0 may not exist, and is not needed if that variable stays 0.
        Real Finite(JacobianEntry entry, Real slope) => point.Dynamics.IsSingular && entry.Column < x.Count
            ? Select(x[entry.Column].Is(0) & !IsFinite(slope), 0, slope) : slope;
        return SparseNewton.Step(sparsity, new(sparsity.Jacobian.Entries.Zip(slopes, Finite)), x, residual);
    }

    /// <summary>
    /// Eigenvalues would cost more than the run, so an equilibrium that fails the comparison test is left unclassified, and its
    /// orbit goes on to show by a tangent vector whether it attracts. They are paid for where that vector cannot shrink: at once
    /// if there is a total, and otherwise after a long wait, as a symmetry causes.
    /// </summary>
    public Classification Classify(Estimate[] x, Mask[] absent)
    {
        var (dynamics, linearisation) = (orbit.Dynamics, new SparseLinearisation(orbit.Point, x, absent));
        var (passes, nearlyPasses) = linearisation.Compare();
        var (stable, unstable) = (new Flag(passes), new Var(Select(nearlyPasses, 0, double.NaN)));
        if (dynamics is { Size: <= ModelLimits.Eigenvalues, Lagged: [] })
        {
            var mark = Sum(x.Select((value, i) => (2 + Numerics.Generic(i)) * Abs(value.Value) / orbit.Tolerances.Scale[i]));
            var due = dynamics.Totals.Count > 0 | (orbit.T.Value > Patience * Legs.Span(orbit.Options));
            Branch(!nearlyPasses & due & !(Abs(mark - refuted.Value) <= SameMark * mark), () =>
            {
                var verdict = Classification.Of(linearisation.Eigenvalues(), dynamics);
                (stable.Value, unstable.Value) = (verdict.IsStable, verdict.Unstable);
                refuted.SetWhere(!verdict.Unstable.Is(0), mark);
            });
        }
        return new(double.NaN, double.NaN, unstable.Value, stable.Value);
    }
}
