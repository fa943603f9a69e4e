using System.Text;
using Sweep.Expressions;
using Sweep.Models.Yaml;

namespace Sweep.Models;

/// <summary>Reads a model file, or a model written inside a study.</summary>
internal sealed class ModelReader
{
    public static readonly string[] Keys =
    [
        "name", "kind", "about", "source", "parameters", "define", "equations", "species", "competition", "density", "initial",
        "domain", "equilibria",
    ];

    public static readonly string[] Kinds = ["map", "ode", "dde", "leslie"];
    public static readonly string[] Domains = ["real", "nonnegative"];

    private readonly Section section;
    private readonly Faults faults;
    private readonly int? kind;
    private readonly ModelNames names;
    private readonly Outline outline = [];
    private readonly List<string> variables = [];

    private ModelReader(Node node, Faults faults)
    {
        (section, this.faults) = (new Section(node, "the model", Keys, faults), faults);
        kind = section.Require("kind", "map, ode, dde or leslie").Choice("kind", Kinds, faults);
        names = new(kind is null ? null : Kind, faults);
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
    public static Model? Read(Node node, string stem, Faults faults, string? text = null)
    {
        var before = faults.Count;
        var reader = new ModelReader(node, faults);
        var shaped = faults.Count == before;
        var model = reader.Read(stem);
        var faulty = faults.Count > before;
        before = faults.Count;
        if (model is not null)
            ModelLimits.Check(model, faults);
        return model is null || !shaped || faults.Count > before ? null
            : model with { Faulty = faulty, Text = text ?? model.Outline.ToYaml() };
    }

    private Model? Read(string stem)
    {
        var (name, about, source) = (ReadName(stem), section.Prose("about"), section.Prose("source"));
        outline.Add("name", name);
        outline.Add("kind", Kinds[kind ?? 0]);
        outline.Add("about", about);
        outline.Add("source", source);
        var parameters = Limited(section["parameters"].Names("'parameters'", faults), "parameters", ModelLimits.Parameters)
            .Where(entry => names.Declare(entry.Name, "parameter", entry.Position))
            .Select(entry => ParameterReader.Read(entry, faults)).ToList();
        outline.Add("parameters", Outline.Of(parameters, parameter => parameter.Name, ParameterReader.Write).OrNull());

        var leslie = IsLeslie ? new Leslie(section, names, faults) : null;
        var equations = leslie is null ? ReadEquations() : [];
        var declared = leslie?.Variables ?? equations;
        variables.AddRange(Limited(declared, "variables", ModelLimits.Variables)
            .Where(entry => names.Declare(entry.Name, "variable", entry.Position)).Select(entry => entry.Name));
        if (variables.Count == 0 || declared.Count > ModelLimits.Variables)
            return null;

        var defined = Limited(section["define"].Names("'define'", faults), "definitions", ModelLimits.Operations);
        names.Define([.. leslie?.Definitions() ?? [], .. Formulas("define", defined).Select(entry =>
            new Definition(entry.Name, entry.Position, entry.Formula?.Syntax.Mentions() ?? [], () =>
                entry.Formula?.Bind(names.Dynamic, faults)))]);
        leslie?.Write(outline);
        var rates = leslie?.Equations()
            ?? Formulas("equations", equations).ConvertAll(entry => entry.Formula?.Bind(names.Dynamic, faults) ?? Binder.Unknown);
        var (starts, unstarted) = ReadStarts(leslie);
        var nonnegative = (section.Choice("domain", Domains) ?? (IsLeslie ? 1 : 0)) == 1;
        outline.Add("domain", Domains[nonnegative ? 1 : 0]);
        return new()
        {
            Name = name,
            Kind = Kind,
            About = about,
            Source = source,
            Parameters = parameters,
            Variables = variables,
            Equations = rates,
            Definitions = names.Definitions,
            Initial = LinkedStarts.Resolve(variables, starts, _ => section.At("initial"), faults),
            Starts = starts,
            Unstarted = unstarted,
            Nonnegative = nonnegative,
            Equilibria = ReadEquilibria(),
            Constraints = leslie?.Constraints ?? [],
            Outline = outline,
            Position = section.Position,
        };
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

    private List<Named> Limited(List<Named> entries, string what, int most)
    {
        if (entries.Count > most)
            faults.Add(entries[most].Position, $"The model has {entries.Count} {what}, and the limit is {most}.");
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

    /// <summary>Parses each entry, and records it under <paramref name="key"/> of the outline.</summary>
    private List<Parsed> Formulas(string key, List<Named> entries)
    {
        var formulas = entries.ConvertAll(entry => new Parsed(entry.Name, entry.Position, entry.Value.Formula(faults)));
        outline.Add(key, Outline.Of(formulas, entry => entry.Name, entry => entry.Formula).OrNull());
        return formulas;
    }

    /// <summary>A value for each variable, null where none is given.</summary>
    private (Expr?[] Values, Outline Outline) ReadState(Node? node, string what, Scope scope)
    {
        var (values, formulas) = (new Expr?[variables.Count], new Formula?[variables.Count]);
        foreach (var entry in node.Names(what, faults))
        {
            if (variables.IndexOf(entry.Name) is >= 0 and var i)
                values[i] = (formulas[i] = entry.Value.Formula(faults))?.Bind(scope, faults) ?? Binder.Unknown;
            else
                faults.Add(entry.Position, $"The model has no variable '{entry.Name}'.", Suggestion.For(entry.Name, variables));
        }
        return (values, Outline.Of(variables, variable => variable, variable => formulas[variables.IndexOf(variable)]));
    }

    private (Expr[] Starts, List<string> Unstarted) ReadStarts(Leslie? leslie)
    {
        var (given, written) = ReadState(section["initial"], "'initial'",
            LinkedStarts.Within(names.Static("a start"), variables));
        // Positive, below 1 and all different: on no symmetry line, and no usual equilibrium.
        var starts = given.Select((start, i) => start ?? leslie?.Start(i) ?? ((31 + 7 * i) % 67 * 10 + 3) / 1000.0).ToArray();
        outline.Add("initial", Outline.Of(variables, variable => variable, variable =>
            written[variable] ?? starts[variables.IndexOf(variable)].Value));
        return (starts, [.. variables.Where((_, i) => given[i] is null && leslie is null)]);
    }

    private List<DeclaredEquilibrium> ReadEquilibria()
    {
        var (equilibria, forms) = (new List<DeclaredEquilibrium>(), new Outline());
        foreach (var entry in Limited(section["equilibria"].Names("'equilibria'", faults), "equilibria", ModelLimits.Equilibria))
        {
            if (entry.Name == "none")
                faults.Add(entry.Position, "'none' is the regime with no stable equilibrium.", "Choose another name.");
            var (values, written) = ReadState(entry.Value, $"the equilibrium '{entry.Name}'", names.Static("a closed form"));
            equilibria.Add(new(entry.Name, Array.ConvertAll(values, value => value ?? Expr.Zero), entry.Position));
            forms.Add(entry.Name, written);
        }
        outline.Add("equilibria", forms.OrNull());
        return equilibria;
    }

    private sealed record Parsed(string Name, SourcePosition Position, Formula? Formula);
}
