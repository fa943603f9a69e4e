using Sweep.Analysis.LongRun;
using Sweep.Analysis.Measuring;
using Sweep.Expressions;
using Sweep.Models;
using Sweep.Studies;
using Sweep.Studies.Designs;
using Sweep.Yaml;

namespace Sweep.Reading;

/// <summary>Reads a study's <c>locate</c>. <see cref="Questions"/> binds its formulas, as it does the claims'.</summary>
internal sealed class LocateReader
{
    public const int Most = 64;
    public static readonly string[] Keys = ["along", "bifurcations", "cycles", "edges", "optima"];
    public static readonly string[] OptimumKeys = ["greatest", "least"];

    private readonly DesignReader design;
    private readonly Inputs inputs;
    private readonly Faults faults;
    private readonly List<string> along = [];
    private readonly bool bifurcations, cycles;

    // Whether --set has made an axis a single value. The rest of the study should still run.
    private bool pinned;

    public LocateReader(
        Section study, IReadOnlyList<Model> models, DesignReader design, AnalysisReader analyses, Inputs inputs, Faults faults)
    {
        (this.design, this.inputs, this.faults) = (design, inputs, faults);
        var before = faults.Count;
        if (study["locate"] is { } node && node.AsFlag() != false)
        {
            var bare = node.AsFlag() == true;
            var section = new Section(bare ? new Scalar(node.Position, "") : node, "'locate'", Keys, faults);
            var asks = Keys.Skip(1).Any(section.Mentions);
            (bifurcations, cycles) = (section.Flag("bifurcations") ?? !asks, section.Flag("cycles") ?? false);
            ReadEdges(section);
            ReadOptima(section);
            if (faults.Count == before && Tables.Count == 0)
                faults.Add(study.At("locate"), "'locate' asks for nothing.", "Add bifurcations: true, or remove it.");
            if (faults.Count == before)
                CheckAnalyses(key => section.Mentions(key) ? section.At(key) : study.At("locate"), models, analyses);
            ReadAlong(section, study);
        }

        foreach (var (table, position) in analyses.Located.Where(asked => faults.Count == before && !Tables.Contains(asked.Key)))
        {
            faults.Add(position, $"This study gives no '{AnalysisReader.Tables[(int)table]}' table.",
                table == TableKind.Optima ? "Add 'optima' to 'locate'." : "Add locate: {bifurcations: true}.");
        }
    }

    public List<(string Name, Formula? Condition)> Edges { get; } = [];
    public List<(string Name, Formula? Value, bool Greatest)> Optima { get; } = [];

    /// <summary>Whether there is an axis to look along.</summary>
    public bool IsOn => along.Count > 0;

    public Outline? Outline => !IsOn ? null : new()
    {
        { "along", along }, { "bifurcations", bifurcations }, { "cycles", cycles },
        { "edges", Outline.Of(Edges, edge => edge.Name, edge => edge.Condition).OrNull() },
        {
            "optima",
            Outline.Of(Optima, goal => goal.Name, goal => new Outline { { OptimumKeys[goal.Greatest ? 0 : 1], goal.Value } })
                .OrNull()
        },
    };

    /// <summary>They are written whatever <c>output.tables</c> lists, since nothing else holds what was located.</summary>
    public List<TableKind> Tables =>
    [
        .. bifurcations || cycles || Edges.Count > 0 ? [TableKind.Boundaries] : Array.Empty<TableKind>(),
        .. Optima.Count > 0 ? [TableKind.Optima] : Array.Empty<TableKind>(),
    ];

