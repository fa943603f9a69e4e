using Sweep.Kernels;
using Sweep.Kernels.Elementary;
using static Sweep.Kernels.Lanes;

namespace Sweep.Analysis.Linear;

/// <summary>
/// Gaussian elimination with pairwise pivoting (Sorensen 1985, section 2): each row is compared with the pivot row as it is
/// eliminated, so lanes that pivot differently still run the same operations.
/// An unknown whose pivot is 0, or negligible, is given the value 0.
/// </summary>
internal sealed class Lu
{
    /// <summary>The largest size whose loops are unrolled.</summary>
    public const int Unrolled = 6;

    private readonly Matrix a, swaps, inverses;
    private readonly int n;
    private readonly double negligible;

    public Lu(IReadOnlyList<State> rows, double negligible = 0)
    {
        (n, this.negligible) = (rows.Count, negligible);
        a = Matrix.From(rows, n <= Unrolled);
        (swaps, inverses) = (new(n, n, a.Unrolled), new(n, 1, a.Unrolled));
        var smallest = new Var(double.PositiveInfinity);
        a.Each(0, n, k =>
        {
            a.Each(k + 1, n, i => WhereNonzero(a[i, k], () => Eliminate(k, i)));
            inverses[k] = Reciprocal(a[k, k]);
            smallest.Value = Min(smallest.Value, Abs(a[k, k]));
        });
        SmallestPivot = smallest.Value;
    }

    public Real SmallestPivot { get; }

    /// <summary>The logarithm of the determinant's magnitude.</summary>
    public Real LogDeterminant => a.Sum(0, n, k => Logarithm.Log(Abs(a[k, k])));

    public State Solve(State rightSide)
    {
        var b = Matrix.Column(rightSide, a.Unrolled);
        Solve(b);
        return b.ToState();
    }

    /// <summary>Overwrites a column with the solution.</summary>
    public void Solve(Matrix b)
    {
        a.Each(0, n, k =>
        {
            var pivot = new Var(b[k]);
            a.Each(k + 1, n, i =>
            {
                var (top, bottom) = Ordered(swaps[i, k] > 0, pivot.Value, b[i]);
                (pivot.Value, b[i]) = (top, bottom - a[i, k] * top);
            });
            b[k] = pivot.Value;
        });
        a.Each(0, n, up =>
        {
            var k = n - 1 - up;
            b[k] = (b[k] - a.Sum(k + 1, n, j => a[k, j] * b[j])) * inverses[k];
        });
    }

    private Real Reciprocal(Real pivot) => Select(negligible == 0 ? pivot.Is(0) : Abs(pivot) <= negligible, 0, 1 / pivot);

    private static (Real Top, Real Bottom) Ordered(Mask swap, Real x, Real y) => (Select(swap, y, x), Select(swap, x, y));

    // A sparse matrix's zeros are known while recording if it is unrolled, and are tested for if it is not.
    private void WhereNonzero(Real entry, Action body) => Control.If(a.Unrolled ? !entry.IsZero : !entry.Is(0), body);

    private void Eliminate(Uniform k, Uniform i)
    {
        var swap = Abs(a[i, k]) > Abs(a[k, k]);
        var (pivot, below) = Ordered(swap, a[k, k], a[i, k]);
        var multiplier = below * Reciprocal(pivot);
        (a[k, k], a[i, k], swaps[i, k]) = (pivot, multiplier, Indicator(swap));
        a.Each(k + 1, n, j =>
        {
            var (top, bottom) = Ordered(swap, a[k, j], a[i, j]);
            (a[k, j], a[i, j]) = (top, bottom - multiplier * top);
        });
    }
}
