using Sweep.Expressions;
using Sweep.Yaml;

namespace Sweep.Models;

/// <summary>
/// Makes a <see cref="Model"/> from names and formulas, whatever kind of file they came from. It checks the names and the
/// limits, fills in the defaults and writes the canonical form. Give it parameters and variables first, then definitions,
/// then the rest. It reports each fault and carries on.
/// </summary>
internal sealed partial class ModelBuilder
{
    private readonly ModelKind? kind;
    private readonly Faults faults;
    private readonly List<Parameter> parameters = [];
    private readonly List<string> variables = [];
    private readonly Dictionary<string, int> places = [];
    private readonly List<DeclaredEquilibrium> equilibria = [];
    private readonly List<Constraint> constraints = [];
    private readonly HashSet<Formula> failed = [];
    private readonly Expansion expansion;
    private readonly Outline parameterTexts = [], seriesTexts = [], definitions = [], equationTexts = [], forms = [];
    private IReadOnlyList<Expr> equations = [];
    private Expr?[] starts = [];
    private Outline startTexts = [], historyTexts = [], angleTexts = [];
    private Dictionary<string, Expr> history = [], angles = [];
    private SourcePosition startsPosition;

    /// <summary>A null <paramref name="kind"/> is one that could not be read.</summary>
    public ModelBuilder(ModelKind? kind, SourcePosition position, Faults faults)
    {
        (this.kind, this.faults) = (kind, faults);
        Position = startsPosition = position;
        Names = new(kind, faults);
        expansion = new(Names, faults);
    }

    public SourcePosition Position { get; }
    public ModelNames Names { get; }
    public string? About { get; set; }
    public string? Source { get; set; }
    public bool Nonnegative { get; set; }

    /// <summary>A kind of model that expands to equations, and is written back in its own terms.</summary>
    public IShorthand? Shorthand { get; set; }

    /// <summary>Whether there are variables, and few enough, so that the rest is worth reading.</summary>
    public bool HasVariables => variables.Count is > 0 and <= ModelLimits.Variables;

    /// <summary>Reports a list that is longer than a model's may be.</summary>
    public void CheckCount(IReadOnlyList<SourcePosition> entries, string what, int most)
    {
        if (entries.Count > most)
            faults.Add(entries[most], $"The model has {entries.Count} {what}, and the limit is {most}.");
    }

    /// <summary><paramref name="value"/> is what a study sets, which counts here if an index uses the parameter.</summary>
    public void AddParameter(Parameter parameter, SourcePosition position, double? value = null)
    {
        if (!Names.Declare(parameter.Name, "parameter", position))
            return;
        Keep(parameter, position, value);
        parameterTexts.Add(parameter.Name, Write(parameter, parameter.Default));
    }

    /// <summary>An array of parameters with the same bounds, from an indexed key or a list.</summary>
    public void AddParameters(NamedFormula defaults, Parameter bounds, Func<string, double?> values)
    {
        var before = faults.Count;
        foreach (var element in Names.Declare(expansion.Declared(defaults), "parameter"))
        {
            var bound = Bind(element, Names.Defaults);
            var value = bound.Contains(Graph.IsLeaf) ? 0 : PortableMath.Evaluate(bound) + 0.0;
            if (faults.Count == before && element.Formula is { } formula && !bounds.Allows(value))
                faults.Add(formula.Position, $"{element.Typed} is {Syntax.Format(value)}, but it must be {bounds.Rule}.");
            Keep(bounds with { Name = element.Name, Default = value }, element.Position, values(element.Name));
        }
        if (defaults.Key is null)
            Names.Glossary.Lists.Add(defaults.Name);
        parameterTexts.Add(defaults.Name, Write(bounds, defaults.Text));
    }

    /// <summary>Null <paramref name="data"/> could not be read, and that has been reported.</summary>
    public void AddSeries(string name, SourcePosition position, SeriesData? data)
    {
        if (!Names.Declare(name, "series", position))
            return;
        Names.Glossary.Series[name] = data?.Function(name) ?? (_ => Binder.Unknown);
        seriesTexts.Add(name, data?.Outline);
    }

    public void AddVariables(IReadOnlyList<(string Name, SourcePosition Position)> declared) =>
        AddVariables(declared.Select(variable => new NamedFormula(variable.Name, variable.Position, null)).ToList());

    /// <summary>The variables that some equations are for, whose keys may be indexed.</summary>
    public void AddVariables(IReadOnlyList<NamedFormula> entries)
    {
        var declared = Declare(entries, "variable", "variables", ModelLimits.Variables);
        foreach (var variable in declared)
        {
            places[variable.Name] = variables.Count;
            variables.Add(variable.Name);
        }
    }

