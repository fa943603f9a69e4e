using System.Runtime.CompilerServices;
using Sweep.Expressions;

namespace Sweep.Analysis.Linear;

/// <summary>A sparse Jacobian and the pattern of its factors, which a kernel needs many times.</summary>
internal sealed record Sparsity(SparseJacobian Jacobian, SparsePattern Pattern)
{
    private static readonly ConditionalWeakTable<Expr[], Sparsity> Known = [];

    public Expr[] Slopes { get; } = [.. Jacobian.Entries.Select(entry => entry.Slope)];

    /// <summary>It is worked out once for each array of equations.</summary>
    public static Sparsity Of(Expr[] equations, Dynamics dynamics) => Known.GetValue(equations, _ =>
    {
        var jacobian = new SparseJacobian(equations, dynamics.IndexOf);
        return new(jacobian, new(jacobian.Order, jacobian.Entries.Select(entry => (entry.Row, entry.Column))));
    });
}
