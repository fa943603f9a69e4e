using Sweep.Analysis.Solvers;
using Sweep.Analysis.Structure;
using Sweep.Kernels;
using static Sweep.Kernels.Lanes;

namespace Sweep.Analysis.LongRun;

/// <summary>
/// The statistics of one window of an orbit. Its averages are weighted by a smooth bump (weighted Birkhoff averages, after
/// Das, Saiki, Sander and Yorke 2017, section 1), which converge far faster on a torus than on anything else.
/// </summary>
internal sealed class Window : IObserver
{
    // The integral of (s (1 - s))^4 over the window is 1 / 630.
    private const double BumpScale = 630;

    private readonly Circles circles;
    private readonly Tangents tangent;
    private readonly State tangentWeights, origin;
    private readonly Real opened, perLength, startSize;
    private readonly StateVar sum, squares;
    private readonly Var weight = new(0), smoothGrowth = new(0);

    public Window(Orbit orbit, Real length, Tangents tangent, State tangentWeights)
    {
        (this.tangent, this.tangentWeights, circles, Length) = (tangent, tangentWeights, orbit.Circles, length);
        (opened, perLength, startSize) = (orbit.T.Value, 1 / length, tangent.LogSizes(tangentWeights)[0]);
        origin = Coordinates(orbit.X.Value);
        (sum, squares) = (new(State.Filled(origin.Count, 0)), new(State.Filled(origin.Count, 0)));
    }

    public Real Length { get; }
    public State Mean => origin + 1 / weight.Value * sum.Value;
    public State Variance => 1 / weight.Value * squares.Value - (1 / weight.Value * sum.Value).Map(Square);

    /// <summary>The logarithm of the tangent vector's growth over the window.</summary>
    public Real Growth => Tangents.Growth(new([startSize]), tangent.LogSizes(tangentWeights))[0];

    /// <summary>For a map, that growth with the wobble that a torus gives it averaged out.</summary>
    public Real SmoothGrowth => smoothGrowth.Value;

    public void Visit(Real t, State x) => Add(Square(Square(Bell(t))), x);

    public void Cover(DenseOutput dense)
    {
        foreach (var (theta, share, x) in dense.Samples())
            Add(share * dense.Length * Square(Square(Bell(dense.Start + theta * dense.Length))), x);
    }

    // The weighted mean of the growth rate, integrated by parts.
    public void Rescaled(Real t)
    {
        var slope = 4 * BumpScale * Square(Bell(t)) * Bell(t) * (1 - 2 * (t - opened) * perLength);
        smoothGrowth.Value -= slope * (tangent.LogSizes(tangentWeights)[0] - startSize) * (FixedStepper.Stride * perLength);
    }

    private Real Bell(Real t) => (t - opened) * perLength * (1 - (t - opened) * perLength);

    private State Coordinates(State x) => circles.Embedded(x).Slice(0, x.Count);

    private void Add(Real share, State x)
    {
        var offset = Coordinates(x) - origin;
        (weight.Value, sum.Value, squares.Value) =
            (weight.Value + share, sum.Value + share * offset, squares.Value + share * offset * offset);
    }
}
