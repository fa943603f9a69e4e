using Sweep.Kernels;
using static Sweep.Kernels.Control;
using static Sweep.Kernels.Lanes;

namespace Sweep.Analysis.Equilibria;

/// <summary>A verified equilibrium.</summary>
/// <param name="At">Its coordinates.</param>
/// <param name="Softest">The direction in which it is least well determined, along which a partner near a fold lies.</param>
/// <param name="Singular">Whether its Jacobian is singular to rounding.</param>
internal sealed record Root(Estimate[] At, State Softest, Mask Singular)
{
    public State Position => new(At.Select(coordinate => coordinate.Value));
}

/// <summary>The equilibria that the search has found at a point.</summary>
internal sealed class RootList(int capacity, int size)
{
    private readonly Table table = new(capacity, 3 * size + 1);
    private readonly Var count = new(0);

    public int Capacity => capacity;
    public Real Count => count.Value;

    public Root this[Real index]
    {
        get
        {
            var record = table[index];
            return new([.. Enumerable.Range(0, size).Select(i => new Estimate(record[i], record[size + i]))],
                record.Load(2 * size, size), record[3 * size] > 0);
        }
    }

    public void Add(Root root)
    {
        table[Count].Store(0, [.. root.Position, .. root.At.Select(coordinate => coordinate.Error), .. root.Softest, Indicator(root.Singular)]);
        count.Value += 1;
    }

    public Mask Holds(IReadOnlyList<Estimate> x)
    {
        var found = new Flag(false);
        ForEach(0, root => found.Value |= All(root.At.Zip(x, (a, b) => a.CoincidesWith(b))));
        return found.Value;
    }

    /// <summary>
    /// The factor that turns Newton's step for f into its step for f times the product of (1 + 1 / distance) to each root from
    /// <paramref name="first"/> on, which no longer vanishes at them (deflation, in the form of Farrell, Birkisson and Funke).
    /// </summary>
    public Real Deflation(Real first, State x, State step)
    {
        var pull = new Var(0);
        ForEach(first, root =>
        {
            var position = root.Position;
            var fallback = Select(position.MaxNorm > 0, 1e-3 * position.MaxNorm, 1);
            var weights = position.Map(value => 1 / Select(value.Is(0), fallback, Abs(value)));
            var offset = (x - position) * weights;
            var square = offset.Dot(offset);
            pull.Value += offset.Dot(step * weights) / (square * (1 + Sqrt(square)) + Tiny);
        });
        return 1 / (1 + pull.Value);
    }

    private void ForEach(Real first, Action<Root> visit)
    {
        var index = new Var(first);
        While(() => index.Value < Count, () =>
        {
            visit(this[index.Value]);
            index.Value += 1;
        });
    }
}
