using Sweep.Expressions;
using Sweep.Studies;

namespace Sweep.Analysis.Solvers;

/// <summary>A bound on the delays at every point of a design, by interval arithmetic on the ranges of its axes.</summary>
internal static class DelayBound
{
    private static readonly (double, double) Unknown = (double.NegativeInfinity, double.PositiveInfinity);

    /// <summary>Infinite where a delay is more than arithmetic on the axes.</summary>
    public static double Over(Dynamics dynamics) => dynamics.Delays.Max(delay => Range(delay, dynamics.Sweep).Greatest);

    private static (double Least, double Greatest) Range(Expr root, ModelSweep sweep) =>
        Graph.Fold<(double Least, double Greatest)>([root], (node, x) =>
        {
            if (node.IsConstant)
                return (node.Value, node.Value);
            if (node.IsLeaf())
            {
                if (sweep.Settings.TryGetValue(node.Name, out var setting))
                    return Range(setting, sweep);
                var axis = sweep.Design.Axes.Single(axis => axis.Name == node.Name);
                return (axis.Least, axis.Greatest);
            }
            // These operations have their extremes at the corners.
            var monotone = node.Op is Op.Add or Op.Subtract or Op.Multiply or Op.Negate or Op.Min or Op.Max or Op.Exp or Op.Sqrt
                || (node.Op == Op.Divide && x[1].Least > 0) || (node.Op is Op.Pow or Op.Log && x[0].Least > 0);
            if (!monotone && Array.Exists(x, range => range.Least != range.Greatest))
                return Unknown;
            Expr[] Corner(int bits) => [.. x.Select((range, k) => (Expr)((bits >> k & 1) == 0 ? range.Least : range.Greatest))];
            double[] corners = [.. Enumerable.Range(0, 1 << x.Length).Select(bits => node.With(Corner(bits)).Evaluate(_ => 0))];
            return Array.Exists(corners, double.IsNaN) ? Unknown : (corners.Min(), corners.Max());
        })[0];
}
