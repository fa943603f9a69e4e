using Sweep.Analysis.Linear;
using Sweep.Expressions;
using Sweep.Kernels;
using static Sweep.Kernels.Control;
using static Sweep.Kernels.Lanes;

namespace Sweep.Analysis.Stability;

/// <summary>A large model's Jacobian at an equilibrium, and what can be had of its stability.</summary>
internal sealed class SparseLinearisation
{
    private readonly Point point;
    private readonly SparseJacobian jacobian;
    private readonly SparsePattern pattern;
    private readonly Estimate[] slopes;
    private readonly Mask kinked;

    /// <summary>Each <paramref name="ignored"/> variable gives a stable eigenvalue in place of its own.</summary>
    public SparseLinearisation(Point point, IReadOnlyList<Estimate> x, IReadOnlyList<Mask>? ignored = null)
    {
        var sparsity = Sparsity.Of(point.Dynamics.Equations, point.Dynamics);
        (this.point, jacobian, pattern) = (point, sparsity.Jacobian, sparsity.Pattern);
        (slopes, kinked) = Linearisation.Entries(point, sparsity.Slopes, x);
        Mask IsIgnored(int i) => i < jacobian.Size && ignored is not null ? ignored[i] : false;
        foreach (var (k, entry) in jacobian.Entries.Index())
            slopes[k] = Estimate.Choose(IsIgnored(entry.Row) | IsIgnored(entry.Column), 0, slopes[k]);
        Diagonal = State.Of(jacobian.Size, i => Select(IsIgnored(i), point.Dynamics.Region.Inside, 0));
    }

    private State Diagonal { get; }

    /// <summary>
    /// Whether the comparison system, in which every coupling amplifies, is stable, and whether it is so within rounding. Either
    /// carries over to the equilibrium, whatever the delays. If the couplings can all be signed positive the converse holds too
    /// (Berman and Plemmons 1994, chapter 6).
    /// </summary>
    public (Mask Stable, Mask NotUnstable) Compare()
    {
        var (dynamics, n) = (point.Dynamics, jacobian.Size);
        Flag stable = new(false), notUnstable = new(false);
        For(0, 2, turn =>
        {
            var lenient = turn.ToReal().Is(1);
            var own = Enumerable.Range(0, n).Select(i => new SparseEntry(i, i, dynamics.Region.Boundary - Diagonal[i]));
            var others = jacobian.Entries.Select((entry, k) =>
            {
                var (value, error) = slopes[k];
                var signed = entry.Row == entry.Column && entry.Leaf.Op != Op.Delayed && (dynamics is Flow || entry.Row >= n);
                var doubt = Select(lenient, -1, 1) * (error + 2 * n * Epsilon * Abs(value));
                return new SparseEntry(entry.Row, entry.Column, -(signed ? value + doubt : Max(0, Abs(value) + doubt)));
            });
            // A variable that does not move at all, such as a tally, is neutral.
            var still = Enumerable.Range(0, n).Select(i => new SparseEntry(i, i, Select(lenient, Tiny, 0)));
            var passes = new SparseLu(pattern, [.. own, .. others, .. still]).PivotsArePositive & !kinked;
            (stable.Value, notUnstable.Value) = (Select(lenient, stable.Value, passes), passes);
        });
        return (stable.Value, notUnstable.Value);
    }

    /// <summary>All the eigenvalues within the totals, from the host. The model must have no delay.</summary>
    public Spectrum Eigenvalues()
    {
        var (totals, count) = (point.Dynamics.Totals, point.Dynamics.Dimension);
        Estimate[] inputs =
            [.. slopes, .. Diagonal.Select(Estimate.Exact), .. totals.SelectMany(total => point.Estimates(total.Weights))];
        var (entries, size, order) = (jacobian.Entries, jacobian.Size, jacobian.Order);
        int[] determined = [.. totals.Select(total => total.Variable)];
        var found = OnHost(inputs.SelectMany(input => new[] { input.Value, input.Error }), 3 * count, (values, result) =>
            CarefulSpectrum.Compute(values, numbers => Dense(entries, size, order, determined, numbers), result));
        Eigenvalue[] all = [.. found.Chunk(3).Select(value => new Eigenvalue(value[0], value[1], value[2]))];
        return new(all, All(all.Select(value => value.Re.Is(value.Re) & IsFinite(value.Error))), 0) { Kinked = kinked };
    }

    // The numbers are the entries, what is added to the diagonal, and the weights of each total.
    private static double[,] Dense(JacobianEntry[] entries, int size, int order, int[] determined, double[] numbers)
    {
        double[][] rows = [.. Enumerable.Range(0, order).Select(_ => new double[order])];
        for (var k = 0; k < entries.Length; k++)
            rows[entries[k].Row][entries[k].Column] += numbers[k];
        for (var i = 0; i < size; i++)
            rows[i][i] += numbers[entries.Length + i];
        void Substitute(int unknown, int above, double sign, ReadOnlySpan<double> weights)
        {
            foreach (var row in rows.Take(above).Where(row => row[unknown] != 0))
            {
                var slope = sign * row[unknown];
                for (var j = 0; j < weights.Length; j++)
                    row[j] += weights[j] == 0 ? 0 : slope * weights[j];
            }
        }

        for (var hub = order - 1; hub >= size; hub--)
            Substitute(hub, hub, 1, rows[hub].AsSpan(0, hub));
        foreach (var (k, variable) in determined.Index())
            Substitute(variable, size, -1, numbers.AsSpan(entries.Length + (k + 1) * size, size));
        int[] free = [.. Enumerable.Range(0, size).Except(determined)];
        var matrix = new double[free.Length, free.Length];
        for (var i = 0; i < free.Length; i++)
        {
            for (var j = 0; j < free.Length; j++)
                matrix[i, j] = rows[free[i]][free[j]];
        }
        return matrix;
    }
}
