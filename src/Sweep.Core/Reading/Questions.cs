using Sweep.Expressions;
using Sweep.Models;
using Sweep.Studies;
using Sweep.Yaml;

namespace Sweep.Reading;

/// <summary>
/// What a study asks of its results: extra columns, claims and a filter. A model that lacks a name skips the column or
/// claim that uses it, but at least one model must have them all.
/// </summary>
internal sealed class Questions
{
    public const int Most = 1000;

    public static readonly string[] ClaimKeys = ["when", "then", "about"];

    private readonly List<ExtraColumn> columns;
    private readonly List<Theorem> claims = [];
    private readonly AnalysisReader analyses;
    private readonly Faults faults;

    public Questions(Section study, AnalysisReader analyses, Faults faults)
    {
        (this.analyses, this.faults) = (analyses, faults);
        // A list of names asks for each under its own name.
        var listed = study["columns"] is Sequence names && names.Items.All(item => item is Scalar)
            ? new Mapping(names.Position, [.. names.Items.Select(item => new Entry((Scalar)item, item))]) : study["columns"];
        columns = listed.Names("'columns'", faults).ConvertAll(entry => new ExtraColumn(entry.Name, entry.Value.Formula(faults)));
        foreach (var (key, value) in study["claims"].Entries("'claims'", faults))
        {
            if (key.Text.Length is 0 or > 200 || key.Text.Any(char.IsControl) || key.Text == "<<")
                faults.Add(key.Position, "A claim's name must be one line of 1 to 200 characters.");
            if (Array.Exists(ClaimKeys, known => Values.SameWord(known, key.Text)) && value is Scalar)
            {
                faults.Add(key.Position, $"'{key.Text}' must stand under a claim's name.",
                    "Write claims: {my-claim: {when: ..., then: ...}}.");
            }
            var claim = value is Mapping ? new Section(value, $"the claim '{key.Text}'", ClaimKeys, faults) : null;
            claims.Add(new(key.Text, (claim?["when"] ?? new Scalar(key.Position, "1")).Formula(faults, "a condition"),
                (claim is null ? value : claim.Require("then", "stable(E0)")).Formula(faults, "a condition")));
        }
        if (Math.Max(columns.Count, claims.Count) > Most)
        {
            faults.Add(study.At(columns.Count > Most ? "columns" : "claims"),
                $"A study takes up to {Most} columns and {Most} claims.");
            faults.ThrowIfAny();
        }
    }

    public Outline Outline => new()
    {
        { "columns", Outline.Of(columns, column => column.Name, column => column.Value).OrNull() },
        { "claims", Outline.Of(claims, c => c.Name, c => new Outline { { "when", c.When }, { "then", c.Then } }).OrNull() },
        { "where", analyses.Where },
    };

    public List<ModelSweep> Bind(List<ModelSweep> sweeps)
    {
        var scopes = sweeps.ConvertAll(sweep => new ResultScope(sweep, analyses.Stability, analyses.LongRun));
        var bound = sweeps.ConvertAll(_ => (Columns: new List<(string Name, Expr Value)>(), Claims: new List<Claim>()));
        foreach (var (name, formula) in columns)
        {
            var values = BindEach(scopes, [formula], required: false);
            foreach (var (model, value) in values)
                bound[model].Columns.Add((name, scopes[model].Columns[name] = value[0]));
            if (values.Count == 0)
                scopes.ForEach(scope => scope.Columns[name] = Binder.Unknown);
        }
        foreach (var (name, when, then) in claims)
        {
            foreach (var (model, value) in BindEach(scopes, [when, then], required: false))
                bound[model].Claims.Add(new(name, value[0], value[1]));
        }
        foreach (var (name, position) in analyses.Also)
        {
            foreach (var sweep in sweeps.Where(sweep => sweep.Model.Definitions.ContainsKey(name)))
            {
                if (OrbitScope.Unkept(sweep, sweep.Model.Definitions[name]) is { } refusal)
                    faults.Add(position, refusal.Message, refusal.Fix);
            }
        }

        var filters = BindEach(scopes, [analyses.Where], required: true);
        return [.. sweeps.Select((sweep, i) => WithFacts(
            sweep with { Columns = bound[i].Columns, Claims = bound[i].Claims, Where = filters.GetValueOrDefault(i)?[0] },
                scopes[i]))];
    }

    private ModelSweep WithFacts(ModelSweep sweep, ResultScope scope)
    {
        var nodes = Graph.Nodes([
            .. sweep.Columns.Select(column => column.Value),
            .. sweep.Claims.SelectMany(claim => new[] { claim.When, claim.Then }),
            sweep.Where ?? 0, .. sweep.Settings.Values,
            .. sweep.Initial.SelectMany(start => new[] { start.From, start.To ?? 0 })]);
        var used = nodes.Select(node => node.Name).Where(scope.Facts.ContainsKey).ToList();
        nodes = Graph.Nodes([.. nodes, .. used.Select(name => scope.Facts[name].Reduction?.Of).OfType<Expr>()]);
        if (nodes.Count > ModelLimits.Operations)
        {
            faults.Add(sweep.Model.Position,
                $"The study's expressions have {nodes.Count} distinct operations, and the limit is {ModelLimits.Operations}.");
        }
        return sweep with { Facts = used.ToDictionary(name => name, name => scope.Facts[name]) };
    }

    /// <summary>The formulas' values for each model, by its index, that has all of their names.</summary>
    private Dictionary<int, Expr[]> BindEach(List<ResultScope> scopes, Formula?[] formulas, bool required)
    {
        var (values, skipped) = (new Dictionary<int, Expr[]>(), new List<Faults>());
        for (var model = 0; model < scopes.Count; model++)
        {
            var (own, excusable, exprs) = (new Faults(), !required, new List<Expr>());
            foreach (var formula in formulas.OfType<Formula>())
            {
                if (formula.Bind(scopes[model].Scope, own, out var missing) is { } value)
                    exprs.Add(value);
                else
                    excusable &= missing;
            }
            if (exprs.Count == formulas.Length)
                values[model] = [.. exprs];
            else if (excusable)
                skipped.Add(own);
            else
                faults.AddRange(own.Errors);
        }
        if (skipped.Count == scopes.Count)
            faults.AddRange(skipped.MinBy(own => own.Count)?.Errors ?? []);
        return values;
    }

    private sealed record ExtraColumn(string Name, Formula? Value);

    private sealed record Theorem(string Name, Formula? When, Formula? Then);
}
