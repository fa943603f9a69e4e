using System.Collections.Immutable;
using System.Runtime.CompilerServices;
using Sweep.Expressions;

namespace Sweep.Models.Importing.Xpp;

/// <summary>A formula in Sweep's terms, with all the names that it depends on, directly or not.</summary>
internal sealed record XppFormula(Syntax Syntax, HashSet<XppSymbol> Uses)
{
    public bool UsesTime { get; init; }

    /// <summary>Whether translating it called for a random draw.</summary>
    public bool HasDraws { get; init; }

    public bool Has(XppRole role) => Uses.Any(symbol => symbol.Role == role);
}

/// <summary>Translates a file's formulas. White noise stays in them as a label, for <see cref="XppNoise"/> to take out.</summary>
internal sealed class XppFormulas(XppFile file, XppNames names, double startTime, Action<SourcePosition, Refusal> report)
{
    // Sums and functions that are written out can multiply a short text without limit.
    private const int MostTerms = 1_000_000, MostDependencies = 10_000_000, MostDepth = 400;

    private static readonly ImmutableDictionary<string, Syntax> None =
        ImmutableDictionary.Create<string, Syntax>(StringComparer.OrdinalIgnoreCase);

    private readonly Dictionary<XppSymbol, XppFormula?> translated = [];
    private readonly List<XppSymbol> state = [.. file[XppRole.Variable], .. file[XppRole.Fixed]];
    private readonly List<XppSymbol> constants =
        [.. file.Symbols.Values.Where(item => item.IsConstant || item.Role == XppRole.Wiener)];
    private int terms, dependencies;

    /// <summary>One for each <c>ran</c> and <c>normal</c>.</summary>
    public List<XppEntry> Draws { get; } = [];

    /// <summary>The variables whose past is used.</summary>
    public HashSet<XppSymbol> Delayed { get; } = [];

    /// <summary>The formula of a variable, a quantity or a function.</summary>
    public XppFormula Of(XppSymbol symbol)
    {
        if (translated.TryGetValue(symbol, out var known))
            return known ?? throw new Refusal($"'{symbol.Name}' is defined in terms of itself.");
        translated[symbol] = null;
        try
        {
            var arguments = symbol.Arguments.Select(name => KeyValuePair.Create(name, Compose.Name(names.Argument(name))));
            var context = new Context(symbol.Position, None.SetItems(arguments), None)
            {
                InFunction = symbol.Role == XppRole.Function,
            };
            return translated[symbol] = Translate(symbol.Text, context);
        }
        catch (Refusal refusal)
        {
            // It is reported once, at its own line, and not by each formula that uses it.
            translated[symbol] = new(Compose.Number(0), []);
            report(symbol.Position, refusal);
            return translated[symbol]!;
        }
    }

    /// <param name="text">The formula.</param>
    /// <param name="position">Its line.</param>
    /// <param name="changed">The new values of variables that an event has already set.</param>
    public XppFormula Of(string text, SourcePosition position, IEnumerable<KeyValuePair<string, Syntax>>? changed = null) =>
        Translate(text, new(position, None, None.SetItems(changed ?? [])));

    /// <summary>Whether it has white noise, and so has no value of its own in Sweep.</summary>
    public bool IsNoisy(XppFormula formula) => !file.IsMap && formula.Has(XppRole.Wiener);

    private static Syntax Apply(Syntax name, params Syntax[] arguments) =>
        name is Syntax.Element element ? element with { When = arguments[0] } : Compose.Call($"{name}", arguments);

    private XppFormula Translate(string text, Context context)
    {
        var drawn = Draws.Count;
        var syntax = Translate(XppParser.Parse(text), context);
        return new(syntax, context.Uses) { UsesTime = context.UsesTime.Value, HasDraws = Draws.Count > drawn };
    }

    private Syntax Translate(Syntax syntax, Context context)
    {
        Spend();
        return syntax switch
        {
            Syntax.Name name => Value(name.Text, context),
            Syntax.Prefix prefix => prefix with { Operand = Translate(prefix.Operand, context) },
            Syntax.Chain chain => chain with { Operands = Translate(chain.Operands, context) },
            Syntax.Call call => call.Function.ToLowerInvariant() switch
            {
                "if" => call with { Arguments = Translate(call.Arguments, context) },
                "sum" => Sum(call.Arguments, context),
                "shift" => Shift(call.Arguments, context),
                "delay" => Delay(call.Arguments, context),
                _ => Call(call.Function, Translate(call.Arguments, context), context),
            },
            _ => syntax,
        };
    }