    /// <summary>All the definitions and functions at once, since they may use each other in any order.</summary>
    public void Define(IReadOnlyList<NamedFormula> entries)
    {
        var made = (Shorthand?.Definitions() ?? []).Where(d => Names.Declare(d.Name, "definition", d.Position)).ToList();
        var isFunction = entries.ToLookup(entry => entry.Key?.Syntax is Syntax.Call);
        var own = Declare(isFunction[false], "definition", "definitions", ModelLimits.Operations).Select(entry =>
            new Definition(entry.Name, entry.Position, entry.Locals.IsEmpty ? entry.Formula?.Syntax.Mentions() ?? [] : [],
                () => Bind(entry, Names.Dynamic)));
        UserFunctions.Check(UserFunctions.Declare(isFunction[true], Names, faults), Names, faults);
        Names.Define([.. made, .. drawn, .. own]);
        definitions.AddRange(Texts(entries));
    }

    /// <summary>An equation for each variable, in their order.</summary>
    public void SetEquations(IReadOnlyList<NamedFormula> entries)
    {
        var elements = entries.SelectMany(expansion.Declared).ToList();
        equations = Shorthand?.Equations() ?? [.. elements.Select(entry => Bind(entry, Names.Dynamic))];
        equationTexts.AddRange(Texts(entries));
        if (kind is not (ModelKind.Map or null))
            Instants.Check(elements, equations, faults);
    }

    public void SetStarts(IReadOnlyList<NamedFormula> entries, SourcePosition position)
    {
        (starts, startTexts) = State(entries, LinkedStarts.Within(Names.Static("a start"), variables));
        startsPosition = position;
    }

    public void SetHistory(IReadOnlyList<NamedFormula> entries, SourcePosition position)
    {
        if (entries.Count > 0 && kind is not (ModelKind.Dde or null))
            faults.Add(position, "Only a dde has a 'history'.", "Use 'initial', or set kind: dde.");
        (var values, historyTexts) = State(entries, Names.Past);
        history = ByName(values);
    }

    public void SetAngles(IReadOnlyList<NamedFormula> entries)
    {
        (var periods, angleTexts) = State(entries, Names.Static("a period"));
        angles = ByName(periods);
        var defaults = parameters.ToDictionary(parameter => parameter.Name, parameter => parameter.Default);
        foreach (var entry in entries.SelectMany(expansion.Assigned))
        {
            if (angles.GetValueOrDefault(entry.Name)?.Evaluate(leaf => defaults.GetValueOrDefault(leaf.Name, double.NaN)) <= 0)
            {
                faults.Add(entry.Position, $"The period of the angle '{entry.Typed}' must be above 0.", "Give one such as 2*pi.");
                return;
            }
        }
    }

    /// <summary>A closed form. A variable that it leaves out is 0.</summary>
    public void AddEquilibrium(string name, SourcePosition position, IReadOnlyList<NamedFormula> coordinates)
    {
        if (name == "none")
            faults.Add(position, "'none' is the regime with no stable equilibrium.", "Choose another name.");
        var (values, texts) = State(coordinates, Names.Static("a closed form"));
        equilibria.Add(new(name, Array.ConvertAll(values, value => value ?? Expr.Zero), position));
        forms.Add(name, texts);
    }

    /// <summary>The model, or null if it is too large to compile.</summary>
    public Model? Build(string name)
    {
        Expr[] filled = [.. variables.Select((_, i) => starts.ElementAtOrDefault(i) ?? EndOfHistory(i) ?? DefaultStart(i))];
        var outline = Write(name, filled);
        var noise = BuildNoise();
        var model = new Model
        {
            Name = name,
            Kind = kind ?? ModelKind.Map,
            About = About,
            Source = Source,
            Parameters = parameters,
            Variables = variables,
            Equations = noise?.AtMean(equations) ?? equations,
            Noise = noise,
            Definitions = Names.Definitions,
            Glossary = Names.Glossary,
            Initial = LinkedStarts.Resolve(variables, filled, _ => startsPosition, faults),
            Starts = filled,
            Unstarted =
                [.. variables.Where((_, i) => (starts.ElementAtOrDefault(i) ?? EndOfHistory(i)) is null && Shorthand is null)],
            History = history,
            Angles = angles,
            Nonnegative = Nonnegative,
            Equilibria = equilibria,
            Constraints = [.. Shorthand?.Constraints ?? [], .. constraints],
            Events = events,
            Outline = outline,
            Position = Position,
        };
        var before = faults.Count;
        ModelLimits.Check(model, faults);
        return faults.Count > before ? null : model;
    }

    private static Outline Texts(IEnumerable<NamedFormula> entries) =>
        Outline.Of(entries, entry => entry.Name, entry => entry.Text);

