using Sweep.Analysis.Structure;
using Sweep.Expressions;
using Sweep.Kernels;
using Sweep.Studies;
using static Sweep.Kernels.Lanes;

namespace Sweep.Analysis.Equilibria;

/// <summary>Where a point's equilibria are sought: the domain, the box and one turn of each angle.</summary>
internal sealed class Territory
{
    // A turn about 0 is shifted by this share, so that a root at half a turn is positive however it was rounded.
    private const double TurnShift = 1e-9;

    public Territory(Point point, Balance balance)
    {
        (Point, Balance) = (point, balance);
        Start = point.Values([.. Dynamics.Sweep.Initial.Select(Middle)]);
        Scale = Scales.Of(point, balance.Equations, Start);
    }

    public Point Point { get; }
    public Balance Balance { get; }
    public Dynamics Dynamics => Point.Dynamics;
    public State Start { get; }
    public State Scale { get; }

    /// <summary>An angle within the turn in which it is listed: from 0 if its model keeps it so, and otherwise about 0.</summary>
    public static Estimate Wrapped(Point point, Angle? angle, Estimate x)
    {
        if (angle is null)
            return x;
        var period = point.Estimates([angle.Period])[0];
        var position = x.Value / period.Value;
        var turns = angle.Wrapped || point.Dynamics.Model.Nonnegative
            ? Floor(position + (x.Error + Epsilon * Abs(x.Value)) / period.Value)
            : Floor(position + 0.5 - TurnShift);
        var wrapped = x - Estimate.Exact(turns) * period;
        return Estimate.Choose(turns.Is(0), x, wrapped);
    }

    public Estimate[] Wrapped(IEnumerable<Estimate> x) => [.. x.Select((value, i) => Wrapped(Point, Balance.Angles[i], value))];

    public Mask Contains(State x) => All(x.Select((value, i) =>
    {
        var inDomain = Dynamics.Model.Nonnegative ? value >= 0 : true;
        return Balance.Box(i) is var (from, to) ? inDomain & (value >= from) & (value <= to) : inDomain;
    }));

    /// <summary>Whether the model's own equations have a value there.</summary>
    public Mask IsDefined(State x) => Point.AtRest(Dynamics.Steady, x).IsFinite & !IsIndeterminate(x);

    private static Expr Middle(Start start) => start.To is null ? start.From : (start.From + start.To) / 2;

    // Where the equations are 0/0 they have no linearisation, though a factor may make them vanish, as in y (1 - y / x).
    // A branch that is not taken does not count.
    private Mask IsIndeterminate(State x) => Any(Graph.Fold<Mask>(Dynamics.Steady, (node, within) => node.Op switch
    {
        _ when !Dynamics.HasRatios => false,
        Op.If => Select(Holds(Point.AtRest([node[0]], x)[0]), within[1], within[2]),
        Op.Divide when Dynamics.VanishesWithState(node[1]) => Any(within) | Point.AtRest(node.Operands, x).MaxNorm.Is(0),
        _ => Any(within),
    }));
}
