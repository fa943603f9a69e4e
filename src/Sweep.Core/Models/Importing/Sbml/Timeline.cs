using Sweep.Expressions;
using static Sweep.Models.Importing.Compose;

namespace Sweep.Models.Importing.Sbml;

/// <summary>
/// SBML may ask for any quantity at the start, in the past or as a rate, where Sweep has these for variables alone. So each such
/// value gets a name of its own: <c>x_0</c>, <c>x_past</c> or <c>dx_dt</c>.
/// </summary>
internal sealed class Timeline
{
    // A rule that delays itself would ask for earlier values without end.
    private const int MostNamed = 20_000, LongestTime = 1000;

    private static readonly Moment Now = new(Name("t"), Begun: true), Outset = new(Number(0), Begun: false);

    private readonly SbmlSystem system;
    private readonly ImportedNames names;
    private readonly Faults faults;
    private readonly HashSet<string> changing, timed = [];
    private readonly Dictionary<(string Quantity, string Time, bool Begun), string> named = [];
    private readonly Dictionary<string, SbmlQuantity> rates = [];
    private readonly Queue<(string Name, SbmlQuantity Of, Moment When)> waiting = [];

    public Timeline(SbmlSystem system, ImportedNames names, Faults faults)
    {
        (this.system, this.names, this.faults) = (system, names, faults);
        var all = system.Quantities.Values;
        if (system.Expressions.Any(syntax => Calls(syntax, MathReader.Delay)))
        {
            // An initial assignment holds before time 0 too, so even a constant may have had other values.
            timed = system.Following(["t", .. all.Where(q => Calls(q.Rule ?? q.Start, MathReader.RateOf)).Select(q => q.Name)],
                quantity => (quantity.Rule ?? quantity.Start)?.Mentions());
            foreach (var quantity in all.Where(quantity => quantity.Rule is null && timed.Contains(quantity.Name)))
                quantity.Rate ??= Number(0);
        }
        changing = system.Following(["t", .. all.Where(q => q.Rate is not null).Select(q => q.Name)], q => q.Rule?.Mentions());
    }

    public bool HasDelays { get; private set; }

    public bool HasNamedStarts => named.Keys.Any(key => key is (_, "0", false));

    public bool Changes(Syntax syntax) => syntax.Mentions().Any(changing.Contains);

    /// <summary>An expression's value along the run.</summary>
    public Syntax Present(Syntax syntax, SourcePosition position) => At(syntax, Now, position);

    public Syntax Start(SbmlQuantity quantity) => At(quantity.Start!, Outset, quantity.Position);

    /// <summary>The name that a variable's start has been given, if anything uses it.</summary>
    public string? StartName(string variable) => named.GetValueOrDefault((variable, "0", false));

    /// <summary>A variable's past, or null if it was always at its start.</summary>
    public Syntax? History(SbmlQuantity variable) =>
        timed.Contains(variable.Name) ? At(variable.Start!, Now with { Begun = false }, variable.Position) : null;

    /// <summary>The values that have been given names, and those that these need in turn.</summary>
    public IEnumerable<(ImportedEntry Entry, bool IsStart)> Named()
    {
        while (waiting.TryDequeue(out var next))
        {
            var (name, quantity, when) = next;
            var value = At(quantity.Rule ?? quantity.Start!, when, quantity.Position);
            yield return (new(name, value, quantity.Position), quantity.Rule is null && when == Outset);
        }
    }

    private static bool Calls(Syntax? syntax, string function) => syntax?.Calls().Contains(function) == true;

    private Syntax At(Syntax syntax, Moment when, SourcePosition position)
    {
        Syntax Part(Syntax part) => At(part, when, position);
        switch (syntax)
        {
            case Syntax.Name { Text: "t" }:
                return when.Time;
            case Syntax.Name name when changing.Contains(name.Text):
                return Value(system.Quantities[name.Text], when);
            case Syntax.Call { Function: MathReader.RateOf, Arguments: [Syntax.Name name] }:
                return Rate(name.Text, when, position);
            case Syntax.Call { Function: MathReader.Delay, Arguments: [var value, var lag] }:
                if (!Changes(lag))
                    return At(value, when with { Time = Infix(when.Time, "-", Part(lag)) }, position);
                faults.Add(position, "This delay changes during the run, and only constant delays can be imported.");
                return Number(0);
            case Syntax.Call call:
                return call with { Arguments = [.. call.Arguments.Select(Part)] };
            case Syntax.Prefix prefix:
                return prefix with { Operand = Part(prefix.Operand) };
            case Syntax.Chain chain:
                return chain with { Operands = [.. chain.Operands.Select(Part)] };
            default:
                return syntax;
        }
    }

    private Syntax Value(SbmlQuantity quantity, Moment when)
    {
        if (when == Now)
            return Name(quantity.Name);
        if (when.Begun && quantity.Rule is null)
        {
            HasDelays = true;
            return Call(quantity.Name, when.Time);
        }
        if (!when.Begun && !timed.Contains(quantity.Name))
            when = Outset;
        var key = (quantity.Name, Time: when.Time.ToString(), when.Begun);
        if (!named.TryGetValue(key, out var name))
        {
            if (named.Count == MostNamed || key.Time.Length > LongestTime)
            {
                throw new InputException(
                    new InputError(quantity.Position, $"'{quantity.Name}' is needed at too many past times."));
            }
            named[key] = name = names.Fresh(quantity.Name + (when == Outset ? "_0" : "_past"));
            waiting.Enqueue((name, quantity, when));
        }
        return Name(name);
    }

    // Nothing moves before time 0.
    private Syntax Rate(string name, Moment when, SourcePosition position)
    {
        if (!changing.Contains(name) || (!when.Begun && when != Outset))
            return Number(0);
        if (!rates.TryGetValue(name, out var rate))
        {
            rates[name] = rate = new(names.Fresh($"d{name}_dt"), position) { Rule = RateOf(name, position) };
            waiting.Enqueue((rate.Name, rate, Now));
        }
        var value = Value(rate, when);
        return when == Now || when == Outset ? value : Call("if", Infix(when.Time, "<", Number(0)), Number(0), value);
    }

    private Syntax RateOf(string name, SourcePosition position)
    {
        static Syntax Of(SbmlQuantity quantity) => Call(MathReader.RateOf, Name(quantity.Name));
        switch (system.Quantities.GetValueOrDefault(name))
        {
            case { Rate: { } rate }:
                return rate;
            case { Amount: { } amount, Volume: { } volume }:
                return Infix(Infix(Of(amount), "-", Infix(Name(name), "*", Of(volume))), "/", Name(volume.Name));
            default:
                faults.Add(position, $"This needs the rate of '{name}', which SBML does not give for an assignment rule.");
                return Number(0);
        }
    }

    /// <summary>Until a run has <paramref name="Begun"/>, variables follow their initial assignments.</summary>
    private sealed record Moment(Syntax Time, bool Begun);
}
