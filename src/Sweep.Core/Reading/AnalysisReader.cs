using Sweep.Analysis.Measuring;
using Sweep.Expressions;
using Sweep.Models;
using Sweep.Studies;
using Sweep.Studies.Designs;
using Sweep.Yaml;

namespace Sweep.Reading;

internal sealed record BoxLimit(Named Variable, double From, double To);

/// <summary>
/// Reads a study's <c>stability</c>, <c>longrun</c> and <c>output</c>. Keywords are in the order of their enums.
/// </summary>
internal sealed class AnalysisReader
{
    public const int MostStarts = 4096;
    public const int MostRecorded = 1_000_000;
    public const double MostSteps = 1e15;

    public static readonly string[] StabilityKeys = ["equilibria", "box", "m_matrix", "eigenvalues"];
    public static readonly string[] LongRunKeys =
    [
        "transient", "observe", "measure", "solver", "dt", "dt_max", "rtol", "atol", "max_steps", "early_exit", "starts",
        "replicates", "quantiles", "common_noise", "record",
    ];
    public static readonly string[] RecordKeys = ["last", "every", "also"];
    public static readonly string[] OutputKeys = ["tables", "where", "compression", "part_points"];
    public static readonly string[] Sources = ["auto", "declared", "search"];
    public static readonly string[] Solvers = ["auto", "rk4", "adaptive", "stiff", "taylor"];
    public static readonly string[] Tables =
        ["points", "equilibria", "attractors", "trajectories", "counterexamples", "replicates", "boundaries", "optima"];
    public static readonly string[] Compressions = ["snappy", "zstd", "none"];

    // Studies of maps may spell this out, since it was once the default.
    private const double FirstDefaultAtol = 1e-10;

    private static readonly LongRunOptions Defaults = new();

    private readonly IReadOnlyList<Model> models;
    private readonly Faults faults;
    private SourcePosition replicatesPosition;

    public AnalysisReader(Section study, IReadOnlyList<Model> models, Faults faults)
    {
        (this.models, this.faults) = (models, faults);
        var (stability, longRun) = (Wanted(study["stability"]), Wanted(study["longrun"]));
        if (stability == false && longRun == false)
        {
            faults.Add(study.At("longrun"), "Both analyses are off, so there is nothing to run.",
                "Set 'stability' or 'longrun' to true.");
        }
        if (stability ?? longRun != true)
            Stability = Served(Options("stability", StabilityKeys), study, optional: stability is null && longRun is null);
        if (longRun ?? stability != true)
            LongRun = ReadLongRun(Options("longrun", LongRunKeys));
        Output = ReadOutput(new(study["output"] ?? Nothing(), "'output'", OutputKeys, faults),
            study["claims"] is Mapping { Entries.Count: > 0 });

        Scalar Nothing() => new(study.Position, "");
        Section Options(string key, string[] keys) => Switch(study[key] ?? Nothing(), key, keys);
    }

    public StabilityOptions? Stability { get; }
    public LongRunOptions? LongRun { get; }
    public OutputOptions Output { get; }
    public List<BoxLimit> Box { get; } = [];
    /// <summary>The definitions that <c>record</c> lists, and where.</summary>
    public OrderedDictionary<string, SourcePosition> Also { get; } = [];


    /// <summary>The tables of <c>locate</c> that <c>output</c> lists, and where. <see cref="Output"/> leaves them out.</summary>
    public Dictionary<TableKind, SourcePosition> Located { get; } = [];
    public Formula? Where { get; private set; }
    public SourcePosition StartsPosition { get; private set; }

    // "final, mean" with no brackets can mean only one thing.
    private static IEnumerable<YamlNode> Listed(YamlNode list) =>
        list is Scalar words ? words.Text.Split(',').Select(word => new Scalar(list.Position, word)) : list.Items();

    private static bool? Wanted(YamlNode? node) => node is null ? null : node.AsFlag() ?? true;

