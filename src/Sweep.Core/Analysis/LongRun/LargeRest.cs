using Sweep.Analysis.Linear;
using Sweep.Analysis.Stability;
using Sweep.Expressions;
using Sweep.Kernels;
using Sweep.Models;
using static Sweep.Kernels.Control;
using static Sweep.Kernels.Lanes;

namespace Sweep.Analysis.LongRun;

/// <summary>The linear algebra of <see cref="RestCheck"/> for a large model.</summary>
internal static class LargeRest
{
    /// <summary>Newton's step from <paramref name="at"/>, for an orbit whose state is <paramref name="x"/>.</summary>
    public static State Step(Point point, Expr[] equations, State at, State x, State residual)
    {
        var sparsity = Sparsity.Of(equations, point.Dynamics);
        var slopes = point.AtRest(sparsity.Slopes, at);
        // A derivative by a variable that is 0 may not exist, and is not needed if that variable stays 0.
        Real Finite(JacobianEntry entry, Real slope) => point.Dynamics.IsSingular && entry.Column < x.Count
            ? Select(x[entry.Column].Is(0) & !IsFinite(slope), 0, slope) : slope;
        return SparseNewton.Step(sparsity, new(sparsity.Jacobian.Entries.Zip(slopes, Finite)), x, residual);
    }

    /// <summary>
    /// Eigenvalues would cost more than the run, so an equilibrium that fails the comparison test is left unclassified, and its
    /// orbit goes on to show by a tangent vector whether it attracts. A total keeps that vector from shrinking, so a model that
    /// has one does pay for eigenvalues.
    /// </summary>
    public static Classification Classify(Point point, Estimate[] x, Mask[] absent)
    {
        var (dynamics, linearisation) = (point.Dynamics, new SparseLinearisation(point, x, absent));
        var (passes, nearlyPasses) = linearisation.Compare();
        var (stable, unstable) = (new Flag(passes), new Var(Select(nearlyPasses, 0, double.NaN)));
        if (dynamics is { Size: <= ModelLimits.Eigenvalues, Lagged: [], Totals: not [] })
        {
            Branch(!nearlyPasses, () =>
            {
                var verdict = Classification.Of(linearisation.Eigenvalues(), dynamics);
                (stable.Value, unstable.Value) = (verdict.IsStable, verdict.Unstable);
            });
        }
        return new(double.NaN, double.NaN, unstable.Value, stable.Value);
    }
}
