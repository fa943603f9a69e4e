using System.Globalization;
using System.Text.Json;
using System.Text.Json.Nodes;
using Json.Schema;
using Sweep.Analysis.Measuring;
using Sweep.Expressions;
using Sweep.Models.Reading;
using Sweep.Reading;
using Sweep.Studies;
using Sweep.Tests.Models;
using Sweep.Tests.Support;
using Sweep.Yaml;

namespace Sweep.Tests.Studies;

public class SchemaTests
{
    private static readonly string Configs = Path.Combine(SweepProcess.Repository, "configs");
    private static readonly BuildOptions Options = new() { SchemaRegistry = new() };
    private static readonly JsonSchema ModelSchema = Load("model"), StudySchema = Load("study");

    public static TheoryData<string, string, string[]> Vocabulary => new()
    {
        { "model", "properties", ModelReader.Keys },
        { "model", "properties/kind/enum", ModelReader.Kinds },
        { "model", "properties/domain/enum", ModelReader.Domains },
        { "model", "properties/density/enum", Leslie.Densities },
        { "model", "definitions/parameter/properties", ParameterReader.Keys },
        { "model", "definitions/series/properties", SeriesReader.Keys },
        { "model", "definitions/series/properties/between/enum", SeriesReader.Betweens },
        { "model", "definitions/event/properties", EventReader.Keys },
        { "model", "definitions/species/properties", Leslie.SpeciesKeys },
        { "study", "properties", StudyReader.Keys },
        { "study", "definitions/axis/properties", DesignReader.AxisKeys },
        { "study", "definitions/axis/properties/scale/enum", DesignReader.Scales },
        { "study", "definitions/range/properties", DesignReader.RangeKeys },
        { "study", "definitions/sampled/properties", SampledAxisReader.Keys },
        { "study", "definitions/sample/properties", DesignReader.SampleKeys },
        { "study", "definitions/sample/properties/method/enum", DesignReader.Methods },
        { "study", "definitions/table/properties", DesignReader.TableKeys },
        { "study", "definitions/table/properties/decimal/enum", DesignReader.DecimalMarks },
        { "study", "definitions/stability/properties", AnalysisReader.StabilityKeys },
        { "study", "definitions/stability/properties/equilibria/enum", AnalysisReader.Sources },
        { "study", "definitions/longrun/properties", AnalysisReader.LongRunKeys },
        { "study", "definitions/longrun/properties/measure/anyOf/1/enum", Measures.Keys },
        { "study", "definitions/longrun/properties/solver/enum", AnalysisReader.Solvers },
        { "study", "definitions/record/properties", AnalysisReader.RecordKeys },
        { "study", "definitions/claim/properties", Questions.ClaimKeys },
        { "study", "definitions/locate/properties", LocateReader.Keys },
        { "study", "definitions/optimum/properties", LocateReader.OptimumKeys },
        { "study", "definitions/output/properties", AnalysisReader.OutputKeys },
        { "study", "definitions/output/properties/tables/anyOf/1/enum", AnalysisReader.Tables },
        { "study", "definitions/output/properties/compression/enum", AnalysisReader.Compressions },
    };

    [Theory]
    [MemberData(nameof(Vocabulary))]
    public void The_schema_has_the_readers_keys_and_keywords(string schema, string path, string[] words)
    {
        var node = Find(schema, path);
        Assert.Equal(words, node is JsonObject keys ? keys.Select(key => key.Key) : node.AsArray().Select(word => (string)word));
    }

    [Theory]
    [InlineData("stability")]
    [InlineData("longrun")]
    public void The_schemas_defaults_are_the_readers(string section)
    {
        var defaults = Find("study", $"definitions/{section}/properties").AsObject()
            .Where(key => key.Value["default"] is not null)
            .Select(key => $"{key.Key}: {key.Value["default"].ToJsonString()}");
        Assert.Equal(ResolvedStudy.Identity(StudyReader.Parse($"model: lorenz\n{section}: true")),
            ResolvedStudy.Identity(StudyReader.Parse($"model: lorenz\n{section}: {{{string.Join(", ", defaults)}}}")));
    }

