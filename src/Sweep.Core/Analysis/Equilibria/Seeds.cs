using Sweep.Kernels;

namespace Sweep.Analysis.Equilibria;

/// <summary>States that may be near an equilibrium, from which the search starts first.</summary>
internal sealed class Seeds(int size)
{
    private const int Capacity = 48;

    private readonly Table table = new(Capacity, size + 1);
    private readonly Var count = new(0);

    public Real Count => count.Value;

    /// <summary>A seed, and whether an orbit has come to rest there.</summary>
    public (State At, Mask Rests) this[Real index] => (table[index].Load(0, size), table[index][size] > 0);

    public void Add(State x, bool rests = false) => Control.If(x.IsFinite & (Count < Capacity), () =>
    {
        table[Count].Store(0, [.. x, rests ? 1 : 0]);
        count.Value += 1;
    });
}
