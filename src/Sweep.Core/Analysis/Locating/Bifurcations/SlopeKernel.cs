using Sweep.Analysis.Linear;
using Sweep.Kernels;
using static Sweep.Kernels.Control;
using static Sweep.Kernels.Lanes;

namespace Sweep.Analysis.Locating.Bifurcations;

/// <summary>How fast an equilibrium moves along an axis, by the implicit function theorem.</summary>
internal sealed class SlopeKernel
{
    public SlopeKernel(BranchEquations equations)
    {
        Point = new(equations.Dynamics);
        Point.Define(BranchEquations.Form, -1);
        var inputs = Array.ConvertAll(equations.Dynamics.Variables, _ => Input());
        var x = new State(inputs.Select(input => input.Value));
        (var along, Along) = Input();
        State = Array.ConvertAll(inputs, input => input.Port);

        var rates = Kernels.State.Filled(x.Count, 0);
        foreach (var (k, byAxis) in equations.Rates.Index())
            rates = Kernels.State.Select(along.Is(k), Point.AtRest(byAxis, x), rates);

        // Derivatives at an absent species may be infinite or undefined, and it does not move.
        static State Finite(State values) => values.Map(value => Select(IsFinite(value), value, 0));
        var lu = new ScaledLu(Array.ConvertAll(Point.AtRest(equations.Jacobian, x), Finite), x);
        Slopes = [.. lu.Solve(Finite(rates)).Select(slope => Output(-slope))];
    }

    public Point Point { get; }
    public Port[] State { get; }

    /// <summary>The axis's place in <c>along</c>.</summary>
    public Port Along { get; }
    public Port[] Slopes { get; }
}