    [Fact]
    public void The_projects_own_files_pass_both_the_schema_and_the_reader()
    {
        foreach (var file in Directory.GetFiles(Configs, "*.yaml", SearchOption.AllDirectories))
        {
            var isModel = Path.GetDirectoryName(file) == Path.Combine(Configs, "models");
            Assert.True(Accepts(isModel ? ModelSchema : StudySchema, File.ReadAllText(file)), file);
            Assert.True(Accepts(StudySchema, ResolvedStudy.Yaml(isModel ? StudyReader.ForModel(file) : StudyReader.Read(file))),
                file);
        }
        Assert.True(Accepts(StudySchema, StudyReaderTests.EveryKey));
        Assert.True(Accepts(StudySchema, LeslieTests.Salmon));
    }

    [Theory]
    [InlineData("models.md")]
    [InlineData("studies.md")]
    public void The_manuals_examples_pass_both(string page)
    {
        var examples = File.ReadAllText(Path.Combine(Configs, "..", "docs", page)).Split("```yaml").Skip(1)
            .Select(rest => rest.Split("```")[0]).ToList();
        Assert.NotEmpty(examples);
        foreach (var study in examples.Select(text => page == "models.md" ? "model:" + text.Replace("\n", "\n  ") : text))
        {
            Assert.True(Accepts(StudySchema, study), study);
            Assert.Empty(StudyReader.Parse(study).Warnings);
        }
    }

    [Theory]
    [InlineData("seed: 1")]
    [InlineData("model: logistic\ngird: {}")]
    [InlineData("model: logistic\nmodels: [ricker]")]
    [InlineData("model: logistic\ngrid: {r: {from: 0, to: 1}}")]
    [InlineData("model: logistic\ngrid: {r: []}")]
    [InlineData("model: logistic\nlongrun: {starts: 5000}")]
    [InlineData("model: logistic\nlongrun: {measure: [median]}")]
    [InlineData("model: {kind: map}")]
    [InlineData("model: {name: a/b, kind: map, equations: {x: x}}")]
    [InlineData("model: {kind: map, parameters: {a: {min: 0}}, equations: {x: x}}")]
    public void Both_refuse_a_misshapen_study(string yaml)
    {
        Assert.False(Accepts(StudySchema, yaml));
        Assert.Throws<InputException>(() => StudyReader.Parse(yaml));
    }

    private static string Text(string schema) => File.ReadAllText(Path.Combine(Configs, $"{schema}.schema.json"));

    private static JsonSchema Load(string schema) =>
        JsonSchema.FromText(Text(schema), Options, new($"file:///configs/{schema}.schema.json"));

    private static JsonNode Find(string schema, string path) =>
        path.Split('/').Aggregate(JsonNode.Parse(Text(schema)), (node, step) =>
            int.TryParse(step, out var i) ? node[i] : node[step]);

    private static bool Accepts(JsonSchema schema, string yaml) =>
        schema.Evaluate(JsonSerializer.SerializeToElement(Json(YamlLoader.Load(yaml, "", new Faults())))).IsValid;

    // Scalars are typed as an editor would, by YAML 1.2's core schema.
    private static JsonNode Json(YamlNode node) => node switch
    {
        Mapping mapping =>
            new JsonObject(mapping.Entries.Select(entry => KeyValuePair.Create(entry.Key.Text, Json(entry.Value)))),
        Sequence list => new JsonArray([.. list.Items.Select(Json)]),
        { IsNull: true } => null,
        Scalar { Quoted: false, Text: "true" or "false" } flag => flag.Text == "true",
        Scalar { Quoted: false } plain when double.TryParse(plain.Text, CultureInfo.InvariantCulture, out var number) => number,
        _ => ((Scalar)node).Text,
    };
}
