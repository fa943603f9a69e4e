namespace Sweep.Analysis.Equilibria;

/// <summary>Where the orbits of a block's points came to rest.</summary>
internal interface IRestStates
{
    /// <summary>A coordinate of one of a point's distinct rest states, or NaN if it has fewer.</summary>
    double RestState(int point, int index, int variable);
}
