using Sweep.Expressions;

namespace Sweep.Models.Importing.Sbml;

/// <summary>A compartment, species, parameter, stoichiometry or reaction rate, under its name in Sweep.</summary>
internal sealed class SbmlQuantity(string name, SourcePosition position, string? comment = null)
{
    public string Name => name;

    /// <summary>Where its rule is, or else where it is declared.</summary>
    public SourcePosition Position { get; set; } = position;

    public string? Comment { get; set; } = comment;

    /// <summary>Its value at all times, if it is a definition.</summary>
    public Syntax? Rule { get; set; }

    /// <summary>Its rate, if it is a variable.</summary>
    public Syntax? Rate { get; set; }

    /// <summary>Its value at time 0 and before, unless it has a rule.</summary>
    public Syntax? Start { get; set; }

    /// <summary>For a concentration, its compartment.</summary>
    public SbmlQuantity? Volume { get; set; }

    /// <summary>For a concentration whose compartment changes, the quantity that holds its amount.</summary>
    public SbmlQuantity? Amount { get; set; }
}

/// <summary>An event, with SBML's attributes.</summary>
internal sealed record SbmlEvent(string Name, SourcePosition Position, Syntax Trigger,
    OrderedDictionary<SbmlQuantity, Syntax> Set)
{
    public string? Comment { get; init; }

    public bool InitialValue { get; init; }

    public bool Persistent { get; init; }

    public bool UsesValuesFromTriggerTime { get; init; }
}

/// <summary>An SBML model as equations: its reactions have been summed into rates.</summary>
internal sealed class SbmlSystem
{
    public OrderedDictionary<string, SbmlQuantity> Quantities { get; } = [];

    public List<SbmlEvent> Events { get; } = [];

    public IEnumerable<Syntax> Expressions => Quantities.Values.SelectMany(each => new[] { each.Rule ?? each.Start, each.Rate })
        .Concat(Events.SelectMany(each => each.Set.Values.Append(each.Trigger))).OfType<Syntax>();

    public SbmlQuantity Add(SbmlQuantity quantity) => Quantities[quantity.Name] = quantity;

    /// <summary>Some names, and every quantity that <paramref name="uses"/> one of them, directly or through others.</summary>
    public HashSet<string> Following(IEnumerable<string> seeds, Func<SbmlQuantity, IEnumerable<string>?> uses)
    {
        var users = Quantities.Values.SelectMany(user => (uses(user) ?? []).Select(used => (Used: used, User: user.Name)))
            .ToLookup(link => link.Used, link => link.User);
        return Closure(seeds, name => users[name]);
    }

    /// <summary>The names that some expressions read, directly or through rules and rates.</summary>
    public HashSet<string> Reads(params IEnumerable<Syntax> expressions)
    {
        // A rate is marked with a prime. That of a concentration may be those of its amount and its compartment.
        static IEnumerable<string> Uses(Syntax? syntax) => syntax is null ? []
            : syntax.Calls().Contains(MathReader.RateOf) ? syntax.Mentions().SelectMany(name => new[] { name, name + "'" })
            : syntax.Mentions();
        return Closure(expressions.SelectMany(Uses), name => Quantities.GetValueOrDefault(name.TrimEnd('\'')) switch
        {
            null => [],
            { Rule: { } rule } when name.EndsWith('\'') => rule.Mentions().Select(used => used + "'"),
            var quantity => Uses(name.EndsWith('\'') ? quantity.Rate : quantity.Rule),
        });
    }

    private static HashSet<string> Closure(IEnumerable<string> seeds, Func<string, IEnumerable<string>> next)
    {
        var found = seeds.ToHashSet();
        var open = new Stack<string>(found);
        while (open.TryPop(out var name))
        {
            foreach (var other in next(name).Where(found.Add))
                open.Push(other);
        }
        return found;
    }
}
