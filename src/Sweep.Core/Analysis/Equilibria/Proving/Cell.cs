using Sweep.Expressions;
using Sweep.Expressions.Symbolic;

namespace Sweep.Analysis.Equilibria.Proving;

/// <summary>
/// One case of the equations of an equilibrium, such as "the prey is present and the predator absent". The cases of a model
/// share no root, and between them have all. Its expressions are tidy.
/// </summary>
/// <param name="Unknowns">The variables that have not been eliminated.</param>
/// <param name="Values">Every variable, in terms of those.</param>
/// <param name="Equations">What must be 0.</param>
internal sealed record Cell(Expr[] Unknowns, Expr[] Values, Expr[] Equations)
{
    /// <summary>What must not be 0, such as a cleared denominator.</summary>
    public Expr[] Nonzero { get; init; } = [];

    /// <summary>What must hold, such as the side of a kink.</summary>
    public Expr[] Conditions { get; init; } = [];

    /// <summary>Other forms of its equations, which may rule a box out but are not solved.</summary>
    public Expr[] Implied { get; init; } = [];

    public bool IsImpossible => Nonzero.Contains(Expr.Zero) || Conditions.Contains(Expr.Zero);

    public IEnumerable<Expr> Roots => [.. Values, .. Equations, .. Nonzero, .. Conditions, .. Implied];

    /// <summary>The case with one equation replaced by others.</summary>
    public Cell Swap(int equation, params Expr[] others) =>
        this with { Equations = [.. Equations[..equation], .. others, .. Equations[(equation + 1)..]] };

    public Cell Excluding(IEnumerable<Expr> zeros) => this with { Nonzero = [.. Nonzero.Union(zeros)] };

    public Cell Given(Expr condition) => this with { Conditions = [.. Conditions, condition] };

    /// <summary>The case with a node replaced wherever it stands.</summary>
    public Cell Replace(ExactAlgebra algebra, Expr old, Expr replacement)
    {
        var replaced = algebra.Replacing(Roots, old, replacement);
        Expr[] All(Expr[] list) => Array.ConvertAll(list, item => replaced[item]);
        return new([.. Unknowns.Except([old])], All(Values), [.. All(Equations).Where(f => !f.IsZero)])
        {
            Nonzero = All(Nonzero),
            Conditions = All(Conditions),
        };
    }
}
