using System.Globalization;
using System.Text.Json;
using Sweep.Studies;

namespace Sweep.Results;

/// <summary>Where everything in a run's folder lies. Processes share it without locks, since each file appears whole.</summary>
internal sealed class RunFolder(string root)
{
    public string Root => root;
    public string Records => Path.Join(root, "run");
    public string ManifestPath => Path.Join(Records, "manifest.json");
    public string Receipts => Path.Join(Records, "receipts");
    public string Unfinished => Path.Join(Records, "unfinished");

    /// <summary>The frozen study, the job script and the logs of a submission.</summary>
    public string Slurm => Path.Join(Records, "slurm");

    public static bool IsDiskFailure(Exception error) => error is IOException or UnauthorizedAccessException;

    /// <summary>A folder's files, or none if it is absent.</summary>
    public static string[] FilesIn(string directory) =>
        StaleHandles.Retry(() => Directory.Exists(directory) ? Directory.GetFiles(directory) : []);

    public static string[] FoldersIn(string directory) =>
        StaleHandles.Retry(() => Directory.Exists(directory) ? Directory.GetDirectories(directory) : []);

    /// <summary>The part that a file under <see cref="Unfinished"/> was meant for, if any.</summary>
    public static PartId? OwnerOf(string unfinished) =>
        Path.GetFileName(unfinished).Split('.') is [var model, var part, _, "tmp"] ? PartId.Parse(model, part) : null;

    public string TablePath(TableKind table) => Path.Join(root, table.Word());
    public string FilePath(TableKind table, PartId part) =>
        Path.Join(TablePath(table), "model=" + part.Model, part.FileStem + ".parquet");
    public string ReceiptPath(PartId part) => Path.Join(Receipts, part.Model, part.Name + ".json");

    public PendingFile Begin(string target, PartId? owner = null) => new(NameAside(owner), target);

    public ScratchFile Scratch(PartId owner) => new(() => NameAside(owner));

    /// <summary>Replaces a file. A part's receipt is not flushed: losing one in a power cut only has the part redone.</summary>
    public void Write(string target, ReadOnlySpan<byte> bytes, PartId? owner = null)
    {
        using var file = Begin(target, owner);
        file.Write(bytes);
        file.Commit(durable: owner is null);
    }

    /// <summary>Turns the file system's failures in <paramref name="work"/> into the error that users see.</summary>
    public T Guard<T>(string verb, Func<T> work)
    {
        try
        {
            return work();
        }
        catch (Exception error) when (IsDiskFailure(error))
        {
            var cause = FileOnPath(Unfinished) is { } file ? $"'{file}' is a file, where a folder is needed" : error.Message;
            throw new MachineException($"{root}: Cannot {verb} the results. {cause.TrimEnd('.')}.", error);
        }
    }

    public InputException Refusal(string cause, string? fix = null) => new(new InputError(new(root, 0, 0), cause, fix));

    /// <summary>Null when there is none, or when it is damaged and that is tolerated.</summary>
    public Manifest? ReadManifest(bool tolerateDamage = false)
    {
        if (!File.Exists(ManifestPath))
            return null;
        try
        {
            using var document = JsonDocument.Parse(StaleHandles.Retry(() => File.ReadAllBytes(ManifestPath)));
            if (document.RootElement.Long("format_version") is > Manifest.FormatVersion and var version)
            {
                throw Refusal(
                    $"These results have format version {version}, and this Sweep reads up to {Manifest.FormatVersion}.",
                    "Use a newer release of Sweep.");
            }
            return Manifest.Read(document.RootElement);
        }
        catch (Exception error) when (JsonIO.IsMalformed(error))
        {
            return tolerateDamage ? null : throw Refusal(
                "run/manifest.json is damaged, or is not Sweep's.", "Restore it, or run the study again with --overwrite.");
        }
    }

    private string NameAside(PartId? owner)
    {
        Directory.CreateDirectory(Unfinished);
        var unique = Random.Shared.NextInt64().ToString("x16", CultureInfo.InvariantCulture);
        return Path.Join(Unfinished, owner is null ? $"{unique}.tmp" : $"{owner.Model}.{owner.Name}.{unique}.tmp");
    }

    // .NET reports a file in a folder's place as a missing part of the path.
    private static string? FileOnPath(string? path) =>
        string.IsNullOrEmpty(path) ? null : File.Exists(path) ? path : FileOnPath(Path.GetDirectoryName(path));
}
