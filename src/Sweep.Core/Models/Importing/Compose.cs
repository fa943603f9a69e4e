using Sweep.Expressions;

namespace Sweep.Models.Importing;

/// <summary>Builds syntax, which prints itself with no needless brackets. Nothing here changes a value's bits.</summary>
internal static class Compose
{
    public static Syntax Name(string name) => new Syntax.Name(0, name);

    public static Syntax Call(string function, params IReadOnlyList<Syntax> arguments) => new Syntax.Call(0, function, arguments);

    public static Syntax Number(double value) => value switch
    {
        double.NaN => Infix(Number(0), "/", Number(0)),
        double.PositiveInfinity => Infix(Number(1), "/", Number(0)),
        < 0 => Negate(Number(-value)),
        _ => new Syntax.Number(0, value + 0.0),
    };

    /// <summary>The value of a number with or without a sign, and null for anything else.</summary>
    public static double? Literal(this Syntax syntax) => syntax switch
    {
        Syntax.Number number => number.Value,
        Syntax.Prefix { Precedence: Precedence.Sign, Operand: Syntax.Number number } => -number.Value,
        _ => null,
    };

    public static Syntax Not(Syntax operand) => new Syntax.Prefix(0, Precedence.Not, operand);

    public static Syntax Negate(Syntax operand) => operand switch
    {
        Syntax.Prefix { Precedence: Precedence.Sign } negative => negative.Operand,
        Syntax.Chain { Precedence: Precedence.Product } product =>
            product with { Operands = [Negate(product.Operands[0]), .. product.Operands.Skip(1)] },
        _ => new Syntax.Prefix(0, Precedence.Sign, operand),
    };

    /// <summary><paramref name="symbol"/> is as Sweep spells it. A factor of 1 and a term of 0 are left out.</summary>
    public static Syntax Infix(Syntax left, string symbol, Syntax right)
    {
        switch (left.Literal(), symbol, right.Literal())
        {
            case (_, "*" or "/" or "^", 1) or (_, "+" or "-", 0):
                return left;
            case (1, "*", _) or (0, "+", _):
                return right;
            case (-1, "*", _) or (0, "-", _):
                return Negate(right);
            case (_, "+" or "-", _) when IsNegative(right):
                return Infix(left, symbol == "+" ? "-" : "+", Negate(right));
        }
        var level = PrecedenceOf(symbol);
        return left is Syntax.Chain run && run.Precedence == level && level is not (Precedence.Power or Precedence.Comparison)
            ? new Syntax.Chain(level, [.. run.Operands, right], [.. run.Operators, symbol])
            : new Syntax.Chain(level, [left, right], [symbol]);
    }

    private static bool IsNegative(Syntax syntax) => syntax is Syntax.Prefix { Precedence: Precedence.Sign }
        || (syntax is Syntax.Chain { Precedence: Precedence.Product } product && IsNegative(product.Operands[0]));

    private static Precedence PrecedenceOf(string symbol) => symbol switch
    {
        "or" => Precedence.Or,
        "and" => Precedence.And,
        "<" or "<=" or ">" or ">=" or "==" or "!=" => Precedence.Comparison,
        "+" or "-" => Precedence.Sum,
        "*" or "/" => Precedence.Product,
        "^" => Precedence.Power,
        _ => throw new ArgumentOutOfRangeException(nameof(symbol), symbol, "Not an operator."),
    };
}
