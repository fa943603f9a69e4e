using System.Collections.Immutable;

namespace Sweep.Expressions;

/// <summary>A parsed expression that knows where each of its characters stands in a file.</summary>
internal sealed class Formula(Syntax syntax, Func<int, SourcePosition> locate)
{
    private static readonly Scope Constants = new(name => name is "pi" or "π" || Operators.Find(name) is not null ? null
        : throw new Refusal($"Expected a number but found the name {Suggestion.Quote(name)}.",
            "Only numbers and constant expressions, such as 8/3, can stand here."), []);

    public Syntax Syntax => syntax;
    public SourcePosition Position => locate(0);

    /// <summary>Null, with the fault reported, where the text does not parse.</summary>
    public static Formula? Parse(string text, Func<int, SourcePosition> locate, Faults faults)
    {
        try
        {
            var syntax = ExpressionParser.ReadSyntax(text);
            if (syntax is not (Syntax.Number or Syntax.Prefix { Operand: Syntax.Number }))
                faults.Meter(text, locate(0));
            return new(syntax, locate);
        }
        catch (Refusal refusal)
        {
            faults.Add(locate(refusal.Offset), refusal.Message, refusal.Fix);
            return null;
        }
    }

    /// <summary>Null, with the faults reported, where a name or a call is wrong.</summary>
    public Expr? Bind(Scope scope, Faults faults) => Bind(scope, faults, out _);

    /// <summary><paramref name="missing"/> tells whether every fault is a name that the scope lacks.</summary>
    public Expr? Bind(Scope scope, Faults faults, out bool missing) =>
        With(scope, faults, binder => binder.Bind(syntax), out missing);

    /// <summary>Its value where some indices or arguments have the given values.</summary>
    public Expr? Bind(Scope scope, Faults faults, ImmutableDictionary<string, Expr> locals) => With(scope, faults, binder =>
    {
        binder.Locals = locals;
        return binder.Bind(syntax);
    }, out _);

    /// <summary>What some work with a binder gives, or null where it reported a fault in this formula.</summary>
    public T? With<T>(Scope scope, Faults faults, Func<Binder, T?> work, out bool missing) where T : class
    {
        var (failed, onlyMissing, value) = (false, true, (T?)null);
        void Report(Syntax place, Refusal refusal)
        {
            (failed, onlyMissing) = (true, onlyMissing && refusal.Missing);
            faults.Add(locate(place.Offset), refusal.Message, refusal.Fix);
        }
        try
        {
            value = work(new(scope, Report) { Terms = faults.Terms });
        }
        catch (Refusal refusal)
        {
            Report(syntax, refusal);
            if (refusal.EndsExpression)
                faults.ThrowIfAny();
        }
        missing = failed && onlyMissing;
        return failed ? null : value;
    }

    /// <summary>The value of a constant expression, the same on every platform.</summary>
    public double? Number(Faults faults)
    {
        if (syntax is Syntax.Number number)
            return number.Value;
        if (Bind(Constants, faults) is not { } constant)
            return null;
        var value = PortableMath.Evaluate(constant);
        if (double.IsFinite(value))
            return value + 0.0;
        faults.Add(Position, $"{Suggestion.Quote(ToString())} is not a finite number.");
        return null;
    }

    public override string ToString() => syntax.ToString();
}
