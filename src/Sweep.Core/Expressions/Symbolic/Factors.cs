namespace Sweep.Expressions.Symbolic;

/// <summary>An expression as a product over a product, as far as it is written as one. A whole power is repeated.</summary>
internal sealed record Factors(List<Expr> Above, List<Expr> Below, bool Negated)
{
    // More factors than this are left inside their parts, which also bounds the work on a graph that shares them.
    private const int Most = 64;

    public Expr Value => (Negated ? -Expr.Product(Above) : Expr.Product(Above)) / Expr.Product(Below);

    public static Factors Of(Expr root)
    {
        List<Expr> above = [], below = [];
        var negated = false;
        var pending = new Stack<(Expr Node, bool Inverted)>([(root, false)]);
        while (pending.TryPop(out var top))
        {
            var (node, inverted) = top;
            var room = Most - above.Count - below.Count - pending.Count;
            if (node.Op == Op.Negate || node.Is(-1))
            {
                negated = !negated;
                pending.Push((-node, inverted));
            }
            else if (node.Op is Op.Multiply or Op.Divide && room >= 2)
            {
                pending.Push((node[1], inverted != (node.Op == Op.Divide)));
                pending.Push((node[0], inverted));
            }
            else if (node.Op == Op.Pow && node[1].IsWhole && Math.Abs(node[1].Value) <= Math.Min(room, Operators.LargestProduct))
            {
                for (var i = 0; i < Math.Abs(node[1].Value); i++)
                    pending.Push((node[0], inverted != node[1].Value < 0));
            }
            else if (!node.Is(1))
            {
                (inverted ? below : above).Add(node);
            }
        }
        return new(above, below, negated);
    }
}
