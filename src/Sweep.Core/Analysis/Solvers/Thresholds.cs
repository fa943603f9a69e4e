using Sweep.Expressions;

namespace Sweep.Analysis.Solvers;

/// <summary>A threshold in a flow's state.</summary>
/// <param name="Level">What is 0 on it.</param>
/// <param name="Side">The symbol for how far through its layer the state is, from 0 to 1.</param>
/// <param name="Depth">That symbol's value.</param>
internal sealed record Layer(Expr Level, Expr Side, Expr Depth);

/// <summary>
/// A flow that a threshold pushes back from both sides, as a harvest rule does, slides along it, and a solver would chatter
/// there for ever. Across a layer as thin as the tolerances the two sides are blended instead, which is merely stiff and tends
/// to Filippov's solution (1988, section 4).
/// </summary>
internal sealed class Thresholds(Dynamics dynamics, double rtol)
{
    // A layer is this many tolerances wide, and has some width even where both of its sides are 0.
    private const double Width = 10, Thinnest = 1e-290;

    private readonly Dictionary<(Expr Above, Expr Below), Expr> blends = [];

    public List<Layer> Layers { get; } = [];

    /// <summary>Whether tangent vectors cross by <see cref="Saltation"/>. A dde's are integrated through each layer.</summary>
    public bool Saltate => dynamics.Lagged.Length == 0;

    /// <summary>The equations with their thresholds blended, in terms of each layer's <see cref="Layer.Side"/>.</summary>
    public Expr[] Opened(Expr[] equations) => Softened(equations, (test, _) => IsThreshold(test));

    /// <summary>Other expressions, blended across those thresholds that they share with the equations.</summary>
    public Expr[] Blended(Expr[] others) => Closed(Softened(others, (_, x) =>
        Compared(x[0], x[1]) is var (a, b) && (blends.ContainsKey((a, b)) || blends.ContainsKey((b, a)))));

    /// <summary>Expressions with each side written out.</summary>
    public Expr[] Closed(IReadOnlyList<Expr> open) => Layers.Count == 0 ? [.. open]
        : Graph.Substitute(open, leaf => Layers.Find(layer => layer.Side == leaf)?.Depth);

    /// <summary>Whether the flow on both sides points into a layer.</summary>
    public Expr Slides(Layer layer, Expr[] open)
    {
        Expr From(double side)
        {
            var rates = Closed(Graph.Substitute(open, leaf => leaf == layer.Side ? side : (Expr?)null));
            return Derivative.Along([layer.Level],
                leaf => leaf == Expr.Time ? 1 : dynamics.IsState(leaf) ? rates[dynamics.IndexOf(leaf)] : 0)[0];
        }

        return Of(Op.And, Of(Op.Less, 0, From(0)), Of(Op.Less, From(1), 0));
    }

    /// <summary>The variational equations. They feel a layer only where <see cref="Saltation"/> does not stand for it.</summary>
    public Expr[] Variation(Expr[] open)
    {
        Expr OfState(Expr leaf) => dynamics.IsState(leaf) ? Dynamics.Perturbation(leaf) : 0;
        Expr OfSide(Layer layer)
        {
            var change = Derivative.Along([layer.Depth], OfState)[0];
            return Saltate ? Of(Op.If, Slides(layer, open), change, 0) : change;
        }

        return Closed(Derivative.Along(open,
            leaf => Layers.Find(layer => layer.Side == leaf) is { } at ? OfSide(at) : OfState(leaf)));
    }

    private static Expr Of(Op op, params Expr[] operands) => Expr.Apply(op, operands);

    // Comparing a difference with 0 compares its terms.
    private static (Expr A, Expr B) Compared(Expr a, Expr b) =>
        b.IsZero && a.Op == Op.Subtract ? (a[0], a[1]) : a.IsZero && b.Op == Op.Subtract ? (b[1], b[0]) : (a, b);

    private Expr[] Softened(Expr[] equations, Func<Expr, Expr[], bool> isThreshold)
    {
        var softened = Graph.Fold<(Expr Value, bool Blended)>(equations, (node, operands) =>
        {
            var (x, blended) = (Array.ConvertAll(operands, operand => operand.Value), operands.Length > 0 && operands[0].Blended);
            var either = operands.Any(operand => operand.Blended);
            return node.Op switch
            {
                Op.Less when isThreshold(node, x) => (Of(Op.If, Rests(node), 0, Exceeds(x[1], x[0])), true),
                Op.LessOrEqual when isThreshold(node, x) => (Of(Op.If, Rests(node), 1, 1 - Exceeds(x[0], x[1])), true),
                Op.And or Op.Or when either && node.Operands.All(side => side.IsCondition()) =>
                    (Of(node.Op == Op.And ? Op.Min : Op.Max, x), true),
                Op.Not when blended => (1 - x[0], true),
                // Outside the layer the branch that is not taken may be NaN.
                Op.If when blended => (Of(Op.If, Of(Op.Less, 0, x[0]),
                    Of(Op.If, Of(Op.Less, x[0], 1), x[2] + x[0] * (x[1] - x[2]), x[1]), x[2]), false),
                _ => (node.With(x), false),
            };
        });
        return Array.ConvertAll(softened, equation => equation.Value);
    }

    // A guard such as if(N > 0, ...) marks the domain's edge, where a rare population must keep its own growth.
    private bool IsThreshold(Expr test) => test.Contains(dynamics.IsState) && !(dynamics.Model.Nonnegative
        && test.Operands.Any(side => side.IsZero)
        && !test.Contains(node => node.Op == Op.Subtract && node.Contains(dynamics.IsState)));

    // Two sides that are equal and stay so, as a switch that only events move does, need no blend: the test holds as written.
    private Expr Rests(Expr test)
    {
        var drift = Derivative.Along([test[0] - test[1]], leaf => leaf == Expr.Time ? 1
            : leaf.Op == Op.Symbol && dynamics.IsState(leaf) ? dynamics.Equations[dynamics.IndexOf(leaf)] : 0)[0];
        return Of(Op.And, Of(Op.Equal, test[0], test[1]), Of(Op.Equal, drift, 0));
    }

    // How far a exceeds b, from 0 to 1 along a smooth step.
    private Expr Exceeds(Expr a, Expr b)
    {
        (a, b) = Compared(a, b);
        if (blends.TryGetValue((a, b), out var known))
            return known;
        if (blends.TryGetValue((b, a), out var opposite))
            return 1 - opposite;
        var sides = Closed([a, b]);
        var (level, side) = (sides[0] - sides[1], Expr.Symbol($"|{Layers.Count}"));
        var tolerance = a.IsZero || b.IsZero ? Absolute(level) : rtol * Of(Op.Max, Of(Op.Abs, sides[0]), Of(Op.Abs, sides[1]));
        Layers.Add(new(level, side, Of(Op.Min, Of(Op.Max, level / (Width * tolerance + Thinnest) + 0.5, 0), 1)));
        return blends[(a, b)] = side * side * (3 - 2 * side);
    }

    // A threshold of 0 has no size of its own, so it takes the tolerances of the variables in it.
    private Expr Absolute(Expr level)
    {
        Expr[] leaves = [.. Graph.Nodes(level).Where(dynamics.IsState)];
        var slopes = Derivative.Jacobian([level], leaves)[0];
        return Expr.Sum(slopes.Zip(leaves, (slope, x) => Of(Op.Abs, slope) * Tolerances.Symbol(x)));
    }
}
