using System.Globalization;
using System.IO.Hashing;
using System.Reflection;
using System.Text;
using System.Text.Json;
using Sweep.Analysis;
using Sweep.Analysis.Rows;
using Sweep.Models;
using Sweep.Reading;
using Sweep.Studies;

namespace Sweep.Results;

/// <summary>An axis, and the name of its column in <c>points</c>.</summary>
internal sealed record StoredAxis(Axis Axis, string Column);

/// <summary>One model of a run. <paramref name="Text"/> is its YAML.</summary>
internal sealed record StoredModel(
    string Name, ModelKind Kind, long Points, long PartPoints, IReadOnlyList<StoredAxis> Axes, IReadOnlyList<string> Variables,
    IReadOnlyList<string> Claims, string Text)
{
    public long Parts => (Points - 1) / PartPoints + 1;
    public long PointsOf(long part) => Math.Min(PartPoints, Points - part * PartPoints);
}

internal sealed record StoredTable(TableKind Kind, IReadOnlyList<TableColumn> Columns);

/// <summary>What a run is: all that a reader needs, without the study's files and without parsing its YAML.</summary>
internal sealed record Manifest
{
    public const int FormatVersion = 1;

    // The build appends "+commit" when it is made in a git checkout.
    private static readonly string[] Build =
        typeof(Manifest).Assembly.GetCustomAttribute<AssemblyInformationalVersionAttribute>()!.InformationalVersion.Split('+');

    public string Version { get; init; } = Build[0];
    public string? Commit { get; init; } = Build.Length > 1 ? Build[1] : null;
    public int NumericsVersion { get; init; } = Numerics.Version;
    public DateTime Created { get; init; } = DateTime.UtcNow;
    public required string Name { get; init; }

    /// <summary>The resolved study, as YAML.</summary>
    public required string Study { get; init; }

    /// <summary>Everything in the study that bears on the files.</summary>
    public required OrderedDictionary<string, string> Identity { get; init; }
    public required IReadOnlyList<StoredModel> Models { get; init; }
    public required IReadOnlyList<StoredTable> Tables { get; init; }

    /// <summary>Every receipt carries this, so that one from another run is never counted.</summary>
    public string Fingerprint { get; private init; } = "";

    /// <summary>Whether the file lists each part's provenance, as it does once the run is complete.</summary>
    public bool ListsParts { get; private init; }

    public static Manifest Of(Study study, Func<ModelSweep, long> partPoints)
    {
        var points = new TableSchema(TableKind.Points, study);
        var identity = new OrderedDictionary<string, string>();
        foreach (var (key, value) in ResolvedStudy.Identity(study))
            identity[key] = value;

        // These change no row, but a run that ignored a change in them would not be the one asked for.
        identity["output/compression"] = study.Output.Compression.Word();
        if (study.Output.PartPoints is { } chosen)
            identity["output/part_points"] = chosen.ToString(CultureInfo.InvariantCulture);
        var described = new StringBuilder().Append(Numerics.Version);
        foreach (var (key, value) in identity)
            described.Append('\0').Append(key).Append('\0').Append(value);
        List<StoredModel> models = [];
        foreach (var sweep in study.Sweeps)
        {
            models.Add(new(
                sweep.Model.Name, sweep.Model.Kind, sweep.Design.Count, partPoints(sweep),
                [.. sweep.Design.Axes.Select((axis, i) => new StoredAxis(axis, points.NameOf(models.Count, i + 1)))],
                sweep.Model.Variables, [.. sweep.Claims.Select(claim => claim.Name)], sweep.Model.Text));
            described.Append('\0').Append(models[^1].PartPoints);
        }
        List<StoredTable> tables = [];
        foreach (var table in study.Output.Tables)
            tables.Add(new(table, new TableSchema(table, study).Columns));
        return new()
        {
            Name = study.Name,
            Study = ResolvedStudy.Yaml(study),
            Identity = identity,
            Models = models,
            Tables = tables,
            Fingerprint = Convert.ToHexStringLower(XxHash3.Hash(Encoding.UTF8.GetBytes(described.ToString()))),
        };
    }

