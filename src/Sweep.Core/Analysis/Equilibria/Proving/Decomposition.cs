using Sweep.Expressions;
using Sweep.Expressions.Symbolic;

namespace Sweep.Analysis.Equilibria.Proving;

/// <summary>
/// Cuts the equations of an equilibrium into cases with as few unknowns as it can, by factors, by the sides of kinks and by
/// elimination: a triangular decomposition (Wang 2001, chapter 2) that leaves functions and parameters as they are.
/// </summary>
internal sealed class Decomposition
{
    // Each case is compiled, and more would take many seconds.
    private const int MostCells = 100;

    // Each kink doubles the cases. Beyond this many, the boxes are split at them instead.
    private const int MostKinks = 5;

    private readonly ExactAlgebra algebra;
    private readonly Factoring factoring;
    private readonly Elimination elimination;
    private readonly bool splitsKinks;

    private Decomposition(Premises premises, Cell whole)
    {
        algebra = premises.Algebra;
        (factoring, elimination) = (new(premises), new(premises));
        splitsKinks = Graph.Nodes(whole.Equations).Count(IsKink) <= MostKinks;
    }

    /// <summary>The cases, which hold given the premises, or null if there are too many.</summary>
    public static List<Cell>? Of(Premises premises)
    {
        var (algebra, dynamics) = (premises.Algebra, premises.Balance.Dynamics);
        Expr[] equations = [.. Prepared(premises).Select(algebra.Tidy).Where(f => !f.IsZero)];
        premises.AssumePowersPositive(equations);
        var whole = new Cell(dynamics.Variables, dynamics.Variables, equations);
        var decomposition = new Decomposition(premises, whole);

        List<Cell> cells = [];
        var pending = new Stack<Cell>([whole]);
        while (pending.TryPop(out var cell))
        {
            if (cells.Count + pending.Count > MostCells || premises.IsExhausted)
                return null;
            if (cell.IsImpossible)
                continue;
            if (decomposition.Reduce(cell) is not { } parts)
                cells.Add(decomposition.elimination.Cleared(cell));
            else
                parts.AsEnumerable().Reverse().ToList().ForEach(pending.Push);
        }
        return cells;
    }

    // The poles of a tangent are brought into the open. Equilibria are sought only where time does not matter.
    private static Expr[] Prepared(Premises premises) => Graph.Fold<Expr>(premises.Balance.Equations, (node, x) => node.Op switch
    {
        Op.Time => 0,
        Op.Tan when premises.Algebra.Varies(node) => Expr.Apply(Op.Sin, x) / Expr.Apply(Op.Cos, x),
        _ => node.With(x),
    });

    private bool IsKink(Expr node) =>
        node.Op is Op.Abs or Op.Min or Op.Max or Op.Less or Op.LessOrEqual or Op.Equal && algebra.Varies(node);

    // The steps that cost least in cases and in degree come first.
    private List<Cell>? Reduce(Cell cell) =>
        factoring.Split(cell)
        ?? elimination.Invert(cell)
        ?? elimination.Eliminate(cell, Pivot.Fixed)
        ?? SplitAtKink(cell)
        ?? elimination.Combine(cell)
        ?? elimination.Eliminate(cell, Pivot.MayVanish);

    private List<Cell>? SplitAtKink(Cell cell)
    {
        if (!splitsKinks || Graph.Nodes(cell.Equations).Find(IsKink) is not { } kink)
            return null;
        Expr a = kink[0], b = kink.Op == Op.Abs ? 0 : kink[1];
        var gap = algebra.Tidy(a - b);
        if (kink.Op == Op.Equal)
        {
            var on = cell.Replace(algebra, kink, 1);
            return [on with { Equations = [.. on.Equations, gap] }, cell.Replace(algebra, kink, 0).Excluding([gap])];
        }
        var (below, above) = kink.Op switch
        {
            Op.Abs => (-a, a),
            Op.Min => (a, b),
            Op.Max => (b, a),
            _ => (Expr.One, Expr.Zero),
        };
        var condition = kink.Op == Op.LessOrEqual ? Expr.AtMost(gap, 0) : Expr.Less(gap, 0);
        List<Cell> sides = [];
        foreach (var (holds, value) in new[] { (condition, below), (Expr.Not(condition), above) })
        {
            if (!cell.Conditions.Contains(holds == condition ? Expr.Not(condition) : condition))
                sides.Add(cell.Replace(algebra, kink, value).Given(holds));
        }
        return sides;
    }
}
