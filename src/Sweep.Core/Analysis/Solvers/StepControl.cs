using Sweep.Kernels;
using static Sweep.Kernels.Lanes;

namespace Sweep.Analysis.Solvers;

/// <summary>Judges a step against the tolerances, and sizes the next (Hairer, Nørsett and Wanner 1993, II.4).</summary>
internal sealed class StepControl(Orbit orbit, double rtol, bool forLabel)
{
    /// <summary>The error of a step that has no finite value.</summary>
    public const double Undefined = 1e100;

    /// <summary>No step is more than so many times the one before.</summary>
    public const double MostGrowth = 10;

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
        // Tangent vectors must not dilute the state's share of the mean. An infinite state has no tolerance to speak of.
        var error = sizes.Count / n * trial.Error(Weights(sizes, tangents));
        return Select(sizes.Slice(0, n).MaxNorm <= Largest, Min(error, Undefined), Undefined);
    }

    /// <summary>The reciprocal of each component's tolerance, given the sizes of the state and of any tangent vectors.</summary>
    public State Weights(State sizes, Tangents? tangents)
    {
        var n = orbit.Dynamics.Size;
        var tolerances = allowed(sizes.Slice(0, n));
        for (var column = 1; column < sizes.Count / n; column++)
            tolerances = tolerances.Join(tangents!.Allowed(sizes.Slice(column * n, n)));
        return tolerances.Map(tolerance => 1 / tolerance);
    }

    /// <summary>
    /// 0.9 error^(-1 / order), between 0.2 and 10. The bits of a double, read as a number, are its logarithm made linear
    /// between powers of two. That is near enough, and costs a tenth of a true power.
    /// </summary>
    public static Real Factor(Real squaredError, int order)
    {
        // From 4096 to 8192 a double's last 52 bits are 12 whole and 40 of a fraction, like the first 52 of that logarithm.
        const double Shift = 4096 + 1023;
        var log2 = ((Word.BitsOf(Min(squaredError, Undefined)) >> 12) | Word.BitsOf(4096)).AsReal();
        var power = Fma(log2, -0.5 / order, (0.5 * Shift - 0.02) / order - 0.152 + Shift);
        power = Clamp(power, Shift - 2.32, Shift + 3.32);
        var fraction = power - Floor(power);
        return (Word.BitsOf(Fma(Fma(fraction, fraction, -fraction), 0.34, power)) << 12).AsReal();
    }

    /// <summary>A cautious step to begin a run of this length with.</summary>
    public Real FirstStep(Real span)
    {
        var tolerances = orbit.X.Value.Zip(orbit.Tolerances.Absolute, (value, atol) => atol + rtol * Abs(value) + Tiny);
        var size = Max((orbit.X.Value / tolerances).MaxNorm, 1);
        return Min(FirstOfDoubling * size / (orbit.Rate() / tolerances).MaxNorm, FirstOfRun * span);
    }
}
