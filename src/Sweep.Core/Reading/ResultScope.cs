using Sweep.Analysis.Measuring;
using Sweep.Analysis.Rows;
using Sweep.Expressions;
using Sweep.Models;
using Sweep.Studies;
using Sweep.Yaml;

namespace Sweep.Reading;

/// <summary>
/// What names mean in one model's extra columns, claims and filter. The first meaning wins: a parameter or axis, an
/// earlier column that holds a reduction, a definition, a result, any other earlier column, a variable.
/// </summary>
internal sealed class ResultScope
{
    // As variables have the columns mean_x and so on, definitions have these names.
    private static readonly (string Prefix, ReductionKind Kind)[] Shorthands =
    [
        ("mean_", ReductionKind.Mean), ("min_", ReductionKind.Least), ("max_", ReductionKind.Greatest),
        ("final_", ReductionKind.Final),
    ];

    private readonly Dictionary<Reduction, Fact> reductions = [];
    private readonly ModelSweep sweep;
    private readonly StabilityOptions? stability;
    private readonly LongRunOptions? longRun;
    private readonly HashSet<string> symbols;
    private readonly Dictionary<string, ColumnType> results;

    public ResultScope(ModelSweep sweep, StabilityOptions? stability, LongRunOptions? longRun)
    {
        (this.sweep, this.stability, this.longRun) = (sweep, stability, longRun);
        symbols = [.. Model.Parameters.Select(parameter => parameter.Name), .. sweep.Design.Axes.Select(axis => axis.Name)];
        results = ResultColumns.Findings(Model, stability, longRun).DistinctBy(column => column.Name)
            .ToDictionary(column => column.Name, column => column.Type);
        var names = symbols.Concat(Model.Definitions.Keys).Concat(results.Keys).Concat(Columns.Keys).Concat(Model.Variables);
        Scope = new(Value, names)
        {
            Label = Label,
            Call = Call,
            Glossary = Model.Glossary,
            Fixed = leaf => sweep.Settings.GetValueOrDefault(leaf.Name) is { IsConstant: true } setting ? setting.Value : null,
        };
    }

    public Scope Scope { get; }
    public Dictionary<string, Expr> Columns { get; } = [];
    public Dictionary<string, Fact> Facts { get; } = [];

    private Model Model => sweep.Model;

    private static Refusal Lacks(string cause, string? fix) => new(cause, fix) { Missing = true };

    private Expr Symbol(Fact fact)
    {
        var name = fact.Kind == FactKind.Label ? $"[{fact.Subject} == \"{fact.Label}\"]"
            : fact.Kind == FactKind.Column ? $"[{fact.Subject}]" : $"[{fact.Kind.ToString().ToLowerInvariant()}({fact.Subject})]";
        Facts[name] = fact;
        return Expr.Symbol(name);
    }

    private Expr? Value(string name)
    {
        if (symbols.Contains(name))
            return Expr.Symbol(name);
        if (Model.Definitions.TryGetValue(name, out var definition))
            return Columns.TryGetValue(name, out var own) && own.Contains(IsReduction) ? own : AtTheEnd(name, definition);
        if ((!results.ContainsKey(name) || ResultColumns.Later.Contains(name)) && Columns.TryGetValue(name, out var column))
            return column;
        if (!results.ContainsKey(name) && Model.Variables.Contains(name))
            return AtTheEnd(name, Expr.Symbol(name));
        if (LinkedStarts.Variable(name, Model.Variables) is { } variable)
        {
            var start = sweep.Initial[Model.Variables.ToList().IndexOf(variable)];
            return start.To is null ? start.From : throw new Refusal($"'{name}' is a range, and has no one value at a point.");
        }
        if (sweep.Design.TextColumns.Contains(name) && !results.ContainsKey(name))
            throw Lacks($"The table's column '{name}' passes through as text.", "Declare it as a parameter to compute with it.");
        return Result(name) ?? Shorthand(name) ?? (ResultLabels.Attractors.Contains(name) || name is "ok" or "none"
            ? throw Lacks($"Unknown name '{name}'.", $"A label goes in quotes: \"{name}\".") : null);
    }

