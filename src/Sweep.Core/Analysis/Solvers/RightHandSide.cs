using Sweep.Expressions;
using Sweep.Models;
using Sweep.Studies;

namespace Sweep.Analysis.Solvers;

/// <summary>A model's equations as a solver evaluates them, with their derivatives.</summary>
internal sealed class RightHandSide
{
    private readonly Dynamics dynamics;
    private readonly Expr[] written;
    private Expr[]? tangent;

    public RightHandSide(Dynamics dynamics, LongRunOptions options)
    {
        this.dynamics = dynamics;
        var equations = dynamics is Map { Model.Noise: { } noise }
            ? dynamics.Specialise(noise.Standardised(noise.Equations)) : dynamics.Equations;
        Thresholds = new(dynamics, options.Rtol);
        if (dynamics is Flow { IsStochastic: false })
            equations = Thresholds.Opened(equations);
        equations = Saturation.Precise(equations, dynamics);
        // In x y / (x + y) the product underflows long before the quotient would.
        if (dynamics.HasRatios)
            equations = [.. equations.Zip(dynamics.Variables, (f, x) => Algebra.Quotient(f, x) is { } rate ? x * rate : f)];
        if (dynamics is Flow { Model.Nonnegative: true, HasBranchPoints: true })
            equations = ContinuedBelowZero(equations);
        // A jump such as floor(x / y) must see the exact quotient.
        Open = dynamics.IsContinuous ? Algebra.ShareDivisions(equations, dynamics.IsState) : equations;
        written = Thresholds.Closed(Open);
        // Where a term can be 0 times infinity, the order of its factors matters.
        if (dynamics is { IsContinuous: true, IsSingular: false })
            Open = Regrouping.Of(Open, Varies);
        Equations = Thresholds.Closed(Open);
        Paired = dynamics.IsContinuous ? DivisorPairs.Of(Equations, Varies) : [];
        Cusps = [.. Thresholds.Closed(Cusps)];
    }

    public Expr[] Equations { get; }

    /// <summary>The divisors in those that share a division.</summary>
    public Expr[] Paired { get; }

    public Thresholds Thresholds { get; }

    /// <summary>The equations with a symbol in place of each threshold's side.</summary>
    public Expr[] Open { get; }

    /// <summary>The conditions under which a flow's true slope is infinite, so that it has no exponents.</summary>
    public List<Expr> Cusps { get; } = [];

    /// <summary>Whether a flow has a jump that no tangent vector would feel, so that its exponents cannot be had.</summary>
    public bool HidesJumps(Solver solver) => dynamics is Flow && ((solver == Solver.Rk4 && Thresholds.Layers.Count > 0)
        || (dynamics.IsStochastic && Graph.Nodes([.. Equations, .. dynamics.Conditions, .. dynamics.Model.Noise!.Diffusion])
            .Exists(node => Operators.SmoothnessOf(node) == Smoothness.Jumps && node.Contains(dynamics.IsState)))
        || Graph.Nodes(Equations).Exists(node => node.Op is Op.Floor or Op.Mod && node.Contains(dynamics.IsState))
        || Graph.Nodes(dynamics.Conditions).Exists(node => node.Op == Op.Floor && node.Contains(dynamics.IsState)));

    /// <summary>The variational equations, in the symbols that <see cref="Dynamics.Perturbation"/> gives.</summary>
    public Expr[] Tangent => tangent ??= Thresholds.Variation(Open);

    /// <summary>
    /// Whether each equation subtracts something that depends on the state, and so might take its variable below 0.
    /// </summary>
    public bool[] Subtracts => Graph.Fold<bool>(written, (node, x) =>
        node.IsLeaf() ? Draw.IsDrawn(node) : !node.IsConstant && Operators.Of(node.Op).Sign switch
        {
            ResultSign.NeverNegative => false,
            ResultSign.Either => node.Contains(Varies),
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

    private bool Varies(Expr node) => node == Expr.Time || dynamics.IsState(node) || Draw.IsDrawn(node);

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
}
