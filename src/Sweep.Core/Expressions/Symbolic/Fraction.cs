namespace Sweep.Expressions.Symbolic;

/// <summary>
/// A tidy expression as a polynomial in one variable over a product of such. A polynomial is its coefficients, the lowest
/// power first, which may hold the other variables and are not expanded.
/// </summary>
internal sealed record Fraction(Expr[] Top, List<Expr[]> Below)
{
    private const int MostDegree = 16;

    public int Degree => Top.Length - 1;

    /// <summary>Null where <paramref name="x"/> stands inside a function, or the degree is too high.</summary>
    public static Fraction? In(ExactAlgebra algebra, Expr f, Expr x)
    {
        var holds = Graph.Containing([f], node => node == x);
        return new Collector(algebra, x, node => holds[node], node => holds[node]).Of(f);
    }

    /// <summary>The expression with some of its divisors cleared. Each polynomial is a single coefficient.</summary>
    public static Fraction? Clearing(ExactAlgebra algebra, Expr f, Predicate<Expr> clears)
    {
        var holds = Graph.Annotate<bool>([f], (node, operands) => node.Op switch
        {
            Op.Add or Op.Subtract or Op.Negate or Op.Multiply => operands.Contains(true),
            Op.Divide => operands.Contains(true) || clears(node[1]),
            Op.Pow when node[1].IsWhole => operands[0] || (node[1].Value < 0 && clears(node[0])),
            _ => false,
        });
        return new Collector(algebra, Expr.Symbol(""), node => holds[node], node => holds[node] || clears(node)).Of(f);
    }

    public static Expr Horner(Expr[] polynomial, Expr x) => polynomial.Reverse().Aggregate(Expr.Zero, (sum, c) => sum * x + c);

    /// <summary>The quotient of two polynomials, or null if it leaves a remainder.</summary>
    public static Expr[]? Quotient(ExactAlgebra algebra, Expr[] dividend, Expr[] divisor)
    {
        if (divisor.Length < 2 || divisor.Length > dividend.Length)
            return null;
        Expr[] rest = [.. dividend], quotient = new Expr[dividend.Length - divisor.Length + 1];
        for (var k = quotient.Length - 1; k >= 0; k--)
        {
            quotient[k] = algebra.Tidy(rest[k + divisor.Length - 1] / divisor[^1]);
            for (var i = 0; i < divisor.Length; i++)
                rest[k + i] = algebra.Tidy(rest[k + i] - quotient[k] * divisor[i]);
        }
        return Array.TrueForAll(rest, coefficient => coefficient.IsZero) ? quotient : null;
    }

    // A node that does not open is a coefficient as it stands.
    private sealed class Collector(ExactAlgebra algebra, Expr x, Predicate<Expr> opens, Predicate<Expr> clears)
    {
        private readonly Dictionary<Expr, Fraction?> known = [];

        public Fraction? Of(Expr f)
        {
            var nodes = Graph.Nodes(f);
            algebra.Spend(nodes.Count);
            foreach (var node in nodes)
            {
                var fraction = !opens(node) ? new([node], []) : node == x ? new([0, 1], []) : Opened(node);
                known[node] = fraction is { Degree: <= MostDegree, Below.Count: <= MostDegree } ? fraction : null;
            }
            return known[f];
        }

        private Fraction? Opened(Expr node)
        {
            if (known[node[0]] is not { } a || known[node.Operands[^1]] is not { } b)
                return null;
            return node.Op switch
            {
                Op.Add => Sum(a, b),
                Op.Subtract => Sum(a, Negated(b)),
                Op.Negate => Negated(a),
                Op.Multiply => new(Product(a.Top, b.Top), [.. a.Below, .. b.Below]),
                Op.Divide => Over(a, node[1]),
                Op.Pow when node[1].IsWhole && Math.Abs(node[1].Value) <= MostDegree => Power(node[0], (int)node[1].Value),
                _ => null,
            };
        }

        private static Fraction Negated(Fraction a) => a with { Top = Array.ConvertAll(a.Top, coefficient => -coefficient) };

        private Fraction? Power(Expr number, int n)
        {
            Fraction? result = new([1], []), factor = known[number]!;
            for (var i = 0; i < Math.Abs(n) && result is { Degree: <= MostDegree }; i++)
                result = n < 0 ? Over(result, number) : new(Product(result.Top, factor.Top), [.. result.Below, .. factor.Below]);
            return result;
        }

        private Fraction Sum(Fraction a, Fraction b)
        {
            List<Expr[]> onlyA = Without(a.Below, b.Below), onlyB = Without(b.Below, a.Below);
            Expr[] left = onlyB.Aggregate(a.Top, Product), right = onlyA.Aggregate(b.Top, Product);
            var sum = Enumerable.Range(0, Math.Max(left.Length, right.Length))
                .Select(i => (left.ElementAtOrDefault(i) ?? 0) + (right.ElementAtOrDefault(i) ?? 0));
            return new(Trimmed(sum), [.. a.Below, .. onlyB]);
        }

        // The divisor's factors stay apart, so that sums find what they have in common.
        private Fraction? Over(Fraction a, Expr divisor)
        {
            var (above, below, negated) = Factors.Of(divisor);
            var result = negated ? Negated(a) : a;
            foreach (var (factor, inverted) in below.Select(f => (f, true)).Concat(above.Select(f => (f, false))))
            {
                if (known.GetValueOrDefault(factor) is not { } b)
                    return null;
                if (inverted)
                    result = new(Product(result.Top, b.Top), [.. result.Below, .. b.Below]);
                else if (!clears(factor))
                    result = result with { Top = Trimmed(result.Top.Select(coefficient => coefficient / factor)) };
                else
                    result = new(Without(b.Below, result.Below).Aggregate(result.Top, Product),
                        [.. Without(result.Below, b.Below), b.Top]);
            }
            return result;
        }

        private List<Expr[]> Without(List<Expr[]> factors, List<Expr[]> others)
        {
            List<Expr[]> rest = [.. factors];
            foreach (var other in others)
            {
                var same = rest.FindIndex(factor => factor.Select(algebra.Print).SequenceEqual(other.Select(algebra.Print)));
                if (same >= 0)
                    rest.RemoveAt(same);
            }
            return rest;
        }

        private Expr[] Product(Expr[] a, Expr[] b) => Trimmed(Enumerable.Range(0, a.Length + b.Length - 1).Select(power =>
            Expr.Sum(a.Select((coefficient, i) => power - i >= 0 && power - i < b.Length ? coefficient * b[power - i] : 0))));

        private Expr[] Trimmed(IEnumerable<Expr> coefficients)
        {
            Expr[] tidy = [.. coefficients.Select(algebra.Tidy)];
            return tidy[..(Math.Max(Array.FindLastIndex(tidy, coefficient => !coefficient.IsZero), 0) + 1)];
        }
    }
}
