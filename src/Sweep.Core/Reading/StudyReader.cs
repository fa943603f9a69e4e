using System.Text;
using Sweep.Analysis;
using Sweep.Analysis.Measuring;
using Sweep.Expressions;
using Sweep.Models;
using Sweep.Models.Importing;
using Sweep.Models.Reading;
using Sweep.Studies;
using Sweep.Studies.Designs;
using Sweep.Yaml;

namespace Sweep.Reading;

/// <summary>
/// Reads and checks a study. An override is a <c>--set</c>: it replaces the axis, setting or start of its name. Every method
/// throws an <see cref="InputException"/> that lists all the faults found.
/// </summary>
internal static class StudyReader
{
    public static readonly string[] Keys =
    [
        "name", "about", "model", "models", "set", "grid", "sample", "table", "seed", "initial", "columns", "stability",
        "longrun", "claims", "locate", "output",
    ];

    public static Study Read(string path, IReadOnlyList<(string Name, string Value)>? overrides = null)
    {
        var faults = new Faults();
        var text = TextFile.Read(path, new(path, 0, 0), faults);

        // A study may have any name, so the extension alone does not tell.
        if (Importers.Reads(path) && YamlLoader.Load(text, path, new()) is not Mapping)
            throw new InputException(NotAStudy(new(path, 0, 0)));
        var study = Parse(text, path, overrides ?? [], faults);
        return study with { InputFiles = [Path.GetFullPath(path), .. study.InputFiles] };
    }

    /// <summary><paramref name="path"/> names the text in messages, and anchors its relative paths.</summary>
    public static Study Parse(string yaml, string path = "study.yaml",
        IReadOnlyList<(string Name, string Value)>? overrides = null) => Parse(yaml, path, overrides ?? [], new());

    /// <summary>One point of a model, with every analysis that explains it.</summary>
    public static Study ForModel(string nameOrPath, IReadOnlyList<(string Name, string Value)>? overrides = null)
    {
        var position = new SourcePosition(nameOrPath, 0, 0);
        Study With(string stability)
        {
            var faults = new Faults();
            var analyses = (Mapping)YamlLoader.Load($"{{stability: {stability}, longrun: true}}", nameOrPath, faults)!;
            var model = new Entry(new(position, "model"), new Scalar(position, nameOrPath));
            return Build(new Mapping(position, [model, .. analyses.Entries]), "inspect", overrides ?? [], faults);
        }

        // Which analyses can serve the model is known only once it has been read.
        var study = With("false");
        var read = study.Sweeps[0].Model;
        if (SizeCheck.Objection([read], new()) is var (_, cause, _))
            study = study with { Warnings = [.. study.Warnings, SizeCheck.Warning(position, cause)] };
        else
            study = With(ModelLimits.IsLarge(read) ? "{eigenvalues: true}" : "{m_matrix: true, eigenvalues: true}");
        if (study.Sweeps[0].Design.Axes.FirstOrDefault(axis => axis.Count > 1) is { } axis)
        {
            throw new InputException(new InputError(new("--set", 0, 0),
                $"'{axis.Name}' has several values, but this is one point.",
                "Give it one, or run a study."));
        }

        // The default measures are those that suit the model. One with noise has no attractor for an exponent to explain.
        var (only, longRun) = (study.Sweeps[0].Model, study.LongRun!);
        return study with
        {
            Name = only.Name,
            LongRun = only.HasNoise ? longRun : longRun with { Measures = [.. longRun.Measures, Measures.Lyapunov.Key] },
        };
    }

    private static Study Parse(string yaml, string path, IReadOnlyList<(string Name, string Value)> overrides, Faults faults)
    {
        var root = YamlLoader.Load(yaml, path, faults);
        if (root is Mapping file && (file.Has("equations") || file.Has("species")) && !file.Has("model") && !file.Has("models"))
            faults.Add(NotAStudy(root.Position));
        else if (root is not null)
            return Build(root, path, overrides, faults);
        throw new InputException(faults.Errors);
    }

    private static InputError NotAStudy(SourcePosition position) => new(position, "This is a model, where a study was expected.",
        $"Write a study that has model: {Path.GetFileName(position.File)}.");

