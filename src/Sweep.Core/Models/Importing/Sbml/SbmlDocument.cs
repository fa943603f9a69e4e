using System.Globalization;
using System.Text.RegularExpressions;
using System.Xml;
using System.Xml.Linq;
using Sweep.Expressions;

namespace Sweep.Models.Importing.Sbml;

/// <summary>An SBML file's XML, with the places of its elements and the values of their attributes.</summary>
internal sealed partial class SbmlDocument
{
    // Mathematics is read by recursion. Some editors write a sum of n terms n deep.
    private const int MostNesting = 600;

    private readonly string path;
    private readonly Faults faults;

    private SbmlDocument(XElement root, string path, Faults faults) => (Root, this.path, this.faults) = (root, path, faults);

    public XElement Root { get; }

    public XNamespace Core => Root.Name.Namespace;

    public bool IsLevel2 => Text(Root, "level") == "2";

    /// <summary>Null, with the fault reported, for anything but SBML of Level 2 or 3.</summary>
    public static SbmlDocument? Load(ForeignFile file, Faults faults)
    {
        // A document type is skipped, so no entity is fetched or expanded, and one that is used is an error.
        XmlReader Open() => XmlReader.Create(new StringReader(file.Text.TrimStart('\uFEFF')),
            new() { DtdProcessing = DtdProcessing.Ignore, XmlResolver = null });
        try
        {
            using XmlReader scout = Open(), reader = Open();
            while (scout.Read())
            {
                if (scout is { Depth: > MostNesting } and IXmlLineInfo place)
                    throw new XmlException($"It nests more than {MostNesting} deep.", null, place.LineNumber, place.LinePosition);
            }
            var document = new SbmlDocument(XElement.Load(reader, LoadOptions.SetLineInfo), file.Path, faults);
            return document.IsSbml() ? document : null;
        }
        catch (XmlException error)
        {
            faults.Add(new(file.Path, error.LineNumber, error.LinePosition),
                $"This XML cannot be read. {PlaceInMessage().Replace(error.Message, "")}",
                file.Text.Contains("<!ENTITY", StringComparison.Ordinal) ? "Entities are not expanded: write their text out."
                : file.Text.StartsWith("PK", StringComparison.Ordinal) ? "If it is an archive, unpack it first." : null);
            return null;
        }
    }

    public static string? Text(XElement element, string attribute) => element.Attribute(attribute)?.Value.Trim();

    /// <summary>A number as XML Schema writes it, or null.</summary>
    public static double? ParseNumber(string text) => text.Trim().ToUpperInvariant() switch
    {
        "INF" or "+INF" => double.PositiveInfinity,
        "-INF" => double.NegativeInfinity,
        _ => double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out var value) ? value : null,
    };

    public SourcePosition At(IXmlLineInfo place) => new(path, place.LineNumber, place.LinePosition);

    public void Refuse(XObject place, string cause, string? fix = null) => faults.Add(At(place), cause, fix);

    public XElement? Child(XElement? parent, string name) => parent?.Element(Core + name);

    /// <summary>The items of one of an element's lists.</summary>
    public IEnumerable<XElement> Items(XElement? parent, string list) => parent?.Elements(Core + list).Elements()
        .Where(item => item.Name.Namespace == Core && item.Name.LocalName is not ("notes" or "annotation")) ?? [];

    public string Required(XElement element, string attribute)
    {
        var text = Text(element, attribute) ?? "";
        if (text is "")
            Refuse(element, $"This {element.Name.LocalName} has no '{attribute}'.");
        return text;
    }

    public double? Number(XElement element, string attribute)
    {
        if (element.Attribute(attribute) is not { } given)
            return null;
        var value = ParseNumber(given.Value);
        if (value is null)
            Refuse(given, $"'{attribute}' must be a number, not {Suggestion.Quote(given.Value)}.");
        return value ?? 0;
    }

    public bool Flag(XElement? element, string attribute, bool otherwise = false)
    {
        if (element?.Attribute(attribute) is not { } given)
            return otherwise;
        if (given.Value.Trim() is not ("true" or "false" or "1" or "0"))
            Refuse(given, $"'{attribute}' must be true or false, not {Suggestion.Quote(given.Value)}.");
        return given.Value.Trim() is "true" or "1";
    }

    [GeneratedRegex(@" Line \d+, position \d+\.$")]
    private static partial Regex PlaceInMessage();

    private bool IsSbml()
    {
        if (Root.Name.LocalName != "sbml")
            Refuse(Root, $"This is not SBML: its outermost element is {Suggestion.Quote(Root.Name.LocalName)}.");
        else if (Text(Root, "level") is not ("2" or "3") and var level)
            Refuse(Root, $"This SBML has {(level is null ? "no level" : $"Level {level}")}. Only Levels 2 and 3 can be read.");
        else if (Child(Root, "model") is null)
            Refuse(Root, "The file has no model.");
        else
            return true;
        return false;
    }
}
