using System.Xml.Linq;
using Sweep.Expressions;

namespace Sweep.Models.Importing.Sbml;

/// <summary>Refuses every element and attribute that the importer would otherwise pass over.</summary>
internal sealed class SbmlVocabulary(SbmlDocument document)
{
    private const string PackagePrefix = "http://www.sbml.org/sbml/level3/";

    private static readonly string[] Descriptive = ["id", "name", "metaid", "sboTerm"];

    // These only draw or group what the core says.
    private static readonly string[] Ornaments = ["layout", "render", "groups"];

    // Each element's children and attributes. Those that say only what units a number has change no result.
    private static readonly Dictionary<string, string[]> Parts = new Dictionary<string, string>
    {
        ["sbml"] = "model level version",
        ["model"] = "listOfFunctionDefinitions listOfUnitDefinitions listOfCompartmentTypes listOfSpeciesTypes "
            + "listOfCompartments listOfSpecies listOfParameters listOfInitialAssignments listOfRules listOfConstraints "
            + "listOfReactions listOfEvents conversionFactor substanceUnits timeUnits volumeUnits areaUnits lengthUnits "
            + "extentUnits",
        ["listOfFunctionDefinitions"] = "functionDefinition",
        ["functionDefinition"] = "math",
        ["listOfCompartments"] = "compartment",
        ["compartment"] = "size spatialDimensions constant units outside compartmentType",
        ["listOfSpecies"] = "species",
        ["species"] = "compartment initialAmount initialConcentration hasOnlySubstanceUnits boundaryCondition constant "
            + "conversionFactor substanceUnits spatialSizeUnits speciesType charge",
        ["listOfParameters"] = "parameter",
        ["parameter"] = "value constant units",
        ["listOfLocalParameters"] = "localParameter",
        ["localParameter"] = "value units",
        ["listOfInitialAssignments"] = "initialAssignment",
        ["initialAssignment"] = "math symbol",
        ["listOfRules"] = "assignmentRule rateRule algebraicRule",
        ["assignmentRule"] = "math variable",
        ["rateRule"] = "math variable",
        ["listOfConstraints"] = "constraint",
        ["constraint"] = "math message",
        ["listOfReactions"] = "reaction",
        ["reaction"] = "listOfReactants listOfProducts listOfModifiers kineticLaw reversible fast compartment",
        ["listOfReactants"] = "speciesReference",
        ["listOfProducts"] = "speciesReference",
        ["speciesReference"] = "stoichiometryMath species stoichiometry constant",
        ["stoichiometryMath"] = "math",
        ["kineticLaw"] = "math listOfParameters listOfLocalParameters timeUnits substanceUnits",
        ["listOfEvents"] = "event",
        ["event"] = "trigger delay priority listOfEventAssignments useValuesFromTriggerTime timeUnits",
        ["trigger"] = "math initialValue persistent",
        ["listOfEventAssignments"] = "eventAssignment",
        ["eventAssignment"] = "math variable",
    }.ToDictionary(entry => entry.Key, entry => entry.Value.Split(' '));

    private readonly HashSet<string> packages = [];

    /// <summary>What was left out because it cannot change a result.</summary>
    public IEnumerable<string> Remarks =>
        Ornaments.Where(packages.Contains).Select(package => $"The SBML package '{package}' is left out: it changes no result.");

    public void Check(XElement element)
    {
        var name = element.Name.LocalName;
        RefuseUnsolvable(element);
        if (!Parts.TryGetValue(name, out var parts))
            return;
        foreach (var attribute in element.Attributes().Where(attribute => !attribute.IsNamespaceDeclaration))
        {
            var key = attribute.Name.LocalName;
            if (PackageOf(attribute.Name) is { } package && (key != "required" || attribute.Value.Trim() is "true" or "1"))
                Meet(package, attribute);
            else if (attribute.Name.Namespace == XNamespace.None && !parts.Contains(key) && !Descriptive.Contains(key))
                RefuseUnknown(attribute, key, element, parts);
        }
        var seen = new HashSet<XName>();
        foreach (var child in element.Elements().Where(child => child.Name.LocalName is not ("notes" or "annotation")))
        {
            var key = child.Name.LocalName;
            if (PackageOf(child.Name) is { } package)
                Meet(package, child);
            else if (!parts.Contains(key) || (child.Name.Namespace != document.Core && key != "math"))
                RefuseUnknown(child, key, element, parts);
            else if (!seen.Add(child.Name) && !name.StartsWith("listOf", StringComparison.Ordinal))
                document.Refuse(child, $"This {name} has a second '{key}'.", "Keep one of them.");
            else
                Check(child);
        }
    }

    private static string? PackageOf(XName name) =>
        name.NamespaceName.StartsWith(PackagePrefix, StringComparison.Ordinal)
        && name.NamespaceName[PackagePrefix.Length..].Split('/') is [_, not "core" and var package, ..] ? package : null;

    private static string Title(XElement element) =>
        SbmlDocument.Text(element, "id") is { } id ? $"The {element.Name.LocalName} '{id}'" : $"This {element.Name.LocalName}";

    private void RefuseUnsolvable(XElement element)
    {
        var name = element.Name.LocalName;
        if (name == "algebraicRule" && MathReader.Content(element) is not null)
        {
            document.Refuse(element, "An algebraic rule cannot be imported.",
                "Solve it for one of its symbols, and write that as an assignment rule.");
        }
        else if (name == "reaction" && document.Flag(element, "fast"))
        {
            document.Refuse(element, $"{Title(element)} is fast, and a fast reaction cannot be imported.",
                "Give it large rate constants, and set fast=\"false\".");
        }
        else if (name is "delay" or "priority" && MathReader.Content(element) is { } content && !IsNoDelay(name, content))
        {
            document.Refuse(element, $"{Title(element.Parent!)} has a {name}, which cannot be imported.",
                name == "delay" ? "Keep the time at which it is due in a parameter, for a second event to test."
                    : "Remove it: events of one instant fire in the order of the file.");
        }
    }

    private static bool IsNoDelay(string name, XElement content) =>
        name == "delay" && content is { Name.LocalName: "cn", HasElements: false }
            && SbmlDocument.ParseNumber(content.Value) == 0;

    private void RefuseUnknown(XObject place, string key, XElement parent, string[] parts) => document.Refuse(place,
        $"{Suggestion.Quote(key)} is no part of an SBML {parent.Name.LocalName}.",
        parts.Contains(key) ? "Check its namespace." : Suggestion.For(key, parts));

    private void Meet(string package, XObject place)
    {
        if (packages.Add(package) && !Ornaments.Contains(package))
        {
            document.Refuse(place, $"The SBML package '{package}' cannot be imported.",
                package == "comp" ? "Flatten the model first." : "Only the core of SBML is read.");
        }
    }
}
