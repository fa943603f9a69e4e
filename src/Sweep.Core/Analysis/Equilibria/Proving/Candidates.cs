using Sweep.Kernels;
using Sweep.Kernels.Intervals;

namespace Sweep.Analysis.Equilibria.Proving;

/// <summary>Boxes that each hold a root of some case, or may.</summary>
internal sealed class Candidates(int capacity, int size)
{
    private readonly Table table = new(capacity, 2 * size + 1);
    private readonly Var count = new(0);
    private readonly Flag doubt = new(false);

    public Real Count => count.Value;
    public Mask IsFull => count.Value >= capacity;

    /// <summary>Whether some part of the space is neither ruled out nor known to hold just the roots listed.</summary>
    public Mask InDoubt => doubt.Value;

    /// <summary>A box, and whether it is proved to hold one equilibrium.</summary>
    public (Interval[] Box, Mask Sure) this[Real index]
    {
        get
        {
            var record = table[index];
            return ([.. Enumerable.Range(0, size).Select(i => new Interval(record[i], record[size + i]))], record[2 * size] > 0);
        }
    }

    public void Doubt(Mask condition) => doubt.Value |= condition;

    public void Add(IReadOnlyList<Interval> box, Mask sure)
    {
        sure &= Lanes.All(box.Select(side => side.IsBounded & !side.Empty));
        Control.If(!IsFull, () =>
        {
            table[Count].Store(0, [.. box.Select(side => side.Lo), .. box.Select(side => side.Hi), Lanes.Indicator(sure)]);
            count.Value += 1;
        });
        Doubt(!sure | IsFull);
    }
}
