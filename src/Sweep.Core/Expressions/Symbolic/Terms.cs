namespace Sweep.Expressions.Symbolic;

/// <summary>One term of a sum: something fixed at a point, times something that varies or is 1.</summary>
internal sealed record Term(Expr Coefficient, Expr Part);

/// <summary>Writes tidy expressions as sums of terms, so that terms which they share can be cancelled.</summary>
internal static class Terms
{
    // A sum that would expand to more is left as one term.
    private const int Most = 4096, MostInProduct = 256;

    /// <summary>
    /// The terms of each function, by the fingerprints of their parts. <paramref name="expand"/> multiplies sums out.
    /// </summary>
    public static OrderedDictionary<ulong, Term>[] Of(ExactAlgebra algebra, IReadOnlyList<Expr> functions, bool expand)
    {
        var sums = Graph.Fold<List<Term>>(functions, (node, x) =>
        {
            if (!algebra.Varies(node))
                return [new(node, 1)];
            List<Term>? sum = node.Op switch
            {
                Op.Add => [.. x[0], .. x[1]],
                Op.Subtract => [.. x[0], .. Negated(x[1])],
                Op.Negate => Negated(x[0]),
                Op.Multiply => Product(Factor(0), Factor(1)),
                Op.Divide when !algebra.Varies(node[1]) =>
                    x[0].ConvertAll(term => term with { Coefficient = term.Coefficient / node[1] }),
                Op.Divide => Factor(0).ConvertAll(term => term with { Part = term.Part / node[1] }),
                _ => null,
            };
            return sum is { Count: <= Most } ? sum : [new(1, node)];

            List<Term> Factor(int i) => expand || x[i].Count == 1 || !algebra.Varies(node[1 - i]) ? x[i] : [new(1, node[i])];
        });
        return Array.ConvertAll(sums, sum => Collected(algebra, sum));
    }

    /// <summary>One sum plus a multiple of another.</summary>
    public static OrderedDictionary<ulong, Term> Combine(
        ExactAlgebra algebra, OrderedDictionary<ulong, Term> sum, Expr factor, OrderedDictionary<ulong, Term> other)
    {
        var scaled = other.Values.Select(term => term with { Coefficient = factor * term.Coefficient });
        return Collected(algebra, [.. sum.Values, .. scaled]);
    }

    public static Expr Value(OrderedDictionary<ulong, Term> sum) =>
        Expr.Sum(sum.Values.Select(term => term.Coefficient * term.Part));

    private static List<Term> Negated(List<Term> sum) => sum.ConvertAll(term => term with { Coefficient = -term.Coefficient });

    private static List<Term>? Product(List<Term> a, List<Term> b) =>
        Math.Min(a.Count, b.Count) > 1 && a.Count * b.Count > MostInProduct ? null
        : [.. a.SelectMany(p => b.Select(q => new Term(p.Coefficient * q.Coefficient, p.Part * q.Part)))];

    private static OrderedDictionary<ulong, Term> Collected(ExactAlgebra algebra, List<Term> terms)
    {
        OrderedDictionary<ulong, Term> sum = [];
        foreach (var like in terms.GroupBy(term => algebra.Print(term.Part)))
        {
            var coefficient = algebra.Tidy(Expr.Sum(like.Select(term => term.Coefficient)));
            if (!coefficient.IsZero)
                sum[like.Key] = new(coefficient, like.First().Part);
        }
        return sum;
    }
}
