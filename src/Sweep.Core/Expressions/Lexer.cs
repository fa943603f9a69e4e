using System.Globalization;
using System.Text;

namespace Sweep.Expressions;

internal enum TokenKind { Number, Name, Label, Symbol, End }

/// <summary><paramref name="Text"/> is the plain spelling, however the token was typed.</summary>
internal sealed record Token(TokenKind Kind, string Text, int Offset, double Value = 0)
{
    public bool Is(string symbol) => Kind == TokenKind.Symbol && Text == symbol;
}

/// <summary>Splits an expression into tokens. It reads the signs of typeset mathematics as their ASCII forms.</summary>
internal sealed class Lexer(string text)
{
    private const string Superscripts = "⁰¹²³⁴⁵⁶⁷⁸⁹";
    private const string Minuses = "-−–—‐‑";
    private const string Quotes = "\"'“”‘’„";

    private readonly List<Token> tokens = [];
    private int at;

    public List<Token> Tokens()
    {
        while (at < text.Length)
        {
            var c = text[at];
            if (char.IsWhiteSpace(c) || c is '\u200B' or '\uFEFF' or '\u2060' or '\u2061')
                at++;
            else if (char.IsAsciiDigit(c) || (c == '.' && char.IsAsciiDigit(Peek(1))))
                ReadNumber();
            else if (Names.Starts(Letter(out _)))
                ReadName();
            else if (Quotes.Contains(c))
                ReadLabel();
            else if (Superscripts.Contains(c) || c is '⁻' or '⁺')
                ReadSuperscript();
            else
                ReadSymbol();
        }
        tokens.Add(new(TokenKind.End, "", text.Length));
        return tokens;
    }

    // Only an index's range has a lone '=', as in sum(a = 1..n, ...).
    private bool OpensRange => tokens is [.., { Kind: TokenKind.Symbol, Text: "(" or "[" or "," }, { Kind: TokenKind.Name }]
        && text.AsSpan(at).Contains("..", StringComparison.Ordinal);

    private char Peek(int ahead = 0) => at + ahead < text.Length ? text[at + ahead] : '\0';

    private Rune Letter(out int length)
    {
        Rune.DecodeFromUtf16(text.AsSpan(at), out var rune, out length);
        return Names.Normalise(rune);
    }

    private void ReadNumber()
    {
        var (start, plain) = (at, new StringBuilder());
        ReadDigits(plain);
        if (Peek() == '.' && Peek(1) != '.')
            ReadDigits(plain.Append(text[at++]));
        var signed = Peek(1) == '+' || Minuses.Contains(Peek(1));
        if (Peek() is 'e' or 'E' && char.IsAsciiDigit(Peek(signed ? 2 : 1)))
        {
            plain.Append(signed && Peek(1) != '+' ? "e-" : "e");
            at += signed ? 2 : 1;
            ReadDigits(plain);
        }
        if (Peek() == '.' && Peek(1) != '.')
            throw new Refusal("This number has a stray '.'.", "Write thousands with no separator, as in 1000000.", at);
        AddNumber(plain.ToString(), start);
    }

    private void AddNumber(string digits, int start)
    {
        var value = double.Parse(digits, CultureInfo.InvariantCulture);
        if (!double.IsFinite(value))
            throw new Refusal($"{Suggestion.Quote(digits)} is too large.", "The largest number is about 1.8e308.", start);
        tokens.Add(new(TokenKind.Number, digits, start, value));
    }

    private void ReadDigits(StringBuilder plain)
    {
        for (; char.IsAsciiDigit(Peek()) || (Peek() == '_' && char.IsAsciiDigit(Peek(1))); at++)
        {
            if (Peek() != '_')
                plain.Append(Peek());
        }
    }

    private void ReadName()
    {
        var start = at;
        while (at < text.Length && Names.Continues(Letter(out var length)))
            at += length;
        tokens.Add(new(TokenKind.Name, Names.Normalise(text[start..at]), start));
    }