    private static Study Build(YamlNode root, string path, IReadOnlyList<(string Name, string Value)> overrides, Faults faults)
    {
        var (section, files) = (new Section(root, "the study", Keys, faults, Home), new List<string>());
        var (name, about, seed) = (ReadName(section, path, faults), section.Prose("about"),
            section.Integer("seed", long.MinValue, long.MaxValue) ?? 0);
        var models = ModelSources.Read(section, path, Overrides.Preview(overrides, section), files, faults);
        var given = new Overrides(overrides, section, models, faults);
        var inputs = new Inputs(models, given.Names, faults);
        var assignments = new Assignments(section, given, models, inputs, faults);
        var design = new DesignReader(section, seed, given, inputs, faults);
        var before = faults.Count;
        var analyses = new AnalysisReader(section, models, faults);
        if (faults.Count == before)
            CheckStarts(analyses, assignments, faults);
        var locate = new LocateReader(section, models, design, analyses, inputs, faults);
        var questions = new Questions(section, analyses, locate, faults);
        foreach (var (variable, _, _) in analyses.Box.Where(limit =>
            inputs.AreKnown && !models.Exists(model => model.Variables.Contains(limit.Variable.Name))))
            faults.Add(inputs.NoSuchVariable(variable.Name, variable.Position));

        var sweeps = new List<ModelSweep>();
        foreach (var model in models)
        {
            before = faults.Count;
            var sweep = new SweepBuilder(model, Cross(design.Factors, model, section, faults), assignments.Values, inputs, faults)
                .Build();
            if (faults.Count == before)
                ClosedFormCheck.Run(model, BoundsCheck.Run(sweep, inputs, faults), faults);
            var box = analyses.Box.Where(limit => model.Variables.Contains(limit.Variable.Name));
            sweeps.Add(sweep with { Box = box.ToDictionary(limit => limit.Variable.Name, limit => (limit.From, limit.To)) });
            SeriesSpans.Warn(model, analyses.LongRun, faults);
            if (analyses.LongRun is not null)
                WarnOfDefaultStarts(model, "the long run begins", inputs, faults);
            else if (model.Unstarted.Count > 0 && faults.Count == 0 && Dynamics.Of(sweeps[^1]).Totals.Count > 0)
                WarnOfDefaultStarts(model, "the conserved totals are those", inputs, faults);
        }
        sweeps = questions.Bind(sweeps);
        faults.ThrowIfAny();
        return new()
        {
            Name = name,
            Seed = seed,
            Sweeps = sweeps,
            Stability = analyses.Stability,
            LongRun = analyses.LongRun,
            Output = locate.IsOn ? analyses.Output with { Tables = [.. analyses.Output.Tables, .. locate.Tables] }
                : analyses.Output,
            Warnings = faults.Warnings,
            InputFiles = [.. files, .. design.Table?.Files ?? []],
            Table = design.Table,
            Outline = [.. new Outline { { "about", about } }, .. assignments.Outline, .. design.Outline, .. questions.Outline],
        };
    }

    private static string? Home(string key) =>
        AnalysisReader.LongRunKeys.Contains(key) ? "longrun"
        : AnalysisReader.StabilityKeys.Contains(key) ? "stability"
        : AnalysisReader.OutputKeys.Contains(key) ? "output"
        : ModelReader.Keys.Contains(key) ? "model"
        : LocateReader.Keys.Contains(key) ? "locate" : null;

    private static string ReadName(Section section, string path, Faults faults)
    {
        if (section["name"].Text(faults, "a name") is not { } name)
        {
            var stem = string.Concat(Path.GetFileNameWithoutExtension(path).Select(c => IsUnsafe(c) ? '-' : c)).Trim('.', ' ');
            return IsFolderName(stem) ? stem : "study";
        }
        if (!IsFolderName(name))
        {
            faults.Add(section["name"]!.Position,
                $"{Suggestion.Quote(name)} cannot name a study, because the name becomes a folder.",
                "Use up to 200 letters, digits, spaces, '-' and '_'; choose the folder with --out.");
        }
        return name;

        static bool IsUnsafe(char c) => char.IsControl(c) || "/\\:*?\"<>|".Contains(c);
        static bool IsFolderName(string name) =>
            name is [not '.', ..] && name == name.Trim() && !name.Any(IsUnsafe) && Encoding.UTF8.GetByteCount(name) <= 200;
    }

    private static void CheckStarts(AnalysisReader analyses, Assignments assignments, Faults faults)
    {
        var several = analyses.LongRun?.Starts > 1;
        if (several && assignments.Ranges.Count == 0)
        {
            faults.Add(analyses.StartsPosition, "Several starts need a range to be drawn from.",
                "Add one, as in initial: {x: {from: 0, to: 1}}.");
        }
        foreach (var position in several ? [] : assignments.Ranges)
        {
            faults.Add(position, "A range of starts needs more than one start.",
                "Add 'starts' to 'longrun', as in longrun: {starts: 16}.");
        }
    }

    private static void WarnOfDefaultStarts(Model model, string consequence, Inputs inputs, Faults faults)
    {
        var starts = model.Variables.Zip(model.Initial, (name, start) => (Name: name, start.Value))
            .Where(start => model.Unstarted.Contains(start.Name) && inputs.Position(LinkedStarts.Prefix + start.Name) is null);
        if (Probes.Describe(starts) is { Length: > 0 } at)
        {
            faults.Warnings.Add(new(model.Position, $"No start is given, so {consequence}{at}.",
                "Choose one under 'initial'."));
        }
    }

    private static ProductDesign Cross(List<Factor> factors, Model model, Section section, Faults faults)
    {
        Predicate<string> wanted = Inputs.Of(model).ToHashSet().Contains;
        var points = ProductDesign.Used(factors, wanted).Aggregate(1.0, (count, factor) => count * factor.Count);
        if (points <= ProductDesign.MostPoints)
            return new(factors, wanted);
        faults.Add(section.At("grid"), $"The design has {Probes.Short(points)} points, and the limit is 2^53 (about 9e15).",
            "Use fewer values, or a 'sample'.");
        return new([], wanted);
    }
}
