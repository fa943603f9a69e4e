using System.Globalization;

namespace Sweep.Results;

/// <summary>
/// One process's leave to change whose run a folder holds. It is an empty directory, and every change is a rename into it or
/// out of it, so whoever removes it stops that process however long it has stalled. Nobody waits, and a crash leaves no lock.
/// </summary>
/// <remarks>
/// A process makes its claim before it reads the manifest, and revokes all claims before it trusts what it has read. So of those
/// that start together, the last to put its manifest in place wins, and all the others see that it has. Claims lie beside the
/// manifest, because changing a directory makes an NFS client drop what it has cached of it.
/// </remarks>
internal sealed class FolderClaim : IDisposable
{
    private const string Prefix = "claim-";
    private const int MostTries = 1000;

    private readonly RunFolder folder;
    private readonly string directory;

    public FolderClaim(RunFolder folder)
    {
        this.folder = folder;
        directory = Path.Join(folder.Records, Prefix + Random.Shared.NextInt64().ToString("x16", CultureInfo.InvariantCulture));
        Directory.CreateDirectory(directory);
    }

    public static void RevokeAll(RunFolder folder)
    {
        foreach (var path in RunFolder.FoldersIn(folder.Records))
        {
            var name = Path.GetFileName(path);
            if (name.StartsWith(Prefix, StringComparison.Ordinal) && name[Prefix.Length..] is { Length: 16 } number
                && number.All(char.IsAsciiHexDigit))
                Revoke(path);
        }
    }

    /// <summary>Removes some files and then puts a manifest in place. False if the claim was revoked first.</summary>
    public bool TryInstall(Manifest manifest, IEnumerable<string> obsolete)
    {
        try
        {
            foreach (var file in obsolete)
                Remove(file);
            Directory.CreateDirectory(folder.Unfinished);
            using var pending = new PendingFile(Path.Join(directory, "manifest"), folder.ManifestPath);
            pending.Write(JsonIO.Bytes(manifest.Write));
            pending.Commit(durable: true);
            return true;
        }
        catch (IOException error) when (IsGone(error))
        {
            return false;
        }
    }

    public void Dispose() => Revoke(directory);

    private static bool IsGone(IOException error) =>
        error is FileNotFoundException or DirectoryNotFoundException || StaleHandles.IsStale(error);

    private static void Revoke(string path)
    {
        for (var tries = 1; ; tries++)
        {
            try
            {
                Array.ForEach(Directory.GetFiles(path), File.Delete);
                Directory.Delete(path);
                return;
            }
            catch (DirectoryNotFoundException)
            {
                return;
            }
            catch (IOException) when (tries < MostTries)
            {
                // Its owner has just moved another file in, or still has one open.
                Thread.Sleep(tries / 100);
            }
        }
    }

    private void Remove(string file)
    {
        var removed = Path.Join(directory, "removed");
        try
        {
            File.Move(file, removed, overwrite: true);
            File.Delete(removed);
        }
        catch (IOException error) when (IsGone(error) && !File.Exists(file))
        {
            // Another shard has removed it.
        }
    }
}
