using System.Text;
using System.Text.Unicode;
using Sweep.Expressions;

namespace Sweep.Yaml;

/// <summary>Opens the user's files, in whatever encoding their editor chose.</summary>
internal static class TextFile
{
    public const int MostBytes = 8 << 20;

    /// <summary>The whole text of a study or model. A failure is blamed on <paramref name="mention"/>.</summary>
    public static string Read(string path, SourcePosition mention, Faults faults) => Guard(path, mention, () =>
    {
        using var file = Open(path);
        // A pipe has no length, so the limit is on what is read.
        using var bytes = new MemoryStream();
        var buffer = new byte[1 << 14];
        for (int read; (read = file.Read(buffer)) > 0;)
        {
            bytes.Write(buffer, 0, read);
            if (bytes.Length > MostBytes)
            {
                throw new InputException(new InputError(mention, $"The file is larger than {MostBytes >> 20} MB.",
                    "Put long lists of points in a 'table'."));
            }
        }
        bytes.Position = 0;
        using var reader = Decode(bytes, path, faults);
        return reader.ReadToEnd();
    });

    // Spreadsheets keep their files open for writing.
    public static FileStream Open(string path) => new(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite, bufferSize: 0);

    /// <summary>Reads by the byte-order mark; with none, as UTF-16, UTF-8 or Windows-1252, whichever the bytes are.</summary>
    public static StreamReader Decode(Stream stream, string path, Faults faults)
    {
        var (encoding, guessed) = Detect(stream);
        if (guessed)
        {
            faults.Warnings.Add(new(new(path, 0, 0), $"This is not clean UTF-8, and was read as {encoding.WebName}.",
                "If its letters come out wrong, save it as UTF-8."));
        }
        stream.Position = 0;
        return new(stream, encoding, detectEncodingFromByteOrderMarks: true, bufferSize: 1 << 16);
    }

    /// <summary>A path as a file in <paramref name="referrer"/>'s folder means it. Either slash separates folders.</summary>
    public static string Beside(string referrer, string path)
    {
        var folder = Path.GetDirectoryName(referrer) ?? "";
        var literal = Path.Combine(folder, path);
        return Path.Exists(literal) ? literal : Path.Combine(folder, path.Replace('\\', '/'));
    }

    /// <summary>Turns a failure to read <paramref name="path"/> into an input error.</summary>
    public static T Guard<T>(string path, SourcePosition mention, Func<T> read)
    {
        try
        {
            return read();
        }
        catch (Exception e) when (e is IOException or UnauthorizedAccessException or ArgumentException or NotSupportedException)
        {
            throw new InputException(
                Directory.Exists(path) ? new InputError(mention, $"'{path}' is a folder.", "Name a file in it.")
                : !File.Exists(path) ? new InputError(mention, $"There is no file '{path}'.", Neighbour(path))
                : new InputError(mention, $"Cannot read '{path}': {e.Message}"));
        }
    }

    private static string? Neighbour(string path)
    {
        var folder = Path.GetDirectoryName(path) is { Length: > 0 } named ? named : ".";
        if (!Directory.Exists(folder))
            return null;
        var files = Directory.EnumerateFiles(folder, "*", new EnumerationOptions()).Take(1000)
            .Select(file => Path.GetFileName(file)).ToList();
        var name = Path.GetFileName(path);
        var nearest = files.Find(file => Path.GetFileNameWithoutExtension(file) == name) ?? Suggestion.Nearest(name, files);
        return nearest is null ? null : $"Did you mean '{nearest}'?";
    }

    private static (Encoding Encoding, bool Guessed) Detect(Stream stream)
    {
        var (bytes, characters) = (new byte[1 << 14], new char[1 << 14]);
        var length = stream.ReadAtLeast(bytes, bytes.Length, throwOnEndOfStream: false);
        var start = bytes.AsSpan(0, Math.Min(length, 256));
        // In UTF-16, every other byte of plain text is zero.
        if (start is [0xFF, 0xFE, ..] or [0xFE, 0xFF, ..] || start.Count((byte)0) > start.Length / 8)
            return (start.IndexOf((byte)0) % 2 == 0 ? Encoding.BigEndianUnicode : Encoding.Unicode, false);
        long invalid = 0, valid = 0;
        for (var last = false; !last;)
        {
            last = length < bytes.Length;
            Utf8.ToUtf16(bytes.AsSpan(0, length), characters, out var used, out var written, isFinalBlock: last);
            (invalid, valid) = (invalid + characters.AsSpan(0, written).Count('\uFFFD'), valid + used - written);
            var kept = length - used;
            bytes.AsSpan(used, kept).CopyTo(bytes);
            length = kept + stream.ReadAtLeast(bytes.AsSpan(kept), bytes.Length - kept, throwOnEndOfStream: false);
        }
        // A stray byte in UTF-8 should not garble every other letter.
        return (invalid > 0 && invalid >= valid ? Windows1252() : Encoding.UTF8, invalid > 0);
    }

    private static Encoding Windows1252() => CodePagesEncodingProvider.Instance.GetEncoding(1252)!;
}
