using Sweep.Expressions;
using Sweep.Studies;

namespace Sweep.Analysis.Solvers;

/// <summary>A model's equations as a solver evaluates them, with their derivatives.</summary>
internal sealed class RightHandSide
{
    // Gives a layer a width where both of its sides are 0.
    private const double ThinnestLayer = 1e-290;

    private readonly Dynamics dynamics;
    private Expr[]? tangent;

    public RightHandSide(Dynamics dynamics, LongRunOptions options)
    {
        this.dynamics = dynamics;
        var equations = dynamics.Equations;
        if (dynamics is Flow)
            equations = Softened(equations, options);
        equations = Saturation.Precise(equations, dynamics);
        // In x y / (x + y) the product underflows long before the quotient would.
        if (dynamics.HasRatios)
            equations = [.. equations.Zip(dynamics.Variables, (f, x) => Algebra.Quotient(f, x) is { } rate ? x * rate : f)];
        if (dynamics is Flow { Model.Nonnegative: true, HasBranchPoints: true })
            equations = ContinuedBelowZero(equations);
        // A jump such as floor(x / y) must see the exact quotient.
        Equations = dynamics.IsContinuous ? Algebra.ShareDivisions(equations, dynamics.IsState) : equations;
    }

    public Expr[] Equations { get; }

    /// <summary>For each threshold in a flow's state, how far through its layer the state is, from 0 to 1.</summary>
    public List<Expr> Layers { get; } = [];

    /// <summary>The conditions under which a flow's true slope is infinite, so that it has no exponents.</summary>
    public List<Expr> Cusps { get; } = [];

    /// <summary>Whether a flow has a jump that no tangent vector would feel, so that its exponents cannot be had.</summary>
    public bool HidesJumps(Solver solver) => dynamics is Flow && ((solver == Solver.Rk4 && Layers.Count > 0)
        || Graph.Nodes(Equations).Exists(node => node.Op is Op.Floor or Op.Mod && node.Contains(dynamics.IsState)));

    /// <summary>The variational equations, in the symbols that <see cref="Dynamics.Perturbation"/> gives.</summary>
    public Expr[] Tangent =>
        tangent ??= Derivative.Along(Equations, leaf => dynamics.IsState(leaf) ? Dynamics.Perturbation(leaf) : 0);

    /// <summary>
    /// Whether each equation subtracts something that depends on the state, and so might take its variable below 0.
    /// </summary>
    public bool[] Subtracts => Graph.Fold<bool>(Equations, (node, x) =>
        !node.IsLeaf() && !node.IsConstant && Operators.Of(node.Op).Sign switch
        {
            ResultSign.NeverNegative => false,
            ResultSign.Either => node.Contains(leaf => leaf == Expr.Time || dynamics.IsState(leaf)),
            _ => x.Contains(true),
        });

    /// <summary>
    /// Whether a variable is a stage of a population: it loses only in proportion to itself, and gains only in proportion to
    /// some variable. Stages can become very rare together and return, as the exposed and the infectious do.
    /// </summary>
    public bool IsStage(int i) => dynamics is { Model.Nonnegative: true, IsSmooth: true, HasBranchPoints: false }
        && Graph.Fold<(bool Own, bool Any)>(Saturation.WhenRare([dynamics.Equations[i]], dynamics), (node, x) => node.Op switch
        {
            Op.Symbol => (node == dynamics.Variables[i], dynamics.IsState(node)),
            Op.Add => (x[0].Own && x[1].Own, x[0].Any && x[1].Any),
            Op.Subtract => (x[0].Own && x[1].Own, x[0].Any && x[1].Own),
            Op.Negate => (x[0].Own, x[0].Own),
            Op.Multiply => (x[0].Own || x[1].Own,
                x[0].Own || x[1].Own || (x[0].Any && !MayVanish(node[1])) || (x[1].Any && !MayVanish(node[0]))),
            Op.Divide => x[0],
            Op.Pow when node[1] is { IsConstant: true, Value: >= 1 } => x[0],
            _ => (false, false),
        })[0].Any;

