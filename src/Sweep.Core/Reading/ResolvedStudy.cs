using System.IO.Hashing;
using System.Text;
using Sweep.Models;
using Sweep.Studies;
using Sweep.Yaml;

namespace Sweep.Reading;

/// <summary>A study in canonical form: models inline, defaults filled in and overrides applied.</summary>
internal static class ResolvedStudy
{
    private const int MostShown = 2000;

    /// <summary>The full path of the study's table, a file or a folder, or null if it has none.</summary>
    public static string? TablePath(Study study) => study.Table?.Path;

    /// <summary>
    /// YAML that reads back to the same rows, wherever it is kept. The table goes by its full path, or by
    /// <paramref name="tablePath"/> where the YAML is to read a copy.
    /// </summary>
    public static string Yaml(Study study, string? tablePath = null)
    {
        var (parts, models) = (study.Outline, study.Sweeps.Select(sweep => sweep.Model.Outline).ToList());
        var output = Output(study);
        output.Add("compression", AnalysisReader.Compressions[(int)study.Output.Compression]);
        output.Add("part_points", study.Output.PartPoints);
        return new Outline
        {
            { "name", study.Name }, { "about", parts["about"] },
            { models.Count == 1 ? "model" : "models", models.Count == 1 ? models[0] : models },
            { "set", parts["set"] }, { "table", Table(study, tablePath) }, { "grid", parts["grid"] },
            { "sample", parts["sample"] },
            { "seed", study.Seed }, { "initial", parts["initial"] }, { "columns", parts["columns"] },
            { "stability", Stability(study) }, { "longrun", LongRun(study) }, { "claims", parts["claims"] },
            { "locate", parts["locate"] }, { "output", output },
        }.ToYaml();
    }

    /// <summary>
    /// Everything that affects rows, under keys such as <c>model/logistic/equations/x</c>. The study's name, the compression
    /// and the size of a part do not, and are left out.
    /// </summary>
    public static IReadOnlyList<(string Key, string Value)> Identity(Study study)
    {
        var (parts, identity) = (study.Outline, new List<(string, string)>());
        Add("models", study.Sweeps.Select(sweep => sweep.Model.Name));
        foreach (var sweep in study.Sweeps)
            Add($"model/{sweep.Model.Name}", ModelIdentity(sweep, parts), depth: 2);
        Add("table", study.Table is { } table
            ? new Outline { { "rows", table.Rows }, { "columns", table.Columns }, { "content", table.Hash } } : null);
        Add("grid", parts["grid"], ordered: true);
        if (parts["sample"] is Outline sample)
        {
            Add("sample/method", sample["method"]);
            Add("sample/count", sample["count"]);
            Add("sample/over", sample["over"], ordered: true);
        }
        Add("seed", study.Seed);
        Add("columns", parts["columns"], ordered: true);
        Add("stability", Stability(study));
        Add("longrun", LongRun(study));
        Add("claims", parts["claims"], depth: 2, ordered: true);
        Add("locate", parts["locate"], depth: 2);
        foreach (var key in (string[])["edges", "optima"])
            Add($"locate/{key}", ((parts["locate"] as Outline)?[key] as Outline)?.Select(entry => entry.Key));
        Add("output", Output(study));
        return identity;

        void Add(string key, object? value, int depth = 1, bool ordered = false)
        {
            if (value is Outline outline && depth > 0)
            {
                if (ordered)
                    Add(key, outline.Select(entry => entry.Key));
                outline.ForEach(entry => Add($"{key}/{entry.Key}", entry.Value, depth - 1));
            }
            else if (value is not null)
            {
                identity.Add((key, Brief(Outline.Line(Outline.Canonical(value)))));
            }
        }
    }

    private static string Brief(string value)
    {
        if (value.Length <= MostShown)
            return value;
        var hash = Convert.ToHexStringLower(XxHash128.Hash(Encoding.UTF8.GetBytes(value)));
        return $"{string.Concat(value.EnumerateRunes().Take(60))}... (hash {hash})";
    }

