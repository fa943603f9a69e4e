using System.Globalization;

namespace Sweep.Expressions.Symbolic;

/// <summary>
/// Rearranges a model's expressions without rounding, and knows when one is identically 0. A tidy expression holds each
/// number but 0, 1, -1 and whole exponents as a symbol, so that no arithmetic on numbers is carried out early. One instance
/// serves one thread.
/// </summary>
/// <param name="isVariable">Which leaves vary with the state. The rest are fixed at a point.</param>
/// <param name="meaning">The value of a leaf that the study sets, as an expression of others.</param>
/// <param name="typical">A typical value of any other leaf, by which to guess signs and sizes. Nothing is proved by it.</param>
internal sealed class ExactAlgebra(Predicate<Expr> isVariable, Func<Expr, Expr?> meaning, Func<Expr, double> typical)
{
    private readonly Dictionary<Expr, ulong> prints = [];
    private readonly Dictionary<Expr, bool> varying = [], swept = [];
    private readonly Dictionary<Expr, double> typicals = [];
    private readonly Dictionary<Expr, Expr> tidied = [];

    /// <summary>The exponents that are taken to be positive, so that 0 to their power is 0.</summary>
    public List<Expr> PositiveExponents { get; } = [];

    /// <summary>The nodes visited so far, by which a caller can bound its effort.</summary>
    public long Work { get; private set; }

    /// <summary>The number that a tidy expression's symbol stands for, if it is one.</summary>
    public static double? Literal(Expr leaf) =>
        leaf is { Op: Op.Symbol, Name: ['#', .. var text] } ? double.Parse(text, CultureInfo.InvariantCulture) : null;

    /// <summary>The expression with its numbers back in place.</summary>
    public static Expr Plain(Expr tidy) => tidy.Substitute(leaf => Literal(leaf) is { } value ? Expr.Constant(value) : null);

    public bool IsVariable(Expr node) => node.IsLeaf() && isVariable(node);

    public bool Varies(Expr node) => Memoised(node, varying, (part, x) => IsVariable(part) || x.Contains(true));

    /// <summary>Whether something fixed at a point differs between points.</summary>
    public bool IsSwept(Expr node) => Memoised(node, swept, (part, x) => !part.IsLeaf() ? x.Contains(true)
        : meaning(part) is { } value ? IsSwept(value) : Literal(part) is null && !isVariable(part));

    /// <summary>Equal for identical expressions.</summary>
    public ulong Print(Expr node) => Memoised(node, prints, PrintOf);

    public double Typical(Expr node) => Memoised(node, typicals, (part, x) =>
    {
        if (!part.IsLeaf())
            return part.IsConstant ? part.Value : Interpreter.Apply(part.Op, x);
        return Literal(part) ?? (meaning(part) is { } value ? Typical(value) : typical(part));
    });

    public Expr Tidy(Expr node) => Memoised(node, tidied, Rebuilt);

    /// <summary>A tidy expression with one node replaced, and tidied again.</summary>
    public Expr Replace(Expr root, Expr old, Expr replacement) => Replacing([root], old, replacement)[root];

    /// <summary>The same for each node under some roots.</summary>
    public Dictionary<Expr, Expr> Replacing(IEnumerable<Expr> roots, Expr old, Expr replacement) =>
        Graph.Annotate<Expr>(roots, (node, x) =>
        {
            Work++;
            return node == old ? replacement : x.SequenceEqual(node.Operands) ? node : Rebuilt(node, x);
        });

    /// <summary>Counts effort that was spent outside.</summary>
    public void Spend(int work) => Work += work;

    private Expr Rebuilt(Expr node, Expr[] x)
    {
        if (node.Op is Op.Pow or Op.Exprel or Op.Sinc or Op.Series && !Varies(x[1]) && Plain(x[1]) is { IsWhole: true } whole)
            x = [x[0], whole];
        var result = node.With(x);
        if (result.IsConstant)
            return result.Value is 0 or 1 or -1 ? result : Expr.Symbol(FormattableString.Invariant($"#{result.Value:R}"));
        return Print(result) switch { 0 => 0, 1 => 1, _ => result };
    }

    private ulong PrintOf(Expr node, ulong[] x) => node.Op switch
    {
        Op.Constant => Fingerprint.OfNumber(node.Value),
        Op.Symbol when Literal(node) is { } value => Fingerprint.OfNumber(value),
        Op.Symbol when meaning(node) is { } value => Print(value),
        Op.Add => Fingerprint.Add(x[0], x[1]),
        Op.Subtract => Fingerprint.Add(x[0], Fingerprint.Negate(x[1])),
        Op.Negate => Fingerprint.Negate(x[0]),
        Op.Multiply => Fingerprint.Multiply(x[0], x[1]),
        Op.Divide when x[1] != 0 => Fingerprint.Multiply(x[0], Fingerprint.Power(x[1], -1)),
        Op.Pow when node[1].IsWhole && Math.Abs(node[1].Value) < int.MaxValue && (x[0] != 0 || node[1].Value > 0) =>
            Fingerprint.Power(x[0], (long)node[1].Value),
        Op.Pow when x[0] == 0 && PositiveExponents.Contains(node[1]) => 0,
        Op.Less when x[0] == x[1] => 0,
        Op.LessOrEqual or Op.Equal when x[0] == x[1] => 1,
        _ => Fingerprint.Mix([Fingerprint.OfName(node.Name), (ulong)node.Op, .. x]),
    };

    // A walk that stops at what is known, and does not recurse.
    private T Memoised<T>(Expr root, Dictionary<Expr, T> known, Func<Expr, T[], T> visit)
    {
        if (known.TryGetValue(root, out var found))
            return found;
        var pending = new Stack<Expr>([root]);
        while (pending.TryPeek(out var node))
        {
            if (node.Operands.FirstOrDefault(operand => !known.ContainsKey(operand)) is { } next)
            {
                pending.Push(next);
                continue;
            }
            Work++;
            known[pending.Pop()] = visit(node, [.. node.Operands.Select(operand => known[operand])]);
        }
        return known[root];
    }
}
