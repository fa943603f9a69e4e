namespace Sweep.Expressions;

internal static partial class Operators
{
    private static Operator Interpolation() => new(Op.Series, 2)
    {
        Smoothness = Smoothness.Kinked,
        Sign = ResultSign.Either,
        Cost = 60,
        Value = (u, handle, _) => Series.Of(handle).Value(u),
        Kernel = x => Series.Of(x[1].Node.Value).Kernel.Value(x[0]),
        Enclosure = x => Series.Of(x[1].Lo.Node.Value).Kernel.Enclosure(x[0]),
        Derivative = (f, d) => Series.Of(f).Slope(f[0]) * d[0],
        Rounding = (x, _) => Series.Of(x[1].Value.Node.Value).Kernel.Estimated(x[0]),
        HostRounding = (_, x, errors) => Series.Of(x[1]).Steepness(x[0]) * errors[0],
    };
}