    // A default counts only where it is in force, and the order of parameters and definitions does not count.
    private static Outline ModelIdentity(ModelSweep sweep, Outline study)
    {
        var (model, file) = (sweep.Model, sweep.Model.Outline);
        var parameters = model.Parameters.OrderBy(parameter => parameter.Name, StringComparer.Ordinal).ToList();
        var settings = parameters.Where(parameter => sweep.Settings.ContainsKey(parameter.Name));
        var set = Part(study, "set").ToDictionary(entry => entry.Key, entry => entry.Value);
        var startAxes = sweep.Design.Axes.Select(axis => axis.Name).Except(parameters.Select(parameter => parameter.Name));
        var started = model.Variables.Except(startAxes.Select(axis => axis[LinkedStarts.Prefix.Length..]));
        var arrayStarts = Part(file, "initial").ExceptBy(model.Variables, entry => entry.Key);
        Outline definitions = [.. Part(file, "define").OrderBy(entry => entry.Key, StringComparer.Ordinal)];
        return new()
        {
            { "kind", file["kind"] },
            { "domain", file["domain"] },
            { "variables", model.Variables },
            { "parameters", Outline.Of(settings, p => p.Name, p => set.GetValueOrDefault(p.Name) ?? p.Default) },
            { "bounds", Outline.Of(parameters.Where(p => (p.Lower ?? p.Upper) is not null), p => p.Name, p => p.Rule) },
            { "series", file["series"] },
            { "define", definitions },
            { "equations", file["equations"] },
            { "random", file["random"] is Outline draws ? draws.Select(entry => entry.Key) : null },
            { "random", file["random"] },
            { "diffusion", file["diffusion"] },
            { "species", file["species"] },
            { "competition", file["competition"] },
            { "density", file["density"] },
            { "events", file["events"] is Outline events ? events.Select(entry => entry.Key) : null },
            { "events", file["events"] },
            { "history", file["history"] }, { "angles", file["angles"] },
            { "initial", Outline.Of(started, v => v, v => Part(study, "initial")[v] ?? Part(file, "initial")[v]) },
            { "initial", Outline.Of(arrayStarts, entry => entry.Key, entry => entry.Value) },
            { "equilibria", model.Equilibria.Select(equilibrium => equilibrium.Name) },
            { "equilibria", file["equilibria"] },
        };

        static Outline Part(Outline whole, string key) => whole[key] as Outline ?? [];
    }

    private static object? Table(Study study, string? path) => study.Table is not { } table ? null
        : table is { Text: [], Ignore: [], DecimalMark: null, Sheet: null } ? path ?? table.Path
        : new Outline
        {
            { "path", path ?? table.Path }, { "text", table.Text is [] ? null : table.Text },
            { "ignore", table.Ignore is [] ? null : table.Ignore }, { "sheet", table.Sheet },
            { "decimal", table.DecimalMark is { } mark ? DesignReader.DecimalMarks[mark == '.' ? 0 : 1] : null },
        };

    private static object Stability(Study study)
    {
        var box = study.Sweeps.Where(sweep => sweep.Box.Count > 0)
            .SelectMany(sweep => Outline.Of(sweep.Box, limit => limit.Key, limit => new[] { limit.Value.From, limit.Value.To }))
            .DistinctBy(limit => limit.Key).OrderBy(limit => limit.Key, StringComparer.Ordinal);
        return study.Stability is not { } options ? false : new Outline
        {
            { "equilibria", AnalysisReader.Sources[(int)options.Equilibria] },
            { "box", Outline.Of(box, limit => limit.Key, limit => limit.Value).OrNull() },
            { "m_matrix", options.MMatrix }, { "eigenvalues", options.Eigenvalues },
        };
    }

    private static object LongRun(Study study)
    {
        if (study.LongRun is not { } options)
            return false;
        var solver = new Outline
        {
            { "solver", AnalysisReader.Solvers[(int)options.Solver] }, { "dt", options.Dt > 0 ? options.Dt : null },
            { "dt_max", options.DtMax }, { "rtol", options.Rtol }, { "atol", options.Atol }, { "max_steps", options.MaxSteps },
        };
        var longRun = new Outline
        {
            { "transient", options.Transient }, { "observe", options.Observe },
            { "measure", options.Measures },
            { "early_exit", options.EarlyExit }, { "starts", options.Starts },
        };
        if (options.Record is (var last, var every) { Also: var also })
            longRun.Add("record", new Outline { { "last", last }, { "every", every }, { "also", also is [] ? null : also } });
        if (study.Sweeps.Any(sweep => sweep.Model.HasNoise))
        {
            longRun.Add("replicates", options.Replicates);
            longRun.Add("quantiles", options.Quantiles is [] ? null : options.Quantiles);
            longRun.Add("common_noise", options.CommonNoise);
        }

        if (study.Sweeps.Any(sweep => sweep.Model.Kind != ModelKind.Map))
            longRun.InsertRange(3, solver);
        return longRun;
    }

    private static Outline Output(Study study) => new()
    {
        { "tables", study.Output.Tables.Select(table => AnalysisReader.Tables[(int)table]) },
        { "where", study.Outline["where"] },
    };
}
