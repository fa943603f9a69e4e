namespace Sweep.Expressions;

/// <summary>Reads an expression by precedence climbing.</summary>
internal sealed class ExpressionParser
{
    public const int MostCharacters = 200_000;
    public const int MostNesting = 200;

    private readonly List<Token> tokens;
    private int at, depth;

    private ExpressionParser(string text) => tokens = new Lexer(text).Tokens();

    private Token Next => tokens[at];

    /// <summary>The expression that starts at <paramref name="origin"/>, with the names of <paramref name="scope"/>.</summary>
    /// <exception cref="InputException">With every fault found.</exception>
    public static Expr Parse(string text, Scope scope, SourcePosition origin = default)
    {
        var faults = new Faults();
        origin = origin with { File = origin.File ?? "expression" };
        var value = Formula.Parse(text, offset => origin with { Column = origin.Column + offset }, faults)?.Bind(scope, faults);
        faults.ThrowIfAny();
        return value!;
    }

    /// <exception cref="Refusal">At the first syntax error.</exception>
    public static Syntax ReadSyntax(string text)
    {
        if (text.Length > MostCharacters)
            throw new Refusal($"This expression has more than {MostCharacters} characters.", "Name its parts under 'define'.");
        var parser = new ExpressionParser(text);
        var syntax = parser.Read(Precedence.Or);
        return parser.Next.Kind == TokenKind.End ? syntax : throw parser.Unexpected();
    }

    private static Precedence? Infix(Token token) => token.Kind is not (TokenKind.Symbol or TokenKind.Name) ? null
        : token.Text.ToLowerInvariant() switch
        {
            "or" => Precedence.Or,
            "and" => Precedence.And,
            "<" or "<=" or ">" or ">=" or "==" or "!=" => Precedence.Comparison,
            "+" or "-" => Precedence.Sum,
            "*" or "/" => Precedence.Product,
            "^" => Precedence.Power,
            _ => null,
        };

    private Syntax Read(Precedence least)
    {
        if (++depth > MostNesting)
        {
            throw new Refusal($"This expression nests more than {MostNesting} deep.", "Name its parts under 'define'.",
                Next.Offset);
        }
        var left = ReadOperand(least);
        while (Infix(Next) is { } level && level >= least)
        {
            var (operands, operators) = (new List<Syntax> { left }, new List<string>());
            while (Infix(Next) == level)
            {
                operators.Add(tokens[at++].Text.ToLowerInvariant());
                operands.Add(Read(level == Precedence.Power ? Precedence.Sign : level + 1));
            }
            left = new Syntax.Chain(level, operands, operators);
        }
        depth--;
        return left;
    }

    private Syntax ReadOperand(Precedence least)
    {
        var token = tokens[at++];
        switch (token.Kind, token.Text)
        {
            case (TokenKind.Number, _):
                return new Syntax.Number(token.Offset, token.Value);
            case (TokenKind.Label, _):
                return new Syntax.Label(token.Offset, token.Text);
            case (TokenKind.Name or TokenKind.Symbol, var word) when word.Equals("not", StringComparison.OrdinalIgnoreCase):
                return least <= Precedence.Not ? new Syntax.Prefix(token.Offset, Precedence.Not, Read(Precedence.Not))
                    : throw new Refusal("'not' cannot follow this operator.", "Put it in brackets: (not a).", token.Offset);
            case (TokenKind.Name, not ("and" or "or")):
                if (Next.Is("("))
                    return new Syntax.Call(token.Offset, token.Text, ReadList());
                return Next.Is("[") ? ReadElement(token) : new Syntax.Name(token.Offset, token.Text);
            case (TokenKind.Symbol, "-"):
                return new Syntax.Prefix(token.Offset, Precedence.Sign, Read(Precedence.Sign));
            case (TokenKind.Symbol, "+"):
                return Read(Precedence.Sign);
            case (TokenKind.Symbol, "√"):
                return new Syntax.Call(token.Offset, "sqrt", [Read(Precedence.Atom)]);
            case (TokenKind.Symbol, "(" or "["):
                var inner = Read(Precedence.Or);
                Close(token);
                return inner;
            case (TokenKind.End, _):
                throw at == 1 ? new Refusal("This expression is empty.")
                    : new Refusal($"The expression ends after '{tokens[at - 2].Text}'.", "A value must follow.",
                        tokens[at - 2].Offset);
            default:
                throw new Refusal($"Expected a number, a name or '(' but found '{token.Text}'.", null, token.Offset);
        }
    }

