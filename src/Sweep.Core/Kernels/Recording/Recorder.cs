using System.Numerics;
using System.Runtime.InteropServices;

namespace Sweep.Kernels.Recording;

/// <summary>
/// Records the operations that an algorithm performs on <see cref="Real"/> values. As it does, it folds constants, shares
/// repeated operations and lifts those that a loop does not change out of it.
/// </summary>
internal sealed class Recorder
{
    [ThreadStatic]
    private static Recorder? current;

    private readonly Dictionary<long, Node>[] constants = [[], [], [], []];
    private readonly Dictionary<Signature, (Node Node, int Segment)> known = [];
    private readonly Dictionary<Array, int> arrays = [];
    private Block block;
    private int segment;

    private Recorder() => block = Root;

    public static Recorder Current => current ?? throw new InvalidOperationException("No kernel is being recorded.");

    public Block Root { get; } = new(null);
    public List<Variable> Ports { get; } = [];
    public List<double> Constants { get; } = [];
    public int ScratchSize { get; set; }
    public int TableSize { get; set; }

    /// <summary>Whether a sum may absorb a product into a fused multiply-add.</summary>
    public bool Fuses { get; set; } = true;

    public static Recorder Record(Action algorithm)
    {
        var (outer, recorder) = (current, new Recorder());
        current = recorder;
        try
        {
            algorithm();
        }
        finally
        {
            current = outer;
        }
        return recorder;
    }

    public Node Constant(NodeType type, double value)
    {
        var bits = BitConverter.DoubleToInt64Bits(value);
        if (!constants[(int)type].TryGetValue(bits, out var node))
            constants[(int)type][bits] = node = new(Opcode.Constant, type) { Value = value };
        return node;
    }

    /// <summary>Where an array starts among <see cref="Constants"/>, which hold one copy of it.</summary>
    public int Place<T>(T[] values) where T : INumber<T>
    {
        if (arrays.TryAdd(values, Constants.Count))
            Constants.AddRange(values.Select(double.CreateChecked));
        return arrays[values];
    }

    /// <summary>An operation whose value depends on its operands alone.</summary>
    public Node Pure(Opcode op, NodeType type, params Node[] operands)
    {
        if (Folding.Reduce(this, op, type, operands) is { } simpler)
            return simpler;
        var signature = new Signature(op, operands);
        // A uniform belongs to a tile and not to a row, so it cannot outlive its segment.
        ref var seen = ref CollectionsMarshal.GetValueRefOrAddDefault(known, signature, out var exists);
        if (exists && !seen.Node.Block!.Closed && (type != NodeType.Uniform || seen.Segment == segment))
            return seen.Node;
        var node = new Node(op, type, operands)
        {
            Varying = Array.Exists(operands, operand => operand.Varying),
            IsAlike = Array.TrueForAll(operands, operand => operand.IsAlike),
        };
        seen = (node, segment);
        return Append(node, Invariant(node));
    }

    /// <summary>The same value, which the caller vouches that every lane holds.</summary>
    public Node Alike(Node value) =>
        value.IsAlike ? value : Append(new(Opcode.Max, value.Type, value, value) { Varying = value.Varying, IsAlike = true });

    public Node Append(Node node) => Append(node, block);

    public Variable Declare(NodeType type, bool isInput = false) => new(type, block) { IsInput = isInput };

    public Node Read(Variable variable)
    {
        if (Held(variable) is { } value)
            return value;
        var read = Append(new(Opcode.Read, variable.Type) { Variable = variable, Varying = !variable.IsInput });
        (variable.Known, variable.ReadSinceWrite) = ((read, block, segment), true);
        return read;
    }

    public void Write(Variable variable, Node value)
    {
        if (Held(variable) == value)
            return;
        // A write that is overwritten unread can go.
        if (!variable.ReadSinceWrite && variable.Writes is [.., var last] && last.Block == block)
            variable.Writes.RemoveAt(variable.Writes.Count - 1);
        variable.Writes.Add(Append(new(Opcode.Write, NodeType.None, value) { Variable = variable }));
        (variable.Known, variable.ReadSinceWrite) = ((value, block, segment), false);
    }

    /// <summary>Records <paramref name="body"/> as the body of a control operation.</summary>
    public void Nest(Node control, Action body)
    {
        var driven = control.Op >= Opcode.Branch;
        if (driven && !block.IsDriven)
            throw new InvalidOperationException($"{control.Op} cannot be recorded inside {block.Owner!.Op}.");
        if (control.Variable is { } condition)
            condition.ReadSinceWrite = true;
        var outer = block;
        control.Block = outer;
        block = control.Body = new(control);
        segment += driven ? 1 : 0;
        body();
        segment += driven ? 1 : 0;
        block.Closed = true;
        Forget(block);
        block = outer;
        // Appended last, so that what was lifted out of the body comes before it.
        Append(control);
    }

    // Nothing in a closed block can be shared, and a small table is a quick one.
    private void Forget(Block closed)
    {
        foreach (var node in closed.Nodes)
        {
            if (node.Op <= Opcode.Lookup)
                known.Remove(new(node.Op, node.Operands));
        }
    }

    private static Node Append(Node node, Block target)
    {
        if (Array.Exists(node.Operands, operand => Home(operand) is { Closed: true }))
            throw new InvalidOperationException($"An operand of {node.Op} is used outside the block that made it.");
        node.Block = target;
        target.Nodes.Add(node);
        return node;
    }

    private static Block? Home(Node value) => value.Op == Opcode.For ? value.Body : value.Block;

    // Outside every loop of the segment that changes no operand. Leaving an If alone would gain nothing.
    private Block Invariant(Node node)
    {
        var depth = 0;
        foreach (var operand in node.Operands)
            depth = Math.Max(depth, Home(operand)?.Depth ?? 0);
        var target = block;
        for (var inner = block; inner.Depth > depth && !inner.IsDriven; inner = inner.Parent!)
        {
            if (inner.IsLoop)
                target = inner.Parent!;
        }
        return target;
    }

    // The value that a variable is known to have here.
    private Node? Held(Variable variable) =>
        variable.Known is var (value, where, when) && !where.Closed && (value.IsConstant || when == segment)
            && !InLoopBelow(where)
            ? value : null;

    private bool InLoopBelow(Block outer)
    {
        for (var inner = block; inner != outer; inner = inner.Parent!)
        {
            if (inner.IsLoop)
                return true;
        }
        return false;
    }

    private readonly record struct Signature(Opcode Op, Node A, Node? B, Node? C)
    {
        public Signature(Opcode op, Node[] operands)
            : this(op, operands[0], operands.Length > 1 ? operands[1] : null, operands.Length > 2 ? operands[2] : null)
        {
        }

        private bool Commutes => Op is Opcode.Add or Opcode.Multiply or >= Opcode.MultiplyAdd and <= Opcode.NegatedMultiplyAdd;

        public bool Equals(Signature other) =>
            Op == other.Op && C == other.C && ((A == other.A && B == other.B) || (Commutes && A == other.B && B == other.A));

        public override int GetHashCode()
        {
            var (a, b) = (A.GetHashCode(), B?.GetHashCode() ?? 0);
            return HashCode.Combine((int)Op, Math.Min(a, b), Math.Max(a, b), C?.GetHashCode());
        }
    }
}