    /// <summary>A section that may also be written as just <c>true</c>.</summary>
    private Section Switch(YamlNode node, string key, string[] keys)
    {
        if (node is Scalar { IsNull: false } && node.AsFlag() is null)
        {
            faults.Add(node.Position, $"'{key}' must be true, false or its options, not {Values.Describe(node)}.",
                $"Its options are {string.Join(", ", keys)}.");
        }
        return new(node is Scalar ? new Scalar(node.Position, "") : node, $"'{key}'", keys, faults);
    }

    // A study that names no analysis gets those that can serve its models.
    private StabilityOptions? Served(Section section, Section study, bool optional)
    {
        var options = ReadStability(section);
        if (SizeCheck.Objection(models, options) is not var (key, cause, fix))
            return options;
        if (!optional)
            faults.Add(section.Mentions(key) ? section.At(key) : study.At("stability"), cause, fix);
        else
            faults.Warnings.Add(SizeCheck.Warning(study.Position, cause));
        return optional ? null : options;
    }

    private StabilityOptions ReadStability(Section section)
    {
        var source = (EquilibriumSource)(section.Choice("equilibria", Sources) ?? 0);
        if (source == EquilibriumSource.Declared && models.FirstOrDefault(model => model.Equilibria.Count == 0) is { } bare)
        {
            faults.Add(section.At("equilibria"), $"The model '{bare.Name}' declares no equilibria.",
                "Use equilibria: search, or declare them.");
        }
        foreach (var entry in section["box"].Names("'box'", faults))
        {
            var range = entry.Value is Mapping ? new Section(entry.Value, "a limit of 'box'", ["from", "to"], faults) : null;
            YamlNode?[] ends = range is null ? [.. entry.Value.Items()]
                : [range.Require("from", "0"), range.Require("to", "100")];
            var limits = Array.ConvertAll(ends, end => end.Number(faults));
            if (limits is [{ } from, { } to] && from < to)
            {
                Box.Add(new(entry, from, to));
            }
            else if (!limits.Contains(null))
            {
                faults.Add(entry.Value.Position, $"The box of '{entry.Name}' must be a lower and then a higher limit.",
                    "Write it as [0, 1e6].");
            }
        }
        return new()
        {
            Equilibria = source,
            MMatrix = section.Flag("m_matrix") ?? false,
            Eigenvalues = section.Flag("eigenvalues") ?? false,
        };
    }

    private LongRunOptions ReadLongRun(Section section)
    {
        (StartsPosition, replicatesPosition) = (section.At("starts"), section.At("replicates"));
        var options = new LongRunOptions
        {
            Transient = Duration(section, "transient", positive: false) ?? Defaults.Transient,
            Observe = Duration(section, "observe", positive: false) ?? Defaults.Observe,
            Measures = section["measure"] is not { IsNull: false } measures ? Defaults.Measures
                : [.. Choices(measures, "measure", Measures.Keys).Select(chosen => chosen.Index).Distinct().Order()
                    .Select(index => Measures.All[index].Key)],
            Solver = (Solver)(section.Choice("solver", Solvers) ?? 0),
            Dt = section.Number("dt", dt => dt > 0, "above 0") ?? 0,
            Rtol = section.Number("rtol", rtol => rtol is >= 1e-15 and < 1, "at least 1e-15 and below 1") ?? Defaults.Rtol,
            Atol = section.Number("atol", atol => atol > 0, "above 0"),
            DtMax = section.Number("dt_max", dt => dt > 0, "above 0"),
            MaxSteps = section.Integer("max_steps", 1, (long)MostSteps) ?? Defaults.MaxSteps,
            EarlyExit = section.Flag("early_exit") ?? Defaults.EarlyExit,
            Starts = (int)(section.Integer("starts", 1, MostStarts) ?? 1),
        };
        options = new NoiseReader(section, models, faults).Read(options);
        CheckSolver(section, options);
        CheckMeasures(section, options);
        if (Wanted(section["record"]) != true)
            return options;

        var record = Switch(section["record"]!, "record", RecordKeys);
        var (last, every) = ((int)(record.Integer("last", 1, MostRecorded) ?? 100),
            Duration(record, "every", positive: true) ?? 1);
        var (span, run) = ((last - 1) * every, options.Transient + options.Observe);
        if (span > run * (1 + 1e-12))
        {
            faults.Add(section.At("record"),
                $"The recording spans {Syntax.Format(span)}, but transient + observe is {Syntax.Format(run)}.",
                "Lower 'last' or 'every', or run for longer.");
        }
        foreach (var item in record["also"] is { IsNull: false } also ? Listed(also) : [])
            ReadAlso(item);
        return options with { Record = new(last, every) { Also = Also.Count == 0 ? [] : Also.Keys.ToArray() } };
    }