    /// <summary>Null for a model that has none of the axes.</summary>
    public LocateOptions? For(ModelSweep sweep, List<(string, Expr)> edges, List<Objective> optima)
    {
        var names = sweep.Design.Axes.Select(axis => axis.Name).ToList();
        List<GridAxis> axes = [.. along.Select(name => names.IndexOf(name)).Where(index => index >= 0)
            .Select(index => new GridAxis(Factor(names[index])!, index, ((ProductDesign)sweep.Design).StrideOf(index)))];
        return axes.Count == 0 ? null : new()
        {
            Along = axes,
            Bifurcations = bifurcations,
            Cycles = cycles && !sweep.Model.HasNoise,
            Edges = edges,
            Optima = axes[0].Axis.Name == along[0] ? optima : [],
        };
    }

    private IEnumerable<Entry> Named(Section section, string key)
    {
        var entries = section[key].Entries($"'{key}'", faults);
        if (entries.Count > Most)
            faults.Add(section.At(key), $"'locate' takes up to {Most} {key}, not {entries.Count}.");
        foreach (var (name, _) in entries)
        {
            if (name.Text.Length is 0 or > 200 || name.Text.Any(char.IsControl) || name.Text == "<<")
                faults.Add(name.Position, $"A name under '{key}' must be one line of 1 to 200 characters.");
        }

        return entries.Take(Most);
    }

    private void ReadEdges(Section section)
    {
        foreach (var (name, value) in Named(section, "edges"))
            Edges.Add((name.Text, value.Formula(faults, "a condition")));
    }

    private void ReadOptima(Section section)
    {
        foreach (var (name, value) in Named(section, "optima"))
        {
            var before = faults.Count;
            var goal = value is Mapping ? new Section(value, $"the optimum '{name.Text}'", OptimumKeys, faults) : null;
            if (goal is not null && (goal["greatest"] is null) != (goal["least"] is null))
            {
                Optima.Add((name.Text, (goal["greatest"] ?? goal["least"]).Formula(faults), goal["greatest"] is not null));
            }
            else if (faults.Count == before)
            {
                faults.Add(name.Position, "An optimum has a name, and under it one of 'greatest' and 'least'.",
                    "Write it as in optima: {best: {greatest: yield}}.");
            }
        }
    }

    private void CheckAnalyses(Func<string, SourcePosition> at, IReadOnlyList<Model> models, AnalysisReader analyses)
    {
        if (bifurcations && analyses.Stability is null)
        {
            faults.Add(at("bifurcations"), "Locating bifurcations needs the stability analysis, which this study does not run.",
                "Add stability: true.");
        }

        foreach (var model in models.Where(model => bifurcations && ModelLimits.IsLarge(model)))
        {
            faults.Add(at("bifurcations"),
                $"Bifurcations are located in models of up to {ModelLimits.DenseVariables} variables, "
                + $"and '{model.Name}' has {model.Variables.Count}.",
                "Use 'edges' instead, as in edges: {loses_stability: leading > 0}.");
        }

        if (cycles && models.Count > 0 && models.All(model => model.HasNoise))
        {
            faults.Add(at("cycles"), "A model with noise reaches no cycles.", "Remove 'cycles'.");
        }
        else if (cycles && !Measures.Computed(analyses.LongRun).Contains(Measures.Attractor))
        {
            faults.Add(at("cycles"), "'cycles' follows the cycles that the long run reaches, and this study looks for none.",
                analyses.LongRun is null ? "Add longrun: true." : "Add 'attractor' to the 'measure' of 'longrun'.");
        }

        bool IsUnsolved(Model model) => model.Kind == ModelKind.Dde || model.Variables.Count > Shooting.MostVariables;
        foreach (var model in models.Where(model => cycles && !model.HasNoise && IsUnsolved(model)))
        {
            faults.Add(at("cycles"), $"The cycles of '{model.Name}' have no multipliers. Those need a map or ode of up to "
                + $"{Shooting.MostVariables} variables.", "Use 'edges' instead, as in edges: {doubles: period > 30}.");
        }

        if (Edges.Count + Optima.Count > 0 && analyses.LongRun?.CommonNoise == false && models.Any(model => model.HasNoise))
        {
            faults.Add(at(Edges.Count > 0 ? "edges" : "optima"),
                "With common_noise: false each point has its own draws, so there is no one curve between two points.",
                "Remove 'common_noise'.");
        }
    }

