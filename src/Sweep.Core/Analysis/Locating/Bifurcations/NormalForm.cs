using System.Numerics;
using Sweep.Kernels;

namespace Sweep.Analysis.Locating.Bifurcations;

/// <summary>An eigenvalue on the boundary, its block, and how much its margin changes over the step.</summary>
internal sealed record CriticalMode(Solution At, Metric Metric, int[] Block, Complex Value, double Swing);

/// <summary>
/// The leading coefficients of a bifurcation's normal form, by projection on the critical eigenvector (Kuznetsov, Elements of
/// Applied Bifurcation Theory, section 5.4). Vectors are of the free variables, in the metric's units.
/// </summary>
internal sealed class NormalForm(BifurcationMethod method, BranchSystem system) : IDisposable
{
    // A coefficient below this share of its terms, or of its rivals, is 0: the point itself has only some eleven digits.
    private const double Negligible = 1e-8;

    // Inverse iteration is shifted by this share of the swing, so that its matrix is regular and each pass gains as many digits.
    private const double Shift = 1e-9;
    private const int Passes = 3;

    // At a multiplier this near a third or fourth root of 1, other terms of the same order decide.
    private const double Resonant = 1e-6;

    private readonly int[] free = method.Equations.Free;
    private readonly bool isMap = method.Equations.Dynamics is Map;
    private Batch? batch;

    private double Steady => isMap ? 1 : 0;

    public void Dispose() => batch?.Dispose();

    /// <summary>
    /// Of a Hopf, Neimark-Sacker or flip bifurcation. Null where the cubic coefficient vanishes or does not decide.
    /// </summary>
    public Criticality? OfOscillation(CriticalMode mode)
    {
        var (value, square) = (mode.Value, mode.Value * mode.Value);
        if (isMap && value.Imaginary != 0 && Math.Min(Size(square * value - 1), Size(square * square - 1)) < Resonant)
            return null;
        if (Eigenvectors(mode) is not var (q, p))
            return null;

        var conjugate = Array.ConvertAll(q, Complex.Conjugate);
        var mean = Solve(Shifted(mode, Steady), Derivative(mode, q, conjugate));
        var harmonic = Solve(Shifted(mode, isMap ? square : 2 * value), Derivative(mode, q, q));
        if (mean is null || harmonic is null)
            return null;
        Complex[] cubic = Derivative(mode, q, q, conjugate), ofMean = Derivative(mode, q, mean);
        var ofHarmonic = Derivative(mode, conjugate, harmonic);
        var coefficient = (isMap ? Complex.Conjugate(value) : 1) * (Dot(p, cubic) + 2 * Dot(p, ofMean) + Dot(p, ofHarmonic));
        return Sign(coefficient.Real, Bulk(p, cubic) + 2 * Bulk(p, ofMean) + Bulk(p, ofHarmonic));
    }

    /// <summary>
    /// Transcritical if the quadratic coefficient is not 0, and a pitchfork if the cubic one is the first.
    /// Unless the eigenvalue is
    /// <paramref name="alone"/> on the boundary, the cubic one may be infinite, and is no measure of the quadratic.
    /// </summary>
    public (BoundaryType Type, Criticality? Criticality) OfBranchPoint(CriticalMode mode, bool alone)
    {
        if (Eigenvectors(mode) is not var (q, p))
            return (BoundaryType.Unidentified, null);
        var second = Derivative(mode, q, q);

        // The border makes the singular matrix regular, and takes up the part of the right side that is not in its range.
        Complex[][] bordered = [.. Shifted(mode, Steady).Select((row, i) => (Complex[])[.. row, p[i]]), [.. q, 0]];
        var (coefficient, bulk) = (double.NaN, double.NaN);
        if (Solve(bordered, [.. second, 0]) is { } bend)
        {
            Complex[] cubic = Derivative(mode, q, q, q), ofBend = Derivative(mode, q, bend[..^1]);
            (coefficient, bulk) = ((Dot(p, cubic) + 3 * Dot(p, ofBend)).Real, Bulk(p, cubic) + 3 * Bulk(p, ofBend));
        }

        var rivals = Bulk(p, second) + mode.Swing + (alone && double.IsFinite(coefficient) ? Math.Abs(coefficient) : 0);
        var quadratic = Math.Abs(Dot(p, second).Real);
        if (quadratic > Negligible * rivals)
            return (BoundaryType.Transcritical, null);
        return double.IsFinite(quadratic) && Sign(coefficient, bulk + mode.Swing) is { } criticality
            ? (BoundaryType.Pitchfork, criticality) : (BoundaryType.Unidentified, null);
    }

    private static Criticality? Sign(double coefficient, double rivals) => !(Math.Abs(coefficient) > Negligible * rivals) ? null
        : coefficient < 0 ? Criticality.Supercritical : Criticality.Subcritical;

    private static double Size(Complex z) => Math.Abs(z.Real) + Math.Abs(z.Imaginary);

    // An equation that the left eigenvector does not read may have an infinite derivative.
    private static Complex Dot(Complex[] p, Complex[] v)
    {
        var sum = Complex.Zero;
        for (var i = 0; i < p.Length; i++)
            sum += p[i] == 0 ? 0 : p[i] * v[i];
        return sum;
    }

