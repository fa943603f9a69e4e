using System.Text;
using Sweep.Results.Writing;
using Sweep.Studies;

namespace Sweep.Results;

/// <summary>Decides whether a folder may take a study's results, and readies it.</summary>
internal static class FolderSetup
{
    private const string Remedy = "Choose another folder with --out, or replace these results with --overwrite.";
    private const int ChangesShown = 12;

    /// <summary>Gives the manifest in force. A resumed run keeps its own, and with it the size of its parts.</summary>
    public static Manifest Prepare(RunFolder folder, Manifest wanted)
    {
        if (Existing(folder, wanted) is { } existing)
            return existing;
        folder.Write(folder.ManifestPath, JsonIO.Bytes(wanted.Write));
        return wanted;
    }

    /// <summary>The manifest of a run to resume, or null for a fresh folder. Any other folder is refused.</summary>
    public static Manifest? Existing(RunFolder folder, Manifest wanted)
    {
        // The tables are listed first: another shard may start meanwhile, and it writes the manifest before any table.
        var stray = TableFiles(folder).FirstOrDefault();
        var existing = folder.ReadManifest();
        if (existing is null && stray is not null)
        {
            throw folder.Refusal(
                $"This folder has no run/manifest.json, but holds {Path.GetRelativePath(folder.Root, stray)}.",
                "Choose another folder with --out. If Sweep wrote that file, --overwrite removes it.");
        }
        return existing is not null && Mismatch(existing, wanted) is { } cause ? throw folder.Refusal(cause + Remedy) : existing;
    }

    /// <summary>Why results under one manifest cannot be continued under the other, or null if they can.</summary>
    public static string? Mismatch(Manifest existing, Manifest wanted)
    {
        if (existing.ChangesTo(wanted) is { Count: > 0 } changes)
        {
            var more = changes.Count > ChangesShown ? $"  and {changes.Count - ChangesShown} more\n" : "";
            return "This folder holds another study. What differs (stored -> given):\n"
                + string.Concat(changes.Take(ChangesShown).Select(change => $"  {change}\n")) + more;
        }
        return existing.NumericsVersion == wanted.NumericsVersion ? null
            : $"These results come from numerics version {existing.NumericsVersion} (Sweep {existing.Version}), and this is "
                + $"version {wanted.NumericsVersion}; one run cannot mix the two. ";
    }

    /// <summary>
    /// Removes what Sweep wrote and nothing else. The manifest goes last, so an interruption leaves a valid run.
    /// </summary>
    public static void Clear(RunFolder folder)
    {
        var manifest = folder.ReadManifest(tolerateDamage: true);
        if (manifest is null && File.Exists(folder.ManifestPath) && !Directory.Exists(folder.Unfinished)
            && !Directory.Exists(folder.Receipts))
            throw folder.Refusal("run/manifest.json is not Sweep's.", "Choose another folder with --out.");

        foreach (var model in RunFolder.FoldersIn(folder.Receipts))
            Remove(model, file => file.EndsWith(".json", StringComparison.Ordinal) && PartOf("", file) is not null);
        foreach (var table in Enum.GetValues<TableKind>())
        {
            foreach (var directory in RunFolder.FoldersIn(folder.TablePath(table)))
            {
                if (Path.GetFileName(directory).Split('=') is ["model", var model])
                    Remove(directory, file => IsTableFile(folder, manifest, table, model, file));
            }
            Remove(folder.TablePath(table), _ => false);
        }
        Remove(folder.Unfinished, file => file.EndsWith(".tmp", StringComparison.Ordinal));
        if (File.Exists(folder.ManifestPath))
            File.Delete(folder.ManifestPath);
    }

    /// <summary>Files that would pass for a part of some table.</summary>
    private static IEnumerable<string> TableFiles(RunFolder folder) =>
        Enum.GetNames<TableKind>()
            .SelectMany(table => RunFolder.FoldersIn(Path.Join(folder.Root, table.ToLowerInvariant())))
            .Where(directory => Path.GetFileName(directory).StartsWith("model=", StringComparison.Ordinal))
            .SelectMany(directory => Directory.EnumerateFiles(directory, "part-*.parquet"))
            .Where(file => PartOf("", file) is not null);

    private static PartId? PartOf(string model, string file) => PartId.Parse(model, Path.GetFileNameWithoutExtension(file));

    private static bool IsTableFile(RunFolder folder, Manifest? manifest, TableKind table, string model, string file) =>
        PartOf(model, file) is { } part && file == folder.FilePath(table, part)
        && (manifest?.Table(table) is not null && manifest.Models.Any(stored => stored.Name == model && part.Index < stored.Parts)
            || NamesSweepAsWriter(file));

    private static bool NamesSweepAsWriter(string path)
    {
        using var file = File.OpenRead(path);
        var tail = new byte[Math.Min(file.Length, 1 << 16)];
        file.Seek(-tail.Length, SeekOrigin.End);
        file.ReadExactly(tail);
        return tail.AsSpan().IndexOf(Encoding.UTF8.GetBytes(ParquetFooter.CreatedBy)) >= 0;
    }

    private static void Remove(string directory, Predicate<string> isOurs)
    {
        foreach (var file in Array.FindAll(RunFolder.FilesIn(directory), isOurs))
            File.Delete(file);
        if (new DirectoryInfo(directory) is { Exists: true, LinkTarget: null } info && !info.EnumerateFileSystemInfos().Any())
            info.Delete();
    }
}
