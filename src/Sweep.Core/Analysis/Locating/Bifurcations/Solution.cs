namespace Sweep.Analysis.Locating.Bifurcations;

/// <summary>An equilibrium on a branch.</summary>
/// <param name="Y">Its state, and then the value of the axis.</param>
/// <param name="Tangent">The way on along the branch, at any length.</param>
/// <param name="Piece">The smooth piece of the equations in which it lies.</param>
/// <param name="Linear">The Jacobian within the totals, row after row.</param>
/// <param name="Errors">Bounds on its entries' rounding errors.</param>
internal sealed record Solution(
    double[] Y, double[] Tangent, (double OfState, double OfParameters) Piece, double[] Linear, double[] Errors)
{
    /// <summary>The value of the axis.</summary>
    public double At => Y[^1];

    /// <summary>
    /// Whether the sweep found it hyperbolic, so that its eigenvalues' sides are sure however near the boundary they are. The
    /// two pairs that share a point then agree on which of them holds a crossing.
    /// </summary>
    public bool Vouched { get; init; }

    /// <summary>The eigenvalues of the blocks that have been asked for.</summary>
    public List<(int[] Block, Mode[] Modes)> Spectra { get; } = [];
}

/// <summary>Vectors of the state and the axis, measured in units that suit the place.</summary>
internal sealed class Metric(double[] units)
{
    public double this[int i] => units[i];

    public static double[] Sum(double[] a, double factor, double[] b)
    {
        var sum = new double[a.Length];
        for (var i = 0; i < a.Length; i++)
            sum[i] = a[i] + factor * b[i];
        return sum;
    }

    public static double[] Scaled(double factor, double[] a) => Sum(new double[a.Length], factor, a);

    public double Dot(double[] a, double[] b)
    {
        var sum = 0.0;
        for (var i = 0; i < units.Length; i++)
            sum += a[i] / units[i] * (b[i] / units[i]);
        return sum;
    }

    public double Length(double[] a) => Math.Sqrt(Dot(a, a));
    public double Distance(double[] a, double[] b) => Length(Sum(a, -1, b));
    public double[] Direction(double[] a) => Scaled(1 / Length(a), a);

    /// <summary>One unit of a coordinate, with a sign.</summary>
    public double[] Along(int i, double sign)
    {
        var direction = new double[units.Length];
        direction[i] = sign < 0 ? -units[i] : units[i];
        return direction;
    }
}
