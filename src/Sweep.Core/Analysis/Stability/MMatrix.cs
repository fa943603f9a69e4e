using Sweep.Analysis.Linear;
using Sweep.Kernels;
using static Sweep.Kernels.Lanes;

namespace Sweep.Analysis.Stability;

/// <summary>
/// The M-matrix test of stability, which needs no eigenvalues. Where some diagonal S of ±1 makes S J S nonnegative, a map is
/// stable exactly when I - S J S has positive leading principal minors. A flow needs only the entries off the diagonal to be
/// nonnegative, and the matrix tested is -S J S (Berman and Plemmons 1994, chapter 6, theorem 2.3).
/// </summary>
internal static class MMatrix
{
    /// <summary>1 or 0, or NaN where there is no such S.</summary>
    public static Real Test(Estimate[][] jacobian, StabilityRegion region)
    {
        var n = jacobian.Length;
        var entries = Matrix.From([.. jacobian.Select(row => row.Select(entry => entry.Value).ToArray())], n <= Lu.Unrolled);
        var applies = HasSignature(entries) & All(jacobian.Select((row, i) => new State(row.Select(entry => entry.Value)).IsFinite
            & region.KeepsOrder(row[i].Value)));

        // Each entry is taken at its least favourable, so a minor that is 0 but for rounding does not pass.
        var g = Matrix.From([.. jacobian.Select((row, i) => row.Select((entry, j) =>
        {
            var doubt = entry.Error + 2 * n * Epsilon * Abs(entry.Value);
            return i == j ? region.Boundary - entry.Value - doubt : -(Abs(entry.Value) + doubt);
        }).ToArray())], entries.Unrolled);

        // Without pivoting, each pivot is the ratio of one leading minor to the one before.
        var positive = new Flag(true);
        g.Each(0, n, k =>
        {
            positive.Value &= g[k, k] > 0;
            g.Each(k + 1, n, i =>
            {
                var multiplier = g[i, k] / g[k, k];
                g.Each(k + 1, n, j => g[i, j] -= multiplier * g[k, j]);
            });
        });
        return Select(applies, Indicator(positive.Value), double.NaN);
    }

    // Joins the variables into groups entry by entry, turning over a whole group's signs where a new entry needs it.
    private static Mask HasSignature(Matrix a)
    {
        var n = a.Rows;
        Matrix group = Matrix.Column(State.Of(n, i => i), a.Unrolled), sign = Matrix.Column(State.Filled(n, 1), a.Unrolled);
        var consistent = new Flag(true);
        a.Each(0, n, i => a.Each(0, n, j =>
        {
            var entry = Select(i.ToReal().Is(j.ToReal()), 0, a[i, j]);
            Control.If(!entry.Is(0), () =>
            {
                var (kept, joined, wrong) = (group[i], group[j], sign[i] * sign[j] * entry < 0);
                consistent.Value &= !(wrong & kept.Is(joined));
                a.Each(0, n, k =>
                {
                    var member = group[k].Is(joined);
                    (group[k], sign[k]) = (Select(member, kept, group[k]), Select(member & wrong, -sign[k], sign[k]));
                });
            });
        }));
        return consistent.Value;
    }
}