    // A gain such as y (1 - y) fades into rounding, and a delayed one may set in abruptly. A relative tolerance fails both.
    private bool MayVanish(Expr factor) =>
        factor.Contains(node => node.Op == Op.Delayed || (node.Op == Op.Subtract && node.Contains(dynamics.IsState)));

    // A flow can reach 0 in finite time, and the stages of that step look past it, where a power such as sqrt(x) has no value.
    // It keeps its value at 0 there, and has no slope.
    private Expr[] ContinuedBelowZero(Expr[] equations) => Graph.Fold<Expr>(equations, (node, x) =>
    {
        if (node.Op is not (Op.Sqrt or Op.Pow) || !dynamics.BranchesAtZero(node))
            return node.With(x);
        var inside = x[0].Substitute(leaf => dynamics.IsState(leaf) ? Expr.Apply(Op.Max, leaf, 0) : null);
        var vanishes = Expr.Apply(Op.Equal, inside, 0);
        Cusps.Add(node.Op == Op.Sqrt ? vanishes : Expr.Apply(Op.And, vanishes, Expr.Apply(Op.Less, x[1], 1)));
        return Expr.Apply(Op.If, vanishes, node.With([0, .. x[1..]]), node.With([inside, .. x[1..]]));
    });

    // A flow that a threshold pushes back from both sides, as a harvest rule does, slides along it, and a solver would chatter
    // there for ever. Across a layer as thin as the tolerances the two sides are blended instead, which is merely stiff and
    // tends to Filippov's solution (1988, section 4).
    private Expr[] Softened(Expr[] equations, LongRunOptions options)
    {
        static Expr Of(Op op, params Expr[] operands) => Expr.Apply(op, operands);

        // How far a exceeds b, from 0 to 1 along a smooth step. Only a threshold of 0 needs atol to give it a width.
        Expr Exceeds(Expr a, Expr b)
        {
            (a, b) = b.IsZero && a.Op == Op.Subtract ? (a[0], a[1]) : a.IsZero && b.Op == Op.Subtract ? (b[1], b[0]) : (a, b);
            var layer = 10 * (a.IsZero || b.IsZero ? options.Atol : options.Rtol * Of(Op.Max, Of(Op.Abs, a), Of(Op.Abs, b)))
                + ThinnestLayer;
            var depth = Of(Op.Min, Of(Op.Max, (a - b) / layer + 0.5, 0), 1);
            Layers.Add(depth);
            return depth * depth * (3 - 2 * depth);
        }

        // A guard such as if(N > 0, ...) marks the domain's edge, where a rare population must keep its own growth.
        bool IsThreshold(Expr test) => test.Contains(dynamics.IsState) && !(dynamics.Model.Nonnegative
            && test.Operands.Any(side => side.IsZero)
            && !test.Contains(node => node.Op == Op.Subtract && node.Contains(dynamics.IsState)));

        var softened = Graph.Fold<(Expr Value, bool Blended)>(equations, (node, operands) =>
        {
            var (x, blended) = (Array.ConvertAll(operands, operand => operand.Value), operands.Length > 0 && operands[0].Blended);
            var either = operands.Any(operand => operand.Blended);
            return node.Op switch
            {
                Op.Less when IsThreshold(node) => (Exceeds(x[1], x[0]), true),
                Op.LessOrEqual when IsThreshold(node) => (1 - Exceeds(x[0], x[1]), true),
                Op.And or Op.Or when either && node.Operands.All(side => side.IsCondition()) =>
                    (Of(node.Op == Op.And ? Op.Min : Op.Max, x), true),
                Op.Not when blended => (1 - x[0], true),
                // Outside the layer the branch that is not taken may be NaN.
                Op.If when blended => (Of(Op.If, Of(Op.Less, 0, x[0]),
                    Of(Op.If, Of(Op.Less, x[0], 1), x[2] + x[0] * (x[1] - x[2]), x[1]), x[2]), false),
                _ => (node.With(x), false),
            };
        });
        return Array.ConvertAll(softened, equation => equation.Value);
    }
}
