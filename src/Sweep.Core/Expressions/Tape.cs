namespace Sweep.Expressions;

/// <summary>
/// Evaluates the same expressions at many points, for checking input. Beside each value it keeps a first-order bound on
/// the rounding error, in units of the machine epsilon (Wilkinson's running error analysis).
/// </summary>
internal sealed class Tape
{
    private readonly Dictionary<Expr, int> slots = [];
    private readonly List<Step> steps = [];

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
                steps.Add(new(Op.Symbol, slot, slots[value], 0, 0));
            }
            else if (node.IsConstant)
            {
                Set(slot, node.Value);
            }
            else if (!node.IsLeaf())
            {
                steps.Add(new(node.Op, slot, slots[node[0]], slots[node[Math.Min(1, node.Operands.Count - 1)]],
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
        foreach (var (op, slot, i, j, k) in steps)
        {
            double a = Values[i], b = Values[j], da = Errors[i], db = Errors[j];
            var value = Values[slot] = op == Op.Symbol ? a : Interpreter.Apply(op, [a, b, Values[k]]);
            var size = Math.Abs(value);
            Errors[slot] = size + op switch
            {
                Op.Add or Op.Subtract or Op.Min or Op.Max or Op.And or Op.Or => da + db,
                Op.Multiply => Math.Abs(b) * da + Math.Abs(a) * db,
                Op.Divide => (da + size * db) / Math.Abs(b),
                Op.Pow => a == 0 ? (da == 0 ? 0 : double.PositiveInfinity)
                    : size * (Math.Abs(b / a) * da + Math.Abs(Math.Log(Math.Abs(a))) * db),
                Op.Exp => size * da,
                Op.Log or Op.Log10 => da / Math.Abs(a),
                Op.Sqrt => da == 0 ? 0 : da / size,
                Op.Tan => (1 + value * value) * da,
                // Within rounding of a jump, nothing is known.
                Op.Less or Op.LessOrEqual or Op.Equal => Jump(a - b, da + db),
                Op.Floor => Jump(a - Math.Round(a), da),
                Op.Mod => da + Math.Abs(a / b) * db + Jump(a - b * Math.Round(a / b), da + db),
                Op.If => double.IsFinite(da) ? Errors[a != 0 ? j : k] : da,
                _ => da,
            };
        }
    }

    private static double Jump(double distance, double error) =>
        Math.Abs(distance) >= 1e-13 * error ? 0 : double.PositiveInfinity;

    private sealed record Step(Op Op, int Slot, int A, int B, int C);
}
