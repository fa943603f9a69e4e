using Sweep.Expressions;
using Sweep.Expressions.Symbolic;
using Sweep.Kernels;
using Sweep.Kernels.Intervals;
using static Sweep.Kernels.Lanes;

namespace Sweep.Analysis.Equilibria.Proving;

/// <summary>A case made ready for a kernel: its square system, what its roots must meet, and their limits.</summary>
internal sealed class Subsystem
{
    // A turn of an angle starts at this share of its period, where no root is likely to lie.
    private const double TurnStart = -0.3719;

    private readonly ExactAlgebra algebra;

    public Subsystem(Cell cell, Premises premises)
    {
        var balance = premises.Balance;
        (algebra, Unknowns, Values) = (premises.Algebra, cell.Unknowns, cell.Values);
        Variables = [.. Unknowns.Select(balance.Dynamics.IndexOf)];
        var limits = Values.Select((_, i) => LimitsOf(balance, i)).ToArray();
        Limits = [.. Variables.Select(i => limits[i])];

        // With its quotient as a switch, mod is smooth. As written it keeps its bounds.
        var equations = Graph.Fold<Expr>(cell.Equations, (node, x) =>
            node.Op == Op.Mod && algebra.Varies(node) ? x[0] - x[1] * Expr.Apply(Op.Floor, x[0] / x[1]) : node.With(x));
        Implied = [.. cell.Equations.Except(equations)];
        Equations = equations[..Math.Min(equations.Length, Unknowns.Length)];
        Jacobian = IsSquare ? Derivative.Jacobian(Equations, Unknowns) : [];
        Switches = Graph.Nodes(Equations)
            .FindAll(node => node.Op is Op.Floor or Op.Less or Op.LessOrEqual && algebra.Varies(node));

        List<Expr> conditions = [.. cell.Conditions];
        conditions.AddRange(cell.Nonzero.Select(value => Expr.Not(Expr.Equal(value, 0))));
        conditions.AddRange(equations[Equations.Length..].Select(f => Expr.Equal(f, 0)));
        foreach (var (i, (from, to)) in limits.Index())
        {
            if (from is not null)
                conditions.Add(Expr.AtMost(from, Values[i]));
            if (to is not null)
                conditions.Add(balance.Angles[i] is null ? Expr.AtMost(Values[i], to) : Expr.Less(Values[i], to));
        }
        Conditions = [.. conditions.Except([Expr.One])];
    }

    public Expr[] Unknowns { get; }

    /// <summary>Which of the model's variables each unknown is.</summary>
    public int[] Variables { get; }
    public (Expr? From, Expr? To)[] Limits { get; }
    public Expr[] Values { get; }
    public Expr[] Equations { get; }
    public Expr[][] Jacobian { get; }
    public Expr[] Implied { get; }
    public Expr[] Conditions { get; }

    /// <summary>The whole-valued nodes at which the equations jump.</summary>
    public List<Expr> Switches { get; }

    /// <summary>With fewer equations than unknowns, all that can be proved is that there is no root.</summary>
    public bool IsSquare => Equations.Length == Unknowns.Length;

    /// <summary>What can rule a box out.</summary>
    public IEnumerable<Expr> Tests => [.. Equations, .. Implied, .. Conditions];

    public IEnumerable<Expr> Roots => [.. Tests, .. Values, .. Jacobian.SelectMany(row => row)];

    public IEnumerable<Expr> Ends => Limits.SelectMany(limit => new[] { limit.From, limit.To }).OfType<Expr>();

    /// <summary>About how many interval operations its code has.</summary>
    public int Size => Graph.Nodes(Roots).Sum(node => algebra.Varies(node) ? 4 : 1);

    /// <summary>Whether these bounds show that there is no root.</summary>
    public Mask RulesOut(Func<Expr, Interval> bounds) =>
        Any(Equations.Concat(Implied).Select(f => bounds(f).NeverZero)) | Any(Conditions.Select(test => bounds(test).IsFalse));

    /// <summary>Whether these bounds show that a root of the square system is an equilibrium.</summary>
    public Mask Admits(Func<Expr, Interval> bounds) => All(Conditions.Select(test => bounds(test).IsTrue));

    private (Expr? From, Expr? To) LimitsOf(Balance balance, int i)
    {
        if (balance.Angles[i] is { } angle)
        {
            var from = algebra.Tidy(angle.Periodic ? TurnStart : 0) * algebra.Tidy(angle.Period);
            return (from, from + algebra.Tidy(angle.Period));
        }
        var nonnegative = balance.Dynamics.Model.Nonnegative;
        if (balance.Box(i) is var (low, high))
            return (algebra.Tidy(nonnegative ? Math.Max(low, 0) : low), algebra.Tidy(high));
        return (nonnegative ? Expr.Zero : null, null);
    }
}
