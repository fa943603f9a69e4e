using Sweep.Expressions;
using Sweep.Expressions.Symbolic;
using Sweep.Kernels.Intervals;

namespace Sweep.Analysis.Structure;

/// <summary>Bounds tidy expressions over boxes of their variables, at a point whose parameters carry their rounding.</summary>
internal sealed class Encloser(Point point, ExactAlgebra algebra)
{
    private readonly Dictionary<Expr, Interval> constants = [];
    private readonly Dictionary<Expr, Expr?> alternatives = [];

    public ExactAlgebra Algebra => algebra;

    /// <summary>The bounds of something fixed at the point. It must have been prepared, if this is within a block.</summary>
    public Interval this[Expr node]
    {
        get
        {
            if (!constants.ContainsKey(node))
                Prepare([node]);
            return constants[node];
        }
    }

    /// <summary>Records the fixed parts of some expressions here, so that any later block may use them.</summary>
    public void Prepare(IEnumerable<Expr> roots)
    {
        foreach (var node in Graph.Nodes(roots))
        {
            if (!algebra.Varies(node))
                constants[node] = constants.GetValueOrDefault(node) ?? Fixed(node);
            else if (alternatives.TryAdd(node, null) && SingleUse(node) is { } other)
                Prepare(Graph.Nodes(alternatives[node] = other).Where(part => !algebra.Varies(part)));
        }
    }

    /// <summary>The bounds of each node under some prepared roots. <paramref name="adjust"/> may replace any.</summary>
    public Dictionary<Expr, Interval> Over(
        IEnumerable<Expr> roots, Func<Expr, Interval> variable, Func<Expr, Interval, Interval>? adjust = null)
    {
        var values = new Dictionary<Expr, Interval>();
        foreach (var node in Graph.Nodes(roots))
        {
            var value = !algebra.Varies(node) ? constants[node]
                : node.IsLeaf() ? variable(node) : Apply(node, values.GetValueOrDefault);
            values[node] = adjust?.Invoke(node, value) ?? value;
        }
        return values;
    }

    /// <summary>The bounds of an operation, given those of the nodes under it.</summary>
    public Interval Apply(Expr node, Func<Expr, Interval?> known)
    {
        Interval Plain(Expr part) => Operators.Of(part.Op).Enclosure([.. part.Operands.Select(Value)]);
        Interval Value(Expr part) => !algebra.Varies(part) ? constants[part] : known(part) ?? Plain(part);

        return alternatives.GetValueOrDefault(node) is { } other ? Plain(node).Meet(Value(other)) : Plain(node);
    }

    private static List<Expr>? Without(List<Expr> factors, List<Expr> others)
    {
        List<Expr> rest = [.. factors];
        return others.TrueForAll(rest.Remove) ? rest : null;
    }

    private Interval Fixed(Expr node)
    {
        if ((node.IsConstant ? node.Value : ExactAlgebra.Literal(node)) is { } number)
            return double.IsInteger(number) ? Interval.Exact(number) : Interval.Around(number);
        if (!node.IsLeaf())
            return Operators.Of(node.Op).Enclosure([.. node.Operands.Select(operand => constants[operand])]);
        return point.Dynamics.Sweep.Settings.TryGetValue(node.Name, out var setting) ? this[setting]
            : Interval.Around(point.Estimates([node])[0]);
    }

    // u / (c u + w) is 1 / (c + w / u), in which u stands once. So a saturating term keeps its bounds however wide u is.
    private Expr? SingleUse(Expr node)
    {
        if (node.Op != Op.Divide || !algebra.Varies(node[1]) || !algebra.Varies(node[0]))
            return null;
        var top = Factors.Of(node[0]);
        var terms = Terms.Of(algebra, [node[1]], expand: false)[0].Values;
        foreach (var term in terms.Where(term => terms.Count > 1 && !term.Part.Is(1)))
        {
            var shared = Factors.Of(term.Part);
            if (Without(top.Above, shared.Above) is not { } above || Without(top.Below, shared.Below) is not { } below)
                continue;
            var others = Expr.Sum(terms.Except([term]).Select(other => other.Coefficient * other.Part));
            return new Factors(above, below, top.Negated != shared.Negated).Value / (term.Coefficient + others / term.Part);
        }
        return null;
    }
}
