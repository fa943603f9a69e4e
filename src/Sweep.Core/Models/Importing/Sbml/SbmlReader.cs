using System.Xml.Linq;
using Sweep.Expressions;
using static Sweep.Models.Importing.Compose;

namespace Sweep.Models.Importing.Sbml;

/// <summary>Reads the parts of an SBML model into an <see cref="SbmlSystem"/>.</summary>
internal sealed partial class SbmlReader
{
    private readonly SbmlDocument document;
    private readonly XElement model;
    private readonly MathReader math;
    private readonly Faults faults;
    private readonly Dictionary<string, XElement> declared = [];
    private readonly OrderedDictionary<string, XElement> functions = [];
    private readonly Dictionary<string, SbmlQuantity> globals = [];

    public SbmlReader(SbmlDocument document, XElement model, Faults faults)
    {
        (this.document, this.model, this.faults) = (document, model, faults);
        XElement[] valued =
        [
            .. Items("listOfCompartments"), .. Items("listOfSpecies"), .. Items("listOfParameters"),
            .. Reactions.SelectMany(References).Where(reference => reference.Attribute("id") is not null), .. Reactions,
        ];
        foreach (var element in Items("listOfFunctionDefinitions").Concat(valued))
        {
            var id = document.Required(element, "id");
            if (!declared.TryAdd(id, element))
                document.Refuse(element, $"The id '{id}' is also on line {document.At(declared[id]).Line}.", "Rename one.");
            else if (element.Name.LocalName == "functionDefinition")
                functions[id] = element;
        }
        localIds = Reactions.SelectMany(Locals).ToLookup(local => document.Required(local, "id"));
        var arguments = functions.Values.Descendants().Where(part => part.Name.LocalName == "bvar");
        Names = new([.. declared.Keys, .. localIds.Select(group => group.Key), .. arguments.Select(part => part.Value.Trim())]);
        math = new(document, Names, functions);
        foreach (var (id, element) in declared.Where(entry => !functions.ContainsKey(entry.Key)))
            globals[id] = System.Add(Declare(Names[id], element));
    }

    public ImportedNames Names { get; }

    public SbmlSystem System { get; } = new();

    /// <summary>Reads everything, and gives the functions that the system calls.</summary>
    public List<ImportedEntry> Read()
    {
        var own = functions.Keys.Select(math.Function).OfType<ImportedEntry>().ToList();
        foreach (var species in Items("listOfSpecies"))
            ReadSpecies(species);
        foreach (var reaction in Reactions)
            ReadReaction(reaction);
        ReadRules();
        foreach (var element in Items("listOfEvents"))
            ReadEvent(element);
        foreach (var constraint in Items("listOfConstraints"))
            ReadConstraint(constraint);
        SumReactions();
        return [.. math.Operators.Functions, .. own];
    }

    // Its name in words and its units, where they add to its id.
    private static string? Caption(XElement element)
    {
        var (name, units) = (SbmlDocument.Text(element, "name") ?? "", SbmlDocument.Text(element, "units"));
        var title = Suggestion.Fold(name) == Suggestion.Fold(SbmlDocument.Text(element, "id") ?? "") ? "" : name;
        return units is null ? title : $"{title} [{units}]";
    }

    private IEnumerable<XElement> Items(string list) => document.Items(model, list);

    private Syntax? Global(string id) => globals.TryGetValue(id, out var quantity) ? Name(quantity.Name) : null;

    private SbmlQuantity Declare(string name, XElement element)
    {
        var value = element.Name.LocalName switch
        {
            "compartment" => document.Number(element, "size"),
            "speciesReference" => Stoichiometry(element),
            _ => document.Number(element, "value"),
        };
        return new(name, document.At(element), Caption(element)) { Start = value is null ? null : Number(value.Value) };
    }

    /// <summary>The quantity that an attribute names. <paramref name="kind"/> is the element that it must be.</summary>
    private SbmlQuantity? Target(XElement element, string attribute, string? kind = null)
    {
        var id = document.Required(element, attribute);
        var found = globals.ContainsKey(id) ? declared[id].Name.LocalName : null;
        if (kind is null ? found is not (null or "reaction") : found == kind)
            return globals[id];
        if (id is not "")
        {
            document.Refuse(element.Attribute(attribute)!,
                $"The model has no {kind ?? "compartment, species, parameter or stoichiometry"} {Suggestion.Quote(id)}.");
        }
        return null;
    }

    private void ReadRules()
    {
        var (ruled, started) = (new HashSet<SbmlQuantity>(), new HashSet<SbmlQuantity>());
        foreach (var rule in Items("listOfRules").Concat(Items("listOfInitialAssignments")))
        {
            var kind = rule.Name.LocalName;
            var initial = kind == "initialAssignment";
            if (math.Read(rule, Global) is not { } value || Target(rule, initial ? "symbol" : "variable") is not { } target)
                continue;
            if (target.Rule is not null || !(initial ? started : ruled).Add(target))
                document.Refuse(rule, $"'{target.Name}' already has its value from line {target.Position.Line}.", "Keep one.");
            else if (initial)
                target.Start = value;
            else if (kind == "rateRule")
                target.Rate = value;
            else
                target.Rule = value;
            if (target.Rate is null || !initial)
                target.Position = document.At(rule);
        }
    }

    private void ReadEvent(XElement element)
    {
        var trigger = document.Child(element, "trigger");
        var name = Names.Fresh(SbmlDocument.Text(element, "id") ?? $"event{System.Events.Count + 1}");
        var set = new OrderedDictionary<SbmlQuantity, Syntax>();
        foreach (var assignment in document.Items(element, "listOfEventAssignments"))
        {
            if (math.Read(assignment, Global) is not { } value || Target(assignment, "variable") is not { } target)
                continue;
            if (target.Rule is not null || !set.TryAdd(target, value))
                document.Refuse(assignment, $"'{target.Name}' has a rule or another assignment, so this cannot set it.");
        }
        if (math.Read(trigger, Global) is not { } condition || set.Count == 0)
        {
            faults.Warnings.Add(new(document.At(element), $"The event '{name}' is left out: it never fires or sets nothing."));
            return;
        }
        System.Events.Add(new(name, document.At(element), math.Operators.Condition(condition), set)
        {
            Comment = Caption(element),
            InitialValue = document.Flag(trigger, "initialValue", otherwise: true),
            Persistent = document.Flag(trigger, "persistent", otherwise: true),
            UsesValuesFromTriggerTime = document.Flag(element, "useValuesFromTriggerTime", otherwise: true),
        });
    }

    private void ReadConstraint(XElement element)
    {
        if (math.Read(element, Global) is not { } condition)
            return;
        var name = Names.Fresh(SbmlDocument.Text(element, "id") ?? "constraint");
        System.Add(new(name, document.At(element), document.Child(element, "message")?.Value) { Rule = condition });
        faults.Warnings.Add(new(document.At(element), $"A constraint stops no run. It is kept as the definition '{name}'.",
            $"A study can test it with the claim least({name}) > 0."));
    }
}
