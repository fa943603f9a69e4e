using Sweep.Analysis.Solvers;
using Sweep.Analysis.Structure;
using Sweep.Kernels;
using static Sweep.Kernels.Lanes;

namespace Sweep.Analysis.LongRun;

/// <summary>The bounds of a stretch of an orbit, in the coordinates of <see cref="Circles.Embedded"/>.</summary>
internal sealed class Bounds(Orbit orbit) : IObserver
{
    // A scale is at least this share of a typical size, so that the solver's absolute error is no distance.
    private const double LeastScale = 1e-5, ErrorsInScale = 1e5;

    public StateVar Least { get; } = new(orbit.Circles.Embedded(orbit.X.Value));
    public StateVar Greatest { get; } = new(orbit.Circles.Embedded(orbit.X.Value));
    public State Swing => orbit.Circles.Extents(Greatest.Value - Least.Value);
    public State Sizes => orbit.Circles.Extents(Least.Value.Zip(Greatest.Value, (low, high) => Max(Abs(low), Abs(high))));

    /// <summary>Each variable's swing, with a floor such that rounding or the solver's error is a negligible distance.</summary>
    public State Scales
    {
        get
        {
            var (resolution, tolerances) = (Resolution.Of(orbit.Dynamics), orbit.Tolerances);
            var noise = (ErrorsInScale * tolerances.Fine).Zip(LeastScale * tolerances.Typical, Min);
            return Swing + resolution.SizeShare * Sizes
                + State.Of(noise.Count, i => (tolerances.IsRelative(i) ? 0 : resolution.SolverError * noise[i]) + Tiny);
        }
    }

    /// <summary>The units of a distance from the present state, in which two lows of a rare species are far apart.</summary>
    public State UnitsHere => (Scales * orbit.Tolerances.Rarity(orbit.X.Value.Map(Abs) / Scales)).Map(unit => unit + Tiny);

    /// <summary>The greatest swing among the living, in units of its scale.</summary>
    public Real Motion(IReadOnlyList<Mask> dying) =>
        Lanes.Greatest((Swing / Scales).Select((share, i) => Select(dying[i], 0, share)));

    public void Visit(Real t, State x) => Widen(orbit.Circles.Embedded(x));

    public void Cover(DenseOutput dense)
    {
        foreach (var sample in dense.Samples()[1..^1])
            Widen(orbit.Circles.Embedded(sample.State));
        Widen(orbit.Circles.Embedded(dense.End));
    }

    public void Fired(int index, Real t, State before, State after)
    {
        if (orbit.Dynamics is Flow)
            Widen(orbit.Circles.Embedded(after));
    }

    public void Take(Bounds other) => (Least.Value, Greatest.Value) = (other.Least.Value, other.Greatest.Value);

    private void Widen(State x) => (Least.Value, Greatest.Value) = (Least.Value.Zip(x, Min), Greatest.Value.Zip(x, Max));
}
