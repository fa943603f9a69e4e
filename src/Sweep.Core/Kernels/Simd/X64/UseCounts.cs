using Sweep.Kernels.Recording;

namespace Sweep.Kernels.Simd.X64;

/// <summary>How often some operations and those of their bodies use each value and variable.</summary>
internal sealed class UseCounts
{
    private readonly Dictionary<Storable, int> counts = [];

    public UseCounts(List<Node> nodes)
    {
        foreach (var node in Block.Flatten(nodes))
        {
            foreach (var operand in node.Operands)
                Note(operand);
            if (node.Variable is { } variable)
                Note(variable);
            if (node.Op == Opcode.StoreTable)
                MostFields = Math.Max(MostFields, (int)node.Value + 1);
        }
    }

    public int Literals { get; private set; }

    /// <summary>The fields of a table's record, up to the last that is stored.</summary>
    public int MostFields { get; }

    public int this[Storable item] => counts.GetValueOrDefault(item);

    private void Note(Storable item)
    {
        var count = counts[item] = this[item] + 1;
        Literals += count == 1 && item is Node { IsConstant: true } ? 1 : 0;
    }
}
