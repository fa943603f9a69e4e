using MathNet.Numerics.LinearAlgebra;
using Sweep.Analysis.Stability;

namespace Sweep.Analysis.Locating.Cycles;

/// <summary>One trip round a cycle, which a <see cref="CycleBranch"/> asks for and <see cref="Turns"/> makes.</summary>
/// <param name="cycle">The cycle that is being continued.</param>
/// <param name="state">Where to begin.</param>
/// <param name="period">The time to take, if that is free.</param>
/// <param name="at">The value of the axis, and one close by for the derivative by it.</param>
internal sealed class Turn(ReachedCycle cycle, double[] state, double period, (double Here, double Beside) at)
{
    public ReachedCycle Cycle => cycle;
    public double[] State => state;
    public (double Here, double Beside) At => at;
    public double Period => period;

    /// <summary>The time that it took, or NaN if it failed.</summary>
    public double Taken { get; set; }

    /// <summary>The outputs of <see cref="ReturnKernel"/>, in the cycle's units.</summary>
    public Vector<double> Miss { get; } = CreateVector.Dense<double>(state.Length);
    public Vector<double> MissBeside { get; } = CreateVector.Dense<double>(state.Length);
    public Vector<double> Halfway { get; } = CreateVector.Dense<double>(state.Length);
    public Vector<double> RateAtStart { get; } = CreateVector.Dense<double>(state.Length);
    public Vector<double> RateAtEnd { get; } = CreateVector.Dense<double>(state.Length);
    public Matrix<double> Monodromy { get; } = CreateMatrix.Dense<double>(state.Length, state.Length);

    public bool IsSound => double.IsFinite(Taken + Miss.Sum() + MissBeside.Sum() + Monodromy.Enumerate().Sum());

    /// <summary>The multiplier of greatest modulus, among all the variables or the living alone.</summary>
    public Multiplier Leading(bool ofLiving = false)
    {
        // A free flow's ends are slid onto the plane through its start, which turns the trivial multiplier into 0.
        var matrix = !cycle.IsFree ? Monodromy
            : Monodromy - RateAtEnd.OuterProduct(RateAtStart * Monodromy) / (RateAtStart * RateAtEnd);
        int[] kept = [.. Enumerable.Range(0, state.Length).Where(i => !ofLiving || cycle.Presences[i] == Presence.Living)];
        var values = new double[kept.Length, kept.Length];
        foreach (var (row, i) in kept.Index())
        {
            foreach (var (column, j) in kept.Index())
                values[row, column] = matrix[i, j];
        }
        return CarefulSpectrum.Solve(values).Select(z => new Multiplier(z.Value.Real, Math.Abs(z.Value.Imaginary)))
            .MaxBy(z => double.IsNaN(z.Modulus) ? double.PositiveInfinity : z.Modulus);
    }
}

internal readonly record struct Multiplier(double Re, double Im)
{
    public double Modulus => Math.Sqrt(Re * Re + Im * Im);
}
