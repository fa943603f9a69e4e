using Sweep.Expressions;
using Sweep.Expressions.Symbolic;

namespace Sweep.Analysis.Structure;

/// <summary>A variable on a circle.</summary>
/// <param name="Period">The circle's length, as an expression of parameters.</param>
/// <param name="Wrapped">Whether its own equation keeps it from 0 up to the period, by <c>mod</c>.</param>
/// <param name="Periodic">Whether adding a period to it changes nothing but angles, and those by whole periods.</param>
internal sealed record Angle(Expr Period, bool Wrapped, bool Periodic)
{
    /// <summary>Whether only the equations' form says that it is one, so that a user may still mean a line.</summary>
    public bool Inferred { get; init; }
}

/// <summary>Finds the variables that are declared angles, are wrapped by <c>mod</c>, or enter only periodically.</summary>
internal static class Angles
{
    // Far more than the rounding in a ratio of two periods, and far less than any ratio that was meant to differ.
    private const double Whole = 1e-12;

    // sin(2 x) + sin(3 x) has twice the period of its slower term.
    private const int MostMultiples = 6;

    /// <summary>For each variable, its circle or null.</summary>
    public static Angle?[] Of(Dynamics dynamics, IReadOnlyList<Expr> changes)
    {
        var angles = new Angle?[dynamics.Size];
        Expr[] ofEvents = [.. dynamics.Conditions, .. dynamics.Events.SelectMany(dynamics.Jumps)];
        var waves = Graph.Nodes([.. dynamics.Equations, .. ofEvents])
            .FindAll(node => Turn(node) is not null && node[0].Contains(dynamics.IsState));
        if (waves.Count == 0 && dynamics.Model.Angles.Count == 0)
            return angles;
        var algebra = dynamics.NewAlgebra();
        Expr? Wrap(Expr f) =>
            dynamics.Wrap(f) is { } period && !algebra.Varies(period) && algebra.Typical(period) > 0 ? period : null;
        Expr?[] wraps = [.. dynamics.Equations.Select(Wrap)];
        Expr[] functions = [.. changes.Select((f, i) => wraps[i] is null ? f : dynamics.Equations[i]), .. ofEvents];
        for (var i = 0; i < angles.Length; i++)
        {
            var name = dynamics.Model.Variables[i];
            bool Repeats(Expr period) => Array.TrueForAll(Shifts(algebra, functions, name, period), shift => shift == 0);

            if (dynamics.Model.Angles.TryGetValue(name, out var declared))
                angles[i] = new(declared, Wrapped: wraps[i] is not null, Periodic: true);
            else if (wraps[i] is { } wrap)
                angles[i] = new(wrap, Wrapped: true, Repeats(wrap));
            else if (Periods(algebra, waves, name).FirstOrDefault(Repeats) is { } period)
                angles[i] = new(period, Wrapped: false, Periodic: true) { Inferred = true };
        }
        return angles;
    }

    private static Expr? Turn(Expr node) => node.Op switch
    {
        Op.Sin or Op.Cos => Math.Tau,
        Op.Tan => Math.PI,
        Op.Mod => node[1],
        _ => (Expr?)null,
    };

    private static IEnumerable<Expr> Periods(ExactAlgebra algebra, List<Expr> waves, string name)
    {
        var periods =
            from wave in waves
            let rate = Derivative.Along([wave[0]], leaf => leaf.Name == name ? 1 : 0)[0]
            where !rate.IsZero && !algebra.Varies(rate) && !algebra.Varies(Turn(wave)!)
            select Expr.Apply(Op.Abs, Turn(wave)! / rate);
        var longest = periods.MaxBy(algebra.Typical);
        return longest is null ? [] : Enumerable.Range(1, MostMultiples).Select(multiple => multiple * longest);
    }

    // What adding the period to a variable adds to each function: 0 if it is periodic, and NaN if that depends on the state.
    private static double[] Shifts(ExactAlgebra algebra, Expr[] functions, string name, Expr period) =>
        Graph.Fold<double>(functions, (node, d) => node.Op switch
        {
            Op.Symbol or Op.Delayed => node.Name == name ? algebra.Typical(period) : 0,
            _ when Array.TrueForAll(d, shift => shift == 0) => 0,
            Op.Add => d[0] + d[1],
            Op.Subtract => d[0] - d[1],
            Op.Negate => -d[0],
            Op.Multiply when !algebra.Varies(node[0]) => algebra.Typical(node[0]) * d[1],
            Op.Multiply when !algebra.Varies(node[1]) => d[0] * algebra.Typical(node[1]),
            Op.Divide when !algebra.Varies(node[1]) => d[0] / algebra.Typical(node[1]),
            _ when Turn(node) is { } turn && !algebra.Varies(turn) && d[0] / algebra.Typical(turn) is var turns =>
                Math.Abs(turns - Math.Round(turns)) <= Whole * Math.Abs(turns) ? 0 : double.NaN,
            _ => double.NaN,
        });
}