    private void ReadLabel()
    {
        var length = text.AsSpan(at + 1).IndexOfAny(Peek() is '"' ? "\"" : Peek() is '\'' ? "'" : Quotes);
        if (length < 0)
        {
            throw at > 0 && char.IsLetterOrDigit(text[at - 1])
                ? new Refusal("A prime has no meaning here.", "Give the right-hand side alone, under the variable's name.", at)
                : new Refusal("This quote is never closed.", null, at);
        }
        tokens.Add(new(TokenKind.Label, text.Substring(at + 1, length), at));
        at += length + 2;
    }

    private void ReadSuperscript()
    {
        var (start, digits) = (at, new StringBuilder());
        tokens.Add(new(TokenKind.Symbol, "^", at));
        if (Peek() is '⁻' or '⁺')
            tokens.Add(new(TokenKind.Symbol, text[at++] == '⁻' ? "-" : "+", start));
        for (; Superscripts.Contains(Peek()); at++)
            digits.Append((char)('0' + Superscripts.IndexOf(Peek())));
        if (digits.Length == 0)
            throw new Refusal("Only whole numbers can be superscripts.", "Write the power with ^, as in x^(-n).", start);
        AddNumber(digits.ToString(), start);
    }

    private void ReadSymbol()
    {
        var (symbol, length) = (Peek(), Peek(1)) switch
        {
            ('*', '*') => ("^", 2),
            ('<' or '>' or '=' or '!', '=') => (Peek() + "=", 2),
            ('=', _) when OpensRange => ("=", 1),
            ('.', '.') => ("..", 2),
            ('<', '>') or ('~', '=') => ("!=", 2),
            ('&', var next) => ("and", next == '&' ? 2 : 1),
            ('|', '|') => ("or", 2),
            ('+' or '*' or '/' or '^' or '<' or '>' or '(' or ')' or '[' or ']' or ',' or '√', _) => (Peek().ToString(), 1),
            ('·' or '×' or '⋅' or '∙' or '∗' or '•' or '\u2062', _) => ("*", 1),
            ('÷' or '∕' or '⁄', _) => ("/", 1),
            ('≤' or '⩽', _) => ("<=", 1),
            ('≥' or '⩾', _) => (">=", 1),
            ('≠', _) => ("!=", 1),
            ('!', _) => ("not", 1),
            var (c, _) when Minuses.Contains(c) => ("-", 1),
            _ => throw Stray(),
        };
        tokens.Add(new(TokenKind.Symbol, symbol, at));
        at += length;
    }

    private Refusal Stray()
    {
        var rune = Letter(out _);
        var fix = Peek() switch
        {
            '=' when tokens is [.., { Text: "sum" or "prod" }, { Text: "(" }, _] or [.., { Text: "[" }, _] =>
                "Write an index's range with two points, as in a = 1..n.",
            '=' => "Compare with ==. An equation is its right-hand side alone, under the variable's name.",
            '%' => "Write a percentage as a fraction, such as 0.3, and a remainder as mod(a, b).",
            '|' => "Write abs(x) for a magnitude, and 'or' between conditions.",
            '{' or '}' => "Group with ( ), and write a subscript on the line, as in x1.",
            ';' => "Separate with commas, and write decimals with a point.",
            '?' => "Write a choice as if(condition, then, otherwise).",
            ':' => "Write a range as {from: 0, to: 1, count: 11}.",
            '\\' => "Write LaTeX as plain text, as in alpha * x / (1 + x).",
            '#' => "Put a space before a comment.",
            '.' => "A name holds only letters, digits and '_'.",
            _ => null,
        };
        var shown = rune.Value is > ' ' and < 0x7F ? $"'{rune}'" : $"The character U+{rune.Value:X4}";
        return new($"{shown} cannot be part of an expression.", fix, at);
    }
}
