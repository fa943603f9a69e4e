using Sweep.Expressions;

namespace Sweep.Models.Importing.Xpp;

/// <summary>XPP's functions of numbers, in Sweep's terms.</summary>
internal static class XppFunctions
{
    private static readonly HashSet<string> Unary =
    [
        "sin", "cos", "tan", "asin", "acos", "atan", "sinh", "cosh", "tanh", "exp", "ln", "log", "log10", "sqrt", "abs", "sign",
        "erf", "heav", "flr", "ran",
    ];

    private static readonly HashSet<string> Binary = ["atan2", "max", "min", "mod", "normal"];

    // 1 - erf(x) would lose all of erfc's digits beyond x = 6.
    private static readonly HashSet<string> Lacking =
        ["erfc", "besselj", "bessely", "besseli", "lgamma", "poisson", "hom_bcs", "ishift", "del_shft"];

    public static bool Has(string name) =>
        name.ToLowerInvariant() is var lower && (Unary.Contains(lower) || Binary.Contains(lower));

    /// <param name="typed">The function's name, in any letter case.</param>
    /// <param name="arguments">Already translated.</param>
    /// <param name="draw">Gives the name of a new random draw.</param>
    public static Syntax Translate(string typed, Syntax[] arguments, Func<Syntax, Syntax> draw)
    {
        var name = typed.ToLowerInvariant();
        if (Lacking.Contains(name))
            throw new Refusal($"Sweep cannot import the function '{typed}'.");

        // The manual lists ceil, which the program lacks, so a file may have its own.
        if (!Has(name) && name != "ceil")
            throw new Refusal($"Unknown function {Suggestion.Quote(typed)}.");
        CheckCount(typed, Binary.Contains(name) ? 2 : 1, arguments.Length);
        var (zero, one) = (Compose.Number(0), Compose.Number(1));
        return name switch
        {
            "heav" => Compose.Call("heaviside", arguments),
            "flr" => Compose.Call("floor", arguments),
            "mod" when arguments[1].Literal() < 0 =>
                throw new Refusal("XPP's 'mod' is not a remainder where the divisor is negative."),
            "ran" => Compose.Infix(arguments[0], "*", draw(Compose.Call("uniform", zero, one))),
            "normal" =>
                Compose.Infix(arguments[0], "+", Compose.Infix(arguments[1], "*", draw(Compose.Call("normal", zero, one)))),
            _ => Compose.Call(name, arguments),
        };
    }

    public static void CheckCount(string function, int wanted, int given)
    {
        if (wanted != given)
            throw new Refusal($"'{function}' takes {wanted} argument{(wanted == 1 ? "" : "s")}, not {given}.");
    }
}
