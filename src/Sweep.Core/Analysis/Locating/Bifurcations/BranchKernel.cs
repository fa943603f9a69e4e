using Sweep.Analysis.Equilibria;
using Sweep.Analysis.Stability;
using Sweep.Expressions;
using Sweep.Kernels;
using static Sweep.Kernels.Control;
using static Sweep.Kernels.Lanes;

namespace Sweep.Analysis.Locating.Bifurcations;

/// <summary>
/// The inputs of a kernel that the host calls for one place on a branch. Kernels give the same bits on every machine.
/// </summary>
internal sealed class BranchInputs
{
    private readonly Port[] axes, state;

    public BranchInputs(Dynamics dynamics)
    {
        Point = new(dynamics);
        var inputs = Array.ConvertAll(dynamics.Variables, _ => Input());
        axes = [.. dynamics.Sweep.Design.Axes.Select((_, axis) => Point.AxisPort(axis))];
        state = Array.ConvertAll(inputs, input => input.Port);
        X = new(inputs.Select(input => input.Value));
        Rounded = [.. X.Select(value => new Estimate(value, 2 * Epsilon * Abs(value)))];
    }

    public Point Point { get; }
    public State X { get; }
    public Estimate[] Rounded { get; }

    /// <summary><paramref name="y"/> is the state and then the value of the axis <paramref name="along"/>.</summary>
    public void Set(Batch batch, int row, double[] values, int along, double[] y)
    {
        for (var axis = 0; axis < axes.Length; axis++)
            batch[axes[axis]][row] = axis == along ? y[^1] : values[axis];
        for (var i = 0; i < state.Length; i++)
            batch[state[i]][row] = y[i];
    }
}

/// <summary>All that continuation needs to know of one place.</summary>
internal sealed class BranchKernel
{
    public BranchKernel(BranchEquations equations)
    {
        var (dynamics, balance) = (equations.Dynamics, equations.Balance);
        Inputs = new(dynamics);
        var (point, x, rounded) = (Inputs.Point, Inputs.X, Inputs.Rounded);
        (var form, Form) = Input();
        point.Define(BranchEquations.Form, form);

        Residuals = Outputs(point.AtRest(balance.Equations, x));
        Roundings = Outputs(point.AtRest(balance.Equations, rounded).Select(residual => residual.Error));
        Jacobian = Outputs(point.AtRest(equations.Jacobian, x).SelectMany(row => row));
        Rates = Array.ConvertAll(equations.Rates, rates => Outputs(point.AtRest(rates, x)));

        // Within rounding of a kink the Jacobian may be that of either side, so the kink is a piece of its own.
        var (jacobians, kinked) = Linearisation.At(point, rounded).WithinTotals(point);
        var pieces = point.AtRest([equations.Piece(ofState: true), equations.Piece(ofState: false)], rounded);
        Pieces = Outputs([pieces[0].Value + Indicator(kinked), pieces[1].Value]);
        var free = Enumerable.Range(0, equations.Free.Length);
        Estimate[] linear = [.. from i in free from j in free select jacobians.Select(a => a[i][j]).Aggregate((a, b) => a + b)];
        (Linear, LinearErrors) = (Outputs(linear.Select(entry => entry.Value)), Outputs(linear.Select(entry => entry.Error)));

        var territory = new Territory(point, balance);
        Scales = Outputs(territory.Scale);
        Wrapped = Outputs(territory.Wrapped(rounded).Select(coordinate => coordinate.Value));
        Periods = Outputs(point.Values([.. balance.Angles.Select(angle => angle?.Period ?? Expr.Zero)]));
        Weights = Outputs(point.Values([.. dynamics.Totals.SelectMany(total => total.Weights)]));
    }

    public BranchInputs Inputs { get; }
    public Port Form { get; }
    public Port[] Residuals { get; }

    /// <summary>Bounds on the residuals' rounding errors.</summary>
    public Port[] Roundings { get; }

    /// <summary>The residuals' derivatives by the state, row after row, and by each axis of <c>along</c>.</summary>
    public Port[] Jacobian { get; }
    public Port[][] Rates { get; }

    /// <summary>The smooth piece of the state, and that of the parameters.</summary>
    public Port[] Pieces { get; }

    /// <summary>The model's Jacobian within its totals, row after row. A dde's is summed over the delays.</summary>
    public Port[] Linear { get; }
    public Port[] LinearErrors { get; }
    public Port[] Scales { get; }

    /// <summary>The state with each angle in the turn in which it is listed, and each angle's period or 0.</summary>
    public Port[] Wrapped { get; }
    public Port[] Periods { get; }

    /// <summary>Each total's weights, one total after another.</summary>
    public Port[] Weights { get; }

    private static Port[] Outputs(IEnumerable<Real> values) => [.. values.Select(Output)];
}

/// <summary>A dde's rightmost characteristic roots.</summary>
internal sealed class DelayRootKernel
{
    // About as many as the finest collocation resolves.
    private const int Count = 48;

    public DelayRootKernel(Dynamics dynamics)
    {
        Inputs = new(dynamics);
        var point = Inputs.Point;
        var jacobians = Linearisation.At(point, Inputs.Rounded).WithinTotals(point).Jacobians;
        var spectrum = CharacteristicRoots.Of(jacobians, point.Values(dynamics.Delays), allRoots: false, Count);
        Roots = [.. spectrum.Eigenvalues.Select(root => (Output(root.Re), Output(root.Im), Output(root.Error)))];
        Known = Output(Indicator(spectrum.Known));
    }

    public BranchInputs Inputs { get; }
    public (Port Re, Port Im, Port Error)[] Roots { get; }
    public Port Known { get; }
}

/// <summary>The equations' second derivative along two directions, and their third along three.</summary>
internal sealed class NormalFormKernel
{
    public const int Directions = 3;

    public NormalFormKernel(Dynamics dynamics)
    {
        Inputs = new(dynamics);
        var derivatives = dynamics.Steady;
        List<Expr[]> orders = [];
        for (var k = 0; k < Directions; k++)
        {
            Expr[] symbols = [.. dynamics.Variables.Select((_, i) => Expr.Symbol($"'{k}'{i}"))];
            var inputs = Array.ConvertAll(symbols, _ => Input());
            Along[k] = Array.ConvertAll(inputs, input => input.Port);
            foreach (var (symbol, input) in symbols.Zip(inputs))
                Inputs.Point.Define(symbol, input.Value);
            derivatives = Derivative.Along(derivatives, leaf => dynamics.IsState(leaf) ? symbols[dynamics.IndexOf(leaf)] : 0);
            orders.Add(derivatives);
        }

        Second = [.. Inputs.Point.AtRest(orders[1], Inputs.X).Select(Output)];
        Third = [.. Inputs.Point.AtRest(orders[2], Inputs.X).Select(Output)];
    }

    public BranchInputs Inputs { get; }
    public Port[][] Along { get; } = new Port[Directions][];
    public Port[] Second { get; }
    public Port[] Third { get; }
}
