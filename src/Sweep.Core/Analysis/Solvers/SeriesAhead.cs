using Sweep.Analysis.Structure;
using Sweep.Expressions;
using Sweep.Kernels;
using static Sweep.Kernels.Lanes;

namespace Sweep.Analysis.Solvers;

/// <summary>Whether a series of time has yet to change. However still an orbit is until then, that is not its long run.</summary>
internal sealed class SeriesAhead
{
    // A corner this close ahead, as a share of the time, is the present one but for rounding.
    private const double Reached = 1e-9;

    private readonly Expr[] terms;
    private readonly Encloser encloser;

    public SeriesAhead(Point point)
    {
        var dynamics = point.Dynamics;
        terms = [.. Graph.Nodes(dynamics.Lasting).Where(node => node.Op == Op.Series && Series.Of(node).Role != SeriesRole.Place
            && node.Contains(Expr.Time.Equals) && !node.Contains(dynamics.IsState))];
        encloser = new(point, dynamics.NewAlgebra());
        encloser.Prepare(terms);
    }

    /// <summary>A series that repeats has a bounded argument, and is forcing like any other.</summary>
    public Mask Changes(Real t)
    {
        var bounds = encloser.Over(terms, _ => new(t + Reached * t, double.PositiveInfinity));
        return Any(terms.Select(term => !bounds[Series.Argument(term)].IsBounded & (bounds[term].Width > 0)));
    }
}
