namespace Sweep.Analysis.Locating.Bifurcations;

/// <summary>
/// Gaussian elimination on the host, with rows equilibrated and complete pivoting. It may be given more equations than unknowns
/// if they are consistent, as those of a face with conserved totals are. A library's would depend on the processor for its bits.
/// </summary>
internal static class FullPivoting
{
    /// <summary>
    /// Each row holds the coefficients of the unknowns and then the right sides, and is overwritten. There is a solution for each
    /// right side, or null if the system is singular.
    /// </summary>
    public static double[][]? Solve(double[][] rows, int unknowns)
    {
        foreach (var row in rows)
            Equilibrate(row, unknowns);
        var columns = new int[unknowns];
        for (var k = 0; k < unknowns; k++)
        {
            var (greatest, pivotRow) = (0.0, -1);
            for (var i = k; i < rows.Length; i++)
            {
                for (var j = 0; j < unknowns; j++)
                {
                    if (Math.Abs(rows[i][j]) > greatest)
                        (greatest, pivotRow, columns[k]) = (Math.Abs(rows[i][j]), i, j);
                }
            }

            if (pivotRow < 0)
                return null;
            (rows[k], rows[pivotRow]) = (rows[pivotRow], rows[k]);
            for (var i = k + 1; i < rows.Length; i++)
                Eliminate(rows[i], rows[k], columns[k]);
        }

        var solutions = new double[rows[0].Length - unknowns][];
        for (var side = 0; side < solutions.Length; side++)
        {
            var x = solutions[side] = new double[unknowns];
            for (var k = unknowns - 1; k >= 0; k--)
            {
                var rest = rows[k][unknowns + side];
                for (var later = k + 1; later < unknowns; later++)
                    rest -= rows[k][columns[later]] * x[columns[later]];
                x[columns[k]] = rest / rows[k][columns[k]];
                if (!double.IsFinite(x[columns[k]]))
                    return null;
            }
        }

        return solutions;
    }

    private static void Equilibrate(double[] row, int unknowns)
    {
        var greatest = 0.0;
        for (var j = 0; j < unknowns; j++)
            greatest = Math.Max(greatest, Math.Abs(row[j]));
        for (var j = 0; greatest > 0 && j < row.Length; j++)
            row[j] /= greatest;
    }

    private static void Eliminate(double[] row, double[] pivot, int column)
    {
        var multiple = row[column] / pivot[column];
        for (var j = 0; multiple != 0 && j < row.Length; j++)
            row[j] -= multiple * pivot[j];
        row[column] = 0;
    }
}
