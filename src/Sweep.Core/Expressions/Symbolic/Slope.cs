namespace Sweep.Expressions.Symbolic;

/// <summary>
/// The divided difference (f(x) - f(x₀)) / (x - x₀), written so that it has its limit at x₀ and does not cancel near it
/// (Krawczyk and Neumaier 1985, section 2). It takes a factor out of any function that vanishes there.
/// </summary>
/// <param name="Value">The divided difference.</param>
/// <param name="Positive">What must be positive for it to hold, such as a value at x₀ whose logarithm it takes.</param>
internal sealed record Slope(Expr Value, List<Expr> Positive)
{
    /// <summary>f / (x - x₀) for a tidy f that is identically 0 at x₀, or null.</summary>
    public static Slope? OfVanishing(ExactAlgebra algebra, Expr f, Expr x, Expr x0)
    {
        var at = algebra.Replacing([f], x, x0);
        if (!at[f].IsZero)
            return null;
        var holds = Graph.Containing([f], node => node == x);
        var slope = Graph.Fold<Slope?>([f], (node, s) =>
        {
            if (node == x || !holds[node])
                return new(node == x ? 1 : 0, []);
            return Rule(node, s, at, x - x0) is { } found ? found with { Value = algebra.Tidy(found.Value) } : null;
        })[0];
        return slope is null ? null : slope with { Positive = [.. slope.Positive.Select(algebra.Tidy)] };
    }

    private static Slope? Rule(Expr f, Slope?[] s, Dictionary<Expr, Expr> at, Expr offset)
    {
        Expr u = f[0], v = f.Operands[^1], u0 = at[u], v0 = at[v], f0 = at[f];
        // A factor that vanishes makes the other's value at x₀ needless, as in x log(x).
        if (f.Op is Op.Multiply or Op.Divide && u0.IsZero && s[0] is { } first)
            return first with { Value = f.With([first.Value, v]) };
        if (f.Op == Op.Multiply && v0.IsZero && s[1] is { } second)
            return second with { Value = u * second.Value };
        if (f.Op == Op.If)
        {
            var continuous = at[f[1]] == at[f[2]] || u0 == u;
            return continuous && s is [_, { } then, { } otherwise]
                ? new(Expr.If(u, then.Value, otherwise.Value), [.. then.Positive, .. otherwise.Positive]) : null;
        }
        if (s[0] is not { } a || s[^1] is not { } b)
            return null;

        Slope Of(Expr value, params Expr[] positive) => new(value, [.. a.Positive.Union(b.Positive).Union(positive)]);
        Expr du = a.Value, dv = b.Value;
        var change = u0.IsZero ? u : du * offset;
        var logRatio = Expr.Apply(Op.Log, u / u0);
        return f.Op switch
        {
            Op.Add or Op.Subtract => Of(f.With([du, dv])),
            Op.Negate => Of(-du),
            Op.Multiply => Of(du * v + u0 * dv),
            Op.Divide when !v0.IsZero => Of((du - f0 * dv) / v, Expr.Pow(v0, 2)),
            Op.Exp => Of(f0 * Exprel(change) * du),
            Op.Log when !u0.IsZero => Of(du / (u0 * Exprel(logRatio)), u0),
            Op.Sqrt => u0.IsZero ? Of(du * Expr.Pow(u, -0.5)) : Of(du / (f + f0), u0),
            Op.Pow when dv.IsZero && u0.IsZero => f0.IsZero ? Of(du * Expr.Pow(u, v - 1)) : null,
            Op.Pow when v is { IsWhole: true, Value: > 0 and <= Operators.LargestProduct } =>
                Of(du * Expr.Sum(Enumerable.Range(0, (int)v.Value).Select(i => Expr.Pow(u, i) * Expr.Pow(u0, v - 1 - i)))),
            Op.Pow when dv.IsZero => Of(f0 * v * Exprel(v * logRatio) / (u0 * Exprel(logRatio)) * du, u0),
            Op.Pow when du.IsZero && Expr.Apply(Op.Log, u) is var log => Of(f0 * log * Exprel(log * dv * offset) * dv, u),
            Op.Sin when u0.IsZero => Of(Sinc(u) * du),
            Op.Sin => Of(Expr.Apply(Op.Cos, (u + u0) / 2) * Sinc(change / 2) * du),
            Op.Cos => Of(-Expr.Apply(Op.Sin, (u + u0) / 2) * Sinc(change / 2) * du),
            Op.Tan when u0.IsZero => Of(Sinc(u) / Expr.Apply(Op.Cos, u) * du),
            // tanh(u) / u, in a form that does not overflow.
            Op.Tanh when u0.IsZero => Of(2 / (1 / Exprel(2 * u) + 1 / Exprel(-2 * u)) * du),
            Op.Expm1 => Of(Expr.Apply(Op.Exp, u0) * Exprel(change) * du),
            Op.Log1p => Of(du / ((1 + u0) * Exprel(f - f0)), 1 + u0),
            Op.Log2 when !u0.IsZero => Of(du / (Expr.Apply(Op.Log, 2) * u0 * Exprel(logRatio)), u0),
            Op.Sinh => Of(Expr.Apply(Op.Cosh, (u + u0) / 2) * Sinhc(change / 2) * du),
            Op.Cosh => Of(Expr.Apply(Op.Sinh, (u + u0) / 2) * Sinhc(change / 2) * du),

            // An inverse function's ratio to its operand is the reciprocal of the function's own, taken at the result.
            Op.Asinh when u0.IsZero => Of(du / Sinhc(f)),
            Op.Atanh when u0.IsZero => Of(Expr.Apply(Op.Cosh, f) / Sinhc(f) * du),
            Op.Asin when u0.IsZero => Of(du / Sinc(f)),
            Op.Atan when u0.IsZero => Of(du / (Expr.Apply(Op.Sqrt, 1 + u * u) * Sinc(f))),
            _ => null,
        };
    }

    private static Expr Sinhc(Expr u) => (Exprel(u) + Exprel(-u)) / 2;

    private static Expr Exprel(Expr u) => Expr.Apply(Op.Exprel, u, 0);

    private static Expr Sinc(Expr u) => Expr.Apply(Op.Sinc, u, 0);
}
