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
    private readonly Orbit orbit;
    private readonly StateVar logs;
    private readonly int n;

    public Tangents(Orbit orbit, State seed, double tolerance)
    {
        (this.orbit, n, Count, Tolerance) = (orbit, orbit.Dynamics.Size, seed.Count / orbit.Dynamics.Size, tolerance);
        (V, Since, logs) = (new(seed), new(orbit.T.Value), new(State.Filled(Count, 0)));
    }

    public int Count { get; }

    /// <summary>The error allowed in a step, relative to each vector's size.</summary>
    public double Tolerance { get; }

    /// <summary>The vectors, one after another.</summary>
    public StateVar V { get; }

    /// <summary>A lone vector is <see cref="V"/> times two to this power.</summary>
    public Var Power { get; } = new(0);

    /// <summary>The time before which a dde's history is unperturbed.</summary>
    public Var Since { get; }

    /// <summary>Vectors in no special direction.</summary>
    public static State Generic(int size, int count) =>
        State.Of(size * count, i => (i % size == i / size ? 0.5 : 0) + Numerics.Generic(i));

    public void Rescale()
    {
        if (Count > 1)
        {
            Orthonormalise();
            return;
        }
        var power = Clamp(Exponent(V.Value.MaxNorm), -1000, 1000);
        (V.Value, Power.Value) = (Orbit.Flushed(ScaleB(1, -power) * V.Value), Power.Value + power);
    }

    /// <summary>
    /// The logarithm of each vector's length, or of the volume that it adds. A lone one's components may be weighted.
    /// </summary>
    public State LogSizes(State? weights = null)
    {
        if (Count > 1)
            return logs.Value;
        weights ??= State.Filled(n, 1);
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
        Since.SetWhere(lost, orbit.T.Value);
        logs.Value = State.Filled(Count, 0);
    }

    private void Orthonormalise()
    {
        List<State> basis = [];
        for (var column = 0; column < Count; column++)
        {
            var v = basis.Aggregate(V.Value.Slice(column * n, n), (rest, unit) => rest - unit.Dot(rest) * unit);
            var scale = Linear.ScaledLu.Normaliser(v.MaxNorm);
            var length = Sqrt((scale * v).Dot(scale * v));
            logs[column].Value += Logarithm.Log(length / scale);
            basis.Add(State.Select(length > 0, 1 / length * (scale * v), State.Filled(n, 0)));
        }
        // An annihilated vector is replaced, so that it can carry its place in the order onwards.
        var spare = Generic(n, Count);
        V.Value = Orbit.Flushed(new(basis.SelectMany((unit, column) =>
            State.Select(unit.MaxNorm > 0, unit, spare.Slice(column * n, n)))));
    }
}
