using System.Text;
using Sweep.Results.Writing;
using Sweep.Studies;

namespace Sweep.Results;

/// <summary>Gives a folder to a new run, removing what Sweep wrote there and nothing else.</summary>
internal static class Overwriting
{
    /// <summary>
    /// Gives the manifest in force. It is replaced last, so an interruption leaves a valid run. In a folder that is
    /// <paramref name="shared"/>, other shards may be doing the same: the first to finish revokes the others' claims before
    /// it writes any part.
    /// </summary>
    public static Manifest Replace(RunFolder folder, Manifest wanted, bool shared)
    {
        var first = folder.ReadManifest(tolerateDamage: true);
        for (var done = shared && first is not null && FolderSetup.Mismatch(first, wanted) is null; !done;)
        {
            using var claim = new FolderClaim(folder);
            var old = folder.ReadManifest(tolerateDamage: true);
            var overtaken = old is not null && old.Created != first?.Created;
            done = overtaken || claim.TryInstall(wanted, FilesOf(folder, old));
        }
        var manifest = FolderSetup.Prepare(folder, wanted);
        if (!shared)
            Tidy(folder);
        return manifest;
    }

    /// <summary>The receipts, then the tables. Another's file in the way is refused before anything is removed.</summary>
    private static List<string> FilesOf(RunFolder folder, Manifest? old)
    {
        if (old is null && File.Exists(folder.ManifestPath) && !Directory.Exists(folder.Unfinished)
            && !Directory.Exists(folder.Receipts))
            throw folder.Refusal("run/manifest.json is not Sweep's.", "Choose another folder with --out.");

        var files = RunFolder.FoldersIn(folder.Receipts).SelectMany(RunFolder.FilesIn)
            .Where(file => file.EndsWith(".json", StringComparison.Ordinal)
                && PartId.Parse("", Path.GetFileNameWithoutExtension(file)) is not null)
            .ToList();
        foreach (var (table, part, path) in FolderSetup.TableFiles(folder))
        {
            var listed = old?.Table(table) is not null
                && old.Models.Any(model => model.Name == part.Model && part.Index < model.Parts);
            if (!listed && HasAnotherWriter(path))
            {
                throw folder.Refusal(
                    $"{Path.GetRelativePath(folder.Root, path)} would pass for a result, but is not Sweep's.",
                    "Move it, or choose another folder with --out.");
            }
            files.Add(path);
        }
        return files;
    }

    private static bool HasAnotherWriter(string path)
    {
        try
        {
            using var file = File.OpenRead(path);
            var tail = new byte[Math.Min(file.Length, 1 << 16)];
            file.Seek(-tail.Length, SeekOrigin.End);
            file.ReadExactly(tail);
            return tail.AsSpan().IndexOf(Encoding.UTF8.GetBytes(ParquetFooter.CreatedBy)) < 0;
        }
        catch (IOException error) when (error is FileNotFoundException || StaleHandles.IsStale(error))
        {
            // Another shard has removed it.
            return false;
        }
    }

    /// <summary>Removes unfinished files and empty folders, which only a process that is alone can know to be unused.</summary>
    private static void Tidy(RunFolder folder)
    {
        foreach (var file in RunFolder.FilesIn(folder.Unfinished).Where(file => file.EndsWith(".tmp", StringComparison.Ordinal)))
            File.Delete(file);
        Array.ForEach(RunFolder.FoldersIn(folder.Receipts), RemoveIfEmpty);
        foreach (var table in Enum.GetValues<TableKind>().Select(folder.TablePath))
        {
            foreach (var directory in RunFolder.FoldersIn(table))
            {
                if (Path.GetFileName(directory).StartsWith("model=", StringComparison.Ordinal))
                    RemoveIfEmpty(directory);
            }
            RemoveIfEmpty(table);
        }
    }

    private static void RemoveIfEmpty(string directory)
    {
        if (new DirectoryInfo(directory) is { Exists: true, LinkTarget: null } info && !info.EnumerateFileSystemInfos().Any())
            info.Delete();
    }
}
