using Sweep.Expressions;
using Sweep.Models;
using Sweep.Studies;
using Sweep.Yaml;

namespace Sweep.Reading;

/// <summary>
/// What a study asks of its results: extra columns, claims, a filter, edges and optima. A model that lacks a name skips
/// whichever uses it, but at least one model must have them all.
/// </summary>
internal sealed class Questions
{
    public const int Most = 1000;

    public static readonly string[] ClaimKeys = ["when", "then", "about"];

    private readonly List<ExtraColumn> columns;
    private readonly List<Theorem> claims = [];
    private readonly AnalysisReader analyses;
    private readonly LocateReader locate;
    private readonly Faults faults;

    public Questions(Section study, AnalysisReader analyses, LocateReader locate, Faults faults)
    {
        (this.analyses, this.locate, this.faults) = (analyses, locate, faults);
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
        { "where", analyses.Where }, { "locate", locate.Outline },
    };

    public List<ModelSweep> Bind(List<ModelSweep> sweeps)
    {
        var scopes = sweeps.ConvertAll(sweep => new ResultScope(sweep, analyses.Stability, analyses.LongRun));
        var replicated = scopes.Zip(sweeps, (scope, sweep) => analyses.LongRun is { Replicates: not null } options
            ? new ReplicateScope(scope, sweep.Model, options) : null).ToList();
        var ofRuns = scopes.ConvertAll(scope => scope.Scope);
        var ofPoints = ofRuns.Zip(replicated, (scope, own) => own?.OfPoint ?? scope).ToList();
        var bound = sweeps.ConvertAll(_ => (Columns: new List<(string Name, Expr Value)>(), Claims: new List<Claim>()));
        foreach (var (name, formula) in columns)
        {
            var values = BindEach(ofRuns, [formula], required: false);
            foreach (var (model, found) in values)
            {
                // No one run has a standard error or an eigenvalue, so a column that reads one is computed from the means.
                var value = replicated[model]?.IsMixed(found[0]) == true ? formula!.Bind(ofPoints[model], faults)! : found[0];
                scopes[model].Columns[name] = value;
                bound[model].Columns.AddRange(replicated[model]?.Columns(name, value, IsTaken) ?? [(name, value)]);
            }

            if (values.Count == 0)
                scopes.ForEach(scope => scope.Columns[name] = Binder.Unknown);
        }

        foreach (var (name, when, then) in claims)
        {
            foreach (var (model, value) in BindEach(ofPoints, [when, then], required: false))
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

        var sought = sweeps.ConvertAll(_ => (Edges: new List<(string, Expr)>(), Optima: new List<Objective>()));
        foreach (var (name, condition) in locate.Edges)
        {
            foreach (var (model, value) in BindEach(ofPoints, [condition], required: false))
                sought[model].Edges.Add((name, value[0]));
        }

        foreach (var (name, formula, greatest) in locate.Optima)
        {
            foreach (var (model, value) in BindEach(ofPoints, [formula], required: false))
                sought[model].Optima.Add(new(name, value[0], greatest));
        }

        var filters = BindEach(ofPoints, [analyses.Where], required: true);
        return [.. sweeps.Select((sweep, i) => WithFacts(scopes[i], sweep with
        {
            Columns = bound[i].Columns,
            RunColumns = replicated[i]?.RunColumns ?? [],
            Claims = bound[i].Claims,
            Where = filters.GetValueOrDefault(i)?[0],
            Locate = locate.For(sweep, sought[i].Edges, sought[i].Optima),
        }))];
    }

    private bool IsTaken(string name) => columns.Exists(column => column.Name == name);

    private ModelSweep WithFacts(ResultScope scope, ModelSweep sweep)
    {
        var nodes = Graph.Nodes([
            .. sweep.Columns.Select(column => column.Value),
            .. sweep.Claims.SelectMany(claim => new[] { claim.When, claim.Then }),
            sweep.Where ?? 0, .. sweep.Locate?.Expressions ?? [], .. sweep.Settings.Values,
            .. sweep.Initial.SelectMany(start => new[] { start.From, start.To ?? 0 })]);
        Dictionary<string, Fact> FactsOf(List<Expr> leaves) =>
            leaves.Select(leaf => leaf.Name).Where(scope.Facts.ContainsKey).ToDictionary(name => name, name => scope.Facts[name]);

        var facts = FactsOf(nodes);
        var ofRuns = Graph.Nodes(facts.Values.Select(fact => fact.Statistic?.Of).OfType<Expr>());
        sweep = sweep with { Facts = facts, RunFacts = FactsOf(ofRuns) };
        nodes = Graph.Nodes([.. nodes, .. ofRuns, .. sweep.Reductions.Select(reduction => reduction.Of)]);
        if (nodes.Count > ModelLimits.Operations)
        {
            faults.Add(sweep.Model.Position,
                $"The study's expressions have {nodes.Count} distinct operations, and the limit is {ModelLimits.Operations}.");
        }
        return sweep;
    }

    /// <summary>The formulas' values for each model, by its index, that has all of their names.</summary>
    private Dictionary<int, Expr[]> BindEach(List<Scope> scopes, Formula?[] formulas, bool required)
    {
        var (values, skipped) = (new Dictionary<int, Expr[]>(), new List<Faults>());
        for (var model = 0; model < scopes.Count; model++)
        {
            var (own, excusable, exprs) = (new Faults(), !required, new List<Expr>());
            foreach (var formula in formulas.OfType<Formula>())
            {
                if (formula.Bind(scopes[model], own, out var missing) is { } value)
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
