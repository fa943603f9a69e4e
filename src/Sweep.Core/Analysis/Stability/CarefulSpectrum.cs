using System.Numerics;
using MathNet.Numerics;
using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.LinearAlgebra.Double;
using Sweep.Analysis.Linear;
using Sweep.Kernels;

namespace Sweep.Analysis.Stability;

/// <summary>
/// Eigenvalues on the host, by MathNet, for a matrix that the lanes cannot vouch for. Their errors are measured: the entries
/// are disturbed within their own errors, a few times over, to see how far each eigenvalue moves.
/// </summary>
internal static class CarefulSpectrum
{
    private const int Trials = 3, Attempts = 6;

    /// <summary>
    /// From a value and an error for each entry of the pattern, gives each eigenvalue's two parts and its error.
    /// </summary>
    public static void Compute(int n, List<(int Row, int Column)> pattern, ReadOnlySpan<double> entries, Span<double> result) =>
        Compute(entries, numbers =>
        {
            var matrix = new double[n, n];
            for (var k = 0; k < pattern.Count; k++)
                matrix[pattern[k].Row, pattern[k].Column] = numbers[k];
            return matrix;
        }, result);

    /// <summary>The same, from a value and an error for each of the numbers that a matrix is made of.</summary>
    public static void Compute(ReadOnlySpan<double> entries, Func<double[], double[,]> matrixOf, Span<double> result)
    {
        var (n, numbers) = (result.Length / 3, new double[entries.Length / 2]);
        for (var k = 0; k < numbers.Length; k++)
            numbers[k] = entries[2 * k];
        var found = Solve(matrixOf(numbers));
        var errors = found.ConvertAll(value => value.Floor);
        var random = 1UL;
        for (var trial = 0; trial < Trials; trial++)
        {
            for (var k = 0; k < numbers.Length; k++)
            {
                // Knuth's linear congruential generator: the disturbance need only follow no pattern of the matrix.
                random = random * 6364136223846793005 + 1442695040888963407;
                var (value, error) = (entries[2 * k], entries[2 * k + 1] + 2 * Lanes.Epsilon * Math.Abs(entries[2 * k]));
                numbers[k] = double.IsFinite(error) ? value + error * ((long)random / 4.6e18) : value;
            }
            var moved = Solve(matrixOf(numbers));
            for (var i = 0; i < n; i++)
                errors[i] = Math.Max(errors[i], 4 * moved.Min(other => Distance(other.Value, found[i].Value)));
        }
        for (var i = 0; i < n; i++)
            (result[3 * i], result[3 * i + 1], result[3 * i + 2]) = (found[i].Value.Real, found[i].Value.Imaginary, errors[i]);
    }

    private static double Distance(Complex a, Complex b) =>
        a == b ? 0 : Math.Abs(a.Real - b.Real) + Math.Abs(a.Imaginary - b.Imaginary);

    /// <summary>Each eigenvalue, with the least error that rounding in its block leaves.</summary>
    public static List<(Complex Value, double Floor)> Solve(double[,] matrix)
    {
        List<(Complex, double)> values = [];
        foreach (var block in Components.Of(matrix.GetLength(0), (i, j) => matrix[i, j] != 0))
        {
            if (block is [var only])
            {
                values.Add((matrix[only, only], 0));
                continue;
            }
            var part = DenseMatrix.Create(block.Length, block.Length, (i, j) => matrix[block[i], block[j]]);
            if (!Array.TrueForAll(part.Values, double.IsFinite))
            {
                values.AddRange(block.Select(_ => (Complex.NaN, double.NaN)));
                continue;
            }
            Balance(part);
            var floor = block.Length * Lanes.Epsilon * part.Values.Max(Math.Abs);
            values.AddRange(Eigenvalues(part).Select(value => (value, floor)));
        }
        return values;
    }

    // MathNet's iteration can stall on a defective matrix. The same matrix in a mirror sends it along another path.
    private static IEnumerable<Complex> Eigenvalues(DenseMatrix a)
    {
        for (var attempt = 0; attempt < Attempts; attempt++)
        {
            try
            {
                return (attempt == 0 ? a : Mirrored(a, attempt)).Evd(Symmetricity.Asymmetric).EigenValues;
            }
            catch (NonConvergenceException)
            {
            }
        }
        return Enumerable.Repeat(Complex.NaN, a.RowCount);
    }

    private static DenseMatrix Mirrored(DenseMatrix a, int attempt)
    {
        var n = a.RowCount;
        double[] normal = [.. Enumerable.Range(attempt, n).Select(Numerics.Generic)];
        var scale = 2 / normal.Sum(x => x * x);
        DenseMatrix ReflectAndTranspose(DenseMatrix m) => DenseMatrix.Create(n, n, (i, j) =>
            m[j, i] - scale * normal[j] * Enumerable.Range(0, n).Sum(k => normal[k] * m[k, i]));
        return ReflectAndTranspose(ReflectAndTranspose(a));
    }

    // MathNet does not balance, and loses the digits of a badly scaled matrix.
    private static void Balance(DenseMatrix a)
    {
        var changed = true;
        for (var sweep = 0; changed && sweep < 100; sweep++)
        {
            changed = false;
            for (var i = 0; i < a.RowCount; i++)
            {
                double row = Lanes.Tiny, column = Lanes.Tiny;
                for (var j = 0; j < a.RowCount; j++)
                    (row, column) = i == j ? (row, column) : (row + Math.Abs(a[i, j]), column + Math.Abs(a[j, i]));
                var power = (Math.ILogB(row) - Math.ILogB(column)) / 2;
                changed |= power != 0;
                for (var j = 0; j < a.RowCount; j++)
                    (a[i, j], a[j, i]) = i == j
                        ? (a[i, i], a[i, i]) : (Math.ScaleB(a[i, j], -power), Math.ScaleB(a[j, i], power));
            }
        }
    }
}
