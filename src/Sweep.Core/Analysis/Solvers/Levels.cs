using Sweep.Expressions;

namespace Sweep.Analysis.Solvers;

/// <summary>Conditions as signed levels, which tell a search how near each is to changing.</summary>
internal static class Levels
{
    // The level of a test that gives no warning, such as an equality. It leaves any other to decide.
    private const double Far = 1e300;

    /// <summary>Positive where the condition holds and negative where it does not. At 0 only the condition can tell.</summary>
    public static Expr Of(Expr condition) => condition.Op switch
    {
        Op.Less or Op.LessOrEqual => condition[1] - condition[0],
        Op.And => Expr.Apply(Op.Min, Of(condition[0]), Of(condition[1])),
        Op.Or => Expr.Apply(Op.Max, Of(condition[0]), Of(condition[1])),
        Op.Not => -Of(condition[0]),
        _ => Expr.If(condition, Far, -Far),
    };
}
