using Sweep.Expressions;
using Sweep.Kernels;
using Sweep.Kernels.Elementary;
using static Sweep.Kernels.Control;
using static Sweep.Kernels.Lanes;

namespace Sweep.Analysis.Solvers.Stochastic;

/// <summary>
/// What an sde's path did between the ends of a step. The ends alone miss its extremes by a multiple of the step's square root,
/// which would understate every risk. The path is nearly a Brownian bridge there, whose extreme can be drawn exactly
/// (Glasserman 2004, section 6.4).
/// </summary>
internal sealed class Bridge(Orbit orbit, DenseOutput dense)
{
    // A bridge passes a bar with the probability exp(-2 d₀ d₁ / variance), and no uniform number is below exp(-2 × this).
    private const double Unreachable = 18.5;

    /// <summary>
    /// Gives <paramref name="take"/> the state in which <paramref name="level"/> was highest, wherever that may have been above
    /// <paramref name="bar"/>.
    /// </summary>
    public void Highest(Expr level, Real bar, Action<State> take)
    {
        var dynamics = orbit.Dynamics;
        State Values(IReadOnlyList<Expr> roots, Real t, State x) =>
            orbit.Point.Values(roots, leaf => leaf == Expr.Time ? t : x[dynamics.IndexOf(leaf)]);

        var slopes = Values(Derivative.Jacobian([level], dynamics.Variables)[0], dense.Start, dense.Begin);
        var diffusion = Values(dynamics.Specialise(dynamics.Model.Noise!.Diffusion), dense.Start, dense.Begin);

        // How each variable varies with the level.
        var covariances = dense.Length * (diffusion * diffusion * slopes);
        var variance = covariances.Dot(slopes);
        Real from = Values([level], dense.Start, dense.Begin)[0], to = Values([level], dense.Start + dense.Length, dense.End)[0];
        var reaches = (Max(from, to) >= bar) | ((bar - from) * (bar - to) < Unreachable * variance);
        If(reaches & (variance > 0) & IsFinite(variance), () =>
        {
            var spread = Sqrt(Square(to - from) - 2 * variance * Logarithm.Log(orbit.Noise!.WithinStep()));
            var rise = 0.5 * (from - to + spread);
            take(orbit.Domain.Project(dense.End + rise / variance * covariances));
        });
    }
}
