using System.Globalization;
using System.Text.Json;
using Sweep.Results.Summaries;
using Sweep.Studies;

namespace Sweep.Results;

/// <summary>A fixed range of one model's points: the unit of work, of storage and of recovery.</summary>
internal sealed record PartId(string Model, long Index)
{
    /// <summary>The index of a model's <c>counterexamples</c>, which are written once, after all its parts.</summary>
    public const long Closing = -1;

    public string FileStem => "part-" + Math.Max(Index, 0).ToString("D6", CultureInfo.InvariantCulture);
    public string Name => Index == Closing ? "counterexamples" : FileStem;

    public bool Holds(TableKind table) => (table == TableKind.Counterexamples) == (Index == Closing);

    public static PartId? Parse(string model, ReadOnlySpan<char> name) =>
        name is "counterexamples" ? new(model, Closing)
        : name.StartsWith("part-") && long.TryParse(name[5..], NumberStyles.None, CultureInfo.InvariantCulture, out var index)
            && new PartId(model, index) is var part && name.SequenceEqual(part.Name) ? part
        : null;
}

/// <summary><paramref name="Checksum"/> is the 64-bit XXH3 of the file.</summary>
internal sealed record StoredFile(TableKind Table, long Rows, long Bytes, ulong Checksum);

/// <summary>Where and when a part was computed. <paramref name="Seconds"/> adds up the time of all threads.</summary>
internal sealed record Provenance(string Host, string Device, string DeviceDescription, DateTime Finished, double Seconds)
{
    public static Provenance Read(JsonElement json) => new(
        json.Text("host"), json.Text("device"), json.Text("device_description"), json.GetProperty("finished").GetDateTime(),
        json.Real("seconds"));

    public void Write(Utf8JsonWriter json)
    {
        json.WriteString("host", Host);
        json.WriteString("device", Device);
        json.WriteString("device_description", DeviceDescription);
        json.WriteString("finished", Finished);
        json.WriteNumber("seconds", (long)(Seconds * 1e6) / 1e6);
    }
}

/// <summary>The proof that a part is finished, written after its files are safely in place.</summary>
internal sealed record Receipt(PartId Part, string Fingerprint, Provenance Provenance, IReadOnlyList<StoredFile> Files)
{
    public static Receipt Read(JsonElement json) => new(
        new(json.Text("model"), json.Long("part")), json.Text("fingerprint"), Provenance.Read(json),
        json.List("files", file => new StoredFile(
            JsonIO.Choice<TableKind>(file.Text("table")), file.Long("rows"), file.Long("bytes"),
            ulong.Parse(file.Text("xxh3"), NumberStyles.HexNumber, CultureInfo.InvariantCulture))));

    /// <summary>The stored form also has the part's summary, which is too large to keep for every part of a run.</summary>
    public byte[] ToJson(Tally summary) => JsonIO.Bytes(indented: false, write: json =>
    {
        json.WriteString("model", Part.Model);
        json.WriteNumber("part", Part.Index);
        json.WriteString("fingerprint", Fingerprint);
        Provenance.Write(json);
        json.WriteItems("files", Files, file =>
        {
            json.WriteString("table", file.Table.Word());
            json.WriteNumber("rows", file.Rows);
            json.WriteNumber("bytes", file.Bytes);
            json.WriteString("xxh3", file.Checksum.ToString("x16", CultureInfo.InvariantCulture));
        });
        json.WriteObject("summary", () => summary.Write(json));
    });
}
