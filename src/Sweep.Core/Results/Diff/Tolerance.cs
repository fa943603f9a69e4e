namespace Sweep.Results.Diff;

/// <summary>How far two numbers may differ. With no tolerance at all, a comparison is exact.</summary>
/// <param name="Relative">A share of the greater magnitude.</param>
/// <param name="Absolute">Added to that.</param>
/// <param name="Chaos">The share of a chaotic orbit's range that is allowed for the sampling error of its statistics.</param>
internal sealed record Tolerance(double Relative, double Absolute, double Chaos = Tolerance.DefaultChaos)
{
    public const double DefaultChaos = 0.1;

    /// <summary>Null equals null, and an infinity only itself.</summary>
    public static bool Agree(double a, double b, Tolerance? tolerance, double allowance = 0) =>
        a.Equals(b) || tolerance is not null && double.IsFinite(a) && double.IsFinite(b)
            && Math.Abs(a - b) <= tolerance.Absolute + tolerance.Relative * Size(a, b) + allowance;

    public static double Size(double a, double b) => Math.Max(Math.Abs(a), Math.Abs(b));
}
