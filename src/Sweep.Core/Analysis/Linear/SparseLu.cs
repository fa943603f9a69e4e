using Sweep.Kernels;
using static Sweep.Kernels.Control;
using static Sweep.Kernels.Lanes;

namespace Sweep.Analysis.Linear;

/// <summary>One term of a sparse matrix. Those in one place add up.</summary>
internal readonly record struct SparseEntry(int Row, int Column, Real Value);

/// <summary>
/// Gaussian elimination of a sparse matrix, row by row, in loops that read its pattern from tables. All lanes share the pattern,
/// so rows are never exchanged. That is stable for a positive definite matrix and an M-matrix. Any other needs a caller that
/// checks the outcome, as a step's error test does. The factors last until the next return to the driver.
/// </summary>
internal sealed class SparseLu
{
    // The root of rounding balances the harm of changing a pivot against that of dividing by it. A row of zeros gets the second.
    private const double LeastPivot = 1.5e-8, ForNoPivot = 1e-100;

    // In an equilibrated system, a row may follow from the others if no more than the first is left of it. The second is the
    // rounding in each right side.
    private const double Faint = 1e-6, Rounding = 16 * Epsilon;

    private readonly SparsePattern pattern;
    private readonly Func<Uniform, Uniform> start, diagonal, column;

    // The diagonal holds the pivots' reciprocals.
    private readonly Workspace factors;
    private readonly int size;

    // For each faint row, the rounding in what is left of its right side. For the others, 0.
    private readonly Workspace? noise;

    /// <summary>
    /// In a matrix that is <paramref name="equilibrated"/>, tiny pivots are raised (Li and Demmel 1998), and an equation that
    /// follows from the others to within rounding is taken to do so exactly.
    /// </summary>
    public SparseLu(SparsePattern pattern, IEnumerable<SparseEntry> entries, bool equilibrated = false)
    {
        (this.pattern, size) = (pattern, pattern.Rank.Length);
        (start, diagonal) = (Table.OfIndices(pattern.Starts), Table.OfIndices(pattern.Diagonals));
        column = Table.OfIndices(pattern.Columns);
        factors = new Workspace(pattern.Columns.Length).Fill(_ => 0);
        foreach (var terms in entries.GroupBy(entry => pattern.PlaceOf(entry.Row, entry.Column)))
            factors[terms.Key] = Sum(terms.Select(term => term.Value));
        var (row, positive) = (new Workspace(size), new Flag(true));
        var rounding = new Workspace(size);
        noise = equilibrated ? new(size) : null;
        For(0, size, i =>
        {
            var inherited = new Var(Rounding);
            For(start(i), start(i + 1), p => row[column(p)] = factors[p]);
            For(start(i), diagonal(i), p =>
            {
                var k = column(p);
                var multiplier = factors[p] = row[k] * factors[diagonal(k)];
                inherited.Value += Abs(multiplier) * rounding[k];
                For(diagonal(k) + 1, start(k + 1), q => row[column(q)] -= multiplier * factors[q]);
            });
            var pivot = row[i];
            var largest = new Var(Abs(pivot));
            For(diagonal(i) + 1, start(i + 1), p => largest.Value = Max(Abs(factors[p] = row[column(p)]), largest.Value));
            positive.Value &= pivot > 0;
            var raised = WithSign(Max(LeastPivot * largest.Value + ForNoPivot, Abs(pivot)), pivot);
            factors[diagonal(i)] = 1 / (equilibrated ? raised : pivot);
            var faint = largest.Value <= Faint;
            rounding[i] = Select(faint, 0, inherited.Value);
            noise?[i] = Select(faint, inherited.Value, 0);
        });
        PivotsArePositive = positive.Value;
    }

    public Mask PivotsArePositive { get; }

    /// <summary>A right side that is too short is taken to end in zeros, and gets as short a solution.</summary>
    public State Solve(State rightSide)
    {
        var b = new Workspace(size);
        for (var i = 0; i < size; i++)
            b[pattern.Rank[i]] = i < rightSide.Count ? rightSide[i] : 0;
        Real Rest(Uniform i, Uniform from, Uniform to)
        {
            var rest = new Var(b[i]);
            For(from, to, p => rest.Value -= factors[p] * b[column(p)]);
            return rest.Value;
        }

        For(0, size, i =>
        {
            var rest = Rest(i, start(i), diagonal(i));
            b[i] = noise is null ? rest : Select(Abs(rest) <= noise[i], 0, rest);
        });
        For(0, size, up =>
        {
            var i = size - 1 - up;
            b[i] = Rest(i, diagonal(i) + 1, start(i + 1)) * factors[diagonal(i)];
        });
        return State.Of(rightSide.Count, i => b[pattern.Rank[i]]);
    }
}
