using Sweep.Expressions;
using Sweep.Kernels;
using static Sweep.Kernels.Control;
using static Sweep.Kernels.Lanes;

namespace Sweep.Analysis.Solvers.Events;

/// <summary>
/// Finds where a condition first turns true within a flow's step. Its ends alone would miss a brief excursion, so the step is
/// cut into pieces, and a piece in which the level turns back is looked at where it turns (Shampine, Gladwell and Brankin 1991).
/// </summary>
internal sealed class Tripwire
{
    // A level that turns within a piece gets no further than its tangents, and this leaves room for an inflection.
    private const double Reach = 2;

    private readonly Point point;
    private readonly DenseOutput dense;
    private readonly Real end;
    private readonly Expr[] terms;

    /// <summary><paramref name="end"/> is the time at which the step ends.</summary>
    public Tripwire(Point point, Expr condition, DenseOutput dense, Real end)
    {
        (this.point, this.dense, this.end) = (point, dense, end);
        var level = Levels.Of(condition);
        var slope = Derivative.Along([level],
            leaf => leaf == Expr.Time ? Duration : point.Dynamics.IsState(leaf) ? Dynamics.Perturbation(leaf) : 0)[0];
        terms = [condition, level, slope];
        (Armed, Trips) = Search();
    }

    /// <summary>A fraction of the step at which the condition fails, and the next at which it holds. Infinite if none.</summary>
    public Real Armed { get; }
    public Real Trips { get; }

    // A level that is linear in the state turns fewer times in a step than the dense output's degree.
    private int Pieces => Math.Max(dense.Degree, 4);

    private static Expr Duration => Expr.Symbol("'t");

    /// <summary>Whether it has turned true by this fraction of the step.</summary>
    public Mask HasTripped(Real theta) => (theta >= Trips) | ((theta > Armed) & At(theta).Holds);

    private (Real Armed, Real Trips) Search()
    {
        Var from = new(double.PositiveInfinity), to = new(double.PositiveInfinity);
        var first = At(0);
        Var level = new(first.Level), slope = new(first.Slope);
        var holds = new Flag(first.Holds);
        For(0, Pieces, piece =>
        {
            Real start = piece.ToReal() / Pieces, stop = (piece.ToReal() + 1) / Pieces;
            Sighting left = new(holds.Value, level.Value, slope.Value), right = At(stop);
            (holds.Value, level.Value, slope.Value) = (right.Holds, right.Level, right.Slope);
            var open = !IsFinite(to.Value);
            from.SetWhere(open & !left.Holds & right.Holds, start);
            to.SetWhere(open & !left.Holds & right.Holds, stop);

            // The sign that makes a slope positive where it heads for the other side.
            var side = Select(left.Holds, -1, 1);
            var turns = (side * left.Slope > 0) & (side * right.Slope < 0) & Select(left.Holds, right.Holds, !right.Holds);
            var near = Min(Abs(left.Level), Abs(right.Level)) <= Reach / Pieces * Max(Abs(left.Slope), Abs(right.Slope));
            If(open & turns & near, () =>
            {
                var turn = Bracket.Root((start, left.Slope), (stop, right.Slope), theta =>
                    (At(theta).Slope, side * At(theta).Slope <= 0));
                var crossed = Select(left.Holds, !At(turn).Holds, At(turn).Holds);
                from.SetWhere(crossed, Select(left.Holds, turn, start));
                to.SetWhere(crossed, Select(left.Holds, stop, turn));
            });
        });

        If(IsFinite(to.Value), () => to.Value = Bracket.Root((from.Value, At(from.Value).Level), (to.Value, At(to.Value).Level),
            theta => (At(theta).Level, At(theta).Holds)));
        return (from.Value, to.Value);
    }

    private Sighting At(Real theta)
    {
        var n = point.Dynamics.Size;
        var (t, x) = dense.Take(n).Reached(theta, end);
        var z = x.Join(State.Of(n, i => DenseOutput.Horner(DenseOutput.Derivative(dense.Of(i)), theta)));
        var values = point.Exactly(terms,
            leaf => leaf == Expr.Time ? t : leaf == Duration ? dense.Length : z[point.Dynamics.Place(leaf, 1)]);
        return new(Holds(values[0]), values[1], values[2]);
    }

    private sealed record Sighting(Mask Holds, Real Level, Real Slope);
}
