using Sweep.Analysis.Solvers;
using Sweep.Kernels;
using static Sweep.Kernels.Control;
using static Sweep.Kernels.Lanes;

namespace Sweep.Analysis.Measuring;

/// <summary>
/// A function's values at the ends of an interval and at the five Gauss-Legendre nodes between them, with the polynomial
/// through all seven. The interval is taken to run from -1 to 1.
/// </summary>
internal sealed class GaussFit(State values)
{
    private const int Middle = 3, NewtonSteps = 4;

    private static readonly double Inner = Math.Sqrt(5 - 2 * Math.Sqrt(10.0 / 7)) / 3;
    private static readonly double Outer = Math.Sqrt(5 + 2 * Math.Sqrt(10.0 / 7)) / 3;
    private static readonly double InnerWeight = (322 + 13 * Math.Sqrt(70)) / 1800;
    private static readonly double OuterWeight = (322 - 13 * Math.Sqrt(70)) / 1800;

    public static double[] Nodes { get; } = [-1, -Outer, -Inner, 0, Inner, Outer, 1];

    // The coefficients of each node's Lagrange polynomial, lowest power first.
    private static double[][] Basis { get; } = Array.ConvertAll(Nodes, Lagrange);

    public State Values => values;

    public Real Least => values.Aggregate(Min);

    public Real Greatest => values.Aggregate(Max);

    public Real Range => Greatest - Least;

    /// <summary>The mean over the interval, exact for a polynomial of degree 9.</summary>
    public Real Mean => OuterWeight * (values[1] + values[5]) + InnerWeight * (values[2] + values[4])
        + (1 - 2 * (OuterWeight + InnerWeight)) * values[Middle];

    /// <summary>The size of the last two Chebyshev coefficients, which the dense output of a plain variable lacks.</summary>
    public Real Tail => Abs(Coefficient(5)) / 16 + Abs(Coefficient(6)) / 32;

    /// <summary>
    /// Whether the interval is too long for these nodes. Where a function has no value there is nothing to resolve, unless that
    /// is only at an end.
    /// </summary>
    public Mask IsRough(double share, Real noise) =>
        values.Slice(1, 5).IsFinite & !(IsFinite(Tail) & (Tail <= share * Range + noise));

    public GaussFit Map(Func<Real, Real> function) => new(values.Map(function));

    /// <summary>The polynomial's lowest local minimum. Its value is infinite where it has none.</summary>
    public (Real Place, Real Value) Dip()
    {
        Real[] polynomial = [.. Enumerable.Range(0, Nodes.Length).Select(Coefficient)];
        var slope = DenseOutput.Derivative(polynomial);
        var (place, value, node) = (new Var(0), new Var(double.PositiveInfinity), Table.OfConstants(Nodes));
        For(0, Nodes.Length - 1, i =>
        {
            var (left, right) = (node(i), node(i + 1));
            var (falling, rising) = (DenseOutput.Horner(slope, left), DenseOutput.Horner(slope, right));
            If((falling < 0) & (rising >= 0), () =>
            {
                var s = left + (right - left) * falling / (falling - rising);
                for (var step = 0; step < NewtonSteps; step++)
                {
                    var next = s - DenseOutput.Horner(slope, s) / DenseOutput.Horner(DenseOutput.Derivative(slope), s);
                    s = Select(IsFinite(next), Clamp(next, left, right), s);
                }

                var low = DenseOutput.Horner(polynomial, s);
                place.SetWhere(low < value.Value, s);
                value.Value = Min(low, value.Value);
            });
        });
        return (place.Value, value.Value);
    }

    private static double[] Lagrange(double node) => Nodes.Where(other => other != node).Aggregate(new double[] { 1 },
        (product, other) =>
            [.. product.Prepend(0).Zip(product.Append(0), (lower, own) => (lower - other * own) / (node - other))]);

    // Differences from the middle value keep a large constant out of the rounding.
    private Real Coefficient(int power) => power == 0 ? values[Middle]
        : Sum(Enumerable.Range(0, Nodes.Length).Where(i => i != Middle)
            .Select(i => Basis[i][power] * (values[i] - values[Middle])));
}
