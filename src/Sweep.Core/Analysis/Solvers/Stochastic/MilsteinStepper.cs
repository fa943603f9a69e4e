using Sweep.Expressions;
using Sweep.Kernels;
using Sweep.Models;

namespace Sweep.Analysis.Solvers.Stochastic;

/// <summary>
/// Integrates an Itô sde by Milstein's method, with the drift averaged over a predicted step as in Heun's (Kloeden and Platen
/// 1992, sections 10.3 and 15.5), since Euler's would pump energy into every oscillation. It has strong order 1 where each
/// diffusion depends on its own variable alone, and otherwise ½.
/// </summary>
internal sealed class MilsteinStepper : FixedStepper
{
    // The square root of the step. No user's name can start like it.
    private static readonly Expr Root = Expr.Symbol("'h");

    // What the noise adds to each variable in a step.
    private readonly Expr[] kicks;

    public MilsteinStepper(Orbit orbit, int slice)
        : base(orbit, slice)
    {
        var dynamics = orbit.Dynamics;
        kicks = [.. dynamics.Specialise(dynamics.Model.Noise!.Diffusion).Zip(dynamics.Variables, Kick)];
    }

    public override double Hover => 0;

    private Dynamics Dynamics => Orbit.Dynamics;

    /// <summary>The noise never rests.</summary>
    public override State Creep() => State.Filled(Dynamics.Size, double.PositiveInfinity);

    protected override Action<Real, Real> Stepping(Real start, Real h, StepHook hook)
    {
        Step Take(Real t, Real length, Real end)
        {
            Orbit.Noise!.Steps.Value += 1;
            var (z, next) = (hook.Start, Next(t, hook.Start, length));
            return new(end, next, new(t, length, [z, next - z, State.Filled(z.Count, 0)], next, 0.5 * (z + next)));
        }

        return Orbit.Events is null ? (t, _) => hook.Accept(Take(t, h, t + h))
            : (_, end) => StepThrough(end, hook, (t, stop) => Take(t, stop - t, stop));
    }

    protected override State Next(Real t, State x, Real h)
    {
        var (n, f) = (Dynamics.Size, Orbit.Field());
        State Within(State z) => Orbit.Domain.Project(z.Slice(0, n)).Join(z.Slice(n, z.Count - n));

        var (drift, kicked) = (f(t, x), x + Kicks(t, x, h));
        var predicted = Within(kicked + h * drift);
        return Within(kicked + 0.5 * h * (drift + f(t + h, predicted)));
    }

    // Where a root such as sqrt(x) vanishes, its slope is infinite and the noise is still none.
    private static Expr Kick(Expr diffusion, Expr variable)
    {
        var (normal, slope) = (Variates.Wiener(variable), Derivative.Jacobian([diffusion], [variable])[0][0]);
        var kick = diffusion * (Root * normal + slope * (0.5 * Root * Root * (normal * normal - 1)));
        return slope.Contains(node => node.Op == Op.Divide || node.HasBranchPoint())
            ? Expr.If(Expr.Equal(diffusion, 0), 0, kick) : kick;
    }

    // For the state, and then for each tangent vector.
    private State Kicks(Real t, State z, Real h)
    {
        var draw = Orbit.Noise!.At(t, z);
        State Values(Expr[] roots, int column) => Orbit.Point.Values(roots, leaf => leaf == Root ? Lanes.Sqrt(h)
            : leaf == Expr.Time || Draw.IsDrawn(leaf) ? draw(leaf) : z[Dynamics.Place(leaf, column)]);

        var values = Values(kicks, 0);
        for (var column = 1; column < z.Count / Dynamics.Size; column++)
        {
            var changes = Derivative.Along(kicks, leaf => Dynamics.IsState(leaf) ? Dynamics.Perturbation(leaf) : 0);
            values = values.Join(Values(changes, column));
        }
        return values;
    }
}
