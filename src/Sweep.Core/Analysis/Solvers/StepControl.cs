using Sweep.Kernels;
using static Sweep.Kernels.Lanes;

namespace Sweep.Analysis.Solvers;

/// <summary>Judges a step against the tolerances, and sizes the next (Hairer, Nørsett and Wanner 1993, II.4).</summary>
internal sealed class StepControl(Orbit orbit, double rtol, bool forLabel)
{
    /// <summary>The error of a step that has no finite value.</summary>
    public const double Undefined = 1e100;

    // A state beyond this is about to overflow.
    private const double Largest = 1e305;

    // The first step is at most this share of the run, and of the time in which the state would double.
    private const double FirstOfRun = 1e-3, FirstOfDoubling = 0.01;

    private readonly Func<State, State> allowed = orbit.Tolerances.OfStep(rtol, forLabel);

    /// <summary>The square of the error in units of the tolerance: at most 1 for a step to keep, and huge for NaN.</summary>
    public Real Error(Trial trial, Tangents? tangents)
    {
        var n = orbit.Dynamics.Size;
        var sizes = trial.Dense.Begin.Zip(trial.Dense.End, (before, after) => Max(Abs(before), Abs(after)));
        var tolerances = allowed(sizes.Slice(0, n));
        for (var column = 1; column < sizes.Count / n; column++)
            tolerances = tolerances.Join(tangents!.Allowed(sizes.Slice(column * n, n)));
        // Tangent vectors must not dilute the state's share of the mean. An infinite state has no tolerance to speak of.
        var error = sizes.Count / n * trial.Error(tolerances.Map(tolerance => 1 / tolerance));
        return Select(sizes.Slice(0, n).MaxNorm <= Largest, Min(error, Undefined), Undefined);
    }

    /// <summary>
    /// 0.9 error^(-1 / order), between 0.2 and 10. A logarithm that is linear between powers of two is near enough, and costs
    /// a tenth of a true power.
    /// </summary>
    public static Real Factor(Real squaredError, int order)
    {
        var error = Max(squaredError, 1 / Undefined);
        var log2 = Exponent(error) + ScaleB(error, -Exponent(error));
        var power = Clamp(Fma(log2, -0.5 / order, 0.48 / order - 0.152), -2.32, 3.32);
        return ScaleB(Polynomial(power - Floor(power), 1, 0.66, 0.34), Floor(power));
    }

    /// <summary>A cautious step to begin a run of this length with.</summary>
    public Real FirstStep(Real span)
    {
        var tolerances = orbit.X.Value.Zip(orbit.Tolerances.Absolute, (value, atol) => atol + rtol * Abs(value) + Tiny);
        var size = Max((orbit.X.Value / tolerances).MaxNorm, 1);
        return Min(FirstOfDoubling * size / (orbit.Rate() / tolerances).MaxNorm, FirstOfRun * span);
    }
}