    private Expr Symbol(string written, Reduction reduction)
    {
        if (longRun is null)
            throw new Refusal($"'{written}' needs the long run, which this study does not have.", "Add longrun: true.");
        if (OrbitScope.Unkept(sweep, reduction.Of) is { } refusal)
            throw refusal;
        reductions.TryAdd(reduction, new(FactKind.Reduction, $"{reductions.Count}", Reduction: reduction));
        return Symbol(reductions[reduction]);
    }

    private bool IsReduction(Expr leaf) => Facts.GetValueOrDefault(leaf.Name)?.Reduction is { Kind: not ReductionKind.Final };

    private Expr? Shorthand(string name)
    {
        foreach (var (prefix, kind) in Shorthands)
        {
            if (name.StartsWith(prefix, StringComparison.Ordinal)
                && Model.Definitions.TryGetValue(name[prefix.Length..], out var of))
                return kind == ReductionKind.Final ? AtTheEnd(name, of) : Symbol(name, new(kind, of));
        }

        return null;
    }

    private Expr AtTheEnd(string name, Expr value)
    {
        bool Moves(Expr node) => node.IsLeaf() && node != Binder.Unknown && !symbols.Contains(node.Name);

        if (!value.Contains(Moves))
            return value;
        if (longRun is null)
        {
            throw new Refusal(
                $"'{name}' changes during the run, so it means its value at the final state, which is not measured.",
                "Add longrun: true.");
        }

        if (!longRun.Measures.Contains(Measures.Final.Key) || value.Contains(node => node.Op == Op.Delayed || Draw.IsDrawn(node)))
            return Symbol(name, new(ReductionKind.Final, value));
        return value.Substitute(leaf => !Moves(leaf) ? null
            : leaf == Expr.Time ? longRun.Transient + longRun.Observe : Symbol(new(FactKind.Column, "final_" + leaf.Name)));
    }

    private Expr? Result(string name) => Type(name) switch
    {
        null => null,
        ColumnType.Label =>
            throw new Refusal($"'{name}' is a label, not a number.", $"Compare it with text in quotes, as in {name} == \"...\"."),
        _ => Symbol(new(FactKind.Column, name)),
    };

    /// <summary>Null for what is no result. One that this study does not compute is refused.</summary>
    private ColumnType? Type(string name)
    {
        if (results.TryGetValue(name, out var type))
            return type;
        var measure = Array.Find(Measures.Keys, key => Gives(null, new() { Measures = [key] }));
        var needed = Gives(new(), null) ? "stability: true"
            : measure is not null ? $"'{measure}' to the 'measure' of 'longrun'"
            : Gives(null, new() { Starts = 2 }) ? "'starts' above 1 to 'longrun'" : null;
        return needed is null ? null : throw new Refusal($"This study does not compute '{name}'.", $"Add {needed}.");

        bool Gives(StabilityOptions? s, LongRunOptions? l) =>
            ResultColumns.Findings(Model, s, l).Any(column => column.Name == name);
    }

    private Expr? Label(string column, string label)
    {
        if (Type(column) != ColumnType.Label)
            return null;
        label = Names.Normalise(label.Trim());
        var parts = label.Split('+', StringSplitOptions.TrimEntries);
        return Symbol(new(FactKind.Label, column, column switch
        {
            "attractor" => Keyword(ResultLabels.Attractors),
            "status" => Keyword(ResultLabels.Statuses),
            "reached" => Equilibrium(label),
            _ when Values.SameWord(label, "none") => "none",
            "regime" => Joined([.. parts.Select(Equilibrium)], [.. Model.Equilibria.Select(equilibrium => equilibrium.Name)]),
            _ => Joined([.. parts.Select(Variable)], [.. Model.Variables]),
        }));

        string Keyword(string[] labels) => Array.Find(labels, known => Values.SameWord(known, label))
            ?? throw new Refusal($"'{column}' is never {Suggestion.Quote(label)}.", Suggestion.For(label, labels));
    }

