namespace Sweep.Expressions;

/// <summary>Turns syntax into an expression graph. It reports each fault and carries on, so that all are found.</summary>
internal sealed partial class Binder(Scope scope, Action<Syntax, Refusal> report)
{
    /// <summary>Stands for a part that was refused.</summary>
    public static readonly Expr Unknown = Expr.Symbol("?");

    // A scope may walk a whole definition to answer.
    private readonly Dictionary<string, Expr> known = [];

    public Expr Bind(Syntax syntax)
    {
        try
        {
            Spend();
            return syntax switch
            {
                Syntax.Number number => number.Value,
                Syntax.Name name when Locals.TryGetValue(name.Text, out var local) => local,
                Syntax.Element element => Element(element),
                Syntax.IndexRange => throw new Refusal("A range can stand only in a key, or first in 'sum' or 'prod'.",
                    "Write it as in sum(a = 1..n, N[a])."),
                Syntax.Name name => known.GetValueOrDefault(name.Text) ?? (known[name.Text] = Value(name.Text)),
                Syntax.Call call => Call(call),
                Syntax.Prefix prefix =>
                    Expr.Apply(prefix.Precedence == Precedence.Not ? Op.Not : Op.Negate, Bind(prefix.Operand)),
                Syntax.Chain { Operands: [Syntax.Name name, Syntax.Label label], Operators: ["==" or "!="] } test =>
                    Label(name, label, test.Operators[0]),
                Syntax.Chain { Operands: [Syntax.Label label, Syntax.Name name], Operators: ["==" or "!="] } test =>
                    Label(name, label, test.Operators[0]),
                Syntax.Chain chain => Chain(chain),
                _ => throw new Refusal("Text in quotes is not a number.",
                    "It can only be compared, as in attractor == \"cycle\"."),
            };
        }
        catch (Refusal refusal) when (!refusal.EndsExpression)
        {
            Report(syntax, refusal);
            return Unknown;
        }
    }

    private Expr Value(string name) => scope.Value(name) ?? name.ToLowerInvariant() switch
    {
        "t" when name == "t" && scope.HasTime => Expr.Time,
        "pi" or "π" => Math.PI,
        "true" => Expr.One,
        "false" => Expr.Zero,
        _ => throw new Refusal($"Unknown name {Suggestion.Quote(name)}.", FixFor(name)) { Missing = true },
    };

    private string? FixFor(string name)
    {
        if (scope.Glossary.Arrays.ContainsKey(name))
            return $"It is an array: write an element such as {scope.Glossary.Ends(name).First}, or a sum(i = 1..n, ...).";
        if (Operators.Find(name) is not null || scope.Glossary.Callable.Contains(name))
            return $"It is a function: write {name}(...).";
        if (name == "t")
            return "Time can appear only in a model's equations and definitions.";
        if (name == "e")
            return "Write exp(x) for a power of Euler's number, or declare e as a parameter.";
        var names = scope.Names.ToHashSet();
        for (var cut = 1; cut < Math.Min(name.Length, Names.MostLetters); cut++)
        {
            if (names.Contains(name[..cut]) && names.Contains(name[cut..]))
                return $"Did you mean '{name[..cut]}*{name[cut..]}'?";
        }
        return Suggestion.For(name, scope.Names);
    }

    private Expr Label(Syntax.Name column, Syntax.Label label, string comparison)
    {
        var equal = scope.Label?.Invoke(column.Text, label.Text);
        if (equal is null)
        {
            Value(column.Text);
            throw new Refusal($"'{column.Text}' is a number, and cannot be compared with text.", "Remove the quotes.");
        }
        return comparison == "==" ? equal : Expr.Apply(Op.Not, equal);
    }

    private Expr Call(Syntax.Call call)
    {
        if (scope.Glossary.Functions.TryGetValue(call.Function, out var defined))
            return Inlined(call, defined);
        if (scope.Glossary.Series.TryGetValue(call.Function, out var series))
        {
            return call.Arguments is [var argument] ? series(Bind(argument)) : throw new Refusal(
                $"The series '{call.Function}' takes 1 argument, not {call.Arguments.Count}.",
                $"Write it as in {call.Function}(t).");
        }
        if ((Gathered(call) ?? Chosen(call) ?? scope.Call?.Invoke(call, this)) is { } special)
            return special;
        var (name, count) = (call.Function, call.Arguments.Count);
        var function = Operators.Find(name);
        // With several arguments the call cannot be a product, so a user's 'max' need not hide the function.
        if (count == 1 && (scope.Names.Contains(name) || (function is null && name is "pi" or "π" or "t")))
        {
            throw new Refusal($"'{name}' is a value here, not a function.",
                function is null ? $"Write a product with '*', as in {name}*(...)." : "Rename it to use the function.");
        }
        if (function is null)
        {
            throw new Refusal($"Unknown function {Suggestion.Quote(name)}.",
                Suggestion.For(name, [.. scope.Glossary.Callable, .. Operators.FunctionNames]));
        }
        if (name == "LOG")
            throw new Refusal("'LOG' is ambiguous: in a spreadsheet its base is 10.", "Write ln or log10.");
        if (count < function.Arity || (count > function.Arity && !function.Variadic))
        {
            var wanted = function.Variadic ? "2 or more arguments" : function.Arity == 1 ? "1 argument"
                : $"{function.Arity} arguments";
            throw new Refusal($"'{name}' takes {wanted}, not {count}.",
                function.Op == Op.If ? "Write if(condition, then, otherwise)."
                    : count > function.Arity ? "Write decimals with a point." : null);
        }
        var arguments = call.Arguments.Select(Bind).ToArray();
        return function.Variadic ? arguments.Aggregate((a, b) => Expr.Apply(function.Op, a, b))
            : Expr.Apply(function.Op, arguments);
    }

    private Expr Chain(Syntax.Chain chain)
    {
        var left = Bind(chain.Operands[0]);
        Expr? all = null;
        for (var i = 0; i < chain.Operators.Count; i++)
        {
            var right = Bind(chain.Operands[i + 1]);
            var result = Apply(chain.Operators[i], left, right);
            // 0 < a < b is (0 < a) and (a < b).
            var compares = chain.Precedence == Precedence.Comparison;
            all = compares && all is not null ? Expr.Apply(Op.And, all, result) : result;
            left = compares ? right : result;
        }
        return all!;
    }

    private static Expr Apply(string symbol, Expr a, Expr b) => symbol switch
    {
        "+" => a + b,
        "-" => a - b,
        "*" => a * b,
        "/" => a / b,
        "^" => Expr.Apply(Op.Pow, a, b),
        "<" => Expr.Apply(Op.Less, a, b),
        "<=" => Expr.Apply(Op.LessOrEqual, a, b),
        ">" => Expr.Apply(Op.Less, b, a),
        ">=" => Expr.Apply(Op.LessOrEqual, b, a),
        "==" => Expr.Apply(Op.Equal, a, b),
        "!=" => Expr.Apply(Op.Not, Expr.Apply(Op.Equal, a, b)),
        "and" => Expr.Apply(Op.And, a, b),
        _ => Expr.Apply(Op.Or, a, b),
    };
}
