namespace Sweep.Expressions;

/// <summary>
/// Rewrites sums of products to need fewer multiplications in a step: fixed factors are gathered, like terms merged and common
/// factors taken out. So r x (1 - x / K) - m x becomes x ((r - m) - (r / K) x).
/// </summary>
/// <remarks>
/// A difference such as x - y or 1 - x is never multiplied out, since it is exact where it vanishes. What several terms share
/// is left whole.
/// </remarks>
internal sealed class Regrouping
{
    // Each term that takes a fixed factor then has a vector of its own in the first cache.
    private const int MostDistributed = 8;

    // The search for common factors takes the square of the terms.
    private const int MostSearched = 64;

    // Most processors add beside their multipliers, and most sums fuse with a product.
    private const double SumCost = 0.25;

    private readonly Dictionary<Expr, bool> varies;
    private readonly Dictionary<Expr, int> uses = [], ranks = [];
    private readonly Dictionary<Expr, Expr> shared = [];

    // The terms of each sum that only one product reads, which may yet be opened.
    private readonly Dictionary<Expr, List<Monomial>> sums = [];

    // Whether the fixed factor of a shared product goes to its readers, which may have their own to join it with.
    private readonly bool passesFactors;

    private Regrouping(IReadOnlyList<Expr> functions, Predicate<Expr> isVariable, bool passesFactors)
    {
        (varies, this.passesFactors) = (Graph.Containing(functions, isVariable), passesFactors);
        foreach (var used in Graph.Nodes(functions).SelectMany(node => node.Operands).Concat(functions))
            uses[used] = uses.GetValueOrDefault(used) + 1;
    }

    /// <summary>The functions in the cheapest form, or as they were if that is no cheaper.</summary>
    public static Expr[] Of(Expr[] functions, Predicate<Expr> isVariable)
    {
        Expr[] Form(bool passesFactors)
        {
            var regrouping = new Regrouping(functions, isVariable, passesFactors);
            var terms = Graph.Annotate<List<Monomial>>(functions, regrouping.Terms);
            return Array.ConvertAll(functions, function => regrouping.Whole(function, terms[function]));
        }
        Expr[][] forms = [functions, Form(passesFactors: false), Form(passesFactors: true)];
        return forms.MinBy(form => Cost(form, isVariable))!;
    }

    /// <summary>The work of all that varies, counted in products.</summary>
    public static double Cost(IReadOnlyList<Expr> functions, Predicate<Expr> isVariable)
    {
        var varies = Graph.Containing(functions, isVariable);
        return Graph.Nodes(functions).Where(node => varies[node] && !node.IsLeaf()).Sum(node => node.Op switch
        {
            Op.Negate => 0,
            Op.Add or Op.Subtract => SumCost,
            Op.Divide when !varies[node[1]] => 1,
            Op.Pow when node[1] is { IsWhole: true, Value: > 0 } => Math.Min(node[1].Value - 1, 4),
            _ => Operators.Of(node.Op).Cost,
        });
    }

    private List<Monomial> Terms(Expr node, List<Monomial>[] x)
    {
        if (!varies[node])
            return [new(node, [])];
        if (node.IsLeaf())
            return [Factor(node)];
        List<Monomial> Open(int i) => uses[node[i]] == 1 || !varies[node[i]] ? x[i] : [Shared(node[i], x[i])];
        switch (node.Op)
        {
            case Op.Add or Op.Subtract:
                // Brackets round a difference say where the cancellation is meant to happen.
                var right = Open(1);
                if (right.Exists(term => term.IsNegated != right[0].IsNegated))
                    right = [Gathered(right)];
                return [.. Open(0), .. right.Select(term => node.Op == Op.Add ? term : term.Times(-1))];
            case Op.Negate:
                return [Gathered(Open(0)).Times(-1)];
            case Op.Multiply:
                return [Product(Gathered(Open(0)), Gathered(Open(1)))];
            case Op.Divide when !varies[node[1]]:
                var dividend = Gathered(Open(0));
                return [dividend with { Coefficient = dividend.Coefficient / node[1] }];
            case Op.Divide when varies[node[0]]:
                var top = Gathered(Open(0));
                return [Factor(Built(top with { Coefficient = 1 }) / Whole(node[1], x[1])).Times(top.Coefficient)];
            default:
                return [Factor(node.With([.. x.Select((terms, i) => Whole(node[i], terms))]))];
        }
    }

    private Expr Whole(Expr node, List<Monomial> terms)
    {
        if (!shared.TryGetValue(node, out var whole))
            shared[node] = whole = Built(Gathered(terms));
        sums.Remove(whole);
        return whole;
    }

    private Monomial Shared(Expr node, List<Monomial> terms) =>
        passesFactors && terms is [{ Factors.Length: > 0 } product] && !product.Factors.Any(TakesFactors)
            ? Factor(Expr.Product(product.Factors)).Times(product.Coefficient) : Factor(Whole(node, terms));

