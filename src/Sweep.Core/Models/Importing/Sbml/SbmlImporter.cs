using System.Xml.Linq;
using Sweep.Expressions;

namespace Sweep.Models.Importing.Sbml;

/// <summary>Imports the core of SBML Levels 2 and 3. What never changes is a parameter, whatever the file declares.</summary>
internal static class SbmlImporter
{
    private static readonly string[] Blocks = ["p", "div", "br", "li", "tr", "title", "h1", "h2", "h3", "h4", "pre", "dt", "dd"];

    public static ImportedModel? Read(ForeignFile file, Faults faults)
    {
        var (before, warned) = (faults.Count, faults.Warnings.Count);
        if (SbmlDocument.Load(file, faults) is not { } document)
            return null;
        var vocabulary = new SbmlVocabulary(document);
        vocabulary.Check(document.Root);
        if (faults.Count > before)
            return null;

        var element = document.Child(document.Root, "model")!;
        var model = new ImportedModel(document.At(element));
        (model.About, model.Source) = (About(document, element), Source(document, element));
        var reader = new SbmlReader(document, element, faults);
        model.Define.AddRange(reader.Read());
        if (faults.Count == before)
            DropValueless(reader.System, model, faults);
        if (faults.Count > before)
            return null;
        Write(reader.System, reader.Names, model, faults);
        model.Remarks.AddRange(
            [.. reader.Names.Remarks, .. vocabulary.Remarks, .. faults.Warnings.Skip(warned).Select(warning => warning.Cause)]);
        return model;
    }

    private static void Write(SbmlSystem system, ImportedNames names, ImportedModel model, Faults faults)
    {
        var timeline = new Timeline(system, names, faults);
        var starts = new List<ImportedEntry>();
        foreach (var quantity in system.Quantities.Values)
        {
            ImportedEntry Entry(Syntax value) => new(quantity.Name, value, quantity.Position, quantity.Comment);
            if (quantity.Rule is { } rule)
            {
                model.Define.Add(Entry(timeline.Present(rule, quantity.Position)));
            }
            else if (quantity.Rate is { } rate)
            {
                model.Equations.Add(Entry(timeline.Present(rate, quantity.Position)));
                starts.Add(new(quantity.Name, timeline.Start(quantity), quantity.Position));
                if (timeline.History(quantity) is { } history)
                    model.History.Add(new(quantity.Name, history, quantity.Position));
            }
            else
            {
                var value = timeline.Start(quantity);
                (IsNumber(value) ? model.Parameters : model.Define).Add(Entry(value));
            }
        }
        new SbmlEventWriter(system, timeline, names, model, faults).Write();
        foreach (var (entry, isStart) in timeline.Named())
            (isStart && IsNumber((Syntax)entry.Value) ? model.Parameters : model.Define).Add(entry);
        model.Initial.InsertRange(0, starts.Select(start => start with { Value = timeline.StartName(start.Key) ?? start.Value }));

        model.Kind = timeline.HasDelays ? ModelKind.Dde : ModelKind.Ode;
        if (!timeline.HasDelays)
            model.History.Clear();
        if (timeline.HasNamedStarts)
            model.Remarks.Add("Other values follow a start that has a name, such as x_0 for x. Change it by that name.");
        if (model.Equations.Count == 0)
        {
            model.Equations.Add(new(names.Fresh("unused"), 0.0, model.Position, "A model needs a variable"));
            model.Initial.Add(model.Equations[0] with { Comment = null });
        }
    }

    private static bool IsNumber(Syntax value) => value is Syntax.Chain { Operands: [var above, var below], Operators: ["/"] }
        ? above.Literal() / below.Literal() is { } quotient && double.IsFinite(quotient)
        : value.Literal() is not null;

    // SBML has no default values, so a quantity may lack one only if nothing uses it.
    private static void DropValueless(SbmlSystem system, ImportedModel model, Faults faults)
    {
        var used = system.Expressions.SelectMany(syntax => syntax.Mentions()).ToHashSet();
        foreach (var quantity in system.Quantities.Values.Where(quantity => (quantity.Rule ?? quantity.Start) is null).ToList())
        {
            if (quantity.Rate is not null || used.Contains(quantity.Name))
                faults.Add(quantity.Position, $"'{quantity.Name}' has no initial value.", "Give it one.");
            model.Remarks.Add($"'{quantity.Name}' is left out: it has no value, and nothing uses it.");
            system.Quantities.Remove(quantity.Name);
        }
    }

    // The model's name and its notes, with a line for each paragraph.
    private static string About(SbmlDocument document, XElement model)
    {
        static string Prose(XNode node) => node switch
        {
            XText text => text.Value.ReplaceLineEndings(" "),
            XElement { Name.LocalName: "head" or "style" or "script" } => "",
            XElement { Name.LocalName: var tag } element when string.Concat(element.Nodes().Select(Prose)) is var inner =>
                Blocks.Contains(tag) ? $"\n{inner}\n" : tag is "td" or "th" ? $" {inner} " : inner,
            _ => "",
        };
        var notes = new[] { model, document.Root }.Select(owner => document.Child(owner, "notes")).OfType<XElement>();
        var (name, prose) = (SbmlDocument.Text(model, "name") ?? "", string.Join('\n', notes.Select(Prose)));
        return prose.TrimStart().StartsWith(name, StringComparison.Ordinal) ? prose : $"{name}\n{prose}";
    }

    // The publications that the model's annotation names.
    private static string Source(SbmlDocument document, XElement model) => string.Join(", ",
        document.Child(model, "annotation")?.Descendants().Where(part => part.Name.LocalName == "isDescribedBy").Descendants()
            .Attributes().Where(link => link.Name.LocalName == "resource").Select(link => link.Value).Distinct() ?? []);
}
