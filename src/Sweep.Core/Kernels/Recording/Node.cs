namespace Sweep.Kernels.Recording;

/// <summary>
/// What a recorded operation does. Every arithmetic one is correctly rounded, so every target gives the same bits.
/// </summary>
internal enum Opcode
{
    Constant,
    Add,
    Subtract,
    Multiply,
    Divide,
    Negate,
    /// <summary>a b + c, rounded once.</summary>
    MultiplyAdd,
    /// <summary>a b - c, rounded once.</summary>
    MultiplySubtract,
    /// <summary>c - a b, rounded once.</summary>
    NegatedMultiplyAdd,
    Sqrt,
    Abs,
    /// <summary>a &lt; b ? a : b, so a NaN in either gives b. Likewise <see cref="Max"/>.</summary>
    Min,
    Max,
    Floor,
    /// <summary>To the nearest whole number, ties to even.</summary>
    Round,
    /// <summary>a 2^b for a whole b within ±2044, which may be applied as two factors, the first 2^floor(b / 2).</summary>
    ScaleB,
    /// <summary>The exponent field less 1023: -1023 for zero and subnormals, 1024 for infinity and NaN.</summary>
    Exponent,
    Less,
    LessOrEqual,
    Equal,
    And,
    Or,
    Not,
    Select,
    /// <summary>From here to <see cref="ShiftRight"/>, a real's bits are an unsigned integer: see <see cref="Word"/>.</summary>
    WordAdd,
    WordXor,
    WordAnd,
    WordOr,
    MultiplyLow,
    /// <summary>By a constant uniform from 1 to 63. Likewise <see cref="ShiftRight"/>.</summary>
    ShiftLeft,
    ShiftRight,
    /// <summary><see cref="Kernel.Constants"/> at a whole number in range that may differ between lanes.</summary>
    Gather,
    /// <summary>The whole number that every lane holds.</summary>
    ToUniform,
    ToReal,
    /// <summary><see cref="Kernel.Constants"/> at a uniform index, as a real or as a uniform.</summary>
    Lookup,

    // From here on an operation reads or changes state, so it stays where it was recorded.
    Read,
    Write,
    /// <summary>The lane's scratch memory at a uniform index. It lasts for one segment.</summary>
    LoadScratch,
    StoreScratch,
    /// <summary>A place in the row's table memory, from a whole number in range that may differ between lanes.</summary>
    Address,
    /// <summary>Table memory at an address plus <see cref="Node.Value"/>.</summary>
    LoadTable,
    StoreTable,
    If,
    /// <summary>Runs its body while the mask in <see cref="Node.Variable"/> holds.</summary>
    While,
    /// <summary>Runs its body from its first operand up to but not including its second. Its value is the counter.</summary>
    For,

    // The driver carries these out, between segments.
    Branch,
    Repeat,
    Host,
}

internal enum NodeType { None, Real, Mask, Uniform, Address }

/// <summary>What needs a place of its own: a value or a variable.</summary>
internal abstract class Storable(NodeType type)
{
    public NodeType Type => type;

    /// <summary>Its column of the frame, if it outlives a segment; otherwise -1.</summary>
    public int Slot { get; set; } = -1;
    public bool Live { get; set; }

    /// <summary>The number of the first segment to use it, from 1.</summary>
    public int FirstUser { get; set; }
}

/// <summary>One recorded operation, and the value that it gives.</summary>
internal sealed class Node(Opcode op, NodeType type, params Node[] operands) : Storable(type)
{
    [ThreadStatic]
    private static int made;

    // Quicker than the runtime's hash, and nodes that are made together fall near each other in a table.
    private readonly int hash = made++;

    public Opcode Op => op;
    public Node[] Operands => operands;

    /// <summary>A constant's value (1 or 0 for a mask), or the offset that a memory access adds to its index.</summary>
    public double Value { get; init; }
    public Variable? Variable { get; init; }
    public HostCall? Call { get; init; }

    /// <summary>False where the value follows from the kernel's inputs alone.</summary>
    public bool Varying { get; init; }

    /// <summary>Whether it is known to be the same in every lane, since it follows from constants and uniforms alone.</summary>
    public bool IsAlike { get => field || IsConstant || Type == NodeType.Uniform; init; }

    /// <summary>Whether it is an <c>If</c> that almost no lane enters.</summary>
    public bool IsRare { get; init; }

    /// <summary>Whether a store reaches every lane, whatever conditions it is under.</summary>
    public bool IsUnmasked { get; init; }

    /// <summary>Null for a constant, which may be used anywhere.</summary>
    public Block? Block { get; set; }
    public Block? Body { get; set; }

    /// <summary>The mask that a conditional or a loop other than <c>For</c> tests.</summary>
    public Storable Condition => (Storable?)Variable ?? operands[0];
    public bool IsConstant => op == Opcode.Constant;
    public bool IsOnWords => op is >= Opcode.WordAdd and <= Opcode.ShiftRight;
    public bool Is(double value) => IsConstant && Value == value;

    /// <summary>
    /// The <c>If</c> or <c>While</c> whose lanes alone a write or store may touch, or null if it may touch all.
    /// </summary>
    public Node? Guard => IsUnmasked || (op is Opcode.Write && Block!.Guard == Variable!.Block.Guard) ? null : Block!.Guard;

    public override int GetHashCode() => hash;
}

/// <summary>A sequence of operations: the kernel itself, or the body of <paramref name="owner"/>.</summary>
internal sealed class Block(Node? owner)
{
    public Node? Owner => owner;
    public Block? Parent => owner?.Block;
    public int Depth { get; } = owner is null ? 0 : owner.Block!.Depth + 1;
    public List<Node> Nodes { get; } = [];
    public bool Closed { get; set; }
    public bool IsLoop => owner?.Op is Opcode.While or Opcode.For or Opcode.Repeat;
    public bool IsDriven => owner is null || owner.Op >= Opcode.Branch;

    /// <summary>The nearest enclosing operation that leaves some lanes out.</summary>
    public Node? Guard { get; } = owner?.Op is Opcode.If or Opcode.While ? owner : owner?.Block!.Guard;

    /// <summary>The nodes and those of all bodies within them, in order.</summary>
    public static List<Node> Flatten(IEnumerable<Node> nodes)
    {
        List<Node> all = [];
        foreach (var node in nodes)
            Gather(node, all);
        return all;
    }

    private static void Gather(Node node, List<Node> all)
    {
        all.Add(node);
        if (node.Body is null)
            return;
        foreach (var inner in node.Body.Nodes)
            Gather(inner, all);
    }
}

/// <summary>A mutable value of each lane.</summary>
internal sealed class Variable(NodeType type, Block block) : Storable(type)
{
    public Block Block => block;
    public List<Node> Writes { get; } = [];

    /// <summary>Set by the host before the kernel runs, and never changed.</summary>
    public bool IsInput { get; init; }

    /// <summary>The last value read or written and where that happened, so that straight-line code needs no reads.</summary>
    public (Node Value, Block Block, int Segment)? Known { get; set; }
    public bool ReadSinceWrite { get; set; }
}

/// <summary>Work for one row that is left to ordinary C#.</summary>
internal delegate void HostFunction(ReadOnlySpan<double> inputs, Span<double> outputs);

internal sealed record HostCall(HostFunction Function, Variable[] Inputs, Variable[] Outputs);