    private void ReadAlong(Section section, Section study)
    {
        var (before, grid) = (faults.Count, design.Outline["grid"] as Outline ?? []);
        IEnumerable<YamlNode> items = section["along"] is Scalar { IsNull: false } words
            ? words.Text.Split(',').Select(word => new Scalar(words.Position, word)) : section["along"].Items();
        foreach (var item in items)
        {
            if (item.Text(faults, "the name of an axis") is { } text)
                Take(Glossary.Plain(Names.Normalise(text)), item.Position, grid);
        }

        var written = study["grid"].Names("'grid'", new());
        if (!items.Any())
        {
            along.AddRange(grid.Where(axis => axis.Value is Outline && Factor(axis.Key)?.Count > 1).Select(axis => axis.Key));
            pinned = written.Exists(axis => axis.Value is Mapping && inputs.IsOverridden(axis.Name));
        }

        // An axis that could not be read has been reported already.
        if (IsOn || faults.Count > before || !inputs.AreKnown || (before > 0 && written.Count > 0))
            return;
        if (pinned)
        {
            faults.Warnings.Add(new(study.At("locate"), "--set leaves no axis to locate along, so nothing is located."));
        }
        else if (grid.Find(axis => Factor(axis.Key)?.Count > 1) is { } listed)
        {
            faults.Add(study.At("locate"), "No axis of the grid is a range, so 'locate' must be told which to follow.",
                $"Add along: [{listed.Key}].");
        }
        else
        {
            faults.Add(study.At("locate"), "'locate' looks between neighbouring points of a grid, and this study has none.",
                "Add an axis, as in grid: {r: {from: 0, to: 1, count: 21}}.");
        }
    }

    private Factor? Factor(string name) => design.Factors.Find(factor => factor.Axes.Any(axis => axis.Name == name));

    private void Take(string name, SourcePosition position, Outline grid)
    {
        var factor = Factor(name);
        if (along.Contains(name))
        {
            faults.Add(position, $"'along' lists '{name}' twice.", "Keep one of them.");
        }
        else if (factor is { Count: > 1, Axes: [{ Source: AxisSource.Grid }] })
        {
            if (grid[name] is Outline || IsInOrder(factor))
            {
                along.Add(name);
            }
            else
            {
                faults.Add(position, $"The values of '{name}' neither rise nor fall throughout, so they make no line.",
                    "Put them in order, each once.");
            }
        }
        else if (inputs.IsOverridden(name))
        {
            pinned = true;
        }
        else if (factor is { Axes: [{ Source: not AxisSource.Grid and var source }, ..] })
        {
            faults.Add(position,
                $"'{name}' comes from the {(source == AxisSource.Table ? "table" : "sample")}, whose points have no neighbours.",
                "Put it under 'grid'.");
        }
        else if (factor is not null)
        {
            faults.Add(position, $"The axis '{name}' has one value, so there is nothing to look between.", "Give it several.");
        }
        else if (inputs.AreKnown && (faults.Count == 0 || inputs.Position(name) is null))
        {
            faults.Add(position, $"The grid has no axis {Suggestion.Quote(name)}.", inputs.Names.Contains(name)
                ? $"Add it to 'grid', as in {name}: {{from: 0, to: 1, count: 21}}."
                : Suggestion.For(name, grid.Select(axis => axis.Key)));
        }
    }

    private static bool IsInOrder(Factor list)
    {
        var values = new double[list.Count];
        list.Write(0, 0, values.Length, values, 0);
        var steps = values.Zip(values.Skip(1), (from, to) => to - from).ToList();
        return steps.TrueForAll(step => step > 0) || steps.TrueForAll(step => step < 0);
    }
}
