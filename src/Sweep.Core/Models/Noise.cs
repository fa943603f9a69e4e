using Sweep.Expressions;

namespace Sweep.Models;

internal enum Distribution { Normal, Uniform, Lognormal, Poisson, Binomial }

/// <summary>A random number that a map draws afresh at each step.</summary>
/// <param name="Symbol">What stands for it in expressions. Each draw has its own, so two that look alike are never one.</param>
/// <param name="Distribution">What it is drawn from.</param>
/// <param name="Arguments">The distribution's, which may use the time, the state and other draws.</param>
internal sealed record Draw(Expr Symbol, Distribution Distribution, IReadOnlyList<Expr> Arguments)
{
    /// <summary>Whether it is a whole number, which has no derivative by its arguments.</summary>
    public bool IsCount => Distribution is Distribution.Poisson or Distribution.Binomial;

    public Expr Mean => Distribution switch
    {
        Distribution.Uniform => 0.5 * (Arguments[0] + Arguments[1]),
        Distribution.Lognormal => Expr.Apply(Op.Exp, Arguments[0] + 0.5 * Arguments[1] * Arguments[1]),
        Distribution.Binomial => Arguments[0] * Arguments[1],
        _ => Arguments[0],
    };

    /// <summary>Its value, where its symbol now means a standard normal number, a uniform one, or the count itself.</summary>
    public Expr Standardised => Distribution switch
    {
        Distribution.Normal => Arguments[0] + Arguments[1] * Symbol,
        Distribution.Uniform => Arguments[0] + (Arguments[1] - Arguments[0]) * Symbol,
        Distribution.Lognormal => Expr.Apply(Op.Exp, Arguments[0] + Arguments[1] * Symbol),
        _ => Symbol,
    };

    /// <summary>No user's name can start like it.</summary>
    public static Expr SymbolOf(string name) => Expr.Symbol("?" + name);

    public static bool IsDrawn(Expr node) => node is { Op: Op.Symbol, Name: ['?', _, ..] };
}

/// <summary>What makes a model random.</summary>
/// <param name="Draws">A map's, in the order of the file.</param>
/// <param name="Equations">The equations with their draws. The model's own have each at its mean.</param>
/// <param name="Diffusion">An sde's factor of each variable's Wiener process.</param>
internal sealed record Noise(IReadOnlyList<Draw> Draws, IReadOnlyList<Expr> Equations, IReadOnlyList<Expr> Diffusion)
{
    public Expr[] AtMean(IReadOnlyList<Expr> roots) => Replace(roots, draw => draw.Mean);

    /// <summary>Expressions with each draw <see cref="Draw.Standardised"/>.</summary>
    public Expr[] Standardised(IReadOnlyList<Expr> roots) => Replace(roots, draw => draw.Standardised);

    private Expr[] Replace(IReadOnlyList<Expr> roots, Func<Draw, Expr> value)
    {
        var (draws, replaced) = (Draws.ToDictionary(draw => draw.Symbol), new Dictionary<Expr, Expr>());
        Expr? Value(Expr leaf) => !draws.TryGetValue(leaf, out var draw) ? null
            : replaced.TryGetValue(leaf, out var known) ? known
            : replaced[leaf] = value(draw with { Arguments = Graph.Substitute(draw.Arguments, Value) });
        return Graph.Substitute(roots, Value);
    }
}
