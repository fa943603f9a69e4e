using System.Xml.Linq;
using Sweep.Expressions;
using static Sweep.Models.Importing.Compose;

namespace Sweep.Models.Importing.Sbml;

/// <summary>Reads MathML as syntax, in which a delay and a rate stay calls for <see cref="Timeline"/> to resolve.</summary>
internal sealed class MathReader(SbmlDocument document, ImportedNames names, IReadOnlyDictionary<string, XElement> functions)
{
    // No name of a file's can be these.
    public const string Delay = "#delay", RateOf = "#rateOf";

    // The value that SBML Level 3 fixes.
    private const double Avogadro = 6.02214179e23;

    // With functions written out, an expression could otherwise double at each call.
    private const int MostTerms = 20_000, MostDepth = 600;

    private readonly Dictionary<string, Syntax?> bodies = [];
    private int terms, depth;

    public MathOperators Operators { get; } = new(names);

    /// <summary>The expression of an element's <c>math</c>. Level 3 Version 2 lets it be left out, to no effect.</summary>
    public static XElement? Content(XElement? owner) =>
        owner?.Elements().FirstOrDefault(child => child.Name.LocalName == "math")?.Elements().FirstOrDefault();

    /// <summary>Null where there is no math. <paramref name="scope"/> gives what a name stands for, or null.</summary>
    public Syntax? Read(XElement? owner, Func<string, Syntax?> scope)
    {
        if (Content(owner) is not { } content)
            return null;
        terms = 0;
        if (content.ElementsAfterSelf().FirstOrDefault() is { } second)
            Fail(second, "A 'math' holds one expression, and this is a second.");
        return Term(content, scope);
    }

    /// <summary>A function as an entry of <c>define</c>, or null if it has no body or is written out at each call.</summary>
    public ImportedEntry? Function(string id)
    {
        terms = 0;
        return Body(id) is { } body
            ? new($"{names[id]}({string.Join(", ", Arguments(id).Select(argument => names[argument]))})", body,
                document.At(functions[id]))
            : null;
    }

    private static XElement? Bare(XElement? element) =>
        element?.Name.LocalName == "semantics" ? Bare(element.Elements().FirstOrDefault()) : element;

    private static string SymbolOf(XElement symbol) => SbmlDocument.Text(symbol, "definitionURL")?.Split('/')[^1] ?? "";

    private IEnumerable<XElement> Lambda(string id) =>
        Bare(Content(functions[id])) is { Name.LocalName: "lambda" } lambda ? lambda.Elements() : [];

    private List<string> Arguments(string id) =>
        [.. Lambda(id).Where(part => part.Name.LocalName == "bvar").Select(part => part.Value.Trim())];

    private XElement? Formula(string id) => Lambda(id).LastOrDefault(part => part.Name.LocalName != "bvar");

    // Null for a function that looks at the time or the past, which depend on where it is called.
    private Syntax? Body(string id)
    {
        if (!bodies.TryAdd(id, null) || Formula(id) is not { } formula)
            return bodies[id];
        var arguments = Arguments(id);
        var body = Term(formula, name => arguments.Contains(name) ? Name(names[name]) : null);
        if (body.Mentions().Contains("t") || body.Calls().Any(call => call is Delay or RateOf))
            return null;
        if (Operators.IsCondition(body))
            Operators.Predicates.Add(names[id]);
        return bodies[id] = body;
    }

    private Syntax Term(XElement element, Func<string, Syntax?> scope)
    {
        if (++terms > MostTerms || depth > MostDepth)
            throw TooLarge(element);
        depth++;
        var term = element.Name.LocalName switch
        {
            "apply" => Apply(element, scope),
            "ci" => scope(element.Value.Trim()) ?? Fail(element, $"Unknown name {Suggestion.Quote(element.Value.Trim())}."),
            "cn" => Constant(element),
            "piecewise" => Piecewise(element, scope),
            "semantics" when Bare(element) is { } inner => Term(inner, scope),
            "csymbol" when SymbolOf(element) == "time" => Name("t"),
            "csymbol" when SymbolOf(element) == "avogadro" => Number(Avogadro),
            "true" or "false" or "pi" => Name(element.Name.LocalName),
            "exponentiale" => Call("exp", Number(1)),
            "infinity" => Number(double.PositiveInfinity),
            "notanumber" => Number(double.NaN),
            _ => Unknown(element),
        };
        depth--;
        return term;
    }

