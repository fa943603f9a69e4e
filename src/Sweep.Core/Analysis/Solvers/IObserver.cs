using Sweep.Kernels;

namespace Sweep.Analysis.Solvers;

/// <summary>Something that watches an orbit as it advances.</summary>
internal interface IObserver
{
    /// <summary>Whether it can do without seeing the turns of a cycle after the first.</summary>
    bool AllowsSkips => true;

    /// <summary>Whether the orbit, which is within the tolerances of this equilibrium, may be taken to stay on it.</summary>
    Mask AllowsRest(State rest) => true;

    /// <summary>A turn of a cycle begins, which may then be repeated unseen.</summary>
    void BeginTurn()
    {
    }

    /// <summary>That turn has ended, and comes so many times more.</summary>
    void RepeatTurn(Real times)
    {
    }

    /// <summary>A map has reached <paramref name="x"/> at time <paramref name="t"/>.</summary>
    void Visit(Real t, State x)
    {
    }

    /// <summary>A flow has taken a step.</summary>
    void Cover(DenseOutput dense)
    {
    }

    /// <summary>
    /// The model's event of this index has moved the state at time <paramref name="t"/>. In a flow it follows the step that ends
    /// there. In a map it comes before the visit, which is shown the state after every event.
    /// </summary>
    void Fired(int index, Real t, State before, State after)
    {
    }

    /// <summary>A map's tangent vectors were rescaled at time <paramref name="t"/>, as they are every few steps.</summary>
    void Rescaled(Real t)
    {
    }

    /// <summary>A leg of the run begins, which may be the first of the observation.</summary>
    void BeginLeg(Mask opensObservation)
    {
    }

    /// <summary>A leg has ended. It was watched if its steps were shown, and counts if it is in the observation.</summary>
    void EndLeg(Mask watched, Mask counts)
    {
    }
}

/// <summary>Several observers as one.</summary>
internal sealed class Observers(params IObserver[] members) : IObserver
{
    public bool AllowsSkips => Array.TrueForAll(members, member => member.AllowsSkips);

    public Mask AllowsRest(State rest) => Lanes.All(members.Select(member => member.AllowsRest(rest)));

    public void BeginTurn() => Array.ForEach(members, member => member.BeginTurn());
    public void RepeatTurn(Real times) => Array.ForEach(members, member => member.RepeatTurn(times));
    public void Visit(Real t, State x) => Array.ForEach(members, member => member.Visit(t, x));
    public void Cover(DenseOutput dense) => Array.ForEach(members, member => member.Cover(dense));

    public void Fired(int index, Real t, State before, State after) =>
        Array.ForEach(members, member => member.Fired(index, t, before, after));

    public void Rescaled(Real t) => Array.ForEach(members, member => member.Rescaled(t));
    public void BeginLeg(Mask opensObservation) => Array.ForEach(members, member => member.BeginLeg(opensObservation));
    public void EndLeg(Mask watched, Mask counts) => Array.ForEach(members, member => member.EndLeg(watched, counts));
}
