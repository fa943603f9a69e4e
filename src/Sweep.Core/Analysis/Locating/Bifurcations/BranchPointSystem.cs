namespace Sweep.Analysis.Locating.Bifurcations;

/// <summary>
/// The defining system of a point where two branches cross: the equations hold, and a combination of them has no gradient in the
/// state or the axis. It is regular there, though the equations alone are not. The combination has a weight of 1 on one equation,
/// which the rest then imply and which is left out.
/// </summary>
internal static class BranchPointSystem
{
    // In the metric: the step of the differences that give second derivatives, which affects only the rate of convergence; a last
    // step of Newton's method; and the furthest that it may move a point that was already placed.
    private const double Difference = 1e-6, Converged = 1e-11, Reach = 0.02;

    private const int MostIterations = 6, MostCandidates = 4;

    /// <summary>
    /// The crossing near <paramref name="y"/>, given a regular place <paramref name="beside"/> it. Null if there is no simple one
    /// within the branch's face, as where more than two branches meet.
    /// </summary>
    public static double[]? Solve(BranchSystem system, double[] y, double[] beside, Metric metric)
    {
        var count = system.Unknowns.Length - 1;
        if (count == 0 || system.Rows(beside, metric) is not { } rows || rows.Length != count)
            return null;

        // One pass of inverse iteration gives the combination.
        var transposed = new double[count][];
        for (var j = 0; j < count; j++)
            transposed[j] = [.. rows.Select(row => row[j]), 0.5 + Numerics.Generic(j)];
        if (FullPivoting.Solve(transposed, count) is not [var weights])
            return null;

        double Share(int k) => Math.Abs(weights[k]) * rows[k].Take(count + 1).Max(Math.Abs);
        foreach (var k in Enumerable.Range(0, count).Where(k => weights[k] != 0).OrderByDescending(Share).Take(MostCandidates))
        {
            if (Newton(system, y, Metric.Scaled(1 / weights[k], weights), k, metric) is { } found)
                return found;
        }

        return null;
    }

    private static double[]? Newton(BranchSystem system, double[] start, double[] weights, int leftOut, Metric metric)
    {
        var (y, unknowns) = ((double[])start.Clone(), system.Unknowns);
        for (var iteration = 0; iteration < MostIterations && metric.Distance(y, start) <= Reach; iteration++)
        {
            if (Linearised(system, y, weights, leftOut, metric) is not { } rows
                || FullPivoting.Solve(rows, rows.Length) is not [var step])
                return null;
            for (var j = 0; j < unknowns.Length; j++)
                y[unknowns[j]] -= step[j] * metric[unknowns[j]];
            for (var i = 0; i < weights.Length; i++)
                weights[i] -= step[unknowns.Length + i];
            if (step.Take(unknowns.Length).Max(Math.Abs) <= Converged)
                return y;
        }

        return null;
    }

    // The unknowns are the branch's and then the weights. In place of the equation that is left out, its weight is held.
    private static double[][]? Linearised(BranchSystem system, double[] y, double[] weights, int leftOut, Metric metric)
    {
        var (count, size) = (weights.Length, 2 * weights.Length + 1);
        if (system.Rows(y, metric) is not { } here)
            return null;
        var rows = new double[size][];
        for (var i = 0; i < size; i++)
            rows[i] = new double[size + 1];
        for (var i = 0; i < count; i++)
        {
            if (i != leftOut)
                Array.Copy(here[i], rows[i], count + 1);
            (rows[i][count + 1 + i], rows[i][size]) = i == leftOut ? (1, 0) : (0, here[i][count + 1]);
        }

        for (var j = 0; j <= count; j++)
        {
            if (system.Rows(Metric.Sum(y, Difference, metric.Along(system.Unknowns[j], 1)), metric) is not { } moved)
                return null;
            for (var i = 0; i < count; i++)
            {
                rows[count + j][count + 1 + i] = here[i][j];
                rows[count + j][size] += weights[i] * here[i][j];
                for (var other = 0; other <= count; other++)
                    rows[count + other][j] += weights[i] * (moved[i][other] - here[i][other]) / Difference;
            }
        }

        return rows;
    }
}