    private Syntax[] Translate(IReadOnlyList<Syntax> parts, Context context) =>
        [.. parts.Select(part => Translate(part, context))];

    private void Spend(int depth = 0)
    {
        if (++terms > MostTerms || dependencies > MostDependencies || depth > MostDepth
            || !RuntimeHelpers.TryEnsureSufficientExecutionStack())
            throw new Refusal("Written out, the formulas up to here are too long or too deep.") { EndsExpression = true };
    }

    // A formula that is put in a name's place counts again each time.
    private Syntax Copy(Syntax syntax, int depth = 0)
    {
        Spend(depth);
        foreach (var part in XppArrays.Parts(syntax))
            Copy(part, depth + 1);
        return syntax;
    }

    private Syntax Value(string name, Context context)
    {
        if (context.Locals.TryGetValue(name, out var local))
            return Copy(local);
        if (name.Equals("pi", StringComparison.OrdinalIgnoreCase))
            return Compose.Name("pi");
        if (!XppNames.IsTime(name))
            return Value(Find(name), context);
        context.UsesTime.Value = true;
        return Compose.Infix(Compose.Name("t"), "+", Compose.Number(startTime));
    }

    private Syntax Value(XppSymbol symbol, Context context)
    {
        if (symbol.Role is XppRole.Function or XppRole.Table)
            throw new Refusal($"'{symbol.Name}' is a function, and needs its arguments.");
        var formula = Use(symbol, context);
        return context.Changed.TryGetValue(symbol.Name, out var changed) ? Copy(changed)
            : symbol.Role == XppRole.Wiener && !file.IsMap ? new Syntax.Label(0, symbol.Name)
            : formula is not null && IsNoisy(formula) ? Copy(formula.Syntax)
            : names[symbol];
    }

    private XppSymbol Find(string name) => file.Symbols.GetValueOrDefault(name)
        ?? throw new Refusal($"Unknown name {Suggestion.Quote(name)}.",
            file.Auxiliaries.Exists(aux => aux.Name.Equals(name, StringComparison.OrdinalIgnoreCase))
                ? "XPP lets no formula use an 'aux'."
                : Suggestion.Nearest(name, file.Symbols.Keys) is { } near ? $"Did you mean '{near}'?" : null);

    private XppFormula? Use(XppSymbol symbol, Context context)
    {
        context.Uses.Add(symbol);
        if (symbol.Role is not (XppRole.Fixed or XppRole.Derived or XppRole.Function))
            return null;
        var formula = Of(symbol);
        dependencies += formula.Uses.Count;
        context.Uses.UnionWith(formula.Uses);
        context.UsesTime.Value |= formula.UsesTime;
        return formula;
    }

    private Syntax Call(string name, Syntax[] arguments, Context context)
    {
        if (!file.Symbols.TryGetValue(name, out var symbol))
            return XppFunctions.Translate(name, arguments, distribution => Draw(name, distribution, context));
        if (symbol.Role is not (XppRole.Function or XppRole.Table))
            throw new Refusal($"'{name}' is a value, not a function.", $"Write a product as {name}*(...).");
        XppFunctions.CheckCount(name, Math.Max(symbol.Arguments.Length, 1), arguments.Length);

        // It is written out where it must see an event's earlier changes, or where noise must be found in it.
        var body = Use(symbol, context);
        var inline = body is not null && (IsNoisy(body) || body.Uses.Any(used => context.Changed.ContainsKey(used.Name)));
        if (!inline)
            return Apply(names[symbol], arguments);
        var locals = None.SetItems(symbol.Arguments.Zip(arguments, KeyValuePair.Create));
        return Copy(Translate(XppParser.Parse(symbol.Text), context with { Locals = locals }));
    }

    private Syntax Draw(string function, Syntax distribution, Context context)
    {
        if (!file.IsMap)
            throw new Refusal($"Sweep can import '{function}' only in a map.", "For white noise, declare a 'wiener'.");
        if (context.InFunction)
            throw new Refusal($"Sweep cannot import '{function}' inside a function.", "Pass the draw as an argument.");
        Draws.Add(new(Compose.Name(names.Fresh($"draw{Draws.Count + 1}")), distribution, context.Position));
        return Draws[^1].Key;
    }

