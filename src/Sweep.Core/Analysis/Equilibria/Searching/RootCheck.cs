using Sweep.Analysis.Linear;
using Sweep.Expressions;
using Sweep.Kernels;
using static Sweep.Kernels.Lanes;

namespace Sweep.Analysis.Equilibria.Searching;

/// <summary>Decides whether a point that Newton's method settled on is a root, and how far out it may be.</summary>
internal sealed class RootCheck(Territory territory, Residuals residuals)
{
    // A scaled pivot below this is rounding, magnified by the elimination.
    private const double SingularPivot = 1e-12;

    // Rounding scatters a triple root by under this share of its size, or by this share of its scale about 0.
    private const double Scatter = 1e-4, ScatterAboutZero = 5e-7;

    // A phase that rounding can move by more than this is lost, and its sine could be anything.
    private const double LostPhase = 1e-6;

    // First-order bounds are multiplied by this.
    private const double Safety = 4;

    private readonly Point point = territory.Point;
    private readonly int n = territory.Dynamics.Size;

    /// <summary>A root's residual cannot be told from 0. That residual's doubt, through the Jacobian, is the root's.</summary>
    public (Root Root, Mask Genuine) Verify(State x, DampedNewton newton)
    {
        var present = newton.Present;
        (State Doubt, Mask Vanishes) Residual(Estimate[] at)
        {
            var g = point.AtRest(residuals.PerCapita, at);
            var doubt = State.Of(n, i => Select(present[i], Safety * g[i].Error, 0));
            return (doubt, All(g.Select((value, i) => !present[i] | (Abs(value.Value) <= doubt[i]))) & doubt.IsFinite);
        }

        Estimate[] rounded = [.. x.Select(value => new Estimate(value, 2 * Epsilon * Abs(value)))];
        var (doubt, genuine) = Residual(rounded);
        var units = x.Zip(territory.Scale, (value, scale) => Select(value.Is(0), scale, Abs(value)));
        var slopes = point.AtRest(residuals.PerCapitaJacobian, rounded);
        var jacobian = newton.Restrict([.. slopes.Select(row => new State(row.Select(entry => entry.Value)))]);
        var lu = new ScaledLu(jacobian, units, ScaledLu.Rounding);
        var singular = !(lu.SmallestPivot > SingularPivot);
        genuine &= territory.IsDefined(x) & PhasesAreKnown(rounded) & (!singular | IsConsistent(x, jacobian, lu, present));

        var error = new StateVar(State.Filled(n, 0));
        lu.ForEachResponse(doubt, response => error.Value += response.Map(Abs));

        // A coordinate within its error of 0 is 0, if the equations agree. Elsewhere a bound too large to trust is capped.
        var reach = error.Value.Zip(territory.Scale, (bound, scale) => Select(singular, ScatterAboutZero * scale, bound));
        Estimate[] capped = [.. x.Select((value, i) =>
            Estimate.Rounded(value, Min(Select(singular, double.MaxValue, error[i].Value), Scatter * Abs(value))))];
        Estimate[] snapped = [.. x.Select((value, i) =>
            Estimate.Choose(Abs(value) <= reach[i], new(0, Select(singular, 0, reach[i])), capped[i]))];
        var agree = Residual(snapped).Vanishes;
        return (new([.. snapped.Zip(capped, (a, b) => Estimate.Choose(agree, a, b))], singular), genuine);
    }

    private Mask PhasesAreKnown(Estimate[] at)
    {
        var waves = Graph.Nodes(residuals.PerCapita).Where(node => node.Op is Op.Sin or Op.Cos or Op.Tan or Op.Sinc);
        return All(point.AtRest([.. waves.Select(wave => wave[0])], at).Select(phase => !(phase.Error > LostPhase)));
    }

    // Where one steep term rules several equations, the last bit of a variable could excuse each residual, but not all at
    // once. And a rate that has underflowed, as exp(-x) does, is 0 with no terms that cancel.
    private Mask IsConsistent(State x, State[] jacobian, ScaledLu lu, IReadOnlyList<Mask> present)
    {
        var g = point.AtRest(residuals.PerCapita, [.. x.Select(Estimate.Exact)]);
        var values = State.Of(n, i => Select(present[i], g[i].Value, 0));
        var step = lu.Solve(values);
        var solvable = All(jacobian.Select((row, i) =>
        {
            var rounding = g[i].Error + SingularPivot * Sum((row * step).Map(Abs));
            return !present[i] | !row.IsFinite | (Abs(values[i] - row.Dot(step)) <= Safety * rounding);
        }));
        var faded = Graph.Nodes(residuals.PerCapita)
            .Where(node => node.Op == Op.Exp && node.Contains(territory.Dynamics.IsState));
        var underflows = Any(faded.Select(node => point.AtRest([node], x)[0] < Tiny));
        return solvable & !(underflows & Any(g.Select((value, i) => present[i] & (value.Error < Tiny))));
    }
}
