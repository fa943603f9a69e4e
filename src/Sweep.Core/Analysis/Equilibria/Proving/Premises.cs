using Sweep.Expressions;
using Sweep.Expressions.Symbolic;

namespace Sweep.Analysis.Equilibria.Proving;

/// <summary>
/// What a decomposition takes for granted of the parameters, such as that a pivot is not 0. A kernel checks each at each
/// point, and proves nothing where one fails.
/// </summary>
internal sealed class Premises(Balance balance)
{
    // The nodes that a decomposition may visit, which takes about a second.
    private const int MostWork = 1_500_000;

    private readonly List<Expr> conditions = [];
    private (Cell? Cell, Signs Signs) latest;

    public Balance Balance => balance;
    public ExactAlgebra Algebra { get; } = balance.Dynamics.NewAlgebra();
    public IReadOnlyList<Expr> Conditions => conditions;

    /// <summary>Whether the algebra has been given all the effort that it is worth.</summary>
    public bool IsExhausted => Algebra.Work > MostWork;

    public void Assume(params IEnumerable<Expr> more) => conditions.AddRange([.. more.Except([Expr.One, .. conditions])]);

    /// <summary>The signs that things have within a case.</summary>
    public Signs SignsIn(Cell cell)
    {
        if (!ReferenceEquals(latest.Cell, cell))
        {
            var nonnegative = cell.Values.Where((_, i) => balance.Dynamics.Model.Nonnegative && balance.Angles[i] is null);
            latest = (cell, new(Algebra, nonnegative.ToHashSet(), cell.Nonzero.ToHashSet()));
        }
        return latest.Signs;
    }

    /// <summary>A power of something that vanishes with the state, such as a Hill term, is taken to vanish with it.</summary>
    public void AssumePowersPositive(IEnumerable<Expr> equations)
    {
        foreach (var node in Graph.Nodes(equations))
        {
            if (node.Op != Op.Pow || node[1].IsWhole || Algebra.Varies(node[1]) || !Algebra.Varies(node[0]))
                continue;
            if (Algebra.Typical(node[1]) > 0 && balance.Dynamics.VanishesWithState(ExactAlgebra.Plain(node[0])))
            {
                Algebra.PositiveExponents.Add(node[1]);
                Assume(Expr.Less(0, node[1]));
            }
        }
    }
}