    private static object? Write(Parameter parameter, object? value) =>
        parameter is { Lower: null, Upper: null, About: null } ? value
        : new Outline
        {
            { "default", value },
            { parameter.Lower?.Open == true ? "above" : "min", parameter.Lower?.Value },
            { parameter.Upper?.Open == true ? "below" : "max", parameter.Upper?.Value },
            { "about", parameter.About },
        };

    // Positive, below 1 and all different: on no symmetry line, and no usual equilibrium.
    private Expr DefaultStart(int variable) => Shorthand?.Start(variable) ?? ((31 + 7 * variable) % 67 * 10 + 3) / 1000.0;

    private Expr? EndOfHistory(int variable) =>
        history.GetValueOrDefault(variables[variable])?.Substitute(leaf => leaf == Expr.Time ? Expr.Zero : null);

    private Dictionary<string, Expr> ByName(Expr?[] values) =>
        variables.Zip(values).Where(pair => pair.Second is not null).ToDictionary(pair => pair.First, pair => pair.Second!);

    private void Keep(Parameter parameter, SourcePosition position, double? value)
    {
        if (parameters.Count == ModelLimits.Parameters)
            faults.Add(position, $"The model has too many parameters: the limit is {ModelLimits.Parameters}.");
        parameters.Add(parameter);
        Names.SetNumber(parameter.Name, value ?? parameter.Default);
    }

    private List<NamedFormula> Declare(IEnumerable<NamedFormula> entries, string role, string what, int most)
    {
        var declared = new List<NamedFormula>();
        foreach (var entry in entries)
            declared.AddRange(Names.Declare(expansion.Declared(entry), role));
        CheckCount(declared.ConvertAll(entry => entry.Position), what, most);
        return declared;
    }

    // The elements of a key share its formula, and only the first at which that fails is reported.
    private Expr Bind(NamedFormula entry, Scope scope)
    {
        if (entry.Formula is not { } formula || failed.Contains(formula))
            return Binder.Unknown;
        var value = formula.Bind(scope, faults, entry.Locals);
        if (value is null)
            failed.Add(formula);
        return value ?? Binder.Unknown;
    }

    // A value for each variable, null where none is given.
    private (Expr?[] Values, Outline Texts) State(IReadOnlyList<NamedFormula> entries, Scope scope)
    {
        var (values, lines) = (new Expr?[variables.Count], new int[variables.Count]);
        foreach (var element in entries.SelectMany(entry => UntilFault(expansion.Assigned(entry))))
        {
            if (!places.TryGetValue(element.Name, out var i))
            {
                if (!Names.Glossary.Faulty.Contains(element.Element?.Array ?? element.Name))
                    faults.Add(element.Position, $"The model has no variable '{element.Typed}'.", VariablesLike(element));
            }
            else if (values[i] is not null)
            {
                faults.Add(element.Position, $"{element.Typed} is given twice: it is also on line {lines[i]}.", "Keep one.");
            }
            else
            {
                (values[i], lines[i]) = (Bind(element, scope), element.Position.Line);
            }
        }
        return (values, Texts(entries.OrderBy(entry => places.GetValueOrDefault(entry.Name, -1))));
    }

    private IEnumerable<NamedFormula> UntilFault(List<NamedFormula> elements)
    {
        var before = faults.Count;
        return elements.TakeWhile(_ => faults.Count == before);
    }

    private string? VariablesLike(NamedFormula entry) =>
        entry.Element is var (array, _) && Names.Glossary.Elements(array).FindAll(Names.IsVariable) is [var first, ..] known
            ? $"Those of '{array}' run from {first} to {known[^1]}." : Suggestion.For(entry.Name, variables);

    private Outline Write(string name, Expr[] filled)
    {
        var outline = new Outline
        {
            { "name", name },
            { "kind", Shorthand?.Kind ?? (kind ?? ModelKind.Map).ToString().ToLowerInvariant() },
            { "about", About },
            { "source", Source },
            { "parameters", parameterTexts.OrNull() },
            { "series", seriesTexts.OrNull() },
            { "random", drawTexts.OrNull() },
            { "define", definitions.OrNull() },
            { "equations", equationTexts.OrNull() },
            { "diffusion", diffusionTexts.OrNull() },
        };
        Shorthand?.Write(outline);
        var initial = Outline.Of(variables.Index(), v => v.Item, v => startTexts[v.Item]
            ?? (history.ContainsKey(v.Item) || starts.ElementAtOrDefault(v.Index) is not null ? null : filled[v.Index].Value));
        initial.AddRange(startTexts.Where(entry => !places.ContainsKey(entry.Key)));
        outline.Add("events", eventTexts.OrNull());
        outline.Add("initial", initial.OrNull());
        outline.Add("history", historyTexts.OrNull());
        outline.Add("angles", angleTexts.OrNull());
        outline.Add("domain", Nonnegative ? "nonnegative" : "real");
        outline.Add("equilibria", forms.OrNull());
        return outline;
    }
}