    public static Manifest Read(JsonElement json)
    {
        var identity = new OrderedDictionary<string, string>();
        foreach (var entry in json.Members("identity"))
            identity[entry.Name] = entry.Value.Text();
        return new()
        {
            Version = json.Text("version"),
            Commit = json.GetProperty("commit").GetString(),
            NumericsVersion = json.GetProperty("numerics").GetInt32(),
            Created = json.GetProperty("created").GetDateTime(),
            Name = json.Text("name"),
            Study = json.Text("study"),
            Identity = identity,
            Models = json.List("models", ReadModel),
            Tables = json.List("tables", table => new StoredTable(
                JsonIO.Choice<TableKind>(table.Text("name")),
                table.List(
                    "columns", column => new TableColumn(column.Text("name"), JsonIO.Choice<ColumnType>(column.Text("type")))))),
            Fingerprint = json.Text("fingerprint"),
            ListsParts = json.TryGetProperty("parts", out _),
        };
    }

    public StoredTable? Table(TableKind kind) => Tables.FirstOrDefault(table => table.Kind == kind);

    /// <summary>A line for each setting that differs, as <c>grid/r: OLD -> NEW</c>.</summary>
    public List<string> ChangesTo(Manifest other) =>
    [
        .. Identity.Keys.Union(other.Identity.Keys)
            .Select(key => (key, Old: Identity.GetValueOrDefault(key), New: other.Identity.GetValueOrDefault(key)))
            .Where(entry => entry.Old != entry.New)
            .Select(entry => $"{entry.key}: {entry.Old ?? "(absent)"} -> {entry.New ?? "(absent)"}"),
    ];

    public void Write(Utf8JsonWriter json)
    {
        json.WriteNumber("format_version", FormatVersion);
        json.WriteString("version", Version);
        json.WriteString("commit", Commit);
        json.WriteNumber("numerics", NumericsVersion);
        json.WriteString("created", Created);
        json.WriteString("name", Name);
        json.WriteString("fingerprint", Fingerprint);
        json.WriteString("study", Study);
        json.WriteObject("identity", () =>
        {
            foreach (var (key, value) in Identity)
                json.WriteString(key, value);
        });
        json.WriteItems("models", Models, model => WriteModel(json, model));
        WriteTables(json);
    }

    public void WriteTables(Utf8JsonWriter json) => json.WriteItems("tables", Tables, table =>
    {
        json.WriteString("name", table.Kind.Word());
        json.WriteItems("columns", table.Columns, column =>
        {
            json.WriteString("name", column.Name);
            json.WriteString("type", column.Type.Word());
        });
    });

    private static StoredModel ReadModel(JsonElement json) => json.Long("points") < 1 || json.Long("part_points") < 1
        ? throw new FormatException("A model has no points.")
        : new(
            json.Text("name"), JsonIO.Choice<ModelKind>(json.Text("kind")), json.Long("points"), json.Long("part_points"),
            json.List("axes", ReadAxis), json.List("variables", JsonIO.Text), json.List("claims", JsonIO.Text),
            json.Text("text"));

    private static StoredAxis ReadAxis(JsonElement json) => new(
        new(
            json.Text("name"), JsonIO.Choice<AxisSource>(json.Text("source")), JsonIO.Choice<Scale>(json.Text("scale")),
            json.Real("least"), json.Real("greatest"), json.Long("count"))
        {
            Distribution = json.TryGetProperty("distribution", out var distribution) ? distribution.Text() : null,
        },
        json.Text("column"));

    private static void WriteModel(Utf8JsonWriter json, StoredModel model)
    {
        json.WriteString("name", model.Name);
        json.WriteString("kind", model.Kind.Word());
        json.WriteNumber("points", model.Points);
        json.WriteNumber("part_points", model.PartPoints);
        json.WriteItems("axes", model.Axes, stored =>
        {
            json.WriteString("name", stored.Axis.Name);
            json.WriteString("column", stored.Column);
            json.WriteString("source", stored.Axis.Source.Word());
            json.WriteString("scale", stored.Axis.Scale.Word());
            json.WriteReal("least", stored.Axis.Least);
            json.WriteReal("greatest", stored.Axis.Greatest);
            json.WriteNumber("count", stored.Axis.Count);
            if (stored.Axis.Distribution is { } distribution)
                json.WriteString("distribution", distribution);
        });
        json.WriteTexts("variables", model.Variables);
        json.WriteTexts("claims", model.Claims);
        json.WriteString("text", model.Text);
    }
}