    private void ReadAlso(YamlNode item)
    {
        if (item.Text(faults, "the name of a definition") is not { } text)
            return;
        var name = Glossary.Plain(Names.Normalise(text.Trim()));
        var definitions = models.SelectMany(model => model.Definitions.Keys).ToList();

        // An array stands for all its elements. The variables are recorded anyway.
        var meant = models.SelectMany(model => model.Glossary.Arrays.GetValueOrDefault(name)?.Keys.ToArray() ?? [])
            .Append(name).ToList();
        foreach (var definition in meant.Intersect(definitions))
            Also.TryAdd(definition, item.Position);
        if (models.Count > 0 && !meant.Exists(Also.ContainsKey)
            && !models.Any(model => model.Faulty || meant.Exists(model.Variables.Contains)))
        {
            faults.Add(item.Position, $"There is no definition {Suggestion.Quote(name)} to record.",
                Suggestion.For(name, definitions) ?? "Name the expression under the model's 'define'.");
        }
    }

    private double? Duration(Section section, string key, bool positive)
    {
        var value = section.Number(key, time => (positive ? time > 0 : time >= 0) && time <= MostSteps,
            $"{(positive ? "above" : "at least")} 0 and at most 1e15");
        if (value is { } steps && !double.IsInteger(steps) && models.Any(model => model.Kind == ModelKind.Map))
            faults.Add(section[key]!.Position, $"For a map, '{key}' counts steps and must be a whole number.");
        return value;
    }

    private void CheckSolver(Section section, LongRunOptions options)
    {
        if (models.Count > 0 && models.All(model => model.Kind == ModelKind.Map))
        {
            // A default that is merely spelled out asks for nothing.
            (string Key, bool Asks)[] keys =
            [
                ("solver", options.Solver != Solver.Auto), ("dt", true), ("rtol", options.Rtol != Defaults.Rtol),
                ("atol", options.Atol is not (null or FirstDefaultAtol)), ("max_steps", options.MaxSteps != Defaults.MaxSteps),
                ("dt_max", true),
            ];
            foreach (var (key, _) in keys.Where(key => key.Asks))
            {
                section.Forbid(key, $"A map is iterated, not solved, so '{key}' has no effect.",
                    "Remove it, or check the model's kind.");
            }
            return;
        }
        var sde = models.FirstOrDefault(model => model.Kind == ModelKind.Sde);
        if (sde is not null && !section.Mentions("dt"))
            faults.Add(section.At("dt"), $"The sde '{sde.Name}' needs a step.", "Add one, as in longrun: {dt: 0.01}.");
        if (sde is not null && models.All(model => model.Kind is ModelKind.Sde or ModelKind.Map))
        {
            (string Key, bool Asks)[] keys =
            [
                ("solver", options.Solver != Solver.Auto), ("rtol", options.Rtol != Defaults.Rtol), ("atol", true),
                ("dt_max", true),
            ];
            foreach (var (key, _) in keys.Where(key => key.Asks))
                section.Forbid(key, $"An sde has one method, with the fixed step 'dt', so '{key}' has no effect.", "Remove it.");
        }
        if (sde is null && options.Solver == Solver.Rk4 && !section.Mentions("dt"))
            faults.Add(section.At("solver"), "The solver rk4 needs a step.", "Add one, as in dt: 0.01.");
        if (sde is null && options.Solver != Solver.Rk4)
            section.Forbid("dt", "Only the solver rk4 takes a fixed step.", "Add solver: rk4, or remove 'dt'.");
        if (options.Dt > 0 && (options.Transient + options.Observe) / options.Dt > MostSteps)
            faults.Add(section.At("dt"), "With this 'dt' a point takes more than 1e15 steps.");
        if (options.Solver == Solver.Rk4)
            section.Forbid("dt_max", "'dt_max' limits an adaptive step, and that of rk4 is fixed.", "Remove it, or lower 'dt'.");
        if (options.Solver == Solver.Taylor)
            CheckSeries(section);
    }

