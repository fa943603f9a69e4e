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
        var graph = new Dependents(functions);
        var leaves = graph.Nodes.Where(dynamics.IsState).ToLookup(dynamics.IndexOf);
        var wavesOf = waves.SelectMany(wave => Graph.Nodes(wave[0]).Where(dynamics.IsState), (wave, leaf) => (wave, leaf))
            .ToLookup(pair => dynamics.IndexOf(pair.leaf), pair => pair.wave);
        for (var i = 0; i < angles.Length; i++)
        {
            var name = dynamics.Model.Variables[i];
            bool Repeats(Expr period) => IsPeriodic(algebra, graph, leaves[i], period);

            if (dynamics.Model.Angles.TryGetValue(name, out var declared))
                angles[i] = new(declared, Wrapped: wraps[i] is not null, Periodic: true);
            else if (wraps[i] is { } wrap)
                angles[i] = new(wrap, Wrapped: true, Repeats(wrap));
            else if (Periods(algebra, wavesOf[i], name).FirstOrDefault(Repeats) is { } period)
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

    private static IEnumerable<Expr> Periods(ExactAlgebra algebra, IEnumerable<Expr> waves, string name)
    {
        var periods =
            from wave in waves
            let rate = Derivative.Along([wave[0]], leaf => leaf.Name == name ? 1 : 0)[0]
            where !rate.IsZero && !algebra.Varies(rate) && !algebra.Varies(Turn(wave)!)
            select Expr.Apply(Op.Abs, Turn(wave)! / rate);
        var longest = periods.MaxBy(algebra.Typical);
        return longest is null ? [] : Enumerable.Range(1, MostMultiples).Select(multiple => multiple * longest);
    }

    // Follows a shift of one variable up through the functions, as far as it changes anything.
    private static bool IsPeriodic(ExactAlgebra algebra, Dependents graph, IEnumerable<Expr> leaves, Expr period)
    {
        Dictionary<Expr, double> shifts = [];
        SortedSet<int> pending = [.. leaves.Select(graph.PlaceOf)];
        while (pending.Count > 0)
        {
            var (place, node) = (pending.Min, graph.Nodes[pending.Min]);
            pending.Remove(place);
            var shift = shifts[node] = node.IsLeaf() ? algebra.Typical(period)
                : Shift(algebra, node, [.. node.Operands.Select(operand => shifts.GetValueOrDefault(operand))]);
            if (shift == 0)
                continue;
            if (graph.RootsAt(place).Any())
                return false;
            pending.UnionWith(graph.Users(place));
        }
        return true;
    }

    // What shifts of its operands add to a node: 0 if it is periodic, and NaN if that depends on the state.
    private static double Shift(ExactAlgebra algebra, Expr node, double[] d) => node.Op switch
    {
        Op.Add => d[0] + d[1],
        Op.Subtract => d[0] - d[1],
        Op.Negate => -d[0],
        Op.Multiply when !algebra.Varies(node[0]) => algebra.Typical(node[0]) * d[1],
        Op.Multiply when !algebra.Varies(node[1]) => d[0] * algebra.Typical(node[1]),
        Op.Divide when !algebra.Varies(node[1]) => d[0] / algebra.Typical(node[1]),
        _ when Turn(node) is { } turn && !algebra.Varies(turn) && d[0] / algebra.Typical(turn) is var turns =>
            Math.Abs(turns - Math.Round(turns)) <= Whole * Math.Abs(turns) ? 0 : double.NaN,
        _ => double.NaN,
    };
}
