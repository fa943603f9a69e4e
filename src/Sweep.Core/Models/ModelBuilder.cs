using Sweep.Expressions;
using Sweep.Yaml;

namespace Sweep.Models;

/// <summary>A name and its formula, as a file gives them. The formula is null where it did not parse.</summary>
internal sealed record NamedFormula(string Name, SourcePosition Position, Formula? Formula);

/// <summary>
/// Makes a <see cref="Model"/> from names and formulas, whatever kind of file they came from. It checks the names and the
/// limits, fills in the defaults and writes the canonical form. Give it parameters and variables first, then definitions,
/// then the rest. It reports each fault and carries on.
/// </summary>
internal sealed class ModelBuilder
{
    private readonly ModelKind? kind;
    private readonly Faults faults;
    private readonly List<Parameter> parameters = [];
    private readonly List<string> variables = [];
    private readonly List<DeclaredEquilibrium> equilibria = [];
    private readonly Outline definitions = [], equationTexts = [], forms = [];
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

    public void AddParameter(Parameter parameter, SourcePosition position)
    {
        if (Names.Declare(parameter.Name, "parameter", position))
            parameters.Add(parameter);
    }

    public void AddVariables(IReadOnlyList<(string Name, SourcePosition Position)> declared)
    {
        CheckCount([.. declared.Select(variable => variable.Position)], "variables", ModelLimits.Variables);
        foreach (var (name, position) in declared)
        {
            if (Names.Declare(name, "variable", position))
                variables.Add(name);
        }
    }

    /// <summary>All the definitions at once, since they may use each other in any order.</summary>
    public void Define(IReadOnlyList<NamedFormula> entries)
    {
        CheckCount([.. entries.Select(entry => entry.Position)], "definitions", ModelLimits.Operations);
        var own = entries.Select(entry =>
            new Definition(entry.Name, entry.Position, entry.Formula?.Syntax.Mentions() ?? [], () => Bind(entry, Names.Dynamic)));
        Names.Define([.. Shorthand?.Definitions() ?? [], .. own]);
        definitions.AddRange(Texts(entries));
    }

    /// <summary>An equation for each variable, in their order.</summary>
    public void SetEquations(IReadOnlyList<NamedFormula> entries)
    {
        equations = Shorthand?.Equations() ?? [.. entries.Select(entry => Bind(entry, Names.Dynamic))];
        equationTexts.AddRange(Texts(entries));
        if (kind is ModelKind.Ode or ModelKind.Dde)
        {
            foreach (var (entry, equation) in entries.Zip(equations))
                Instants.Check(entry, equation, faults);
        }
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
        foreach (var entry in entries)
        {
            if (angles.GetValueOrDefault(entry.Name)?.Evaluate(leaf => defaults.GetValueOrDefault(leaf.Name, double.NaN)) <= 0)
                faults.Add(entry.Position, $"The period of the angle '{entry.Name}' must be above 0.", "Give one such as 2*pi.");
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
        var model = new Model
        {
            Name = name,
            Kind = kind ?? ModelKind.Map,
            About = About,
            Source = Source,
            Parameters = parameters,
            Variables = variables,
            Equations = equations,
            Definitions = Names.Definitions,
            Initial = LinkedStarts.Resolve(variables, filled, _ => startsPosition, faults),
            Starts = filled,
            Unstarted =
                [.. variables.Where((_, i) => (starts.ElementAtOrDefault(i) ?? EndOfHistory(i)) is null && Shorthand is null)],
            History = history,
            Angles = angles,
            Nonnegative = Nonnegative,
            Equilibria = equilibria,
            Constraints = Shorthand?.Constraints ?? [],
            Outline = outline,
            Position = Position,
        };
        var before = faults.Count;
        ModelLimits.Check(model, faults);
        return faults.Count > before ? null : model;
    }

    private static Outline Texts(IEnumerable<NamedFormula> entries) =>
        Outline.Of(entries, entry => entry.Name, entry => entry.Formula);

    private static object Write(Parameter parameter) => parameter is { Lower: null, Upper: null, About: null } ? parameter.Default
        : new Outline
        {
            { "default", parameter.Default },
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

    private Expr Bind(NamedFormula entry, Scope scope) => entry.Formula?.Bind(scope, faults) ?? Binder.Unknown;

    // A value for each variable, null where none is given.
    private (Expr?[] Values, Outline Texts) State(IReadOnlyList<NamedFormula> entries, Scope scope)
    {
        var values = new Expr?[variables.Count];
        foreach (var entry in entries)
        {
            if (variables.IndexOf(entry.Name) is >= 0 and var i)
                values[i] = Bind(entry, scope);
            else
                faults.Add(entry.Position, $"The model has no variable '{entry.Name}'.", Suggestion.For(entry.Name, variables));
        }
        return (values, Texts(entries.OrderBy(entry => variables.IndexOf(entry.Name))));
    }

    private Outline Write(string name, Expr[] filled)
    {
        var outline = new Outline
        {
            { "name", name },
            { "kind", Shorthand?.Kind ?? (kind ?? ModelKind.Map).ToString().ToLowerInvariant() },
            { "about", About },
            { "source", Source },
            { "parameters", Outline.Of(parameters, parameter => parameter.Name, Write).OrNull() },
            { "define", definitions.OrNull() },
            { "equations", equationTexts.OrNull() },
        };
        Shorthand?.Write(outline);
        outline.Add("initial", Outline.Of(variables.Index(), v => v.Item,
            v => startTexts[v.Item] ?? (history.ContainsKey(v.Item) ? null : filled[v.Index].Value)).OrNull());
        outline.Add("history", historyTexts.OrNull());
        outline.Add("angles", angleTexts.OrNull());
        outline.Add("domain", Nonnegative ? "nonnegative" : "real");
        outline.Add("equilibria", forms.OrNull());
        return outline;
    }
}
