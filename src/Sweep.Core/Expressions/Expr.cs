namespace Sweep.Expressions;

/// <summary>
/// A node of an expression graph. Nodes are simplified and interned as they are made, so equal subexpressions are one
/// object and compare by reference.
/// </summary>
internal sealed class Expr
{
    public static readonly Expr Zero = Constant(0);
    public static readonly Expr One = Constant(1);
    public static readonly Expr Time = Intern(Op.Time, []);

    private Expr(Op op, Expr[] operands, double value, string name)
    {
        (Op, Operands, Value, Name) = (op, operands, value, name);
        var hash = new HashCode();
        hash.Add((op, value, name));
        foreach (var operand in operands)
        {
            hash.Add(operand.Hash);
            Depth = Math.Max(Depth, operand.Depth + 1);
            Operations |= operand.Operations | Bit(op);
        }
        Hash = hash.ToHashCode();
    }

    public Op Op { get; }
    public IReadOnlyList<Expr> Operands { get; }
    public double Value { get; }
    public string Name { get; }

    /// <summary>The longest path to a leaf.</summary>
    public int Depth { get; }

    /// <summary>The <see cref="Bit"/> of each operation in it, which can spare a walk over it.</summary>
    public ulong Operations { get; }

    /// <summary>Differs between processes, so nothing may be ordered by it.</summary>
    public int Hash { get; }

    public bool IsConstant => Op == Op.Constant;
    public bool IsZero => Is(0);
    public bool IsWhole => IsConstant && double.IsInteger(Value);
    public Expr this[int operand] => Operands[operand];

    /// <summary>Operations may share a bit.</summary>
    public static ulong Bit(Op op) => 1UL << ((int)op % 64);

    public static Expr Constant(double value) => Intern(Op.Constant, [], value == 0 ? 0 : value);
    public static Expr Symbol(string name) => Intern(Op.Symbol, [], name: name);
    public static Expr Delayed(string variable, Expr delay) =>
        delay.IsZero ? Symbol(variable) : Intern(Op.Delayed, [delay], name: variable);
    public static Expr Apply(Op op, params Expr[] operands) => Simplifier.Reduce(op, operands) ?? Intern(op, operands);
    public static Expr If(Expr condition, Expr then, Expr otherwise) => Apply(Op.If, condition, then, otherwise);
    public static Expr Less(Expr a, Expr b) => Apply(Op.Less, a, b);
    public static Expr AtMost(Expr a, Expr b) => Apply(Op.LessOrEqual, a, b);
    public static Expr Equal(Expr a, Expr b) => Apply(Op.Equal, a, b);
    public static Expr Not(Expr condition) => Apply(Op.Not, condition);
    public static Expr Pow(Expr a, Expr b) => Apply(Op.Pow, a, b);
    public static Expr Product(IEnumerable<Expr> factors) => factors.Aggregate(One, (product, factor) => product * factor);
    public static Expr Sum(IEnumerable<Expr> terms) => terms.Aggregate(Zero, (sum, term) => sum + term);

    public static implicit operator Expr(double value) => Constant(value);
    public static Expr operator +(Expr a, Expr b) => Apply(Op.Add, a, b);
    public static Expr operator -(Expr a, Expr b) => Apply(Op.Subtract, a, b);
    public static Expr operator *(Expr a, Expr b) => Apply(Op.Multiply, a, b);
    public static Expr operator /(Expr a, Expr b) => Apply(Op.Divide, a, b);
    public static Expr operator -(Expr a) => Apply(Op.Negate, a);

    public bool Is(double value) => IsConstant && Value == value;

    /// <summary>The same operation on other operands.</summary>
    public Expr With(Expr[] operands) =>
        Operands.Count == 0 ? this : Op == Op.Delayed ? Delayed(Name, operands[0]) : Apply(Op, operands);

    public override int GetHashCode() => Hash;

    private static Expr Intern(Op op, Expr[] operands, double value = 0, string name = "") =>
        ExprPool.Intern(new Expr(op, operands, value, name));
}
