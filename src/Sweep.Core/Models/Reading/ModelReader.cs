using System.Text;
using Sweep.Expressions;
using Sweep.Yaml;

namespace Sweep.Models.Reading;

/// <summary>Reads a model's YAML, in a file of its own or inside a study, into a <see cref="ModelBuilder"/>.</summary>
internal sealed class ModelReader
{
    public static readonly string[] Keys =
    [
        "name", "kind", "about", "source", "parameters", "define", "equations", "species", "competition", "density", "initial",
        "history", "angles", "domain", "equilibria",
    ];

    public static readonly string[] Kinds = ["map", "ode", "dde", "leslie"];
    public static readonly string[] Domains = ["real", "nonnegative"];

    private readonly Section section;
    private readonly Faults faults;
    private readonly int? kind;
    private readonly ModelBuilder builder;

    private ModelReader(YamlNode node, Faults faults)
    {
        (section, this.faults) = (new Section(node, "the model", Keys, faults), faults);
        kind = section.Require("kind", "map, ode, dde or leslie").Choice("kind", Kinds, faults);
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
    public static Model? Parse(string yaml, string path, Faults faults)
    {
        var root = YamlLoader.Load(yaml, path, faults);
        if (root is Mapping file && !file.Has("kind") && (file.Has("model") || file.Has("models")))
        {
            faults.Add(root.Position, "This is a study, where a model was expected.",
                "Name the model's own file, or a model of the catalogue.");
        }
        else if (root is not null)
        {
            return Read(root, Path.GetFileNameWithoutExtension(path), faults, yaml);
        }
        return null;
    }

    /// <summary>
    /// Null or <see cref="Model.Faulty"/> where a fault was reported. A model with no name takes one made from
    /// <paramref name="stem"/>.
    /// </summary>
    public static Model? Read(YamlNode node, string stem, Faults faults, string? text = null)
    {
        var before = faults.Count;
        var reader = new ModelReader(node, faults);
        var shaped = faults.Count == before;
        var model = reader.Read(stem);
        return model is null || !shaped ? null
            : model with { Faulty = faults.Count > before, Text = text ?? model.Outline.ToYaml() };
    }

    private Model? Read(string stem)
    {
        var name = ReadName(stem);
        builder.About = section.Prose("about");
        builder.Source = section.Prose("source");
        foreach (var entry in Limited("parameters", ModelLimits.Parameters))
            builder.AddParameter(ParameterReader.Read(entry, faults), entry.Position);

        var leslie = IsLeslie ? new Leslie(section, builder.Names, faults) : null;
        var equations = leslie is null ? ReadEquations() : [];
        builder.Shorthand = leslie;
        builder.AddVariables([.. (leslie?.Variables ?? equations).Select(entry => (entry.Name, entry.Position))]);
        if (!builder.HasVariables)
            return null;

        builder.Define(Formulas(section["define"].Names("'define'", faults)));
        builder.SetEquations(Formulas(equations));
        builder.SetStarts(Formulas(section["initial"].Names("'initial'", faults)), section.At("initial"));
        builder.SetHistory(Formulas(section["history"].Names("'history'", faults)), section.At("history"));
        builder.SetAngles(Formulas(section["angles"].Names("'angles'", faults)));
        builder.Nonnegative = section.Choice("domain", Domains) is { } domain ? Domains[domain] == "nonnegative" : IsLeslie;
        foreach (var (form, position, value) in Limited("equilibria", ModelLimits.Equilibria))
            builder.AddEquilibrium(form, position, Formulas(value.Names($"the equilibrium '{form}'", faults)));
        return builder.Build(name);
    }

    private string ReadName(string stem)
    {
        var made = string.Concat(stem.Select(c => char.IsLetterOrDigit(c) ? c : '-').Take(50));
        var name = section["name"].Text(faults, "a name")
            ?? (made is [var first, ..] && char.IsLetter(first) ? made : "model-" + made);
        if (name.Length == 0 || !char.IsLetter(name[0]) || Encoding.UTF8.GetByteCount(name) > 200
            || !name.EnumerateRunes().All(rune => rune.Value == '-' || (rune.Value != '_' && Names.Continues(rune))))
        {
            faults.Add(section["name"]?.Position ?? section.Position,
                $"{Suggestion.Quote(name)} cannot name a model, because the name becomes a folder.",
                "Start with a letter, and use up to 200 letters, digits and '-'.");
        }
        return name;
    }

    private List<Named> Limited(string key, int most)
    {
        var entries = section[key].Names($"'{key}'", faults);
        builder.CheckCount(entries.ConvertAll(entry => entry.Position), key, most);
        return entries;
    }

    private List<Named> ReadEquations()
    {
        foreach (var key in Leslie.Keys)
            section.Forbid(key, $"'{key}' belongs to kind: leslie.", "Change the kind, or remove it.");
        var node = section.Require("equations", "{x: r*x*(1 - x)}");
        if (node is { IsNull: true } or Mapping { Entries.Count: 0 })
        {
            faults.Add(section.At("equations"), "The model has no equations.",
                "Give one for each variable, as in x: r*x*(1 - x).");
        }
        return node.Names("'equations'", faults);
    }

    private List<NamedFormula> Formulas(List<Named> entries) =>
        entries.ConvertAll(entry => new NamedFormula(entry.Name, entry.Position, entry.Value.Formula(faults)));
}
