using System.Collections.Immutable;
using System.Runtime.CompilerServices;

namespace Sweep.Expressions;

/// <summary>Writes out what stands for many terms: elements of arrays, sums, products and a model's own functions.</summary>
internal sealed partial class Binder
{
    /// <summary>The most values of one range, and the most elements of one key.</summary>
    public const int MostIndices = 100_000;

    // Sums and functions can multiply a short text without limit. This many terms take a second or two.
    private const int MostTerms = 5_000_000;

    private readonly Dictionary<Syntax, Refusal> reported = new(ReferenceEqualityComparer.Instance);
    private Syntax.Call? outermostCall;

    /// <summary>The indices and a function's arguments that are in force. They hide every other name.</summary>
    public ImmutableDictionary<string, Expr> Locals { get; set; } = [];

    /// <summary>The terms bound so far. Formulas that share one count share the limit.</summary>
    public StrongBox<int> Terms { get; init; } = new();

    /// <summary>Binds an argument whose names mean something else, as they do inside a reduction.</summary>
    public Expr Bind(Syntax syntax, Scope other) =>
        new Binder(other, Report) { Locals = Locals, Terms = Terms }.Bind(syntax);

    /// <summary>Gives the indices of each element that a key stands for, while the key's own are in force.</summary>
    public void ForEachElement(Syntax.Element key, Action<long[]> action)
    {
        var count = 0;
        ForEach([.. key.Indices.OfType<Syntax.IndexRange>()], () =>
        {
            if (++count > MostIndices)
                throw new Refusal($"{Suggestion.Quote(key.ToString())} has more than {MostIndices} elements.");
            if (Indices(key.Indices.Select(index =>
                index is Syntax.IndexRange range ? new Syntax.Name(range.Offset, range.Index) : index)) is not { } indices)
                return;
            if (indices.Min() < 0)
                throw new Refusal($"{Glossary.Spelling(key.Array, indices)} has a negative index.", "Number from 0 or above.");
            action(indices);
        });
    }

    private long[]? Indices(IEnumerable<Syntax> indices)
    {
        long?[] values = [.. indices.Select(WholeNumber)];
        return values.Contains(null) ? null : Array.ConvertAll(values, value => value!.Value);
    }

    // Null where a fault has been reported.
    private long? WholeNumber(Syntax syntax)
    {
        var bound = Bind(syntax);
        if (!bound.IsConstant && bound.Contains(Unknown.Equals))
            return null;
        var value = PortableMath.Evaluate(bound.IsConstant ? bound : bound.Substitute(leaf => scope.Fixed?.Invoke(leaf)
            ?? throw new Refusal($"The index {Suggestion.Quote(syntax.ToString())} does not have one value.",
                "Make it of whole numbers, indices and parameters that are not swept.")));
        return double.IsInteger(value) && Math.Abs(value) <= int.MaxValue ? (long)value
            : throw new Refusal($"The index {Suggestion.Quote(syntax.ToString())} is {Syntax.Format(value)}{Where()}.",
                "It must be a whole number.");
    }

    // The last range runs fastest, and may use the indices before it. False where a fault has been reported.
    private bool ForEach(ReadOnlySpan<Syntax.IndexRange> ranges, Action action)
    {
        if (ranges.IsEmpty)
        {
            Spend();
            action();
            return true;
        }
        var (range, outer) = (ranges[0], Locals);
        if (WholeNumber(range.First) is not { } first || WholeNumber(range.Last) is not { } last)
            return false;
        if (last - first >= MostIndices)
            throw new Refusal($"The range {Suggestion.Quote(range.ToString())} has more than {MostIndices} values.");
        try
        {
            for (var index = first; index <= last; index++)
            {
                Locals = outer.SetItem(range.Index, index);
                if (!ForEach(ranges[1..], action))
                    return false;
            }
            return true;
        }
        finally
        {
            Locals = outer;
        }
    }

    private void Spend()
    {
        if (++Terms.Value > MostTerms || !RuntimeHelpers.TryEnsureSufficientExecutionStack())
            throw new Refusal("Written out, the expressions up to here are too long or too deep.") { EndsExpression = true };
    }

    // A term of a sum is at fault once, however many values its index takes. A function's body has no place in this text.
    private void Report(Syntax place, Refusal refusal)
    {
        if (outermostCall is { } call)
            (place, refusal) = (call, new($"In '{call.Function}': {refusal.Message}", refusal.Fix) { Missing = refusal.Missing });
        if (reported.TryAdd(place, refusal))
            report(place, refusal);
    }

