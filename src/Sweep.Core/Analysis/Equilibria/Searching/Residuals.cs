using Sweep.Expressions;

namespace Sweep.Analysis.Equilibria.Searching;

/// <summary>The equations of an equilibrium, rewritten in forms on which Newton's method converges from afar.</summary>
internal sealed class Residuals
{
    private readonly Dynamics dynamics;

    public Residuals(Balance balance)
    {
        dynamics = balance.Dynamics;
        IsPerCapita = [.. balance.Equations.Select((f, i) => Algebra.Quotient(f, dynamics.Variables[i]) is not null)];
        PerCapita = [.. balance.Equations.Select((f, i) =>
            Algebra.Quotient(f, dynamics.Variables[i]) is { } rate ? Tidied(rate) : f)];
        PerCapitaJacobian = Derivative.Jacobian(PerCapita, dynamics.Variables);
        var varies = Graph.Containing(PerCapita, dynamics.IsState);
        Cleared = Algebra.Numerators(PerCapita, node => varies[node]);
        ClearedJacobian = Derivative.Jacobian(Cleared, dynamics.Variables);
        var parts = Graph.Fold<(Expr Gain, Expr Loss)>(PerCapita, (node, x) => varies[node] ? Split(node, x) : BySign(node));
        (Gains, Losses) = ([.. parts.Select(part => part.Gain)], [.. parts.Select(part => part.Loss)]);
        (GainJacobian, LossJacobian) =
            (Derivative.Jacobian(Gains, dynamics.Variables), Derivative.Jacobian(Losses, dynamics.Variables));
    }

    /// <summary>
    /// Each equation divided by its own variable where that is a factor. This removes the roots of smaller faces, and makes
    /// Lotka-Volterra and Ricker equations linear.
    /// </summary>
    public Expr[] PerCapita { get; }
    public bool[] IsPerCapita { get; }
    public Expr[][] PerCapitaJacobian { get; }

    /// <summary>
    /// Those with their denominators cleared. A polynomial has no asymptote to run off along, and deflates exactly.
    /// </summary>
    public Expr[] Cleared { get; }
    public Expr[][] ClearedJacobian { get; }

    /// <summary>
    /// The positive and the negative terms of <see cref="PerCapita"/>. The logarithm of their ratio is nearly piecewise linear
    /// in the variables' logarithms, whatever the units.
    /// </summary>
    public Expr[] Gains { get; }
    public Expr[] Losses { get; }
    public Expr[][] GainJacobian { get; }
    public Expr[][] LossJacobian { get; }

    // A map's factor of growth is 1 where its exponent, or whatever is added to its 1, is 0.
    private static Expr Tidied(Expr f) =>
        f.Op != Op.Subtract || !f[1].Is(1) ? f : f[0].Op == Op.Exp ? f[0][0] : Algebra.Minus(f[0], 1);

    private (Expr, Expr) Split(Expr node, (Expr Gain, Expr Loss)[] x)
    {
        static (Expr, Expr) Product((Expr Gain, Expr Loss) a, (Expr Gain, Expr Loss) b) =>
            (a.Gain * b.Gain + a.Loss * b.Loss, a.Gain * b.Loss + a.Loss * b.Gain);

        return node.Op switch
        {
            Op.Symbol when dynamics.Model.Nonnegative => (node, 0),
            Op.Add => (x[0].Gain + x[1].Gain, x[0].Loss + x[1].Loss),
            Op.Subtract => (x[0].Gain + x[1].Loss, x[0].Loss + x[1].Gain),
            Op.Negate => (x[0].Loss, x[0].Gain),
            Op.Multiply => Product(x[0], x[1]),
            Op.Divide when x[1].Loss.IsZero => (x[0].Gain / node[1], x[0].Loss / node[1]),
            Op.Divide => Product(x[0], BySign(1 / node[1])),
            Op.Pow when x[0].Loss.IsZero => (node, 0),
            Op.If => (node.With([node[0], x[1].Gain, x[2].Gain]), node.With([node[0], x[1].Loss, x[2].Loss])),
            _ => BySign(node),
        };
    }

    private (Expr, Expr) BySign(Expr node) => node switch
    {
        { Op: Op.Constant, Value: < 0 } => (0, -node),
        { Op: Op.Constant or Op.Exp or Op.Sqrt or Op.Abs } => (node, 0),
        { Op: Op.Symbol } when IsNonnegative(node.Name) => (node, 0),
        _ => (Expr.Apply(Op.Max, node, 0), Expr.Apply(Op.Max, -node, 0)),
    };

    private bool IsNonnegative(string name) =>
        dynamics.Model.Parameters.Any(parameter => parameter.Name == name && parameter.Lower?.Value >= 0)
        || dynamics.Sweep.Settings.GetValueOrDefault(name) is { IsConstant: true, Value: >= 0 };
}
