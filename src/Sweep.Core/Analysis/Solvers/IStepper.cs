using Sweep.Kernels;

namespace Sweep.Analysis.Solvers;

/// <summary>One method of advancing an orbit. It knows nothing of what is measured.</summary>
internal interface IStepper
{
    /// <summary>How near to an equilibrium an orbit can be expected to come, in units of the tolerances.</summary>
    double Hover { get; }

    /// <summary>How far the state would move in its next step, or in a part of one that may be long.</summary>
    State Creep();

    /// <summary>
    /// Does a bounded amount of work towards the time <paramref name="end"/>, which it meets exactly when it gets there, and
    /// gives each step that it keeps to <paramref name="hook"/>. <paramref name="step"/> serves a method of fixed steps.
    /// </summary>
    void Advance(Real end, Real step, StepHook hook);
}
