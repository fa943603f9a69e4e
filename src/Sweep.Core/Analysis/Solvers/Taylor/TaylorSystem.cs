using Sweep.Expressions;
using Sweep.Kernels;

namespace Sweep.Analysis.Solvers.Taylor;

/// <summary>A smooth ode and its variational equations, made ready to be expanded, and what that would cost.</summary>
internal sealed class TaylorSystem
{
    public const int LowestOrder = 5, HighestOrder = 24;

    // The operations of a step beyond its series: once, and for each variable.
    private const int StepOverhead = 50, VariableOverhead = 20;

    // An exponent may change by this much in a step, and a divisor by so many times itself.
    private const double MostSwing = 4;

    // At one order and one error, the step of a well-made pair is so many times that of a series.
    private const double PairsLead = 2;

    private readonly double convolutions, linear, evaluation;
    private readonly Expr[] opening, termValues;

    // Where the symbol of each costly term is in the opening.
    private readonly Dictionary<Expr, int> carried;

    public TaylorSystem(Dynamics dynamics, int tangents)
    {
        var equations = Saturation.Smooth(dynamics.Equations, dynamics);
        // In x y / (x + y) the product underflows long before the quotient would.
        if (dynamics.HasRatios)
            equations = [.. equations.Zip(dynamics.Variables, (f, x) => Algebra.Quotient(f, x) is { } rate ? x * rate : f)];

        if (!dynamics.IsSingular)
            equations = Regrouping.Of(equations, leaf => leaf == Expr.Time || dynamics.IsState(leaf));
        List<Expr> variables = [.. dynamics.Variables], functions = [.. equations];
        foreach (var column in Enumerable.Range(1, tangents))
        {
            Expr Perturbation(Expr leaf) => dynamics.IsState(leaf) ? Expr.Symbol($"'{column}'{leaf.Name}") : 0;
            variables.AddRange(dynamics.Variables.Select(Perturbation));
            functions.AddRange(Derivative.Along(equations, Perturbation));
        }
        Places = variables.Index().ToDictionary(variable => variable.Item, variable => variable.Index);
        Symbols = variables.Index().ToDictionary(variable => TaylorRecurrence.Symbol(variable.Item), variable => variable.Index);
        Recurrence = new(functions, Places.ContainsKey, HighestOrder);

        Swings = [.. Graph.Nodes(Recurrence.Functions[..dynamics.Size]).Select(SwingOf).OfType<(Expr, Expr)>().Distinct()];
        Expr[] roots =
        [
            .. Recurrence.Coefficients, .. Recurrence.Factors.Select(factor => Recurrence.Of(factor.Term)),
            .. Swings.SelectMany(swing => new[] { Recurrence.Of(swing.Term), swing.PerAllowed }),
        ];
        var ofOrder = Graph.Containing(roots, TaylorRecurrence.IsOwn);
        var steps = Graph.Nodes(roots).FindAll(node => ofOrder[node]);
        Terms = [.. steps.SelectMany(node => node.Operands).Concat(roots).Where(node => !ofOrder[node]).Distinct()];

        // One division then serves a quotient's value and all of its coefficients.
        var values = Graph.Fold<Expr>([.. Recurrence.Functions, .. Terms],
            (node, x) => node.Op == Op.Divide ? x[0] * (1 / x[1]) : node.With(x));
        var varies = Graph.Containing(values, node => node == Expr.Time || Places.ContainsKey(node));
        var operations = Graph.Nodes(values).FindAll(node => varies[node] && !node.IsLeaf());
        var costly = operations.FindAll(node => Operators.Of(node.Op).Cost > 1);
        opening = [.. values[..functions.Count], .. costly];
        carried = costly.Index().ToDictionary(each => Expr.Symbol($"@{each.Index}"), each => functions.Count + each.Index);
        var symbolOf = carried.ToDictionary(each => opening[each.Value], each => each.Key);
        termValues = Graph.Fold<Expr>(values[functions.Count..], (node, x) => symbolOf.GetValueOrDefault(node) ?? node.With(x));
        MayBreakDown = dynamics.HasRatios || costly.Exists(node => node.Op is not (Op.Divide or Op.Sin or Op.Cos));

        convolutions = Recurrence.Convolutions.Values.Sum(pair =>
            Recurrence.IsLinear(pair.A) || Recurrence.IsLinear(pair.B) ? 0 : pair.A == pair.B ? 0.5 : 1);
        // About half of the products fuse with a sum. Each coefficient is also scaled, and summed with its slope.
        linear = 0.7 * steps.Count(node => !node.IsLeaf()) + Recurrence.Factors.Count(factor => factor.Weighted) + 3 * Size;
        evaluation = operations.Sum(node => Operators.Of(node.Op).Cost);
    }

