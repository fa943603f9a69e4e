using System.Globalization;
using System.Text.RegularExpressions;
using Sweep.Expressions;

namespace Sweep.Models.Importing.Xpp;

/// <summary>
/// Parses a formula by XPP's precedence: <c>|</c> binds as <c>+</c> does, <c>&amp;</c> as <c>*</c>, and a comparison as <c>^</c>.
/// All group from the left, so <c>x&gt;1-a</c> is <c>(x&gt;1)-a</c> and <c>a^b^c</c> is <c>(a^b)^c</c>.
/// </summary>
internal sealed partial class XppParser
{
    /// <summary>The index of a sum.</summary>
    public const string Counter = "i'";

    // Below the depth that Sweep's own parser takes, which reads the translation.
    private const int MostDepth = 100;

    // XPP's own lines end at 1,024 characters.
    private const int MostCharacters = 20_000;

    private static readonly string[] Adding = ["+", "-", "|"], Multiplying = ["*", "/", "&"];
    private static readonly string[] Raising = ["^", "**", "<", ">", "<=", ">=", "==", "!="];

    private readonly Queue<string> tokens;
    private int depth;

    private XppParser(string text) => tokens = new(Token().Matches(text).Select(match => match.Value));

    private string Next => tokens.TryPeek(out var token) ? token : "";

    /// <summary>The tree has XPP's names. <c>if</c> and <c>sum</c> are calls with three arguments.</summary>
    /// <exception cref="Refusal">It is not a formula.</exception>
    public static Syntax Parse(string text)
    {
        if (text.Length > MostCharacters)
            throw new Refusal($"This formula is longer than {MostCharacters} characters.");
        var parser = new XppParser(text);
        var formula = parser.Sum();
        return parser.Next == "" ? formula : throw parser.Unexpected("an operator");
    }

    /// <summary>A run of operators from the left. Unlike <see cref="Compose.Infix"/> it keeps every term as typed.</summary>
    public static Syntax Join(Syntax left, string symbol, Syntax right)
    {
        var (spelled, level) = symbol switch
        {
            "|" => ("or", Precedence.Or),
            "&" => ("and", Precedence.And),
            "+" or "-" => (symbol, Precedence.Sum),
            "*" or "/" => (symbol, Precedence.Product),
            "^" or "**" => ("^", Precedence.Power),
            _ => (symbol, Precedence.Comparison),
        };
        return left is Syntax.Chain run && run.Precedence == level && level is not (Precedence.Power or Precedence.Comparison)
            ? new Syntax.Chain(level, [.. run.Operands, right], [.. run.Operators, spelled])
            : new Syntax.Chain(level, [left, right], [spelled]);
    }

    private Syntax Sum() => Run(Product(signed: true), Adding, () => Product(signed: false));

    // A minus sign may only open a formula or a bracket, and XPP misreads a 'not' after any operator but + - and |.
    private Syntax Product(bool signed)
    {
        var first = signed && Take("-") ? new Syntax.Prefix(0, Precedence.Sign, Power())
            : Take("not") ? Compose.Not(Power())
            : Power();
        return Run(first, Multiplying, Power);
    }

    private Syntax Power() => Run(Atom(), Raising, Atom);

    private Syntax Run(Syntax left, string[] symbols, Func<Syntax> operand)
    {
        var outer = depth;
        while (symbols.Contains(Next))
        {
            var joined = (Syntax.Chain)Join(left, tokens.Dequeue(), operand());
            if (joined.Operands.Count == 2)
                Descend();
            left = joined;
        }

        depth = outer;
        return left;
    }

    private Syntax Atom()
    {
        if (Next == "(")
            return Bracketed(1)[0];
        if (Next is "-" || Next.Equals("not", StringComparison.OrdinalIgnoreCase))
            throw new Refusal($"XPP cannot read '{Next}' straight after an operator.", "Put it in brackets, as in a*(-b).");
        if (Next is [>= '0' and <= '9', ..] or ['.', _, ..])
        {
            var value = double.Parse(tokens.Dequeue(), CultureInfo.InvariantCulture);
            return double.IsFinite(value) ? Compose.Number(value) : throw new Refusal("A number here is too large.");
        }

        if (Next is not [(>= 'a' and <= 'z') or (>= 'A' and <= 'Z') or '_', ..])
            throw Unexpected("a number, a name or '('");
        if (Take("if"))
            return Compose.Call("if", [.. Bracketed(1), After("then"), After("else")]);
        if (Take("sum"))
            return Compose.Call("sum", [.. Bracketed(2), After("of")]);
        var name = tokens.Dequeue();
        return Next == "(" ? Compose.Call(name, Bracketed(count: null)) : Compose.Name(name);
    }

    private Syntax After(string word)
    {
        Expect(word);
        return Bracketed(1)[0];
    }

    private List<Syntax> Bracketed(int? count)
    {
        Expect("(");
        Descend();
        List<Syntax> items = [Sum()];
        while (items.Count != count && Take(","))
            items.Add(Sum());
        Expect(items.Count < count ? "," : ")");
        depth--;
        return items;
    }

    private void Descend()
    {
        if (++depth > MostDepth)
            throw new Refusal($"This formula is nested more than {MostDepth} deep.");
    }

    private bool Take(string token) => Next.Equals(token, StringComparison.OrdinalIgnoreCase) && tokens.TryDequeue(out _);

    private void Expect(string token)
    {
        if (!Take(token))
            throw Unexpected($"'{token}'");
    }

    private Refusal Unexpected(string wanted) =>
        new($"This formula {(Next == "" ? "ends" : $"has {Suggestion.Quote(Next)}")} where it needs {wanted}.");

    [GeneratedRegex(@"[iI]'|[A-Za-z_][A-Za-z0-9_]*|([0-9]+\.?[0-9]*|\.[0-9]+)([eE][-+]?[0-9]+)?|\*\*|[<>=!]=|\S")]
    private static partial Regex Token();
}