    private Monomial Factor(Expr factor)
    {
        ranks.TryAdd(factor, ranks.Count);
        return new(1, [factor]);
    }

    // One order for all products lets equal ones be seen.
    private Monomial Product(Monomial a, Monomial b) =>
        new(a.Coefficient * b.Coefficient, [.. a.Factors.Concat(b.Factors).OrderBy(factor => ranks[factor])]);

    // A sum as one product.
    private Monomial Gathered(List<Monomial> terms)
    {
        if (terms.Count is > 1 and <= MostSearched)
            terms = ByCoefficient(ByFactor(Merged([.. terms.SelectMany(Distributed)])));
        if (terms is [var only])
            return only;
        var sum = Expr.Sum(terms.Select(Built));
        sums[sum] = terms;
        return Factor(sum);
    }

    private static List<Monomial> Merged(List<Monomial> terms) =>
    [
        .. terms.GroupBy(term => Expr.Product(term.Factors))
            .Select(like => like.First() with { Coefficient = Expr.Sum(like.Select(term => term.Coefficient)) }),
    ];

    // Horner's rule, each time on the factor that spares the most products.
    private List<Monomial> ByFactor(List<Monomial> terms)
    {
        while (terms.Where(term => !term.IsBare).SelectMany(term => term.Factors.Distinct()).CountBy(factor => factor)
            .OrderByDescending(count => count.Value).FirstOrDefault() is { Value: > 1, Key: var common })
        {
            bool Has(Monomial term) => term.Factors.Contains(common);
            var rest = Gathered([.. terms.Where(Has).SelectMany(term => Opened(term.Without(common)))]);
            terms = Replaced(terms, Has, Product(Factor(common), rest));
        }
        return terms;
    }

    private List<Monomial> ByCoefficient(List<Monomial> terms)
    {
        foreach (var (size, count) in terms.Where(term => term.Factors.Length > 0).CountBy(term => term.Size).ToList())
        {
            if (count < 2 || size.Is(1))
                continue;
            bool Has(Monomial term) => term.Factors.Length > 0 && term.Size == size;
            var sum = Expr.Sum(terms.Where(Has).Select(term => Built(term with { Coefficient = term.IsNegated ? -1 : 1 })));
            terms = Replaced(terms, Has, Factor(sum).Times(size));
        }
        return terms;
    }

    private static List<Monomial> Replaced(List<Monomial> terms, Predicate<Monomial> isPart, Monomial whole)
    {
        var first = terms.FindIndex(isPart);
        return [.. terms[..first], whole, .. terms[first..].Where(term => !isPart(term))];
    }

    // What is left of a term once a factor is out may be a sum, which then joins the others that were left.
    private List<Monomial> Opened(Monomial term) =>
        term is { IsBare: true, Factors: [var only] } && sums.TryGetValue(only, out var inner)
            ? inner.ConvertAll(part => part.Times(term.Coefficient)) : [term];

    private List<Monomial> Distributed(Monomial term) => term is { IsBare: false, Factors: [var only] } && TakesFactors(only)
        ? sums[only].ConvertAll(part => part.Times(term.Coefficient)) : [term];

    // A sum whose terms are all scaled, and rounded, takes another factor at no cost in work or in exactness.
    private bool TakesFactors(Expr sum) => sums.TryGetValue(sum, out var terms) && terms.Count <= MostDistributed
        && terms.TrueForAll(term => term.Factors.Length == 0 || !(term.Size.IsConstant && double.IsPow2(term.Size.Value)));

    private Expr Built(Monomial term)
    {
        var (factors, size) = (term.Factors.ToArray(), term.Size);
        if (!size.Is(1) && Array.FindIndex(factors, TakesFactors) is >= 0 and var place)
        {
            factors[place] = Expr.Sum(sums[factors[place]].Select(part => Built(part.Times(term.Size))));
            size = 1;
        }
        // The fixed factor comes last, where a sum can fuse with it or the step can take it over.
        var product = size * Expr.Product(factors);
        return term.IsNegated ? -product : product;
    }

    /// <summary>Something fixed, times factors that vary.</summary>
    private sealed record Monomial(Expr Coefficient, Expr[] Factors)
    {
        public bool IsNegated => Coefficient.Op == Op.Negate || Coefficient is { IsConstant: true, Value: < 0 };

        public Expr Size => IsNegated ? -Coefficient : Coefficient;

        /// <summary>Whether it needs no multiplication.</summary>
        public bool IsBare => Factors.Length == 0 || (Factors.Length == 1 && Size.Is(1));

        public Monomial Times(Expr factor) => this with { Coefficient = factor * Coefficient };

        public Monomial Without(Expr factor)
        {
            var place = Array.IndexOf(Factors, factor);
            return this with { Factors = [.. Factors[..place], .. Factors[(place + 1)..]] };
        }
    }
}