    private string Where()
    {
        var indices = Locals.Where(local => local.Value.IsWhole).OrderBy(local => local.Key, StringComparer.Ordinal)
            .Select(local => $"{local.Key} = {Syntax.Format(local.Value.Value)}").ToList();
        return indices.Count == 0 ? "" : $" where {string.Join(" and ", indices)}";
    }

    private Expr Element(Syntax.Element element)
    {
        var (array, elements) = (element.Array, scope.Glossary.Arrays.GetValueOrDefault(element.Array));
        if (scope.Glossary.Faulty.Contains(array))
            return Unknown;
        if (elements is null && (Locals.ContainsKey(array) || scope.Names.Contains(array)))
            throw new Refusal($"'{array}' is a value here, not an array.", $"Write a product with '*', as in {array}*(...).");
        if (elements is null && (Operators.Find(array) is not null || scope.Glossary.Callable.Contains(array)))
            throw new Refusal($"'{array}' is a function, not an array.", $"Write {array}(...), with round brackets.");
        if (Indices(element.Indices) is not { } indices)
            return Unknown;
        var (name, typed) = (Glossary.ElementName(array, indices), Glossary.Spelling(array, indices));
        if (elements is not null && !elements.ContainsKey(name))
        {
            var (first, last) = scope.Glossary.Ends(array);
            throw new Refusal($"There is no {typed}{(typed == element.ToString() ? "" : $", which {element} is{Where()}")}.",
                $"The elements run from {first} to {last}.")
            { Missing = true };
        }
        if (element.When is { } when)
        {
            return scope.Call?.Invoke(new(element.Offset, name, [when]), this)
                ?? throw new Refusal($"'{typed}' is a value here, not a function.",
                    $"Write a product with '*', as in {typed}*(...).");
        }
        if (!known.TryGetValue(name, out var value))
        {
            known[name] = value = scope.Value(name) ?? throw new Refusal($"Unknown name {Suggestion.Quote(typed)}.",
                Suggestion.For(array, scope.Glossary.Arrays.Keys))
            { Missing = true };
        }
        return value;
    }

    private Expr? Gathered(Syntax.Call call)
    {
        var adds = call.Function.Equals("sum", StringComparison.OrdinalIgnoreCase);
        if (!adds && !call.Function.Equals("prod", StringComparison.OrdinalIgnoreCase))
            return null;
        Syntax.IndexRange[] ranges = [.. call.Arguments.SkipLast(1).OfType<Syntax.IndexRange>()];
        if (ranges.Length == 0 && scope.Names.Contains(call.Function))
            return null;
        if (ranges.Length == 0 || ranges.Length != call.Arguments.Count - 1)
            throw new Refusal($"'{call.Function}' takes a range and a term.", $"Write it as in {call.Function}(a = 1..n, N[a]).");
        List<Expr> terms = [];
        if (!ForEach(ranges, () => terms.Add(Bind(call.Arguments[^1]))))
            return Unknown;
        return adds ? Expr.Sum(terms) : Expr.Product(terms);
    }

    // In if(a > 1, N[a - 1], 0) the element that is not chosen need not exist.
    private Expr? Chosen(Syntax.Call call)
    {
        if (Locals.IsEmpty || call.Arguments.Count != 3 || Operators.Find(call.Function)?.Op != Op.If)
            return null;
        var condition = Bind(call.Arguments[0]);
        var settled = condition.Substitute(leaf =>
            scope.Glossary.Sizes.TryGetValue(leaf.Name, out var size) ? size : (Expr?)null);
        return settled.IsConstant ? Bind(call.Arguments[settled.IsZero ? 2 : 1])
            : Expr.If(condition, Bind(call.Arguments[1]), Bind(call.Arguments[2]));
    }

    private Expr Inlined(Syntax.Call call, UserFunction function)
    {
        var (parameters, body) = function;
        if (call.Arguments.Count != parameters.Length)
        {
            throw new Refusal(
                $"'{call.Function}' takes {parameters.Length} argument{(parameters.Length == 1 ? "" : "s")}, "
                    + $"not {call.Arguments.Count}.",
                $"It is defined as {call.Function}({string.Join(", ", parameters)}).");
        }
        var arguments = parameters.Zip(call.Arguments, (name, argument) => KeyValuePair.Create(name, Bind(argument))).ToList();
        if (body is null)
            return Unknown;
        var (locals, outer) = (Locals, outermostCall);
        (Locals, outermostCall) = ([.. arguments], outer ?? call);
        try
        {
            return Bind(body);
        }
        finally
        {
            (Locals, outermostCall) = (locals, outer);
        }
    }
}