    private static double Bulk(Complex[] p, Complex[] v)
    {
        var sum = 0.0;
        for (var i = 0; i < p.Length; i++)
            sum += p[i] == 0 ? 0 : Size(p[i]) * Size(v[i]);
        return sum;
    }

    // A complex system is a real one of twice the size.
    private static Complex[]? Solve(Complex[][] matrix, Complex[] right, bool transposed = false)
    {
        var (m, rows) = (right.Length, new double[2 * right.Length][]);
        for (var i = 0; i < m; i++)
        {
            double[] upper = rows[i] = new double[2 * m + 1], lower = rows[m + i] = new double[2 * m + 1];
            for (var j = 0; j < m; j++)
            {
                var entry = transposed ? matrix[j][i] : matrix[i][j];
                (upper[j], upper[m + j], lower[j], lower[m + j]) = (entry.Real, -entry.Imaginary, entry.Imaginary, entry.Real);
            }

            (upper[2 * m], lower[2 * m]) = (right[i].Real, right[i].Imaginary);
        }

        if (FullPivoting.Solve(rows, 2 * m) is not [var x])
            return null;
        var solution = new Complex[m];
        for (var i = 0; i < m; i++)
            solution[i] = new(x[i], x[m + i]);
        return solution;
    }

    // The value times the identity, less the Jacobian.
    private Complex[][] Shifted(CriticalMode mode, Complex value)
    {
        var rows = new Complex[free.Length][];
        for (var i = 0; i < free.Length; i++)
        {
            rows[i] = new Complex[free.Length];
            for (var j = 0; j < free.Length; j++)
                rows[i][j] =
                    (i == j ? value : 0) - mode.At.Linear[i * free.Length + j] * mode.Metric[free[j]] / mode.Metric[free[i]];
        }

        return rows;
    }

    // The right one has a greatest entry of about 1, and its product with the left one is 1.
    private (Complex[] Right, Complex[] Left)? Eigenvectors(CriticalMode mode)
    {
        var matrix = Shifted(mode, mode.Value + Shift * mode.Swing + 4 * Lanes.Epsilon * Size(mode.Value));
        if (InverseIteration(mode, matrix, false) is not { } right || InverseIteration(mode, matrix, true) is not { } left)
            return null;
        var product = Dot(left, right);
        return (right, Array.ConvertAll(left, entry => entry / product));
    }

    // Starting within the block keeps out another block's eigenvector with the same eigenvalue.
    private Complex[]? InverseIteration(CriticalMode mode, Complex[][] matrix, bool transposed)
    {
        var vector = new Complex[free.Length];
        foreach (var i in mode.Block)
            vector[i] = 0.5 + Numerics.Generic(i);
        for (var pass = 0; pass < Passes; pass++)
        {
            if (Solve(matrix, vector, transposed) is not { } next)
                return null;
            var greatest = 0.0;
            foreach (var entry in next)
                greatest = Math.Max(greatest, Size(entry));
            vector = Array.ConvertAll(next, entry => entry / greatest);
        }

        return vector;
    }

    // The second or third derivative along complex directions: a row for each choice of their real and imaginary parts.
    private Complex[] Derivative(CriticalMode mode, params Complex[][] directions)
    {
        var kernel = method.Forms.Ports;
        batch ??= method.Forms.Code.CreateBatch();
        var rows = 1 << directions.Length;
        for (var row = 0; row < rows; row++)
            kernel.Inputs.Set(batch, row, system.Axes, system.Axis, mode.At.Y);
        for (var k = 0; k < directions.Length; k++)
        {
            var full = WithinTotals(mode, directions[k]);
            for (var i = 0; i < full.Length; i++)
            {
                for (var row = 0; row < rows; row++)
                    batch[kernel.Along[k][i]][row] = (row >> k & 1) == 0 ? full[i].Real : full[i].Imaginary;
            }
        }

        batch.Run(rows);
        var (ports, result) = (directions.Length == 2 ? kernel.Second : kernel.Third, new Complex[free.Length]);
        ReadOnlySpan<Complex> powersOfI = [1, Complex.ImaginaryOne, -1, -Complex.ImaginaryOne];
        for (var i = 0; i < free.Length; i++)
        {
            for (var row = 0; row < rows; row++)
                result[i] += powersOfI[int.PopCount(row)] * (batch[ports[free[i]]][row] / mode.Metric[free[i]]);
        }

        return result;
    }

    // A direction of all the variables in their own units, each that a total determines following the free ones.
    private Complex[] WithinTotals(CriticalMode mode, Complex[] direction)
    {
        var totals = method.Equations.Dynamics.Totals;
        var (full, weights) = (new Complex[free.Length + totals.Count], totals.Count > 0 ? system.Weights(mode.At.Y) : []);
        for (var i = 0; i < free.Length; i++)
        {
            full[free[i]] = direction[i] * mode.Metric[free[i]];
            for (var k = 0; k < totals.Count; k++)
                full[totals[k].Variable] -= weights[k * full.Length + free[i]] * full[free[i]];
        }

        return full;
    }
}
