using Sweep.Expressions;
using Sweep.Expressions.Symbolic;

namespace Sweep.Analysis.Structure;

/// <summary>A conserved total: one variable, which the total determines, plus multiples of those that stay free.</summary>
/// <param name="Variable">That variable.</param>
/// <param name="Weights">The weight of every variable, as an expression of parameters. Its own is 1.</param>
internal sealed record Total(int Variable, Expr[] Weights)
{
    public Expr Of(IEnumerable<Expr> state) => Expr.Sum(Weights.Zip(state, (weight, x) => weight * x));
}

/// <summary>
/// Finds the linear totals that the equations keep: the left null space of the matrix of their terms' coefficients, which
/// for reactions is the stoichiometric matrix (Sauro and Ingalls 2004, section 2).
/// </summary>
internal static class Totals
{
    /// <summary>
    /// <paramref name="changes"/> gives the rate of each of <paramref name="size"/> variables, or its change in a step. Any more
    /// are identities: each is always 0, and brings in one new symbol.
    /// </summary>
    public static List<Total> Of(ExactAlgebra algebra, IReadOnlyList<Expr> changes, int size)
    {
        var rows = Terms.Of(algebra, [.. changes.Select(algebra.Tidy)], expand: true);
        List<Total> totals = [];
        List<ReducedRow> pivots = [];
        // The longest equations come last, so that they are the ones that totals replace.
        foreach (var i in Entangled(rows).OrderBy(i => i < size ? rows[i].Count : 0))
        {
            var row = rows[i];
            List<(int Equation, Expr Factor)> added = [];
            foreach (var pivot in pivots.Where(pivot => row.ContainsKey(pivot.Part)))
            {
                var factor = Simplest(algebra, -row[pivot.Part].Coefficient / pivot.Row[pivot.Part].Coefficient);
                row = Terms.Combine(algebra, row, factor, pivot.Row);
                added.Add((pivot.Equation, factor));
            }
            if (row.Count == 0)
                totals.Add(new(i, Weights(algebra, changes.Count, [.. pivots, new(i, 0, row, added)])[..size]));
            else
                pivots.Add(new(i, row.MinBy(entry => entry.Value.Coefficient.Depth).Key, row, added));
        }
        // If nothing ever changes, there is no motion to restrict.
        return totals.Count == size ? [] : totals;
    }

    // The multiple of each equation in the last row, by going back over the rows that were added to it.
    private static Expr[] Weights(ExactAlgebra algebra, int size, ReducedRow[] rows)
    {
        var weights = Enumerable.Repeat(Expr.Zero, size).ToArray();
        weights[rows[^1].Equation] = 1;
        foreach (var row in Enumerable.Reverse(rows).Where(row => !weights[row.Equation].IsZero))
        {
            foreach (var (equation, factor) in row.Added)
                weights[equation] = Simplest(algebra, weights[equation] + weights[row.Equation] * factor);
        }
        return Array.ConvertAll(weights, weight => weight.IsZero ? weight : ExactAlgebra.Plain(weight));
    }

    // An equation with a term that no other has is in no total.
    private static List<int> Entangled(OrderedDictionary<ulong, Term>[] rows)
    {
        List<int> left = [.. Enumerable.Range(0, rows.Length)];
        while (true)
        {
            var uses = left.SelectMany(i => rows[i].Keys).CountBy(part => part).ToDictionary();
            if (left.RemoveAll(i => rows[i].Keys.Any(part => uses[part] == 1)) == 0)
                return left;
        }
    }

    // A weight such as 2k / k must be 2 even where k is 0.
    private static Expr Simplest(ExactAlgebra algebra, Expr weight)
    {
        const int Denominator = 720;
        weight = algebra.Tidy(weight);
        var guess = Math.Round(Denominator * algebra.Typical(weight)) / Denominator;
        return double.IsFinite(guess) && Fingerprint.OfNumber(guess) == algebra.Print(weight) ? algebra.Tidy(guess) : weight;
    }

    /// <summary>An equation plus multiples of earlier such rows, and the term that it removes from later ones.</summary>
    private sealed record ReducedRow(
        int Equation, ulong Part, OrderedDictionary<ulong, Term> Row, List<(int Equation, Expr Factor)> Added);
}
