using System.Text.Json;
using Sweep.Results;
using Sweep.Results.Summaries;

namespace Sweep;

/// <summary>A run's progress, and the summary of its finished points over all models.</summary>
public sealed class RunSummary : PointSummary
{
    internal RunSummary(RunState state)
        : base(Merge(state), state.Models.SelectMany(model => model.Model.Claims))
    {
        State = state;
        var models = new OrderedDictionary<string, PointSummary>();
        foreach (var model in state.Models)
        {
            models[model.Model.Name] = new(model.Summary, model.Model.Claims);
            PlannedPoints += model.Model.Points;
        }
        Models = models;
        var located = new Tally();
        foreach (var model in state.Models)
            located.Add(model.Located);
        Boundaries = Types(located);
    }

    /// <summary>The study's name.</summary>
    public string Name => State.Manifest.Name;

    /// <summary>The folder that holds the run.</summary>
    public string Directory => State.Folder.Root;

    /// <summary>Whether every part is finished and undamaged.</summary>
    public bool Complete => State.Complete;

    /// <summary>The number of points in the study.</summary>
    public long PlannedPoints { get; }

    /// <summary>The summary of each model alone, by name.</summary>
    public IReadOnlyDictionary<string, PointSummary> Models { get; }

    /// <summary>The rows of <c>boundaries</c> so far by their <c>type</c>, commonest first.</summary>
    public IReadOnlyDictionary<string, long> Boundaries { get; }

    internal RunState State { get; }

    /// <summary>Reads a run, finished or not, and changes nothing in it.</summary>
    /// <param name="directory">The folder that the run wrote.</param>
    /// <param name="verify">Whether to check each file's checksum as well as its size.</param>
    /// <exception cref="InputException">The folder holds no run, or one from a newer release.</exception>
    /// <exception cref="MachineException">The folder cannot be read.</exception>
    public static RunSummary Read(string directory, bool verify = false) => new(RunState.Open(directory, verify));

    /// <summary>The JSON that <c>sweep status --json</c> prints.</summary>
    public string ToJson() => JsonIO.Text(WriteRun);

    internal void WriteRun(Utf8JsonWriter json)
    {
        json.WriteString("name", Name);
        json.WriteString("directory", Directory);
        json.WriteBoolean("complete", Complete);
        json.WriteNumber("planned_points", PlannedPoints);
        Write(json);
        if (State.Locates)
            WriteBoundaries(json, Boundaries);
        json.WriteMembers("models", State.Models, model => model.Model.Name, model =>
        {
            json.WriteNumber("planned_points", model.Model.Points);
            json.WriteNumber("parts", model.Model.Parts);
            json.WriteNumber("finished_parts", model.FinishedParts);
            json.WriteStartArray("missing_parts");
            foreach (var (first, last) in model.FinishedParts == model.Model.Parts ? [] : model.Missing())
                json.WriteRawValue($"[{first}, {last}]", skipInputValidation: true);
            json.WriteEndArray();
            Models[model.Model.Name].Write(json);
            if (!State.Locates)
                return;
            json.WriteNumber("parts_to_locate", model.PartsToLocate);
            WriteBoundaries(json, Types(model.Located));
        });
        json.WriteMembers("tables", State.Manifest.Tables, table => table.Kind.Word(), table =>
        {
            var size = State.SizeOf(table.Kind);
            json.WriteNumber("files", size.Files);
            json.WriteNumber("rows", size.Rows);
            json.WriteNumber("bytes", size.Bytes);
        });
        json.WriteItems("damaged", State.Damaged, damage =>
        {
            json.WriteString("file", damage.Path);
            json.WriteString("cause", damage.Cause);
        });
    }

    private static OrderedDictionary<string, long> Types(Tally located) =>
        new(located.Ranked("type").Select(type => KeyValuePair.Create(type, located.Labels["type"][type])));

    private static void WriteBoundaries(Utf8JsonWriter json, IEnumerable<KeyValuePair<string, long>> counts) =>
        json.WriteObject("boundaries", () =>
        {
            foreach (var (type, count) in counts)
                json.WriteNumber(type, count);
        });

    private static Tally Merge(RunState state)
    {
        var all = new Tally();
        foreach (var model in state.Models)
            all.Add(model.Summary);
        return all;
    }
}
