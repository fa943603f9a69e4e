using Sweep.Studies;

namespace Sweep.Results;

internal sealed record PartFile(TableKind Table, PartId Part, string Path);

/// <summary>Decides whether a folder may take a study's results, and readies it.</summary>
internal static class FolderSetup
{
    private const string Remedy = "Choose another folder with --out, or replace these results with --overwrite.";
    private const int ChangesShown = 12;

    /// <summary>Gives the manifest in force. A resumed run keeps its own, and with it the size of its parts.</summary>
    public static Manifest Prepare(RunFolder folder, Manifest wanted)
    {
        while (true)
        {
            if (Existing(folder, wanted) is null)
            {
                using var claim = new FolderClaim(folder);
                if (folder.ReadManifest() is null)
                    claim.TryInstall(wanted, obsolete: []);
            }
            var seen = folder.ReadManifest();
            FolderClaim.RevokeAll(folder);
            if (seen is not null && Existing(folder, wanted) is { } settled && settled.Created == seen.Created)
                return settled;
        }
    }

    /// <summary>Gives a check that no other run has taken the folder since. It reads only a rewritten manifest.</summary>
    public static Action Watch(RunFolder folder, Manifest manifest)
    {
        var seen = 0L;
        return () =>
        {
            var written = File.GetLastWriteTimeUtc(folder.ManifestPath).Ticks;
            if (written != Volatile.Read(ref seen) && folder.ReadManifest()?.Fingerprint != manifest.Fingerprint)
                throw folder.Refusal("Another run has taken this folder since this one began.", "Choose another with --out.");
            Volatile.Write(ref seen, written);
        };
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
                $"This folder has no run/manifest.json, but holds {Path.GetRelativePath(folder.Root, stray.Path)}.",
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

    /// <summary>Files that would pass for a part of some table.</summary>
    public static IEnumerable<PartFile> TableFiles(RunFolder folder)
    {
        foreach (var table in Enum.GetValues<TableKind>())
        {
            foreach (var directory in RunFolder.FoldersIn(folder.TablePath(table)))
            {
                if (Path.GetFileName(directory).Split('=') is not ["model", var model])
                    continue;
                foreach (var file in Directory.EnumerateFiles(directory, "part-*.parquet"))
                {
                    if (PartId.Parse(model, Path.GetFileNameWithoutExtension(file)) is { } part)
                        yield return new(table, part, file);
                }
            }
        }
    }
}
