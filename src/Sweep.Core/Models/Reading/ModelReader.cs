using System.Text;
using Sweep.Expressions;
using Sweep.Yaml;

namespace Sweep.Models.Reading;

/// <summary>Reads a model's YAML, in a file of its own or inside a study, into a <see cref="ModelBuilder"/>.</summary>
internal sealed class ModelReader
{
    public static readonly string[] Keys =
    [
        "name", "kind", "about", "source", "parameters", "series", "random", "define", "equations", "diffusion", "species",
        "competition", "density", "events", "initial", "history", "angles", "domain", "equilibria",
    ];

    public static readonly string[] Kinds = ["map", "ode", "dde", "sde", "leslie"];
    public static readonly string[] Domains = ["real", "nonnegative"];

    private readonly Section section;
    private readonly Faults faults;
    private readonly int? kind;
    private readonly ModelBuilder builder;

    private ModelReader(YamlNode node, Faults faults)
    {
        (section, this.faults) = (new Section(node, "the model", Keys, faults), faults);
        kind = section.Require("kind", "map, ode, dde, sde or leslie").Choice("kind", Kinds, faults);
        builder = new(kind is null ? null : Kind, section.Position, faults);
    }

    private bool IsLeslie => kind is null ? section["species"] is not null : Kinds[kind.Value] == "leslie";
    private ModelKind Kind => IsLeslie ? ModelKind.Map : (ModelKind)(kind ?? 0);

    /// <exception cref="InputException">With every fault of the text.</exception>
    public static Model Parse(string yaml, string path = "model.yaml")
    {
        var faults = new Faults();
        var model = Parse(yaml, path, faults);
        faults.ThrowIfAny();
        return model!;
    }

    /// <summary>Null or <see cref="Model.Faulty"/> where a fault was reported.</summary>
    public static Model? Parse(string yaml, string path, Faults faults, ModelContext? context = null)
    {
        var root = YamlLoader.Load(yaml, path, faults);
        if (root is Mapping file && !file.Has("kind") && (file.Has("model") || file.Has("models")))
        {
            faults.Add(root.Position, "This is a study, where a model was expected.",
                "Name the model's own file, or a model of the catalogue.");
        }
        else if (root is not null)
        {
            return Read(root, Path.GetFileNameWithoutExtension(path), faults, context, yaml);
        }
        return null;
    }

    /// <summary>
    /// Null or <see cref="Model.Faulty"/> where a fault was reported. A model with no name takes one made from
    /// <paramref name="stem"/>.
    /// </summary>
    public static Model? Read(YamlNode node, string stem, Faults faults, ModelContext? context = null, string? text = null)
    {
        var before = faults.Count;
        var reader = new ModelReader(node, faults);
        var shaped = faults.Count == before;
        var model = reader.Read(stem, context ?? new());
        return model is null || !shaped ? null
            : model with { Faulty = faults.Count > before, Text = text ?? model.Outline.ToYaml() };
    }

    /// <summary>The name of a model that is called after its file.</summary>
    public static string NameFrom(string stem)
    {
        var made = string.Concat(stem.Select(c => char.IsLetterOrDigit(c) ? c : '-').Take(50));
        return made is [var first, ..] && char.IsLetter(first) ? made : "model-" + made;
    }

    private Model? Read(string stem, ModelContext context)
    {
        var name = ReadName(stem);
        builder.About = section.Prose("about");
        builder.Source = section.Prose("source");
        new ParameterReader(builder, context, faults).Read(section["parameters"].Keyed("'parameters'", faults));
        var series = new SeriesReader(builder, context, faults);
        section["series"].Names("'series'", faults).ForEach(series.Read);

        var leslie = IsLeslie ? new Leslie(section, builder.Names, faults) : null;
        var equations = leslie is null ? ReadEquations() : [];
        builder.Shorthand = leslie;
        var before = faults.Count;
        builder.AddVariables(leslie?.Variables.ConvertAll(entry => new NamedFormula(entry.Name, entry.Position, null))
            ?? equations);
        if (!builder.HasVariables && equations.Count > 0 && faults.Count == before)
            faults.Add(section.At("equations"), "The model has no variables, because the ranges of its equations are empty.");
        if (!builder.HasVariables)
            return null;

        builder.AddDraws(Formulas("random"), section.At("random"));
        builder.Define(section["define"].Keyed("'define'", faults, functions: true).Formulas(faults));
        builder.SetEquations(equations);
        builder.SetDiffusion(Formulas("diffusion"), section.At("diffusion"));
        foreach (var entry in section["events"].Keyed("'events'", faults))
            builder.AddEvent(EventReader.Read(entry, faults));
        builder.SetStarts(Formulas("initial"), section.At("initial"));
        builder.SetHistory(Formulas("history"), section.At("history"));
        builder.SetAngles(Formulas("angles"));
        builder.Nonnegative = section.Choice("domain", Domains) is { } domain ? Domains[domain] == "nonnegative" : IsLeslie;
        foreach (var (form, position, value) in Limited("equilibria", ModelLimits.Equilibria))
            builder.AddEquilibrium(form, position, value.Keyed($"the equilibrium '{form}'", faults).Formulas(faults));
        return builder.Build(name);
    }

    private string ReadName(string stem)
    {
        var name = section["name"].Text(faults, "a name") ?? NameFrom(stem);
        if (name.Length == 0 || !char.IsLetter(name[0]) || Encoding.UTF8.GetByteCount(name) > 200
            || !name.EnumerateRunes().All(rune => rune.Value == '-' || Names.Continues(rune)))
        {
            faults.Add(section["name"]?.Position ?? section.Position,
                $"{Suggestion.Quote(name)} cannot name a model, because the name becomes a folder.",
                "Start with a letter, and use up to 200 letters, digits, '-' and '_'.");
        }
        return name;
    }

    private List<Named> Limited(string key, int most)
    {
        var entries = section[key].Names($"'{key}'", faults);
        builder.CheckCount(entries.ConvertAll(entry => entry.Position), key, most);
        return entries;
    }

    private List<NamedFormula> ReadEquations()
    {
        foreach (var key in Leslie.Keys)
            section.Forbid(key, $"'{key}' belongs to kind: leslie.", "Change the kind, or remove it.");
        var node = section.Require("equations", "{x: r*x*(1 - x)}");
        if (node is { IsNull: true } or Mapping { Entries.Count: 0 })
        {
            faults.Add(section.At("equations"), "The model has no equations.",
                "Give one for each variable, as in x: r*x*(1 - x).");
        }
        return node.Keyed("'equations'", faults)
            .ConvertAll(entry => new NamedFormula(entry.Name, entry.Position, entry.Value.Formula(faults)) { Key = entry.Key });
    }

    private List<NamedFormula> Formulas(string key) => section[key].Keyed($"'{key}'", faults).Formulas(faults);
}