    private void CheckSeries(Section section)
    {
        foreach (var model in models.Where(model => model.Kind is ModelKind.Ode or ModelKind.Dde))
        {
            var variables = model.Variables.Select(Expr.Symbol).ToHashSet();
            if (TaylorRecurrence.Obstacle(model.Equations, variables.Contains) is not { } term)
                continue;
            var fault = term.Op == Op.Delayed ? "is delayed" : "is not smooth";
            faults.Add(section.At("solver"),
                $"The solver taylor cannot expand '{model.Name}': {term.Print(model.Definitions, mostCharacters: 120)} {fault}.",
                "Use solver: auto, which takes Taylor series only where they serve.");
        }
    }

    private void CheckMeasures(Section section, LongRunOptions options)
    {
        var objections = Measures.Asked(options)
            .SelectMany(measure => models.SelectMany(model => measure.Objections(model, options)));
        foreach (var (key, cause, fix) in objections.Distinct())
            faults.Add(section.At(key), cause, fix);
    }

    private OutputOptions ReadOutput(Section section, bool hasClaims)
    {
        string?[] lacks =
        [
            null, Stability is null ? "stability: true" : null, LongRun?.Starts > 1 ? null : "'starts' above 1 to 'longrun'",
            LongRun?.Record is null ? "'record' to 'longrun'" : null, hasClaims ? null : "'claims'",
            LongRun?.Replicates is null ? "'replicates' to 'longrun'" : null, null, null,
        ];
        var asked = section["tables"] is { IsNull: false } tables ? Choices(tables, "table", Tables) : null;
        foreach (var (index, position) in asked?.Where(table => lacks[table.Index] is not null) ?? [])
            faults.Add(position, $"This study gives no '{Tables[index]}' table.", $"Add {lacks[index]}.");
        foreach (var (index, position) in asked?.Where(table => ((TableKind)table.Index).IsLocated()) ?? [])
            Located[(TableKind)index] = position;
        Where = section["where"].Formula(faults, "a condition");

        // A row for each run is written only on request.
        TableKind[] written = [.. Enum.GetValues<TableKind>().Where(kind => !kind.IsLocated()).Where(kind =>
            asked?.Exists(table => table.Index == (int)kind) ?? (lacks[(int)kind] is null && kind != TableKind.Replicates))];
        if (LongRun is not null && NoiseReader.TooManyRows(LongRun, written, models) is var (cause, fix))
            faults.Add(replicatesPosition, cause, fix);
        return new()
        {
            Tables = written,
            Compression = (Compression)(section.Choice("compression", Compressions) ?? 0),
            PartPoints = section.Integer("part_points", 1, ProductDesign.MostPoints),
        };
    }

    private List<Chosen> Choices(YamlNode list, string what, string[] choices) =>
    [
        .. Listed(list).Select(item => new Chosen(item.Choice(what, choices, faults) ?? -1, item.Position))
            .Where(item => item.Index >= 0),
    ];

    private sealed record Chosen(int Index, SourcePosition Position);
}