    // The analyses join names in the model's order, so "Ey+Ex" would never be met as typed.
    private static string Joined(List<string> parts, List<string> order) =>
        string.Join('+', parts.TrueForAll(order.Contains) ? [.. parts.OrderBy(part => order.IndexOf(part))] : parts);

    private string Variable(string name) => Model.Variables.Contains(name) ? name
        : throw Lacks($"The model '{Model.Name}' has no variable {Suggestion.Quote(name)}.",
            Suggestion.For(name, Model.Variables));

    private Expr? Call(Syntax.Call call, Binder binder)
    {
        if (OrbitScope.KindOf(call.Function) is { } kind)
        {
            var inside = new OrbitScope(sweep, Scope, leaf => Facts.ContainsKey(leaf.Name));
            return inside.Bind(kind, call, binder) is { } reduction ? Symbol(call.Function, reduction) : Binder.Unknown;
        }

        var function = call.Function.ToLowerInvariant();
        if (function is not ("exists" or "stable" or "reached" or "result"))
            return null;
        var name = call.Arguments switch
        {
            [Syntax.Name bare] => bare.Text,
            [Syntax.Label quoted] => Names.Normalise(quoted.Text),
            _ => throw new Refusal($"'{function}' takes one name.",
                $"Write it as in {function}({(function == "result" ? "period" : "E0")})."),
        };
        if (function == "result")
        {
            return Result(name) ?? throw Lacks($"There is no result {Suggestion.Quote(name)}.",
                Suggestion.For(name, results.Keys));
        }
        if (function == "reached")
        {
            Type("reached");
        }
        else if (stability is null)
        {
            throw new Refusal($"'{function}' needs the stability analysis, which this study does not run.",
                "Add stability: true.");
        }
        return Symbol(new(function == "exists" ? FactKind.Exists : function == "stable" ? FactKind.Stable : FactKind.Reached,
            Equilibrium(name)));
    }

    private string Equilibrium(string name)
    {
        var searched = (Model.Equilibria.Count == 0 || stability?.Equilibria == EquilibriumSource.Search)
            && !ModelLimits.IsLarge(Model);
        if (Model.Equilibria.Any(equilibrium => equilibrium.Name == name) || (searched && IsFoundName(name)))
            return name;
        var example = $"E_{string.Join('_', Model.Glossary.Shortened(Model.Variables, Model.Variables).Take(4))}_1";
        throw Lacks($"The model '{Model.Name}' has no equilibrium {Suggestion.Quote(name)}.", searched
            ? $"The search calls the origin E0, and others by the variables present and a rank, as in {example}."
            : Suggestion.For(name, Model.Equilibria.Select(equilibrium => equilibrium.Name)));
    }

    private bool IsFoundName(string name)
    {
        // A variable's name may itself hold '_', so every way to match is followed.
        List<string> rests = name.StartsWith("E_", StringComparison.Ordinal) ? [name[2..]] : [];
        var arrays = Model.Glossary.Shortened(Model.Variables, Model.Variables);
        string[] Spellings(string variable) =>
            [.. arrays.Where(array => Model.Glossary.Arrays.GetValueOrDefault(array)?.ContainsKey(variable) == true), variable];
        foreach (var variable in Model.Variables.SelectMany(Spellings).Distinct())
        {
            rests = [.. rests.Union(rests.Where(rest => rest.StartsWith(variable + "_", StringComparison.Ordinal))
                .Select(rest => rest[(variable.Length + 1)..]))];
        }
        return name == "E0" || rests.Skip(1).Any(rank => rank is [not '0', ..] && rank.All(char.IsAsciiDigit));
    }
}
