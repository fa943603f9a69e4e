using Sweep.Expressions;
using Sweep.Kernels;
using static Sweep.Kernels.Lanes;

namespace Sweep.Analysis.Structure;

/// <summary>The geometry of a state some of whose variables are angles.</summary>
internal sealed class Circles(Point point)
{
    private readonly Real?[] periods =
        [.. point.Dynamics.Angles.Select(angle => angle is { Periodic: true } ? point[angle.Period] : (Real?)null)];

    /// <summary>The variables that are angles.</summary>
    public int[] Angles => [.. Enumerable.Range(0, periods.Length).Where(IsAngle)];

    public bool IsAngle(int i) => periods[i] is not null;

    /// <summary>A magnitude, which for an angle is at most a turn.</summary>
    public Real Size(int i, Real magnitude) => periods[i] is { } period ? Min(magnitude, period) : magnitude;

    /// <summary>A change of state, with each angle taking the shorter way round.</summary>
    public State Shortest(State change) => State.Of(change.Count, i => Shortest(i, change[i]));

    /// <summary>The distance that a change in one variable makes.</summary>
    public Real Apart(int i, Real change) => Abs(Shortest(i, change));

    /// <summary>The most turns that any angle makes in a change of state.</summary>
    public Real Turns(State change) => Greatest(Angles.Select(i => Abs(change[i]) / periods[i]!));

    /// <summary>
    /// Coordinates that have no jump and ignore whole turns. Each angle gives way to its sine, and the cosines follow the
    /// state. Both are in the angle's own unit, and are kept clear of 0.
    /// </summary>
    public State Embedded(State x)
    {
        var dynamics = point.Dynamics;
        Real Radius(int i) => periods[i]! * (1 / Math.Tau);
        IEnumerable<Expr> Waves(Op wave) => Angles.Select(i => Expr.Apply(wave, dynamics.Variables[i]));
        // In one call, so that many angles share a loop.
        var waves = point.Values([.. Waves(Op.Sin), .. Waves(Op.Cos)], leaf =>
            x[dynamics.IndexOf(leaf)] / Radius(dynamics.IndexOf(leaf)));
        var coordinates = State.Of(waves.Count, k => Radius(Angles[k % Angles.Length]) * (2 + waves[k]));
        return State.Of(x.Count, i => IsAngle(i) ? coordinates[Array.IndexOf(Angles, i)] : x[i])
            .Join(coordinates.Slice(Angles.Length, Angles.Length));
    }

    /// <summary>From extents in embedded coordinates, one for each variable: an angle takes the greater of its two.</summary>
    public State Extents(State embedded) => State.Of(periods.Length, i =>
        IsAngle(i) ? Max(embedded[i], embedded[periods.Length + Array.IndexOf(Angles, i)]) : embedded[i]);

    private Real Shortest(int i, Real change) => periods[i] is { } period ? change - period * Round(change / period) : change;
}
