using Sweep.Expressions;

namespace Sweep.Models.Importing.Xpp;

/// <summary>
/// A rate split into its drift and the factor of each white noise. XPP draws a <c>wiener</c> afresh at each step, with
/// variance 1/dt, so its factor is the diffusion.
/// </summary>
internal sealed record XppNoise(Syntax? Drift, OrderedDictionary<string, Syntax> Factors)
{
    /// <summary>Independent noises in one rate add up to one, whose variance is the sum of theirs.</summary>
    public Syntax Diffusion => Factors.Count == 1 ? Factors.GetAt(0).Value
        : Compose.Call("sqrt", Factors.Values.Select(factor => Compose.Infix(factor, "^", Compose.Number(2)))
            .Aggregate((sum, square) => Compose.Infix(sum, "+", square)));

    /// <exception cref="Refusal">The rate is not linear in its noise.</exception>
    public static XppNoise Split(Syntax rate)
    {
        if (NoiseIn(rate) is not { } name)
            return new(rate, []);
        switch (rate)
        {
            case Syntax.Label:
                return new(null, new() { [name] = Compose.Number(1) });
            case Syntax.Prefix { Precedence: Precedence.Sign } negative:
                return Split(negative.Operand).Map(Compose.Negate);
            case Syntax.Chain { Precedence: Precedence.Sum or Precedence.Product } chain:
                var whole = Split(chain.Operands[0]);
                foreach (var (symbol, operand) in chain.Operators.Zip(chain.Operands.Skip(1)))
                    whole = whole.Combine(symbol, Split(operand)) ?? throw Nonlinear(name);
                return whole;
            default:
                throw Nonlinear(name);
        }
    }

    private static Refusal Nonlinear(string name) =>
        new($"The 'wiener' {name} is inside a function, a power or a product with noise, where white noise has no meaning.",
            $"Write the rate as drift + factor*{name}.");

    private static string? NoiseIn(Syntax syntax) =>
        syntax is Syntax.Label label ? label.Text
            : XppArrays.Parts(syntax).Select(NoiseIn).FirstOrDefault(name => name is not null);

    private static Syntax? Add(Syntax? left, string symbol, Syntax? right) =>
        right is null ? left : Compose.Infix(left ?? Compose.Number(0), symbol, right);

    private XppNoise Map(Func<Syntax, Syntax> change) =>
        new(Drift is null ? null : change(Drift), new(Factors.Select(pair => KeyValuePair.Create(pair.Key, change(pair.Value)))));

    private XppNoise? Combine(string symbol, XppNoise other)
    {
        if (symbol is "+" or "-")
        {
            var sums = Factors.Keys.Union(other.Factors.Keys).Select(name =>
                KeyValuePair.Create(name, Add(Factors.GetValueOrDefault(name), symbol, other.Factors.GetValueOrDefault(name))!));
            return new(Add(Drift, symbol, other.Drift), new(sums));
        }

        return other.Factors.Count == 0 ? Map(term => Compose.Infix(term, symbol, other.Drift!))
            : Factors.Count == 0 && symbol == "*" ? other.Map(term => Compose.Infix(Drift!, symbol, term))
            : null;
    }
}
