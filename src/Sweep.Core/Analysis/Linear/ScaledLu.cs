using Sweep.Kernels;
using static Sweep.Kernels.Lanes;

namespace Sweep.Analysis.Linear;

/// <summary>
/// An <see cref="Lu"/> of a Jacobian whose variables differ in size by many orders. Columns are put in units of their
/// variables and then rows and columns are equilibrated, so a rare species' equation is solved to its own precision.
/// </summary>
internal sealed class ScaledLu
{
    /// <summary>A pivot this small is rounding. Along a line of equilibria, dividing by it would give a step at random.</summary>
    public const double Rounding = 1e-14;

    /// <summary>A variable that is 0 has no size of its own. This leaves its column room above underflow.</summary>
    public const double LeastUnit = 1e-100;

    private readonly Lu lu;
    private readonly State rowScale, columnScale;

    public ScaledLu(IReadOnlyList<State> jacobian, State units, double negligible = 0)
    {
        units = units.Map(unit => Max(Abs(unit), LeastUnit));
        var rows = jacobian.Select(row => row * units).ToArray();
        rowScale = new(rows.Select(row => Normaliser(row.MaxNorm)));
        rows = [.. rows.Select((row, i) => rowScale[i] * row)];
        var columns = State.Of(rows.Length, j => Normaliser(Greatest(rows.Select(row => Abs(row[j])))));
        // A column of zeros has an unknown of 0, which an infinite scale would make NaN.
        columnScale = (columns * units).Map(scale => Min(scale, double.MaxValue));
        lu = new([.. rows.Select(row => row * columns)], negligible);
    }

    /// <summary>About 1 for a well-conditioned matrix, and about rounding for a singular one.</summary>
    public Real SmallestPivot => lu.SmallestPivot;

    /// <summary>The power of two that brings a magnitude to about 1. It rounds nothing.</summary>
    public static Real Normaliser(Real magnitude) => ScaleB(1, -Clamp(Exponent(magnitude), -1000, 1000));

    /// <summary>A Jacobian with each absent variable's row and column replaced by the identity's.</summary>
    public static State[] Restrict(IReadOnlyList<State> jacobian, IReadOnlyList<Mask> present) =>
        [.. jacobian.Select((row, i) => State.Of(row.Count, j => Select(present[i] & present[j], row[j], i == j ? 1 : 0)))];

    public State Solve(State rightSide) => lu.Solve(rightSide * rowScale) * columnScale;

    /// <summary>Visits the change in the solution that each component of <paramref name="rightSide"/> causes alone.</summary>
    public void ForEachResponse(State rightSide, Action<State> visit)
    {
        var n = rightSide.Count;
        var scaled = Matrix.Column(rightSide * rowScale, n <= Lu.Unrolled);
        scaled.Each(0, n, i =>
        {
            var b = new Matrix(n, 1, scaled.Unrolled) { [i] = scaled[i] };
            lu.Solve(b);
            visit(b.ToState() * columnScale);
        });
    }
}
