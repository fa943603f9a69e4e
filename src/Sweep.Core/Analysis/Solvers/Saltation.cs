using Sweep.Expressions;
using Sweep.Kernels;
using static Sweep.Kernels.Control;
using static Sweep.Kernels.Lanes;

namespace Sweep.Analysis.Solvers;

/// <summary>
/// Carries tangent vectors across a threshold. A neighbouring orbit crosses a little earlier or later, and so differs by the
/// jump in the rates times that delay (Aizerman and Gantmakher 1958). A step that takes part of a layer gets part of the jump.
/// </summary>
internal sealed class Saltation(Orbit orbit)
{
    private Thresholds Thresholds => orbit.RightHandSide.Thresholds;

    /// <summary>How far through each layer a state is.</summary>
    public State Depths(Real t, State z, History.Reader? lookups = null) =>
        orbit.At(lookups, t, z)([.. Thresholds.Layers.Select(layer => layer.Depth)], 1);

    /// <summary>The end of a step that began at the given depths, with its tangent vectors corrected.</summary>
    public State Across(State depthsBefore, Real t, State z)
    {
        var (n, after, result) = (orbit.Dynamics.Size, Depths(t, z), new StateVar(z));
        foreach (var (k, layer) in Thresholds.Layers.Index())
        {
            If(!after[k].Is(depthsBefore[k]), () =>
            {
                // The layers are crossed in turn, so the earlier ones are already behind.
                State RatesAt(Real depth) => orbit.Point.Values(orbit.RightHandSide.Open, leaf =>
                    Thresholds.Layers.FindIndex(other => other.Side == leaf) is >= 0 and var j
                        ? (j == k ? depth : j < k ? after[j] : depthsBefore[j])
                        : leaf == Expr.Time ? t : z[orbit.Dynamics.IndexOf(leaf)]);

                var rates = RatesAt(depthsBefore[k]);
                var (jump, speed) = (RatesAt(after[k]) - rates, Rise(layer, t, z, 1, rates));
                var slides = Holds(orbit.At(null, t, z)([Thresholds.Slides(layer, orbit.RightHandSide.Open)], 1)[0]);
                var moved = z.Slice(0, n);
                for (var column = 1; column < z.Count / n; column++)
                {
                    var v = result.Value.Slice(column * n, n);
                    var crossed = v + Rise(layer, t, z, 0, v) / speed * jump;
                    moved = moved.Join(State.Select(!slides & crossed.IsFinite, crossed, v));
                }
                result.Value = moved;
            });
        }
        return result.Value;
    }

    // The change in a layer's level for a change in time and in the state.
    private Real Rise(Layer layer, Real t, State z, Real byTime, State byState)
    {
        var slopes = orbit.At(null, t, z)(Derivative.Jacobian([layer.Level], [Expr.Time, .. orbit.Dynamics.Variables])[0], 1);
        return slopes.Dot(new([byTime, .. byState]));
    }
}
