using Sweep.Expressions;
using Sweep.Kernels;
using static Sweep.Kernels.Lanes;

namespace Sweep.Analysis.Stability;

/// <summary>
/// The Jacobians at an equilibrium that may lie on the edge of an <c>if</c>, <c>min</c>, <c>max</c> or <c>abs</c>. Such an
/// edge is approached from two sides, both within the domain, so that <c>max(x, 0)</c> has the slope 1 for a population.
/// </summary>
/// <param name="Jacobians">By the present state, then by the state at each delay.</param>
/// <param name="Kinked">Whether the sides differ or the equations jump, so that no Jacobian decides stability.</param>
internal sealed record Linearisation(Estimate[][][] Jacobians, Mask Kinked)
{
    public static Linearisation At(Point point, IReadOnlyList<Estimate> x)
    {
        var (jacobians, n) = (point.Dynamics.Jacobians, point.Dynamics.Size);
        var (entries, kinked) = Entries(point, [.. jacobians.SelectMany(jacobian => jacobian.SelectMany(row => row))], x);
        return new([.. entries.Chunk(n).Chunk(n)], kinked);
    }

    /// <summary>The same for a list of the entries.</summary>
    public static (Estimate[] Entries, Mask Kinked) Entries(Point point, Expr[] slopes, IReadOnlyList<Estimate> x)
    {
        var (dynamics, entries) = (point.Dynamics, point.AtRest(slopes, x));
        if (dynamics.IsSmooth)
            return (entries, false);

        var (sided, n) = (Sided([.. slopes, .. dynamics.Equations], dynamics), dynamics.Size);
        Estimate[] From(int side) => point.Estimates(sided, leaf => leaf == Expr.Time ? 0
            : dynamics.IsState(leaf) ? x[dynamics.IndexOf(leaf)] : Heading(dynamics.Place(leaf, 1) - n, side));

        // Absent species arrive in the opposite order on the two sides, which breaks a tie between them both ways.
        Estimate Heading(int i, int side) => Estimate.Exact((1 + Numerics.Generic(i)) * Select(x[i].Value.Is(0),
            dynamics.Model.Nonnegative ? Math.ScaleB(1, side * 12 * (i % 16)) : side, side * Abs(x[i].Value)));

        static Mask Agree(Estimate a, Estimate b) => a.Value.Is(b.Value) | a.CoincidesWith(b);
        Estimate[] one = From(1), other = From(-1), rates = point.AtRest(dynamics.Equations, x);
        var undefined = entries.Select((entry, k) => !entry.Value.Is(entry.Value) & !one[k].Value.Is(one[k].Value)).ToArray();
        var smooth = All(entries.Select((_, k) => undefined[k] | Agree(one[k], other[k])))
            & All(rates.Select((rate, i) => Agree(rate, one[entries.Length + i]) & Agree(rate, other[entries.Length + i])));
        var chosen = entries.Select((entry, k) => Estimate.Choose(one[k].Value.Is(one[k].Value), one[k], entry));
        return ([.. chosen], !smooth);
    }

    /// <summary>The Jacobians of the free variables, as each variable that a total determines follows them.</summary>
    public Linearisation WithinTotals(Point point)
    {
        var totals = point.Dynamics.Totals;
        if (totals.Count == 0)
            return this;
        int[] free = [.. Enumerable.Range(0, point.Dynamics.Size).Except(totals.Select(total => total.Variable))];
        var weights = totals.ConvertAll(total => point.Estimates(total.Weights));
        Estimate Entry(Estimate[] row, int j) =>
            totals.Index().Aggregate(row[j], (sum, total) => sum - row[total.Item.Variable] * weights[total.Index][j]);
        Estimate[][] Reduced(Estimate[][] jacobian) => [.. free.Select(i => Array.ConvertAll(free, j => Entry(jacobian[i], j)))];
        return this with { Jacobians = Array.ConvertAll(Jacobians, Reduced) };
    }

    // Settles each tied comparison by where its two sides are heading, as the state moves along its perturbation.
    private static Expr[] Sided(Expr[] roots, Dynamics dynamics) => Graph.Fold<Expr>(roots, (node, operands) =>
    {
        if (node.Op is not (Op.Less or Op.LessOrEqual or Op.Equal) || !node.Contains(dynamics.IsState))
            return node.With(operands);
        var gap = operands[0] - operands[1];
        var drift = Derivative.Along([gap], leaf => dynamics.IsState(leaf) ? Dynamics.Perturbation(leaf) : 0)[0];
        return Expr.Apply(Op.If, Expr.Apply(Op.Equal, gap, 0), node.With([drift, 0]), node.With(operands));
    });
}
