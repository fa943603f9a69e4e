namespace Sweep.Expressions;

/// <summary>
/// What names mean in an expression. Each callback gives null for a name that it does not know, and may throw a
/// <see cref="Refusal"/> for one that cannot be used here.
/// </summary>
/// <param name="Value">The value of a name. It hides a built-in one.</param>
/// <param name="Names">The names to suggest for an unknown one.</param>
internal sealed record Scope(Func<string, Expr?> Value, IEnumerable<string> Names)
{
    /// <summary>The condition <c>column == "label"</c>, given the column and the label.</summary>
    public Func<string, string, Expr?>? Label { get; init; }

    /// <summary>A call that is not built in, given a way to evaluate its arguments.</summary>
    public Func<Syntax.Call, Binder, Expr?>? Call { get; init; }

    /// <summary>The model's arrays and functions.</summary>
    public Glossary Glossary { get; init; } = new();

    /// <summary>The number that a leaf has at every point, by which it may serve in an index.</summary>
    public Func<Expr, double?>? Fixed { get; init; }

    /// <summary>Whether <c>t</c> is time.</summary>
    public bool HasTime { get; init; }

    /// <summary>Each of these names is the symbol of that name.</summary>
    public static Scope Of(params IReadOnlyList<string> names) =>
        new(name => names.Contains(name) ? Expr.Symbol(name) : null, names);
}
