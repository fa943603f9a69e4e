using Sweep.Expressions;
using Sweep.Yaml;

namespace Sweep.Models.Importing.Xpp;

/// <summary>Translates <c>global</c>.</summary>
internal sealed partial class XppImporter
{
    private readonly HashSet<XppSymbol> usedByEvents = [];

    // a - b has the sign of a against b, to the bit.
    private static Syntax Crossing(Syntax condition, int sign)
    {
        var symbol = sign > 0 ? ">=" : "<=";
        if (condition is not Syntax.Chain { Precedence: Precedence.Sum, Operators: [.., "-"] } difference)
            return Compose.Infix(condition, symbol, Compose.Number(0));
        var (terms, signs) = (difference.Operands, difference.Operators);
        var left = terms.Count == 2 ? terms[0] : new Syntax.Chain(Precedence.Sum, [.. terms.SkipLast(1)], [.. signs.SkipLast(1)]);
        return Compose.Infix(left, symbol, terms[^1]);
    }

    private void AddEvents()
    {
        foreach (var (index, global) in file.Globals.Index())
        {
            var name = names.Fresh(file.Globals.Count == 1 ? "global" : $"global{index + 1}");
            Try(global.Position, () => model.Events.Add(new(name, Event(global), global.Position)));
        }
    }

    private Outline Event(XppGlobal global)
    {
        if (file.IsMap)
            throw new Refusal("Sweep cannot import a 'global' in a map.", "Write it with 'if'.");
        if (global.Sign != 0)
        {
            var condition = EventFormula(global.Condition, global, []);
            return new() { { "when", Crossing(condition, global.Sign) }, { "set", Changes(global) } };
        }

        // Sign 0 asks for a condition of exactly 0 at the end of a step, which only the start is sure to give.
        if (!XppNames.IsTime(global.Condition) || startTime != 0)
            throw new Refusal("Sweep can import a 'global' of sign 0 only as global 0 t.", "Give it the sign 1 or -1.");
        return new() { { "at", new List<double> { 0 } }, { "set", Changes(global) } };
    }

    // In XPP each change sees the variables that those before it have set, but the old parameters and fixed quantities.
    private Outline Changes(XppGlobal global)
    {
        var values = new OrderedDictionary<XppSymbol, Syntax>();
        foreach (var (name, text) in global.Changes)
        {
            if (file.Symbols.GetValueOrDefault(name) is not { Role: XppRole.Variable or XppRole.Parameter } target)
                throw new Refusal($"This 'global' sets {Suggestion.Quote(name)}, which is not a variable or a parameter.");
            var changed = values.Where(value => value.Key.Role == XppRole.Variable)
                .Select(value => KeyValuePair.Create(value.Key.Name, value.Value));
            values[target] = EventFormula(text, global, changed);
        }

        return Outline.Of(values, value => $"{names[value.Key]}", value => value.Value);
    }

    private Syntax EventFormula(string text, XppGlobal global, IEnumerable<KeyValuePair<string, Syntax>> changed)
    {
        var formula = formulas.Of(text, global.Position, changed);
        if (formula.Has(XppRole.Wiener))
            throw new Refusal("Sweep cannot import a 'global' that uses a 'wiener'.");
        if (global.Sign == 0 && formula.Has(XppRole.Fixed))
            throw new Refusal("This 'global' uses a fixed quantity, which XPP lacks at the start.", "Write it out.");
        usedByEvents.UnionWith(formula.Uses);
        return formula.Syntax;
    }
}
