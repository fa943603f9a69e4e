using Sweep.Kernels;
using Sweep.Kernels.Elementary;
using static Sweep.Kernels.Lanes;

namespace Sweep.Analysis.Solvers;

/// <summary>
/// Small perturbations carried along an orbit by the variational equations. One is kept in range by powers of two, which
/// round nothing; several are kept orthonormal by the Gram-Schmidt process (Benettin and others 1980, part 2).
/// </summary>
internal sealed class Tangents
{
    // Where only the sign of an exponent matters, a vector that has shrunk by this many halvings need not be followed closely.
    private const double Spent = 100;

    private readonly Orbit orbit;
    private readonly double tolerance;
    private readonly State units, perUnit;
    private readonly Var floorPower = new(double.NegativeInfinity);
    private readonly StateVar logs;
    private readonly int n;

    /// <summary><paramref name="tolerance"/> is the error allowed in a step, relative to each vector's size.</summary>
    public Tangents(Orbit orbit, State seed, double tolerance)
    {
        (this.orbit, n, Count, this.tolerance) = (orbit, orbit.Dynamics.Size, seed.Count / orbit.Dynamics.Size, tolerance);
        (V, Since, logs) = (new(seed), new(orbit.T.Value), new(State.Filled(Count, 0)));
        (units, perUnit, Past) = (orbit.Tolerances.Scale, orbit.Tolerances.Scale.Map(unit => 1 / unit), new(seed));
    }

    public int Count { get; }
    public double Tolerance => tolerance;

    /// <summary>Whether a solver could not follow the vectors, and has gone on without them.</summary>
    public Flag Lost { get; } = new(false);

    /// <summary>The vectors, one after another.</summary>
    public StateVar V { get; }

    /// <summary>A lone vector is <see cref="V"/> times two to this power.</summary>
    public Var Power { get; } = new(0);

    /// <summary>Before this time a dde's perturbation was constant, at <see cref="Past"/> times two to its power.</summary>
    public Var Since { get; }
    public StateVar Past { get; }
    public Var PastPower { get; } = new(0);

    /// <summary>Vectors in no special direction, in the given units.</summary>
    public static State Generic(State units, int count) => State.Of(units.Count * count,
        i => units[i % units.Count] * ((i % units.Count == i / units.Count ? 0.5 : 0) + Numerics.Generic(i)));

    /// <summary>The error allowed in each component of a vector whose components have these magnitudes.</summary>
    public State Allowed(State sizes)
    {
        var floor = ScaleB(1, Clamp(floorPower.Value - Power.Value, -1000, 500));
        var size = Max((sizes * perUnit).MaxNorm, floor);
        if (Count > 1)
            return tolerance * size * units + State.Filled(n, Tiny);

        // A trace of a dead species may shrink by any factor in one season and regain it in the next.
        return orbit.Tolerances.AmongTheDead(sizes * perUnit, size).Map(part => tolerance * part) * units + State.Filled(n, Tiny);
    }

    /// <summary>From here on, spares the solver a fast decay once it is beyond doubt.</summary>
    public void IgnoreDeepDecay() => floorPower.Value = Power.Value + Exponent((V.Value * perUnit).MaxNorm + Tiny) - Spent;

    /// <summary>Takes the vector to have been constant so far. A dde's would else decay for a delay, then leap.</summary>
    public void ForgetPast(Mask where)
    {
        Since.SetWhere(where, orbit.T.Value);
        Past.SetWhere(where, V.Value);
        PastPower.SetWhere(where, Power.Value);
    }

    /// <summary>Begins again from a lone vector.</summary>
    public void Restart(State seed)
    {
        (V.Value, Power.Value) = (seed, 0);
        ForgetPast(true);
    }

    public void Rescale()
    {
        if (Count > 1)
        {
            Orthonormalise();
            return;
        }
        var power = Clamp(Exponent((V.Value * perUnit).MaxNorm), -1000, 1000);
        (V.Value, Power.Value) = (Orbit.Flushed(ScaleB(1, -power) * V.Value), Power.Value + power);
    }

    /// <summary>
    /// The logarithm of each vector's length, or of the volume that it adds, in the variables' scales or by other weights.
    /// </summary>
    public State LogSizes(State? weights = null)
    {
        if (Count > 1)
            return logs.Value;
        weights ??= perUnit;
        var weighted = V.Value * weights;
        var square = weighted.Dot(weighted) + (orbit.History?.MeanSquare(this, weights) ?? 0);
        return new([Exponential.Ln2 * Power.Value + 0.5 * Logarithm.Log(square)]);
    }

    /// <summary>
    /// How far the logarithms have risen. A vector that a singular Jacobian annihilated has fallen without limit.
    /// </summary>
    public static State Growth(State before, State after) =>
        after.Zip(before, (a, b) => Select(a.Is(double.NegativeInfinity), a, a - b));

    /// <summary>Starts afresh the vectors that have been annihilated or have overflowed.</summary>
    public void Revive(State seed)
    {
        var lost = !V.Value.IsFinite | (Count == 1 ? !IsFinite(LogSizes()[0]) : false);
        V.SetWhere(lost, seed);
        ForgetPast(lost);
        logs.Value = State.Filled(Count, 0);
    }

    private void Orthonormalise()
    {
        List<State> basis = [];
        for (var column = 0; column < Count; column++)
        {
            var v = basis.Aggregate(V.Value.Slice(column * n, n) * perUnit, (rest, unit) => rest - unit.Dot(rest) * unit);
            var scale = Linear.ScaledLu.Normaliser(v.MaxNorm);
            var length = Sqrt((scale * v).Dot(scale * v));
            logs[column].Value += Logarithm.Log(length / scale);
            basis.Add(State.Select(length > 0, 1 / length * (scale * v), State.Filled(n, 0)));
        }
        // An annihilated vector is replaced, so that it can carry its place in the order onwards.
        var spare = Generic(units, Count);
        V.Value = Orbit.Flushed(new(basis.SelectMany((unit, column) =>
            State.Select(unit.MaxNorm > 0, unit * units, spare.Slice(column * n, n)))));
    }
}
