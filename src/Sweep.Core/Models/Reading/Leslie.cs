using Sweep.Expressions;
using Sweep.Yaml;

namespace Sweep.Models.Reading;

/// <summary>
/// Expands the shorthand for an age-structured community into a map. Crowding scales the first class's fecundity and
/// survival, and the harvest is taken from those that survive a passage to the next class.
/// </summary>
internal sealed class Leslie : IShorthand
{
    public static readonly string[] Keys = ["species", "competition", "density"];
    public static readonly string[] SpeciesKeys = ["fecundity", "survival", "harvest"];
    public static readonly string[] Densities = ["beverton-holt", "ricker"];

    private readonly List<Species> community = [];
    private readonly List<List<Formula?>> competition;
    private readonly Dictionary<Formula, Expr> values = [];
    private readonly int density;
    private readonly ModelNames names;
    private readonly Faults faults;

    public Leslie(Section model, ModelNames names, Faults faults)
    {
        (this.names, this.faults) = (names, faults);
        model.Forbid("equations", "A leslie model's equations come from its 'species'.", "Remove them, or set kind: map.");
        var listed = model.Require("species", "{x: {fecundity: [0, 5], survival: [0.3]}}");
        if (listed is { IsNull: true } or Mapping { Entries.Count: 0 })
            faults.Add(model.At("species"), "The model has no species.");
        foreach (var entry in listed.Names("'species'", faults))
            community.Add(ReadSpecies(entry));
        density = model.Choice("density", Densities) ?? 0;

        var count = community.Count;
        var matrix = model.Require("competition", count == 1 ? "[[a]]" : "[[a, b], [b, a]]");
        competition = [.. matrix.Items().Select(Formulas)];
        if (matrix is not null && count > 0 && (competition.Count != count || competition.Exists(row => row.Count != count)))
            faults.Add(matrix.Position, $"'competition' must have {count} rows of {count} weights, one for each species.");
    }

    public string Kind => "leslie";
    public List<Named> Variables =>
        [.. community.SelectMany(s => s.Fecundity.Select((_, k) => s.Entry with { Name = s.Class(k).Name }))];
    public List<Constraint> Constraints { get; } = [];

    /// <summary>Species start apart, so that like ones are not held on their line of symmetry.</summary>
    public Expr Start(int variable) => 4.0 / (4 + community.SelectMany((s, i) => s.Fecundity.Select(_ => i)).ElementAt(variable));

    public IEnumerable<Definition> Definitions()
    {
        foreach (var (i, s) in community.Index())
        {
            var (name, position, _) = s.Entry;
            yield return new($"R_{name}", position, Mentions([.. s.Fecundity, .. s.Survival, .. s.Harvest]),
                () => Expr.Sum(s.Fecundity.Select(Offspring)));
            yield return new($"yield_{name}", position, Mentions([.. s.Survival, .. s.Harvest, .. Weights(i)]),
                () => Expr.Sum(s.Survival.Select(Catch)));

            Expr Offspring(Formula? fecundity, int age) => Enumerable.Range(0, age)
                .Aggregate(Value(fecundity), (young, k) => young * Value(s.Survival, k) * (1 - Value(s.Harvest, k)));
            Expr Catch(Formula? survival, int age) => Crowded(i, age, Value(survival) * Value(s.Harvest, age) * s.Class(age));
        }
    }

    public List<Expr> Equations()
    {
        var equations = new List<Expr>();
        foreach (var (i, s) in community.Index())
        {
            equations.Add(Expr.Sum(s.Fecundity.Select((fecundity, k) => Crowded(i, k, Value(fecundity) * s.Class(k)))));
            for (var k = 0; k < s.Fecundity.Count - 1; k++)
                equations.Add(Crowded(i, k, Value(s.Survival, k) * (1 - Value(s.Harvest, k)) * s.Class(k)));
            Constrain(s.Fecundity, $"a fecundity of {s.Entry.Name}", null);
            Constrain(s.Survival, $"a survival of {s.Entry.Name}", new Bound(1, Open: false));
            Constrain(s.Harvest, $"a harvest of {s.Entry.Name}", new Bound(1, Open: false));
        }
        return equations;
    }

    public void Write(Outline outline)
    {
        outline.Add("species", Outline.Of(community, s => s.Entry.Name, s => new Outline
        {
            { "fecundity", s.Fecundity.OfType<Formula>() },
            { "survival", s.Survival.OfType<Formula>() },
            { "harvest", s.Survival.Select((_, k) => s.Harvest.ElementAtOrDefault(k)?.ToString() ?? "0") },
        }));
        outline.Add("competition", competition.Select(row => row.OfType<Formula>()));
        outline.Add("density", Densities[density]);
    }

    private static IEnumerable<string> Mentions(IEnumerable<Formula?> formulas) =>
        formulas.SelectMany(f => f?.Syntax.Mentions() ?? []);

    private List<Formula?> Formulas(YamlNode? list) => [.. list.Items().Select(item => item.Formula(faults))];

    private Species ReadSpecies(Named entry)
    {
        var section = new Section(entry.Value, $"the species '{entry.Name}'", SpeciesKeys, faults);
        var species = new Species(entry, Formulas(section.Require("fecundity", "[0, 5]")), Formulas(section["survival"]),
            Formulas(section["harvest"]));
        var classes = species.Fecundity.Count;
        if (classes == 0 && section["fecundity"] is not null)
            faults.Add(section.At("fecundity"), "'fecundity' is empty.", "Give an entry for each age class.");
        foreach (var (key, count) in new[] { ("survival", species.Survival.Count), ("harvest", species.Harvest.Count) })
        {
            if (classes > 0 && count != classes - 1
                && (section[key] is not null || (key == "survival" && !section.Mentions(key))))
            {
                faults.Add(section.At(key),
                    $"'{entry.Name}' has {classes} age classes, so '{key}' needs {classes - 1} entries, not {count}.",
                    "Give one for each passage to the next class.");
            }
        }
        return species;
    }

    private Expr Value(List<Formula?> list, int index) => Value(list.ElementAtOrDefault(index));

    private Expr Value(Formula? formula) => formula is null ? Expr.Zero
        : values.TryGetValue(formula, out var value) ? value
        : values[formula] = formula.Bind(names.Dynamic, faults) ?? Binder.Unknown;

    private List<Formula?> Weights(int species) => competition.ElementAtOrDefault(species) ?? [];

    private Expr Crowded(int species, int age, Expr flow)
    {
        if (age > 0)
            return flow;
        var pressures = community.Select((other, j) => Value(Weights(species), j) * other.Class(0));
        return Densities[density] == "ricker" ? flow * Expr.Apply(Op.Exp, -Expr.Sum(pressures))
            : flow / Expr.Sum(pressures.Prepend(1));
    }

    private void Constrain(List<Formula?> rates, string what, Bound? upper) => Constraints.AddRange(
        rates.OfType<Formula>().Select(rate =>
            new Constraint(Value(rate), new(what, 0, new Bound(0, Open: false), upper), rate.Position)));

    private sealed record Species(Named Entry, List<Formula?> Fecundity, List<Formula?> Survival, List<Formula?> Harvest)
    {
        public Expr Class(int age) => Expr.Symbol($"{Entry.Name}{age + 1}");
    }
}
