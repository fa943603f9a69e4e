using Sweep.Expressions;

namespace Sweep.Models.Importing.Xpp;

/// <summary>
/// Rolls up what was written out. XPP's arrays are changes to the text, with no meaning of their own, so they are translated
/// element by element. Formulas that then differ only by numbers that follow the index become one again.
/// </summary>
internal static class XppArrays
{
    // Any two numbers lie on a line, so two elements are no sign of a pattern.
    private const int ShortestRun = 3;

    /// <summary>One formula for all the terms, as the index counts up from <paramref name="first"/>, or null.</summary>
    public static Syntax? Roll(IReadOnlyList<Syntax> terms, long first, string index)
    {
        if (terms.Count < ShortestRun)
            return null;
        if (terms.All(term => term.Literal() is not null))
            return Line([.. terms.Select(term => term.Literal()!.Value)], first, index);
        var (shape, parts) = (Shape(terms[0]), terms.Select(Parts).ToList());
        if (terms.Any(term => Shape(term) != shape) || (terms[0] as Syntax.IndexRange)?.Index == index)
            return null;
        var rolled = new List<Syntax>();
        foreach (var place in Enumerable.Range(0, parts[0].Count))
        {
            if (Roll([.. parts.Select(part => part[place])], first, index) is not { } part)
                return null;
            rolled.Add(part);
        }

        return terms[0] switch
        {
            Syntax.Call call => call with { Arguments = rolled },
            Syntax.Chain chain => chain with { Operands = rolled },
            Syntax.Prefix prefix => prefix with { Operand = rolled[0] },
            Syntax.Element element => element with { Indices = [rolled[0]], When = rolled.ElementAtOrDefault(1) },
            Syntax.IndexRange range => range with { First = rolled[0], Last = rolled[1] },
            var leaf => leaf,
        };
    }

    /// <summary>Entries whose keys and values are syntax, with each run of elements from one line under one key.</summary>
    public static IEnumerable<ImportedEntry> Gather(IEnumerable<XppEntry> entries, string index)
    {
        foreach (var run in Runs(entries))
        {
            var (key, _, position, comment) = run[0];
            if (key is Syntax.Element element
                && Roll([.. run.Select(entry => entry.Value)], IndexOf(run[0]), index) is { } rolled)
            {
                var range = new Syntax.IndexRange(0, index, element.Indices[0], Compose.Number(IndexOf(run[^1])));
                yield return new($"{element with { Indices = [range] }}", rolled, position, comment);
                continue;
            }

            foreach (var entry in run)
                yield return new($"{entry.Key}", entry.Value, entry.Position, entry.Comment);
        }
    }

    public static IReadOnlyList<Syntax> Parts(Syntax syntax) => syntax switch
    {
        Syntax.Call call => call.Arguments,
        Syntax.Chain chain => chain.Operands,
        Syntax.Prefix prefix => [prefix.Operand],
        Syntax.Element element => [.. element.Parts],
        Syntax.IndexRange range => [range.First, range.Last],
        _ => [],
    };

    private static long IndexOf(XppEntry entry) => (long)((Syntax.Element)entry.Key).Indices[0].Literal()!.Value;

    private static List<List<XppEntry>> Runs(IEnumerable<XppEntry> entries)
    {
        var runs = new List<List<XppEntry>>();
        var open = new Dictionary<(string, SourcePosition), List<XppEntry>>();
        foreach (var entry in entries)
        {
            var array = (entry.Key as Syntax.Element)?.Array;
            if (array is not null && open.TryGetValue((array, entry.Position), out var run)
                && IndexOf(entry) == IndexOf(run[^1]) + 1)
            {
                run.Add(entry);
                continue;
            }

            runs.Add([entry]);
            if (array is not null)
                open[(array, entry.Position)] = runs[^1];
        }

        return runs;
    }

    private static string Shape(Syntax syntax) => syntax switch
    {
        Syntax.Call call => $"{call.Function}({call.Arguments.Count})",
        Syntax.Chain chain => $"({string.Join(' ', chain.Operators)})",
        Syntax.Prefix prefix => $"{prefix.Precedence} ",
        Syntax.Element element => $"{element.Array}[{element.When is null}]",
        Syntax.IndexRange range => $"{range.Index} =",
        _ => syntax.ToString(),
    };

    // Whole numbers only, so that the formula gives the same bits.
    private static Syntax? Line(double[] values, long first, string index)
    {
        var slope = values[1] - values[0];
        var intercept = values[0] - slope * first;
        if (values.Index().Any(value => value.Item != intercept + slope * (first + value.Index))
            || (slope != 0 && !Array.TrueForAll(values, value => double.IsInteger(value) && Math.Abs(value) <= int.MaxValue)))
            return null;
        return slope == 0 ? Compose.Number(values[0])
            : Compose.Infix(Compose.Infix(Compose.Number(slope), "*", Compose.Name(index)), "+", Compose.Number(intercept));
    }
}

/// <summary>An entry of the translation whose key may be an element of an array.</summary>
internal sealed record XppEntry(Syntax Key, Syntax Value, SourcePosition Position, string? Comment = null);
