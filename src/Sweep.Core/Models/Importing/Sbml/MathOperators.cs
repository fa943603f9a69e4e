using Sweep.Expressions;
using static Sweep.Models.Importing.Compose;

namespace Sweep.Models.Importing.Sbml;

/// <summary>MathML's operators in Sweep's terms. Those that Sweep lacks become functions of the model.</summary>
internal sealed class MathOperators(ImportedNames names)
{
    private static readonly Dictionary<string, string> Comparisons =
        new() { ["eq"] = "==", ["lt"] = "<", ["leq"] = "<=", ["gt"] = ">", ["geq"] = ">=" };

    private static readonly Dictionary<string, string> Reciprocals =
        new() { ["sec"] = "cos", ["csc"] = "sin", ["cot"] = "tan", ["sech"] = "cosh", ["csch"] = "sinh", ["coth"] = "tanh" };

    private static readonly Dictionary<string, (string Arguments, string Body)> Lacking = new()
    {
        // 171! overflows.
        ["factorial"] = ("n", "if(n < 0 or n > floor(n), 0/0, prod(k = 2..171, if(k <= n, k, 1)))"),
        ["quotient"] = ("a, b", "if(a/b < 0, ceil(a/b), floor(a/b))"),
        ["rem"] = ("a, b", "sign(a)*mod(abs(a), abs(b))"),
    };

    private readonly Dictionary<string, string> supplied = [];

    /// <summary>The functions that stand in for operators.</summary>
    public List<ImportedEntry> Functions { get; } = [];

    /// <summary>The model's functions that give a condition.</summary>
    public HashSet<string> Predicates { get; } = [];

    public bool IsCondition(Syntax syntax) => syntax.Precedence <= Precedence.Comparison
        || syntax is Syntax.Name { Text: "true" or "false" }
        || (syntax is Syntax.Call call && Predicates.Contains(call.Function));

    /// <summary>SBML takes any number but 0 for true.</summary>
    public Syntax Condition(Syntax syntax) => IsCondition(syntax) ? syntax : Infix(Call("abs", syntax), ">", Number(0));

    /// <summary>Null if there is no such operator with so many operands.</summary>
    public Syntax? Apply(string name, Syntax[] x, SourcePosition position) => (name, x) switch
    {
        ("plus", _) => Fold(x, "+", Number(0)),
        ("times", _) => Fold(x, "*", Number(1)),
        ("minus", [var a]) => Negate(a),
        ("minus", [var a, var b]) => Infix(a, "-", b),
        ("divide", [var a, var b]) => Infix(a, "/", b),
        ("power", [var a, var b]) => Infix(a, "^", b),
        ("root", [var a]) => Call("sqrt", a),
        ("root", [var a, var degree]) => degree.Literal() == 2 ? Call("sqrt", a) : Infix(a, "^", Reciprocal(degree)),
        ("log", [var a]) => Call("log10", a),
        ("log", [var a, var radix]) => radix.Literal() is 2 or 10 ? Call($"log{radix}", a)
            : Infix(Call("ln", a), "/", Call("ln", radix)),
        ("ceiling", [_]) => Call("ceil", x),
        ("min" or "max", [var a]) => a,
        ("min" or "max", [_, _, ..]) => Call(name, x),
        ("factorial", [_]) or ("quotient" or "rem", [_, _]) => Call(Supply(name, position), x),
        ("not", [var a]) => Not(Condition(a)),
        ("and", _) => Fold(x.Select(Condition), "and", Name("true")),
        ("or", _) => Fold(x.Select(Condition), "or", Name("false")),
        ("xor", _) => Fold(x.Select(Condition), "!=", Name("false")),
        ("implies", [var a, var b]) => Infix(Not(Condition(a)), "or", Condition(b)),
        ("neq", [var a, var b]) => Infix(a, "!=", b),
        (_, [_, _, ..]) when Comparisons.TryGetValue(name, out var symbol) =>
            new Syntax.Chain(Precedence.Comparison, x, [.. x.Skip(1).Select(_ => symbol)]),
        (_, [var a]) => Elementary(name, a),
        _ => null,
    };

    private static Syntax Fold(IEnumerable<Syntax> operands, string symbol, Syntax empty) =>
        operands.DefaultIfEmpty(empty).Aggregate((a, b) => Infix(a, symbol, b));

    private static Syntax Reciprocal(Syntax a) => Infix(Number(1), "/", a);

    private static Syntax? Elementary(string name, Syntax a) => name switch
    {
        "abs" or "exp" or "ln" or "floor" => Call(name, a),
        _ when Reciprocals.ContainsValue(name) => Call(name, a),
        _ when Reciprocals.TryGetValue(name, out var plain) => Reciprocal(Call(plain, a)),
        ['a', 'r', 'c', .. var rest] when Reciprocals.ContainsValue(rest) => Call("a" + rest, a),
        ['a', 'r', 'c', .. var rest] when Reciprocals.TryGetValue(rest, out var plain) => Call("a" + plain, Reciprocal(a)),
        _ => null,
    };

    private string Supply(string name, SourcePosition position)
    {
        if (!supplied.TryGetValue(name, out var own))
        {
            supplied[name] = own = names.Fresh(name);
            Functions.Add(new($"{own}({Lacking[name].Arguments})", Lacking[name].Body, position));
        }
        return own;
    }
}
