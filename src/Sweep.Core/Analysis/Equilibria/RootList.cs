using Sweep.Kernels;
using static Sweep.Kernels.Control;
using static Sweep.Kernels.Lanes;

namespace Sweep.Analysis.Equilibria;

/// <summary>A verified equilibrium.</summary>
/// <param name="At">Its coordinates.</param>
/// <param name="Singular">Whether its Jacobian is singular to rounding.</param>
internal sealed record Root(Estimate[] At, Mask Singular)
{
    public State Position => new(At.Select(coordinate => coordinate.Value));
}

/// <summary>Some roots that have been found at a point.</summary>
internal sealed class RootList(int capacity, int size)
{
    private readonly Table table = new(capacity, 2 * size + 1);
    private readonly Var count = new(0);

    public int Capacity => capacity;
    public Real Count => count.Value;
    public Mask IsFull => Count >= capacity;

    public Root this[Real index]
    {
        get
        {
            var record = table[index];
            return new([.. Enumerable.Range(0, size).Select(i => new Estimate(record[i], record[size + i]))],
                record[2 * size] > 0);
        }
    }

    public void Clear() => count.Value = 0;

    public void Add(Root root)
    {
        table[Count].Store(0, [.. root.Position, .. root.At.Select(coordinate => coordinate.Error), Indicator(root.Singular)]);
        count.Value += 1;
    }

    public Mask Holds(IReadOnlyList<Estimate> x)
    {
        var found = new Flag(false);
        ForEach(root => found.Value |= All(root.At.Zip(x, (a, b) => a.CoincidesWith(b))));
        return found.Value;
    }

    /// <summary>
    /// Turns Newton's step for f into one for f divided by the distance to each of these roots, which no longer vanishes at
    /// them. For a polynomial in one variable this is Maehly's exact deflation. From a start <paramref name="onCurve"/>, only
    /// the part of the step that points along the way to those roots is stretched, so that the other equations stay solved.
    /// </summary>
    public State Deflate(State x, State step, Mask onCurve, State scale)
    {
        StateVar gradient = new(State.Filled(size, 0)), away = new(State.Filled(size, 0));
        ForEach(root =>
        {
            var position = root.Position;
            var weights = position.Zip(scale, (value, size) => 1 / Select(value.Is(0), size, Abs(value)));
            var offset = (x - position) * weights;
            var closeness = 1 / (offset.Dot(offset) + Tiny);
            (gradient.Value, away.Value) =
                (gradient.Value + closeness * (offset * weights), away.Value + closeness * (x - position));
        });
        Real pull = gradient.Value.Dot(step), along = gradient.Value.Dot(away.Value);
        return State.Select(onCurve & (along > 0), step - Square(pull) / ((1 + pull) * along) * away.Value,
            1 / (1 + pull) * step);
    }

    public void ForEach(Action<Root> visit)
    {
        var index = new Var(0);
        While(() => index.Value < Count, () =>
        {
            visit(this[index.Value]);
            index.Value += 1;
        });
    }
}