    private Syntax.Element ReadElement(Token name)
    {
        var element = new Syntax.Element(name.Offset, name.Text, ReadList());
        if (!Next.Is("("))
            return element;
        var open = tokens[at++];
        element = element with { When = Read(Precedence.Or) };
        Close(open);
        return element;
    }

    // A call's arguments or an element's indices, with their brackets.
    private List<Syntax> ReadList()
    {
        var (open, items) = (tokens[at++], new List<Syntax>());
        if (!Next.Is(")"))
        {
            items.Add(ReadItem());
            while (Next.Is(","))
            {
                at++;
                items.Add(ReadItem());
            }
        }
        Close(open);
        return items;
    }

    private Syntax ReadItem()
    {
        if (Next.Kind != TokenKind.Name || !tokens[at + 1].Is("="))
            return Read(Precedence.Or);
        var index = Next;
        at += 2;
        var first = Read(Precedence.Sum);
        if (!Next.Is(".."))
            throw new Refusal("This range has no '..'.", $"Write it as in {index.Text} = 1..n.", index.Offset);
        at++;
        return new Syntax.IndexRange(index.Offset, index.Text, first, Read(Precedence.Sum));
    }

    private void Close(Token open)
    {
        var close = open.Text == "(" ? ")" : "]";
        if (Next.Kind == TokenKind.End)
            throw new Refusal($"This '{open.Text}' is never closed.", $"Add a '{close}'.", open.Offset);
        if (!Next.Is(close))
            throw Unexpected();
        at++;
    }

    private Refusal Unexpected()
    {
        var (last, next) = (tokens[at - 1], Next);
        if (next.Is(",") && last.Kind == TokenKind.Number && tokens[at + 1] is { Kind: TokenKind.Number } rest
            && rest.Offset == next.Offset + 1)
        {
            var (cause, fix) = CommaInNumber(last.Text, rest.Text);
            return new(cause, fix, last.Offset);
        }
        if (next.Is(","))
            return new("A comma belongs only between a function's arguments.", "A list of values goes in [ ].", next.Offset);
        if (next.Is(")") || next.Is("]"))
            return new($"This '{next.Text}' closes nothing.", "Check that the brackets pair up.", next.Offset);
        if (next is { Kind: TokenKind.Name, Text: "if" } && tokens.Skip(at).Any(token => token.Text == "else"))
            return new("'a if c else b' is not an expression here.", "Write if(c, a, b).", next.Offset);
        if (next.Is(".."))
            return new("A range needs an index to run over it.", "Write it as in a = 1..n.", next.Offset);
        var (left, right) = (Suggestion.Quote(last.Text), Suggestion.Quote(next.Text));
        return new($"An operator is missing between {left} and {right}.", (last.Kind, next.Kind) switch
        {
            (TokenKind.Number, TokenKind.Number) => "Write a number with no spaces, as in 20000, and a list as [1, 2].",
            (TokenKind.Name, _) when Operators.Find(last.Text) is not null => $"Write {last.Text}(...), with round brackets.",
            _ when next.Is("[") => "Write a product with '*', and two indices as A[i, j].",
            _ => $"Write a product with '*', as in {left[1..^1]}*{right[1..^1]}{(next.Is("(") ? "...)" : "")}.",
        }, next.Offset);
    }

    /// <summary>The complaint about a number such as 0,5 or 20,000.</summary>
    public static (string Cause, string Fix) CommaInNumber(string before, string after) =>
        ($"The comma in {Suggestion.Quote($"{before},{after}")} is ambiguous.", after.Length == 3 && before != "0"
            ? $"Write {before}{after} with no thousands separator, or {before}.{after} with a decimal point."
            : $"Write {before}.{after} with a decimal point, or [{before}, {after}] for two values.");
}
