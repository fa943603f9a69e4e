namespace Sweep.Expressions;

/// <summary>
/// Evaluates the same expressions at many points, for checking input. Beside each value it keeps a first-order bound on
/// the rounding error, in units of the machine epsilon (Wilkinson's running error analysis).
/// </summary>
internal sealed class Tape
{
    private readonly Dictionary<Expr, int> slots = [];
    private readonly List<Instruction> steps = [];

    /// <summary>Each of <paramref name="bindings"/> gives a leaf its value, and may use those before it.</summary>
    public Tape(IEnumerable<Expr> roots, IReadOnlyList<(Expr Leaf, Expr Value)>? bindings = null)
    {
        var bound = (bindings ?? []).ToDictionary(binding => binding.Leaf, binding => binding.Value);
        var nodes = Graph.Nodes([.. (bindings ?? []).SelectMany(binding => new[] { binding.Value, binding.Leaf }), .. roots]);
        (Values, Errors) = (new double[nodes.Count], new double[nodes.Count]);
        foreach (var node in nodes)
        {
            var slot = slots[node] = slots.Count;
            if (bound.TryGetValue(node, out var value))
            {
                steps.Add(new(null, slot, slots[value], 0, 0));
            }
            else if (node.IsConstant)
            {
                Set(slot, node.Value);
            }
            else if (!node.IsLeaf())
            {
                steps.Add(new(Operators.Of(node.Op), slot, slots[node[0]], slots[node[Math.Min(1, node.Operands.Count - 1)]],
                    slots[node.Operands[^1]]));
            }
        }
    }

    public double[] Values { get; }
    public double[] Errors { get; }

    /// <summary>The place of a node in <see cref="Values"/>, or -1 if no root uses it.</summary>
    public int Slot(Expr node) => slots.GetValueOrDefault(node, -1);

    public void Set(int slot, double value) => Set(slot, value, Math.Abs(value));

    public void Set(int slot, double value, double error)
    {
        if (slot >= 0)
            (Values[slot], Errors[slot]) = (value, error);
    }

    public void Run()
    {
        foreach (var (operation, slot, i, j, k) in steps)
        {
            ReadOnlySpan<double> x = [Values[i], Values[j], Values[k]], errors = [Errors[i], Errors[j], Errors[k]];
            var value = Values[slot] = operation?.Value(x[0], x[1], x[2]) ?? x[0];
            Errors[slot] = Math.Abs(value) + (operation?.HostRounding(value, x, errors) ?? errors[0]);
        }
    }

    /// <summary>A null operation copies its operand.</summary>
    private sealed record Instruction(Operator? Operation, int Slot, int A, int B, int C);
}
