using Sweep.Analysis.Structure;
using Sweep.Expressions;

namespace Sweep.Analysis.Equilibria;

/// <summary>
/// The equations of an equilibrium. An angle of a map may come back a whole number of turns on, and each conserved total
/// takes the place of one equation, which the others imply.
/// </summary>
internal sealed class Balance
{
    /// <summary><paramref name="start"/> gives each variable's start, or null where it has no one value.</summary>
    public Balance(Dynamics dynamics, Func<int, Expr?> start)
    {
        Dynamics = dynamics;
        Angles = [.. dynamics.Angles.Select((angle, i) => angle is not null && (angle.Wrapped || IsFree(i)) ? angle : null)];
        Equations = [.. dynamics.Steady.Select((f, i) => Angles[i] is { } angle ? dynamics.OnCircle(f, i, angle.Period) : f)];
        foreach (var total in dynamics.Totals)
        {
            Expr?[] starts = [.. total.Weights.Select((weight, i) => weight.IsZero ? 0 : start(i))];
            if (!starts.Contains(null))
                Equations[total.Variable] = total.Of(dynamics.Variables) - total.Of(starts!);
        }
    }

    public Dynamics Dynamics { get; }
    public Expr[] Equations { get; }

    /// <summary>The circle on which each variable's equilibria are taken, or null.</summary>
    public Angle?[] Angles { get; }

    /// <summary>The equations within the totals of the study's start.</summary>
    public static Balance OfStudy(Dynamics dynamics) =>
        new(dynamics, i => dynamics.Sweep.Initial[i] is { To: null } start ? start.From : null);

    public (double From, double To)? Box(int i) =>
        Dynamics.Sweep.Box.TryGetValue(Dynamics.Model.Variables[i], out var box) ? box : null;

    // A box or a total tells one turn of an angle from the next.
    private bool IsFree(int i) => Box(i) is null && Dynamics.Totals.TrueForAll(total => total.Weights[i].IsZero);
}
