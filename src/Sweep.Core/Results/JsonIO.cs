using System.Buffers;
using System.Text;
using System.Text.Encodings.Web;
using System.Text.Json;

namespace Sweep.Results;

/// <summary>Short ways to read and write JSON by hand, since a serialiser would slow every start.</summary>
internal static class JsonIO
{
    /// <summary>An object with the members that <paramref name="write"/> gives, and a final line break.</summary>
    public static byte[] Bytes(Action<Utf8JsonWriter> write, bool indented = true)
    {
        var buffer = new ArrayBufferWriter<byte>();
        using (var json = new Utf8JsonWriter(
            buffer, new() { Indented = indented, NewLine = "\n", Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping }))
        {
            json.WriteStartObject();
            write(json);
            json.WriteEndObject();
        }
        buffer.Write("\n"u8);
        return buffer.WrittenSpan.ToArray();
    }

    public static string Text(Action<Utf8JsonWriter> write) => Encoding.UTF8.GetString(Bytes(write));

    /// <summary>Whether reading threw this because the text is not JSON of the expected shape.</summary>
    public static bool IsMalformed(Exception error) =>
        error is JsonException or KeyNotFoundException or InvalidOperationException or FormatException or OverflowException
            or ArgumentException;

    /// <summary>JSON has no infinity, so that is the string "Infinity" or "-Infinity". NaN is null.</summary>
    public static void WriteRealValue(this Utf8JsonWriter json, double value)
    {
        if (double.IsFinite(value))
            json.WriteNumberValue(value);
        else
            json.WriteStringValue(double.IsNaN(value) ? null : value > 0 ? "Infinity" : "-Infinity");
    }

    public static void WriteReal(this Utf8JsonWriter json, string name, double value)
    {
        json.WritePropertyName(name);
        json.WriteRealValue(value);
    }

    public static void WriteObject(this Utf8JsonWriter json, string name, Action write)
    {
        json.WriteStartObject(name);
        write();
        json.WriteEndObject();
    }

    /// <summary>An object with an object for each item.</summary>
    public static void WriteMembers<T>(
        this Utf8JsonWriter json, string name, IEnumerable<T> items, Func<T, string> key, Action<T> write)
    {
        json.WriteStartObject(name);
        foreach (var item in items)
            json.WriteObject(key(item), () => write(item));
        json.WriteEndObject();
    }

    /// <summary>An array with an object for each item.</summary>
    public static void WriteItems<T>(this Utf8JsonWriter json, string name, IEnumerable<T> items, Action<T> write)
    {
        json.WriteStartArray(name);
        foreach (var item in items)
        {
            json.WriteStartObject();
            write(item);
            json.WriteEndObject();
        }
        json.WriteEndArray();
    }

    public static void WriteTexts(this Utf8JsonWriter json, string name, IEnumerable<string> texts)
    {
        json.WriteStartArray(name);
        foreach (var text in texts)
            json.WriteStringValue(text);
        json.WriteEndArray();
    }

    public static string Text(this JsonElement json) => json.GetString() ?? throw new FormatException("A string is null.");
    public static string Text(this JsonElement json, string name) => json.GetProperty(name).Text();
    public static long Long(this JsonElement json, string name) => json.GetProperty(name).GetInt64();
    public static JsonElement.ArrayEnumerator Items(this JsonElement json, string name) =>
        json.GetProperty(name).EnumerateArray();

    public static JsonElement.ObjectEnumerator Members(this JsonElement json, string name) =>
        json.GetProperty(name).EnumerateObject();

    public static List<T> List<T>(this JsonElement json, string name, Func<JsonElement, T> read)
    {
        List<T> items = [];
        foreach (var item in json.Items(name))
            items.Add(read(item));
        return items;
    }

    public static double Real(this JsonElement json, string name) => json.GetProperty(name) switch
    {
        { ValueKind: JsonValueKind.Null } => double.NaN,
        { ValueKind: JsonValueKind.String } text =>
            text.ValueEquals("Infinity") ? double.PositiveInfinity : double.NegativeInfinity,
        var number => number.GetDouble(),
    };

    /// <summary>The word that files use for a member of an enumeration: its name in lower case.</summary>
    public static string Word(this Enum value) => value.ToString().ToLowerInvariant();

    public static T Choice<T>(string word) where T : struct, Enum => Enum.Parse<T>(word, ignoreCase: true);
}