    private Syntax Delay(IReadOnlyList<Syntax> arguments, Context context)
    {
        XppFunctions.CheckCount("delay", 2, arguments.Count);
        var variable = Named("delay", arguments[0], context);
        if (variable.Role != XppRole.Variable)
            throw new Refusal($"'{variable.Name}' is not a variable, so 'delay' has no past of it.");
        if (file.IsMap)
            throw new Refusal("Sweep cannot import 'delay' in a map.", "Add a variable that holds the earlier value.");
        if (file.Option("delay") is not { } longest || XppReader.Leading(longest.Value).Value <= 0)
            throw new Refusal("XPP ignores 'delay' until the longest delay is given.", "Add a line such as @ delay=10.");
        if (context.Locals.ContainsKey("t"))
            throw new Refusal("Sweep cannot import 'delay' in a function with an argument 't'.", "Rename the argument.");
        Delayed.Add(variable);
        context.Uses.Add(variable);
        return Apply(names[variable], XppParser.Join(Compose.Name("t"), "-", Translate(arguments[1], context)));
    }

    // XPP stores the variables and then the fixed quantities in one array, and the constants in another.
    private Syntax Shift(IReadOnlyList<Syntax> arguments, Context context)
    {
        XppFunctions.CheckCount("shift", 2, arguments.Count);
        var origin = Named("shift", arguments[0], context);
        var storage = origin.IsConstant ? constants : state;
        var place = storage.IndexOf(origin) is >= 0 and var start
            ? start + Whole(arguments[1], "offset of 'shift'", context) : -1;
        if (place < 0 || place >= storage.Count || context.Locals.ContainsKey(storage[(int)place].Name))
            throw new Refusal($"This 'shift' from '{origin.Name}' leads to no variable or parameter that it can use.");
        return Value(storage[(int)place], context);
    }

    private XppSymbol Named(string function, Syntax argument, Context context) =>
        argument is Syntax.Name { Text: var name } && !context.Locals.ContainsKey(name) ? Find(name)
            : throw new Refusal($"The first argument of '{function}' must be a variable's own name.");

    private Syntax Sum(IReadOnlyList<Syntax> arguments, Context context)
    {
        if (context.Locals.ContainsKey(XppParser.Counter))
            throw new Refusal("XPP cannot have one 'sum' inside another.");
        var (first, last) = (Whole(arguments[0], "limit of 'sum'", context), Whole(arguments[1], "limit of 'sum'", context));
        var summands = new List<Syntax>();
        for (var i = first; i <= last; i++)
        {
            var locals = context.Locals.SetItem(XppParser.Counter, Compose.Number(i));
            summands.Add(Translate(arguments[2], context with { Locals = locals }));
        }

        if (!context.Uses.Any(symbol => symbol.Role == XppRole.Wiener)
            && XppArrays.Roll(summands, first, names.Counter) is { } term)
        {
            var range = new Syntax.IndexRange(0, names.Counter, Compose.Number(first), Compose.Number(last));
            return Compose.Call("sum", range, term);
        }

        return summands.Count < 2 ? summands.FirstOrDefault(Compose.Number(0))
            : new Syntax.Chain(Precedence.Sum, summands, [.. summands.Skip(1).Select(_ => "+")]);
    }

    // XPP drops the fraction.
    private long Whole(Syntax syntax, string what, Context context)
    {
        var numbers = syntax.Mentions().Select(file.Symbols.GetValueOrDefault).Where(symbol => symbol?.Role == XppRole.Number)
            .Select(number => KeyValuePair.Create(number!.Name, Compose.Number(XppReader.Leading(number.Text).Value)));
        var written = Translate(syntax, context with { Changed = context.Changed.SetItems(numbers) });
        var bound = new Binder(Scope.Of(), (_, _) => { }).Bind(written);
        var value = bound.Contains(Binder.Unknown.Equals) ? double.NaN : PortableMath.Evaluate(bound);
        return Math.Abs(value) <= int.MaxValue ? (long)value
            : throw new Refusal($"The {what}, {Suggestion.Quote($"{syntax}")}, is not a fixed number.",
                "Make it of numerals, i' and names that 'number' declares.");
    }

    /// <param name="Position">The formula's line.</param>
    /// <param name="Locals">A function's arguments, and a sum's index.</param>
    /// <param name="Changed">Values that take the place of names, inside functions too.</param>
    private sealed record Context(
        SourcePosition Position, ImmutableDictionary<string, Syntax> Locals, ImmutableDictionary<string, Syntax> Changed)
    {
        public HashSet<XppSymbol> Uses { get; } = [];
        public StrongBox<bool> UsesTime { get; } = new();
        public bool InFunction { get; init; }
    }
}
