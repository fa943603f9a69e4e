namespace Sweep.Expressions;

/// <summary>A series that a convolution reads: a term's coefficients, each times its order if it is weighted.</summary>
internal sealed record TaylorFactor(Expr Term, bool Weighted);

/// <summary>The sum of a[j] b[k - j] over j from 1 to k - 1: what is known of a product's coefficient before order k.</summary>
internal sealed record Convolution(TaylorFactor A, TaylorFactor B);

/// <summary>
/// The Taylor coefficients of some functions at any one order k from 1, as expressions (Jorba and Zou 2005, section 2). They are
/// linear in the variables' coefficients of that order and in convolutions of the lower ones. A term of the functions stands in
/// them for its own value, which is its coefficient of order 0.
/// </summary>
internal sealed class TaylorRecurrence
{
    /// <summary>1 / k, and the coefficient of time.</summary>
    public static readonly Expr PerOrder = Expr.Symbol("#/"), OfTime = Expr.Symbol("#");

    private readonly Predicate<Expr> isVariable;
    private readonly Dictionary<Expr, Expr> coefficients = [];
    private readonly Dictionary<Expr, int> degrees = [];
    private readonly Dictionary<Convolution, Expr> symbols = [];

    /// <summary>No function may have an <see cref="Obstacle"/>. The recurrence holds below <paramref name="orders"/>.</summary>
    public TaylorRecurrence(IReadOnlyList<Expr> functions, Predicate<Expr> isVariable, int orders)
    {
        this.isVariable = isVariable;
        Functions = Lowered(functions);
        Coefficients = Array.ConvertAll(Functions, Coefficient);

        // A slope has a series too, of one order less. The slopes of most functions soon come round to themselves.
        for (var depth = 1; depth < orders; depth++)
        {
            Expr[] unknown = [.. Factors.Select(factor => factor.Term).Where(term => !coefficients.ContainsKey(term))];
            if (unknown.Length == 0)
                break;
            Array.ForEach(unknown, term => Coefficient(term));
        }
    }

    /// <summary>The functions in the form that is expanded.</summary>
    public Expr[] Functions { get; }
    public Expr[] Coefficients { get; }

    /// <summary>The convolutions by their symbols, in the order in which they arose.</summary>
    public OrderedDictionary<Expr, Convolution> Convolutions { get; } = [];
    public IEnumerable<TaylorFactor> Factors => Convolutions.Values.SelectMany(pair => new[] { pair.A, pair.B }).Distinct();

    /// <summary>The symbol for a variable's coefficient.</summary>
    public static Expr Symbol(Expr variable) => Expr.Symbol("#" + variable.Name);

    /// <summary>Whether a leaf is one of the recurrence's own, whose value differs from one order to the next.</summary>
    public static bool IsOwn(Expr node) => node.Op == Op.Symbol && node.Name.StartsWith('#');

    /// <summary>The innermost term that has no series: a delay, or a kink or jump that the variables or time can reach.</summary>
    public static Expr? Obstacle(IReadOnlyList<Expr> functions, Predicate<Expr> isVariable)
    {
        var varies = Graph.Containing(functions, node => node == Expr.Time || isVariable(node));
        return Graph.Nodes(functions).Find(node => node.Op == Op.Delayed
            || (Operators.SmoothnessOf(node) != Smoothness.Smooth && varies[node.Op == Op.If ? node[0] : node]));
    }

    /// <summary>The coefficient of a term of the functions, or of a factor.</summary>
    public Expr Of(Expr term) => coefficients.GetValueOrDefault(term, Expr.Zero);

    /// <summary>Whether a factor has no coefficient beyond order 1, as the phase of a season has not.</summary>
    public bool IsLinear(TaylorFactor factor) => Degree(factor.Term) <= 1;

    /// <summary>The symbol of the <see cref="Convolution"/> of two terms.</summary>
    public Expr Inner(Expr a, Expr b) => Inner(new TaylorFactor(a, false), new(b, false));

    /// <summary>The coefficient of the integral of slope du.</summary>
    public Expr Chain(Expr u, Expr slope) =>
        Degree(u) == 0 ? 0
        : slope.Op == Op.Negate ? -Chain(u, slope[0])
        : PerOrder * Inner(new TaylorFactor(u, true), new(slope, false)) + slope * Coefficient(u);

    private Expr Inner(TaylorFactor a, TaylorFactor b)
    {
        if (Degree(a.Term) == 0 || Degree(b.Term) == 0)
            return 0;
        if (symbols.TryGetValue(new(a, b), out var symbol) || symbols.TryGetValue(new(b, a), out symbol))
            return symbol;
        symbols[new(a, b)] = symbol = Expr.Symbol($"#*{symbols.Count}");
        Convolutions[symbol] = new(a, b);
        return symbol;
    }

    private Expr Coefficient(Expr term) => Graph.Annotate([term], Rule, coefficients)[term];

    private Expr Rule(Expr node, Expr[] d)
    {
        if (Degree(node) == 0)
            return 0;
        if (node.IsLeaf())
            return node == Expr.Time ? OfTime : Symbol(node);
        var row = Operators.Of(node.Op);
        if (row.Taylor is { } rule)
            return rule(node, d, this);

        var slopes = Lowered([.. d.Select((_, i) => row.Derivative(node, [.. d.Select((_, j) => j == i ? Expr.One : 0)]))]);

        // From w df = n du, which needs no series of 1 / w.
        if (slopes is [{ Op: Op.Divide, Operands: [var n, var w] }] && Degree(n) == 0)
            return (n * d[0] - PerOrder * Inner(new TaylorFactor(node, true), new(w, false))) * (1 / w);
        return Expr.Sum(node.Operands.Zip(slopes, Chain));
    }

    // 0 for what is fixed, 1 for what is linear in time, and 2 for all else.
    private int Degree(Expr term) => Graph.Annotate([term], (node, x) => node.Op switch
    {
        Op.Time => 1,
        Op.Symbol or Op.Constant => isVariable(node) ? 2 : 0,
        Op.Add or Op.Subtract or Op.Negate => x.Max(),
        Op.Multiply => Math.Min(x[0] + x[1], 2),
        _ => x.Max() == 0 ? 0 : 2,
    }, degrees)[term];

    // Whole powers become products, which hold at 0. A product with a reciprocal is one convolution as a quotient, and not two.
    private Expr[] Lowered(IReadOnlyList<Expr> terms) => Graph.Fold<Expr>(terms, (node, x) => node.Op switch
    {
        _ when Degree(node) == 0 => node,
        Op.Pow when x[1].IsWhole && Math.Abs(x[1].Value) <= Operators.LargestProduct => Power(x[0], (int)x[1].Value),
        Op.Divide when Degree(x[1]) == 0 => x[0] * (1 / x[1]),
        Op.Multiply when IsReciprocal(x[1]) => x[0] / x[1][1],
        Op.Multiply when IsReciprocal(x[0]) => x[1] / x[0][1],
        _ => node.With(x),
    });

    private bool IsReciprocal(Expr term) => term.Op == Op.Divide && term[0].Is(1) && Degree(term) > 0;

    private static Expr Power(Expr x, int n)
    {
        if (n <= 1)
            return n < 0 ? 1 / Power(x, -n) : n == 0 ? 1 : x;
        var half = Power(x, n / 2);
        return n % 2 == 0 ? half * half : half * half * x;
    }
}
