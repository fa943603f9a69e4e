using System.Globalization;
using System.IO.Hashing;
using System.Text;
using System.Text.Json;
using Sweep.Results.Summaries;
using Sweep.Studies;

namespace Sweep.Results;

/// <summary>
/// A fixed range of one model's points: the unit of work, of storage and of recovery. One that is <paramref name="Located"/>
/// holds what lies between those points and their next neighbours.
/// </summary>
internal sealed record PartId(string Model, long Index, bool Located = false)
{
    /// <summary>The index of a model's <c>counterexamples</c>, which are written once, after all its parts.</summary>
    public const long Closing = -1;

    public string FileStem => "part-" + Math.Max(Index, 0).ToString("D6", CultureInfo.InvariantCulture);
    public string Name => Index == Closing ? "counterexamples" : Located ? "locate-" + FileStem : FileStem;

    public bool Holds(TableKind table) =>
        (table == TableKind.Counterexamples) == (Index == Closing) && table.IsLocated() == Located;

    public static PartId? Parse(string model, ReadOnlySpan<char> name) =>
        name is "counterexamples" ? new(model, Closing)
        : name.StartsWith("locate-part-") && Parse(model, name[7..]) is { } swept ? swept with { Located = true }
        : name.StartsWith("part-") && long.TryParse(name[5..], NumberStyles.None, CultureInfo.InvariantCulture, out var index)
            && new PartId(model, index) is var part && name.SequenceEqual(part.Name) ? part
        : null;

    public void Write(Utf8JsonWriter json)
    {
        json.WriteString("model", Model);
        json.WriteNumber("part", Index);
        if (Located)
            json.WriteString("phase", "locate");
    }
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
    // The last member is a checksum of all before it, since a run with no tables has only its receipts to trust.
    private static readonly Range Checked = ..^19, Checksum = ^19..^3;

    public static bool IsIntact(ReadOnlySpan<byte> json) =>
        json.Length > 19 && json[Checksum].SequenceEqual(Digest(json[Checked]));

    public static Receipt Read(JsonElement json) => new(
        new(json.Text("model"), json.Long("part"), json.TryGetProperty("phase", out _)), json.Text("fingerprint"),
        Provenance.Read(json),
        json.List("files", file => new StoredFile(
            JsonIO.Choice<TableKind>(file.Text("table")), file.Long("rows"), file.Long("bytes"),
            ulong.Parse(file.Text("xxh3"), NumberStyles.HexNumber, CultureInfo.InvariantCulture))));

    /// <summary>The stored form also has the part's summary, which is too large to keep for every part of a run.</summary>
    public byte[] ToJson(Tally summary)
    {
        var bytes = JsonIO.Bytes(json => Write(json, summary), indented: false);
        Digest(bytes.AsSpan(Checked)).CopyTo(bytes.AsSpan(Checksum));
        return bytes;
    }

    private static byte[] Digest(ReadOnlySpan<byte> bytes) =>
        Encoding.ASCII.GetBytes(Convert.ToHexStringLower(XxHash3.Hash(bytes)));

    private void Write(Utf8JsonWriter json, Tally summary)
    {
        Part.Write(json);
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
        json.WriteString("xxh3", "0000000000000000");
    }
}