    private Syntax Constant(XElement element)
    {
        string[] parts = [.. element.Nodes().OfType<XText>().Select(text => text.Value.Trim()).Where(text => text is not "")];
        var value = SbmlDocument.Text(element, "base") is not (null or "10") ? null
            : (SbmlDocument.Text(element, "type") ?? "real", parts) switch
            {
                ("real" or "integer", [var only]) => Parse(only),
                ("e-notation", [var digits, var power]) =>
                    Parse($"{digits}e{power}") ?? Join(Parse(digits), "*", Join(Number(10), "^", Parse(power))),
                ("rational", [var above, var below]) => Join(Parse(above), "/", Parse(below)),
                _ => null,
            };
        return value ?? Fail(element, $"{Suggestion.Quote(string.Join(' ', parts))} is not a decimal number of its type.");

        static Syntax? Parse(string text) => SbmlDocument.ParseNumber(text) is { } number ? Number(number) : null;
        static Syntax? Join(Syntax? a, string symbol, Syntax? b) => a is null || b is null ? null : Infix(a, symbol, b);
    }

    private Syntax Piecewise(XElement element, Func<string, Syntax?> scope)
    {
        var value = Number(double.NaN);
        var pieces = element.Elements().OrderBy(piece => piece.Name.LocalName == "otherwise").Reverse().ToList();
        if (pieces.Count > MostDepth)
            throw TooLarge(element);
        foreach (var piece in pieces)
        {
            value = (piece.Name.LocalName, piece.Elements().Select(part => Term(part, scope)).ToList()) switch
            {
                ("otherwise", [var last]) when piece == pieces[0] => last,
                ("piece", [var then, var condition]) => Call("if", condition, then, value),
                _ => Fail(piece, "A 'piecewise' holds pieces, each a value and a condition, and at most one 'otherwise'."),
            };
        }
        return value;
    }

    private Syntax Apply(XElement element, Func<string, Syntax?> scope)
    {
        if (element.Elements().FirstOrDefault() is not { } head)
            return Fail(element, "This 'apply' is empty.");
        var name = head.Name.LocalName == "csymbol" ? SymbolOf(head) : head.Name.LocalName;
        var qualifier = element.Elements().FirstOrDefault(part =>
            (name, part.Name.LocalName) is ("root", "degree") or ("log", "logbase") && part.Elements().Count() == 1);

        // A root's degree and a logarithm's base go last.
        Syntax[] operands = [.. head.ElementsAfterSelf().Where(part => part != qualifier).Concat(qualifier?.Elements() ?? [])
            .Select(part => Term(part, scope))];
        if (name is "root" or "log" && operands.Length != (qualifier is null ? 1 : 2))
            return Fail(head, $"'{name}' takes 1 argument.");
        return (name, operands) switch
        {
            ("ci", _) => CallOf(head, operands),
            ("delay", [_, _]) => Call(Delay, operands),
            ("rateOf", [Syntax.Name]) => Call(RateOf, operands),
            ("rateOf", _) => Fail(head, "'rateOf' takes one name."),
            _ => Operators.Apply(name, operands, document.At(head))
                ?? Fail(head, $"{Suggestion.Quote(name)} with {operands.Length} argument(s) is no part of SBML's mathematics."),
        };
    }

    private Syntax CallOf(XElement head, Syntax[] operands)
    {
        var id = head.Value.Trim();
        if (!functions.ContainsKey(id))
            return Fail(head, $"Unknown function {Suggestion.Quote(id)}.", Suggestion.For(id, functions.Keys));
        if (Formula(id) is not { } formula)
            return Fail(head, $"The function '{id}' has no body.");
        var arguments = Arguments(id);
        if (arguments.Count != operands.Length)
            return Fail(head, $"'{id}' takes {arguments.Count} argument(s), not {operands.Length}.");
        if (Body(id) is not null)
            return Call(names[id], operands);
        return Term(formula, name =>
        {
            var operand = operands.ElementAtOrDefault(arguments.IndexOf(name));
            terms += operand?.ToString().Length ?? 0;
            return operand;
        });
    }

    private InputException TooLarge(XElement element) => new(new InputError(document.At(element),
        $"This expression has more than {MostTerms} terms, nests more than {MostDepth} deep, "
        + "or uses a function that calls itself."));

    private Syntax Unknown(XElement element) => Fail(element,
        $"{Suggestion.Quote(element.Name.LocalName == "csymbol" ? SymbolOf(element) : element.Name.LocalName)} "
        + "is not a value in SBML's mathematics.");

    private Syntax Fail(XElement place, string cause, string? fix = null)
    {
        document.Refuse(place, cause, fix);
        return Number(1);
    }
}
