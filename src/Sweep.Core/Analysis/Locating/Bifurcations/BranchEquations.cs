using Sweep.Analysis.Equilibria;
using Sweep.Expressions;

namespace Sweep.Analysis.Locating.Bifurcations;

/// <summary>
/// The equations of a branch of equilibria, with their derivatives by the state and by each axis that is followed.
/// </summary>
internal sealed class BranchEquations
{
    /// <summary>
    /// The declared form whose conserved totals hold, or -1 for those of the start. No user's name can be like it.
    /// </summary>
    public static readonly Expr Form = Expr.Symbol("'form");

    public BranchEquations(Dynamics dynamics, bool searches)
    {
        (Dynamics, Searches) = (dynamics, searches);
        Balance = searches ? Balance.OfStudy(dynamics) : new(dynamics, StartOrForm);
        Jacobian = Derivative.Jacobian(Balance.Equations, dynamics.Variables);
        Rates = [.. dynamics.Sweep.Locate!.Along.Select(along => ByAxis(along.Axis.Name))];
        Free = [.. Enumerable.Range(0, dynamics.Size).Except(dynamics.Totals.Select(total => total.Variable))];
    }

    public Dynamics Dynamics { get; }

    /// <summary>Whether the equilibria are searched for, and not declared.</summary>
    public bool Searches { get; }
    public Balance Balance { get; }
    public Expr[][] Jacobian { get; }

    /// <summary>The derivatives by each axis of <c>along</c>.</summary>
    public Expr[][] Rates { get; }

    /// <summary>The variables that no total determines. Eigenvalues are those of their Jacobian.</summary>
    public int[] Free { get; }

    /// <summary>
    /// A number that is constant while the equations are smooth, and changes at each kink and jump: of the state, or else of
    /// the parameters alone.
    /// </summary>
    public Expr Piece(bool ofState)
    {
        var nodes = Graph.Nodes([.. Balance.Equations, .. Dynamics.Sweep.Settings.Values]);
        var sides = nodes.Select(Side).OfType<Expr>().Where(side => side.Contains(Dynamics.IsState) == ofState);
        return Expr.Sum(sides.Select((side, k) => (1 + Numerics.Generic(k)) * side));
    }

    private static Expr? Side(Expr node) => node.Op switch
    {
        Op.Less or Op.LessOrEqual or Op.Equal or Op.Floor => node,
        Op.Abs => Expr.Less(node[0], 0),
        Op.Min or Op.Max => Expr.Less(node[0], node[1]),
        Op.Mod => Expr.Apply(Op.Floor, node[0] / node[1]),
        Op.Series => Series.Of(node).Slope(node[0]),
        _ => null,
    };

    // A declared form is listed whatever its totals, so its branch may have to keep its own.
    private Expr StartOrForm(int variable) => Dynamics.Model.Equilibria.Index().Aggregate(Dynamics.Sweep.Initial[variable].From,
        (others, form) => Expr.If(Expr.Equal(Form, form.Index), form.Item.Coordinates[variable], others));

    private Expr[] ByAxis(string axis)
    {
        Dictionary<Expr, Expr> known = [];
        Expr Rate(Expr leaf)
        {
            if (leaf.Op != Op.Symbol || !Dynamics.Sweep.Settings.TryGetValue(leaf.Name, out var setting))
                return leaf.Name == axis ? 1 : 0;
            return known.TryGetValue(leaf, out var rate) ? rate : known[leaf] = Derivative.Along([setting], Rate)[0];
        }

        return Derivative.Along(Balance.Equations, Rate);
    }
}