    public TaylorRecurrence Recurrence { get; }

    /// <summary>The variables and the components of the tangent vectors.</summary>
    public int Size => Places.Count;

    /// <summary>Where each of those is in the state, by its own symbol and by that of its coefficient.</summary>
    public Dictionary<Expr, int> Places { get; }
    public Dictionary<Expr, int> Symbols { get; }

    /// <summary>The terms whose values the recurrence reads.</summary>
    public Expr[] Terms { get; }

    /// <summary>
    /// The exponents and divisors, each with the reciprocal of how far it may move in a step. Far from a narrow peak such as
    /// exp(-u²) every coefficient is negligible, but u shows the peak coming, and a step may cover only part of the way there.
    /// </summary>
    public (Expr Term, Expr PerAllowed)[] Swings { get; }

    /// <summary>
    /// Whether the equations can have a value where they have no series: at the 0 of a root or a ratio, or where an exponential
    /// in a divisor overflows.
    /// </summary>
    public bool MayBreakDown { get; }

    private int Overhead => StepOverhead + VariableOverhead * Size;

    /// <summary>What the end of one step hands to the next: the rates, and then the costly terms.</summary>
    public State OpeningAt(Point point, Real t, State z) =>
        point.Exactly(opening, leaf => leaf == Expr.Time ? t : z[Places[leaf]]);

    /// <summary>The values of the <see cref="Terms"/>, given the opening at the same state.</summary>
    public State TermsAt(Point point, Real t, State z, State opened) => point.Exactly(termValues,
        leaf => leaf == Expr.Time ? t : carried.TryGetValue(leaf, out var place) ? opened[place] : z[Places[leaf]]);

    /// <summary>The operations in a step of an order.</summary>
    public double Operations(int order) =>
        convolutions * (order - 1) * (order - 2) / 2 + linear * (order - 1) + evaluation + Overhead;

    /// <summary>
    /// The operations that cover the series' radius of convergence, of which a step takes the share tolerance^(1 / order).
    /// </summary>
    public double Work(int order, double tolerance) => Operations(order) * Root(1 / tolerance, order);

    /// <summary>The same for a Runge-Kutta pair.</summary>
    public double Work(Tableau pair, double tolerance)
    {
        // A pair with stages for its dense output is taken only where that is read. A series needs none.
        double[][] dense = pair.DenseStages is [] ? [] : [.. pair.DenseStages.Select(stage => stage.Weights), .. pair.Bumps];
        double[][] blends = [.. pair.Stages, pair.Weights, pair.Error, .. dense];
        var weights = blends.Sum(blend => blend.Count(weight => weight != 0));
        var operations = (pair.Nodes.Length + pair.DenseStages.Length) * (0.7 * evaluation + Size) + weights * Size + Overhead;
        return operations * Root(1 / tolerance, pair.ErrorOrder) / PairsLead;
    }

    private (Expr Term, Expr PerAllowed)? SwingOf(Expr node)
    {
        var term = node.Op switch
        {
            Op.Divide => node[1],
            Op.Pow => node[1] * Expr.Apply(Op.Log, node[0]),
            Op.Exp or Op.Expm1 or Op.Exprel or Op.Tanh or Op.Erf => node[0],
            _ => null,
        };
        if (term is null || !term.Contains(Places.ContainsKey))
            return null;
        return (term, node.Op == Op.Divide ? 1 / term * (1 / MostSwing) : 1 / (MostSwing + 0.5 * Expr.Apply(Op.Abs, term)));
    }

    // The choice of a method must not hang on a platform's last bit.
    private static double Root(double x, int order) => PortableMath.Exp(PortableMath.Log(x) / order);
}
