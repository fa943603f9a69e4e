using Sweep.Kernels;

namespace Sweep.Analysis.Solvers;

/// <summary>How the steps of one stretch are sized and judged. It may keep what it learns from one step for the next.</summary>
internal interface IScheme
{
    /// <summary>Whether a step has failed in a way that another method might not.</summary>
    Mask BrokeDown => false;

    /// <summary>The rate now, followed by whatever else one step hands to the next.</summary>
    State Opening();

    IAttempt Begin(State opening, Real proposed);
}

/// <summary>One step, from before its length is fixed until it has been judged.</summary>
internal interface IAttempt
{
    /// <summary>The length that the tolerances are expected to allow.</summary>
    Real Reach { get; }

    /// <summary>The step of <paramref name="h"/>, and the square of its error in units of the tolerances.</summary>
    (Trial Trial, Real Error) Take(Real h, History.Reader? lookups);

    /// <summary>What to propose for the next step, or for this one again if its error is above 1.</summary>
    Real Next(Real h, Real error);
}
