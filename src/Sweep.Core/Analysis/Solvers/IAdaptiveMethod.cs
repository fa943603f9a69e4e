using Sweep.Kernels;

namespace Sweep.Analysis.Solvers;

/// <summary>One attempted step.</summary>
/// <param name="Dense">The solution over it.</param>
/// <param name="Rate">The rate at its end, which starts the next.</param>
/// <param name="Error">The square of its error's size, given each component's reciprocal tolerance.</param>
internal sealed record Trial(DenseOutput Dense, State Rate, Func<State, Real> Error);

/// <summary>A way to try a step of a flow and estimate its error.</summary>
internal interface IAdaptiveMethod
{
    /// <summary>The power of the step to which the estimated error is proportional.</summary>
    int ErrorOrder { get; }

    /// <summary>A step of <paramref name="h"/> from the state <paramref name="z"/>, whose rate is known.</summary>
    Trial Step(VectorField f, Real t, State z, State rate, Real h);
}
