using System.Collections.Immutable;
using Sweep.Expressions;

namespace Sweep.Models;

/// <summary>A value of a list, or of a list of lists, with its place in each, counted from 1.</summary>
internal sealed record ListItem(long[] Place, Formula? Formula);

/// <summary>A name and its formula, as a file gives them. The formula is null where it did not parse.</summary>
internal sealed record NamedFormula(string Name, SourcePosition Position, Formula? Formula)
{
    /// <summary>The key parsed, where it is more than a name: <c>N[a = 1..n]</c>, or a function's <c>f(u)</c>.</summary>
    public Formula? Key { get; init; }

    /// <summary>The values, where a list stands in place of one formula.</summary>
    public IReadOnlyList<ListItem>? Items { get; init; }

    /// <summary>For an element that a key or a list was expanded to, its array and indices.</summary>
    public (string Array, long[] Indices)? Element { get; init; }

    /// <summary>The indices that are in force in the key and the formula.</summary>
    public ImmutableDictionary<string, Expr> Locals { get; init; } = [];

    /// <summary>The name as an expression would have it.</summary>
    public string Typed => Element is var (array, indices) ? Glossary.Spelling(array, indices) : Name;

    /// <summary>The value for a model's canonical form.</summary>
    public object? Text => Items is null ? Formula : Nested(Items, 0);

    private static List<object> Nested(IEnumerable<ListItem> items, int depth) =>
    [
        .. items.GroupBy(item => item.Place[depth]).Select(row =>
            row.First().Place.Length > depth + 1 ? Nested(row, depth + 1) : row.First().Formula ?? (object)"0"),
    ];
}
