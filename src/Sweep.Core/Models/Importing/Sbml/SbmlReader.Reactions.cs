using System.Xml.Linq;
using Sweep.Expressions;
using static Sweep.Models.Importing.Compose;

namespace Sweep.Models.Importing.Sbml;

// A species' name means what it does in SBML's mathematics: a concentration, unless it has only substance units.
internal sealed partial class SbmlReader
{
    // For each species that reactions may change, the factor of its flux and the stoichiometry of each reaction.
    private readonly Dictionary<SbmlQuantity, (Syntax Factor, OrderedDictionary<string, Syntax> Shares)> balances = [];
    private readonly ILookup<string, XElement> localIds;

    private IEnumerable<XElement> Reactions => Items("listOfReactions");

    private IEnumerable<XElement> References(XElement reaction) =>
        document.Items(reaction, "listOfReactants").Concat(document.Items(reaction, "listOfProducts"));

    private IEnumerable<XElement> Locals(XElement reaction)
    {
        var law = document.Child(reaction, "kineticLaw");
        return document.Items(law, "listOfParameters").Concat(document.Items(law, "listOfLocalParameters"));
    }

    private double? Stoichiometry(XElement reference) =>
        document.Number(reference, "stoichiometry") ?? (document.IsLevel2 ? 1 : null);

    private void ReadSpecies(XElement element)
    {
        if (Target(element, "id", "species") is not { } species || Target(element, "compartment", "compartment") is not { } place)
            return;
        var isPoint = document.Number(declared[document.Required(element, "compartment")], "spatialDimensions") == 0;
        var amount = document.Number(element, "initialAmount");
        var concentration = document.Number(element, "initialConcentration");
        if (amount is not null && concentration is not null)
            document.Refuse(element, $"'{species.Name}' has both an initial amount and a concentration.", "Keep one of them.");
        species.Volume = isPoint || document.Flag(element, "hasOnlySubstanceUnits") ? null : place;
        species.Start = (amount ?? concentration) is not { } start ? null
            : start == 0 || (amount is null) == (species.Volume is not null) ? Number(start)
            : Infix(Number(start), amount is null ? "*" : "/", Name(place.Name));

        var converter = element.Attribute("conversionFactor") is null ? model : element;
        var factor = converter.Attribute("conversionFactor") is null ? null : Target(converter, "conversionFactor", "parameter");
        if (!document.Flag(element, "boundaryCondition") && !document.Flag(element, "constant"))
            balances[species] = (factor is null ? Number(1) : Name(factor.Name), []);
    }

    private void ReadReaction(XElement element)
    {
        if (Target(element, "id", "reaction") is not { } reaction)
            return;
        var locals = new Dictionary<string, Syntax>();
        foreach (var local in Locals(element))
        {
            var id = document.Required(local, "id");
            var name = localIds[id].Count() == 1 && !declared.ContainsKey(id) ? Names[id] : Names.Fresh($"{reaction.Name}_{id}");
            if (!locals.TryAdd(id, Name(System.Add(Declare(name, local)).Name)))
                document.Refuse(local, $"The reaction '{reaction.Name}' has a second parameter '{id}'.", "Keep one of them.");
        }
        reaction.Rule = math.Read(document.Child(element, "kineticLaw"), id => locals.GetValueOrDefault(id) ?? Global(id));
        if (reaction.Rule is null)
            document.Refuse(element, $"The reaction '{reaction.Name}' has no kinetic law, so its rate is unknown.");
        foreach (var reference in References(element))
        {
            var share = Share(reference);
            if (Target(reference, "species", "species") is not { } species || !balances.TryGetValue(species, out var balance))
                continue;
            var sign = reference.Parent!.Name.LocalName == "listOfReactants" ? -1 : 1;
            var before = balance.Shares.GetValueOrDefault(reaction.Name) ?? Number(0);
            balance.Shares[reaction.Name] = before.Literal() + sign * share.Literal() is { } net ? Number(net)
                : Infix(before, sign < 0 ? "-" : "+", share);
        }
    }

    private Syntax Share(XElement reference)
    {
        var formula = math.Read(document.Child(reference, "stoichiometryMath"), Global);
        if (globals.GetValueOrDefault(SbmlDocument.Text(reference, "id") ?? "") is { } named)
        {
            named.Rule = formula;
            return Name(named.Name);
        }
        if (formula is null && Stoichiometry(reference) is null)
            document.Refuse(reference, "This speciesReference has no stoichiometry, and Level 3 has no default.");
        return formula ?? Number(Stoichiometry(reference) ?? 1);
    }

    private void SumReactions()
    {
        var fluxes = new Dictionary<SbmlQuantity, Syntax>();
        foreach (var (species, (factor, shares)) in balances)
        {
            var terms = shares.Where(share => share.Value.Literal() != 0)
                .Select(share => Infix(share.Value, "*", Name(share.Key))).ToList();
            if (terms.Count == 0)
                continue;
            if ((species.Rule ?? species.Rate) is not null)
            {
                faults.Add(species.Position, $"Both a rule and a reaction change '{species.Name}'.",
                    "Set boundaryCondition=\"true\" if the rule is meant.");
            }
            fluxes[species] = Infix(factor, "*", terms.Aggregate((sum, term) => Infix(sum, "+", term)));
        }
        var moved = System.Events.SelectMany(each => each.Set.Keys).Concat(fluxes.Keys).ToHashSet();
        var variables = globals.Values.Where(quantity => quantity.Rate is not null || moved.Contains(quantity));
        var changing = System.Following(["t", .. variables.Select(variable => variable.Name)],
            quantity => quantity.Rule?.Mentions() ?? (quantity.Volume is { } volume ? [volume.Name] : null));
        foreach (var quantity in globals.Values.Where(quantity => (quantity.Rule ?? quantity.Rate) is null))
        {
            var (flux, state) = (fluxes.GetValueOrDefault(quantity), quantity);
            if (quantity.Volume is { } volume && changing.Contains(volume.Name))
                state = KeepAmount(quantity, Name(volume.Name));
            else if (quantity.Volume is { } fixedVolume && flux is not null)
                flux = Infix(flux, "/", Name(fixedVolume.Name));
            state.Rate = flux ?? (moved.Contains(quantity) ? Number(0) : null);
        }
    }

    // Where a compartment changes, it is the amount that reactions balance and that stays otherwise.
    private SbmlQuantity KeepAmount(SbmlQuantity species, Syntax volume)
    {
        var amount = System.Add(new(Names.Fresh($"{species.Name}_amount"), species.Position, species.Comment));
        amount.Start = species.Start switch
        {
            null => null,
            Syntax.Chain { Operands: [var given, var divisor], Operators: ["/"] } when divisor == volume => given,
            var start => start.Literal() == 0 ? start : Infix(start, "*", volume),
        };
        (species.Amount, species.Rule) = (amount, Infix(Name(amount.Name), "/", volume));
        return amount;
    }
}
